"""Speed, as ratios within one run, for the profile and the coupled model of the tunnel in flowsheets/profile.toml.

python benchmarks/speed.py [--million]
"""

import argparse
import resource
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas  # noqa: F401  # so that no timing includes its import

import dryzone
from coupled_reference import CoupledDryer
from reference import Dryer, Infeasible
from stages import belt

FLOWSHEETS = Path(__file__).resolve().parents[1] / "flowsheets"
CASE = FLOWSHEETS / "profile.toml"
VARIED, TIME = "dryer.gas_in.temperature", "dryer.residence_time"
REFERENCES = {"profile": Dryer(), "coupled": CoupledDryer()}
DEVIATIONS = {
    f"{VARIED}.std": "1 K",
    "dryer.mass_transfer_coefficient.std": "10 %",
    "material.critical_moisture.std": 0.005,
}
POINTS = 2000


def best(work, repeats=3):
    times = []
    for _ in range(repeats):
        begin = time.perf_counter()
        work()
        times.append(time.perf_counter() - begin)
    return min(times)


def tunnel(model, changes=None):
    case = dryzone.load(CASE)
    case.update({"dryer.model": model} | (changes or {}))
    return case


def by_scipy(dryers, tolerance, method, in_line):
    """In a line, each point starts from what the two before it suggest; else from the mean of those before."""
    products, times = [], []
    for dryer in dryers:
        guess = np.mean(products) if products else None
        solution = dryer.solve(
            tolerance, 2 * products[-1] - products[-2] if in_line and len(products) > 1 else guess, method
        )
        products.append(solution.product_temperature)
        times.append(solution.time)
    return np.array(times)


def against_scipy(title, run, reference, in_line):
    """SciPy takes the quickest of its methods, each at the loosest tolerance that is as accurate."""
    table = run()
    assert (table["status"] == "solved").all()
    columns = table[[VARIED, "dryer.mass_transfer_coefficient", "material.critical_moisture"]].to_numpy().tolist()
    dryers = [replace(reference, inlet_temperature=t - 273.15, coefficient=k, critical=x) for t, k, x in columns]
    some = slice(None, None, POINTS // 20)
    exact = by_scipy(dryers[some], 1e-11, "LSODA", in_line)
    error, timings = np.abs(table[TIME].to_numpy()[some] / exact - 1).max(), []
    for method in ("LSODA", "RK45", "DOP853"):
        for tolerance in (1e-3, 1e-4, 3e-5, 1e-5, 3e-6, 1e-6, 3e-7, 1e-7, 3e-8, 1e-8):
            with suppress(Infeasible, ArithmeticError):
                if np.abs(by_scipy(dryers[some], tolerance, method, in_line) / exact - 1).max() <= error:
                    setting = tolerance, method, in_line
                    timings.append((best(lambda setting=setting: by_scipy(dryers[:60], *setting), 2) / 60, method))
                    break
    ours, (theirs, method) = best(run) / POINTS, min(timings)
    print(
        f"  {title}: {ours * 1e3:.3f} ms, error {error:.0e}; "
        f"SciPy ({method}) {theirs * 1e3:.1f} ms: {theirs / ours:.0f} times"
    )


def process_ratio(title, *arguments):
    def run(*arguments):
        return best(lambda: subprocess.run([sys.executable, *arguments], check=True, capture_output=True), 1)

    # In turns, so that a slow spell of the machine hits both. The command keeps SciPy out, and so does this.
    bare = "import sys; sys.modules['scipy'] = None; import pyomo.environ, casadi"
    turns = [(run("-c", bare), run("-m", "dryzone", "solve", *map(str, arguments))) for _ in range(5)]
    imports, solving = np.median(turns, axis=0)
    print(f"  dryzone solve, {title}: {solving:.2f} s, {solving / imports:.1f} times the import of Pyomo and CasADi")


def refusal_ratio(model):
    def refuse():
        with suppress(dryzone.SolveError):
            tunnel(model, {"dryer.gas_in.dry_flow": "6000 kg/h"}).solve()

    print(f"  a refusal with remedies, over a solve: {best(refuse, 2) / best(lambda: tunnel(model).solve()):.1f} times")


def million(model):
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "dryzone", "sweep", str(CASE), "--set", f"dryer.model={model}"]
        command += ["--vary", "dryer.gas_in.dry_flow=12:20t/h:500", "--vary", f"{VARIED}=100:130degC:2000"]
        seconds = best(
            lambda: subprocess.run([*command, "-o", f"{folder}/sweep.parquet"], check=True, capture_output=True), 1
        )
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1e6
    print(f"  a million points to a Parquet file: {seconds:.0f} s, in {peak:.2f} GB")


def measure(model, reference):
    print(model)
    grid, case = {VARIED: [f"{each} degC" for each in np.linspace(95, 140, POINTS)]}, tunnel(model)
    against_scipy("a point of a sweep", lambda: case.sweep(grid), reference, True)
    print(f"    with building and compiling: {best(lambda: tunnel(model).sweep(grid), 2) / POINTS * 1e3:.3f} ms")
    uncertain = tunnel(model, DEVIATIONS)
    against_scipy("a point of Monte Carlo", lambda: uncertain.monte_carlo(POINTS), reference, False)
    process_ratio("one dryer", CASE, "--set", f"dryer.model={model}")
    process_ratio(
        "a belt with recycle and a cooler",
        FLOWSHEETS / "pellet_belt.toml",
        "--set",
        f"dryer.model={model}",
        "--set",
        f"cooler.model={model}",
    )
    refusal_ratio(model)
    small, large = (
        best(lambda count=count: dryzone.Case(belt(count, model)).solve(), 2 if count < 9 else 1) for count in (5, 50)
    )
    print(f"  a belt of 50 stages ({large:.1f} s) over one of 5: {large / small:.1f} times")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--million", action="store_true", help="only sweep a million points to a file")
    for name, dryer in REFERENCES.items():
        million(name) if parser.parse_args().million else measure(name, dryer)
