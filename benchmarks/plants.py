"""Do random plants of several units solve when they are turned round: any result given, and any input unknown?

The forward solve shows that a solution exists, so an `infeasible` would be false.

python benchmarks/plants.py [--count 1000] [--first 0]
"""

import argparse
import gc
import re
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor

import numpy as np

import dryzone
from dryzone.case.entries import flatten

RESULTS = r"(dryer|cooler)\.((solid|gas)_out\.(temperature|moisture|humidity|relative_humidity)|evaporation)|\w+\.duty"
WEAKEST = 0.01  # the least change of a result, relative or in 100 K, per such a change of the input


def draw(random):
    """A belt with recycle, a closed loop or a direct-fired drum; the first and the last may have a cooler."""

    def spread(low, high):
        return float(np.exp(random.uniform(np.log(low), np.log(high))))

    layout, model = str(random.choice(["recycle", "closed", "fired"])), str(random.choice(["profile", "coupled"]))
    solid, feed = spread(0.03, 5), spread(0.15, 2.5)
    material = {"heat_capacity": f"{random.uniform(800, 2000)} J/kg/K", "critical_moisture": feed * spread(0.3, 1.5)}
    if random.uniform() < 0.6:
        material["isotherm"] = {"model": "gab", "xm": min(feed * spread(0.03, 0.2), 0.08), "c": spread(5, 30), "k": 0.8}
    inlet = random.uniform(200, 600) if layout == "fired" else random.uniform(70, 150)
    gas = solid * feed * 2400 / (inlet - 45) * spread(1.1, 3.5)
    ambient = {"temperature": f"{random.uniform(0, 30)} degC", "relative_humidity": random.uniform(0.3, 0.9)}

    def contact(kind, flow, gas, units):
        if kind == "rotary":
            diameter = (gas / spread(0.8, 2) * 4 / np.pi) ** 0.5
            return {"diameter": f"{diameter} m", "length": f"{units * 5 * diameter} m", "flow": flow}
        coefficient, area = spread(15, 80), spread(0.1, 2)
        return {
            "flow": flow,
            "heat_transfer_coefficient": f"{coefficient} W/m2/K",
            "specific_area": f"{area} m2/kg",
            "residence_time": f"{units * gas * 1050 / (coefficient * area * solid)} s",
        }

    kind, flow = "continuous", str(random.choice(["counter", "co", "cross"]))
    if layout == "fired":
        kind, flow = "rotary", str(random.choice(["counter", "co"]))
    dryer = {"type": kind, "model": model, **contact(kind, flow, gas, spread(0.5, 2.5))}
    dryer["solid_in"] = {"dry_flow": f"{solid} kg/s", "moisture": feed, "temperature": f"{random.uniform(5, 80)} degC"}
    dryer["gas_in"] = {"from": "heater.gas_out", "dry_flow": f"{gas} kg/s", "temperature": f"{inlet} degC"}
    plant = {"material": material, "dryer": dryer}
    if layout == "recycle":
        plant["mixer"] = {"type": "mixer", "gas_in_1": ambient, "gas_in_2.from": "splitter.gas_out_2"}
        plant["heater"] = {"type": "heater", "gas_in.from": "mixer.gas_out"}
        plant["splitter"] = {"type": "splitter", "gas_in.from": "dryer.gas_out", "fraction": random.uniform(0.1, 0.85)}
    elif layout == "closed":
        plant["heater"] = {"type": "heater", "gas_in.from": "condenser.gas_out"}
        cooled = f"{random.uniform(10, 40)} degC"
        plant["condenser"] = {"type": "condenser", "gas_in.from": "dryer.gas_out", "gas_out.temperature": cooled}
    else:
        plant["recovery"] = {"type": "exchanger", "cold_in": ambient, "hot_in.from": "dryer.gas_out"}
        plant["recovery"]["effectiveness"] = random.uniform(0.2, 0.6)
        plant["heater"] = {"type": "burner", "gas_in.from": "recovery.cold_out"}
    if layout != "closed" and random.uniform() < 0.6:
        air = solid * spread(1.5, 6)
        plant["cooler"] = {"type": "continuous", "model": model, "solid_in.from": "dryer.solid_out"}
        plant["cooler"] |= contact("continuous", str(random.choice(["counter", "cross"])), air, spread(0.5, 2))
        plant["cooler"]["gas_in"] = ambient | {
            "dry_flow": f"{air} kg/s",
            "temperature": f"{random.uniform(10, 30)} degC",
        }
    return flatten(plant)


def turned(seed):
    """The plant turned round, the input that it leaves out, and that input's value. None if the forward solve fails."""
    random = np.random.default_rng(seed)
    while True:
        entries = draw(random)
        try:
            result = dryzone.Case(entries).solve()
        except dryzone.SolveError as error:
            if error.status == "failed":
                return None
            continue
        values = result.to_dict()["values"]
        inputs = [name for name in entries if name in values]
        results = [name for name in values if re.fullmatch(RESULTS, name)]

        def size(name, values=values):
            return 100.0 if values[name]["unit"] == "K" else max(abs(values[name]["value"]), 1e-3)

        for _ in range(30):
            unknown, given = str(random.choice(inputs)), str(random.choice(results))
            if abs(result.sensitivity(given, unknown)) * size(unknown) > WEAKEST * size(given):
                written = f"{values[given]['value']!r} {values[given]['unit']}"
                return entries | {unknown: "?", given: written}, unknown, result[unknown]


def trial(seed):
    """How it ended, and a note."""
    if (case := turned(seed)) is None:
        return "failed", "the forward solve failed"
    entries, unknown, known = case
    try:
        result = dryzone.Case(entries).solve()
    except dryzone.DryzoneError as error:
        return error.status, f"{list(entries)[-1]} given and {unknown} unknown: {error}"
    returned = any(abs(each[unknown] / known - 1) < 0.02 for each in (result, *result.other_solutions))
    ending = "solved" if returned else "solved on another branch"
    return ending + ", by Ipopt alone" * result.solver["unaided"], ""


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=1000)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    options = parser.parse_args()
    seeds, endings = range(options.first, options.first + options.count), Counter()
    with ProcessPoolExecutor(initializer=gc.set_threshold, initargs=(200_000,)) as pool:
        for seed, (ending, note) in zip(seeds, pool.map(trial, seeds), strict=True):
            endings[ending] += 1
            if note:
                print(f"seed {seed}: {ending}: {note}", flush=True)
    print("\n".join(f"{count} {ending}" for ending, count in sorted(endings.items())))
    solved = sum(count for ending, count in endings.items() if ending.startswith("solved"))
    sys.exit(endings["infeasible"] > 0 or solved < 0.995 * len(seeds))


if __name__ == "__main__":
    main()
