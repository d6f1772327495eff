"""The ways to Ipopt: in process, or an executable through an NL file."""

import os
import shutil
import subprocess
import sys
import tempfile
from abc import ABC, abstractmethod
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import casadi as ca
import numpy as np
from pyomo.core import Objective, Suffix

from dryzone.errors import CaseError, SolveError, shown
from dryzone.solver.compiled import Columns, Vector
from dryzone.solver.rows import Entries, assembled, gathered
from dryzone.solver.system import System

# Every start is a good one, so Ipopt must not push it away from its bounds.
_OPTIONS: dict[str, Any] = {
    "tol": 1e-9,
    "max_iter": 300,
    "bound_push": 1e-8,
    "bound_frac": 1e-8,
    "bound_relax_factor": 0.0,
    "mu_init": 1e-4,
    "nlp_scaling_method": "none",
    "print_level": 0,
}
_TIME_LIMIT = 600  # s, for an executable


@dataclass(frozen=True)
class Outcome:
    state: Vector
    converged: bool
    message: str


class Route(ABC):
    """Solves a system's model as it stands (what is fixed, the bounds, the objective), from a given state."""

    in_process = False

    @np.errstate(all="ignore")
    def solve(self, system: System, state: Vector, goal_scale: float = 1.0, **options: Any) -> Outcome:
        state = state.copy()
        state[system.sides[[not row.equality for row in system.constraints]]] = 0.0
        # An equation's terms add up to its size. Ipopt's tolerances then apply to a small part of that.
        sizes = np.nan_to_num(system.linearize(state)[2], nan=1.0, posinf=1.0)
        sizes = np.where(sizes > 1e-25, 0.1 * sizes, 1.0)
        return self._run(system, state, system.scales(state), sizes, goal_scale, _OPTIONS | options)

    @abstractmethod
    def _run(
        self, system: System, state: Vector, scales: Vector, sizes: Vector, goal_scale: float, options: dict[str, Any]
    ) -> Outcome: ...


class Embedded(Route):
    """The Ipopt and MUMPS in the CasADi wheel."""

    in_process = True

    def _run(
        self, system: System, state: Vector, scales: Vector, sizes: Vector, goal_scale: float, options: dict[str, Any]
    ) -> Outcome:
        free = [at for at, variable in system.variables if not variable.fixed]
        key = (tuple(free), tuple(options.items()))
        if key not in system.ipopt_programs:
            system.ipopt_programs[key] = self._compile(system, free, options)
        program = system.ipopt_programs[key]
        lower, upper = system.bounds()
        low, high = state[system.sides].copy(), state[system.sides].copy()
        for at, row in enumerate(system.constraints):
            if not row.equality:
                low[at], high[at] = -np.inf if row.lb is None else row.lb, np.inf if row.ub is None else row.ub
        known = state[: len(system.leaves)].copy()
        known[free] = scales[free]
        answer = program(
            x0=(state / scales)[free],
            p=np.concatenate([known, 1 / sizes, [int(getattr(system.objective, "sense", 1)) / goal_scale]]),
            lbx=(lower / scales)[free],
            ubx=(upper / scales)[free],
            lbg=low / sizes,
            ubg=high / sizes,
        )
        state[free] = answer["x"].full().ravel() * scales[free]
        status = program.stats()["return_status"]
        return Outcome(state, bool(program.stats()["success"]), status.replace("_", " ").lower())

    @staticmethod
    def _compile(system: System, free: list[int], options: dict[str, Any]) -> ca.Function:
        """The scales and the fixed values are parameters, so the program serves for every later solve."""
        count, size = len(system.constraints), len(free)
        unknown, given = ca.MX.sym("x", size), ca.MX.sym("p", len(system.leaves) + count + 1)
        known, weights, goal_weight = ca.vertsplit(given, np.cumsum([0, len(system.leaves), count, 1]).tolist())
        places = np.full(len(system.leaves), -1)
        places[free] = np.arange(size)
        factors = known * gathered(ca.vertcat(unknown, 1), np.where(places < 0, size, places))
        terms = system.goal.values(factors)
        goal, bodies = ca.densify(goal_weight * ca.sum1(terms)), weights * system.rows.values(factors)

        def scaled(entries: Entries, first: ca.MX, rows: Columns, shape: tuple[int, int]) -> ca.MX:
            values = entries.values * first * gathered(known, entries.columns)
            return assembled(Entries(rows, places[entries.columns], values), shape)

        slopes = system.rows.jacobian(factors)
        jacobian = scaled(slopes, gathered(weights, slopes.rows), slopes.rows, (count, size))
        slopes = system.goal.jacobian(factors)
        gradient = ca.densify(scaled(slopes, goal_weight, 0 * slopes.rows, (1, size))).T
        derivatives = {
            "jac_g": ca.Function("jac_g", [unknown, given], [bodies, jacobian]),
            "grad_f": ca.Function("grad_f", [unknown, given], [goal, gradient]),
        }
        if system.objective is not None:
            of_goal, of_rows = ca.MX.sym("s"), ca.MX.sym("l", count)
            parts = (
                system.rows.hessian(factors, of_rows * weights, places >= 0),
                system.goal.hessian(factors, ca.repmat(of_goal * goal_weight, max(terms.size1(), 1), 1), places >= 0),
            )
            ends = [np.concatenate(side) for side in zip(*(part[:2] for part in parts), strict=True)]
            first, second = np.min(ends, axis=0), np.max(ends, axis=0)
            bends = Entries(first, second, ca.vertcat(*(part.values for part in parts)))
            hessian = scaled(bends, gathered(known, first), places[first], (size, size))
            derivatives["hess_lag"] = ca.Function("hess_lag", [unknown, given, of_goal, of_rows], [hessian])
        problem = {"x": unknown, "p": given, "f": goal, "g": bodies}
        ipopt = options | {"sb": "yes", "option_file_name": ""}
        if system.objective is None:  # nothing to minimize, so second derivatives are not worth compiling
            ipopt["hessian_approximation"] = "limited-memory"
        quiet = {"print_time": False, "show_eval_warnings": False, "calc_lam_p": False, "no_nlp_grad": True}
        return ca.nlpsol("ipopt", "ipopt", problem, {"ipopt": ipopt} | quiet | derivatives)


@dataclass(frozen=True)
class Executable(Route):
    """Any Ipopt that speaks AMPL's NL format."""

    path: Path

    def _run(
        self, system: System, state: Vector, scales: Vector, sizes: Vector, goal_scale: float, options: dict[str, Any]
    ) -> Outcome:
        from pyomo.opt.plugins.sol import ResultsReader_sol

        with tempfile.TemporaryDirectory(prefix="dryzone-") as folder:
            problem = Path(folder, "model.nl")
            variables = self._write(system, state, scales, sizes, goal_scale, problem)
            command = [str(self.path), str(problem), "-AMPL", *(f"{name}={to}" for name, to in options.items())]
            try:
                run = subprocess.run(
                    command, cwd=folder, env=self._environment(), capture_output=True, timeout=_TIME_LIMIT, check=False
                )
            except (OSError, subprocess.TimeoutExpired) as error:
                raise SolveError(
                    f"The solver {self.path} did not run ({error}). Try --solver embedded.", "failed"
                ) from None
            try:
                results = ResultsReader_sol()(str(problem.with_suffix(".sol")))
                solution = results.solution(0).variable
                values = [solution[f"v{at}"]["Value"] for at in range(len(variables))]
            except (OSError, ValueError, LookupError, AssertionError):
                said = shown((run.stderr or run.stdout).decode(errors="replace").strip()[-200:], 220)
                raise SolveError(
                    f"The solver {self.path} gave no solution (exit status {run.returncode}; it said {said}). "
                    "Check it with `dryzone doctor`, or use --solver embedded.",
                    "failed",
                ) from None
        columns = system.columns(variables)
        state[columns] = np.array(values) * scales[columns]
        condition = str(results.solver.termination_condition)
        return Outcome(state, condition == "optimal", condition)

    @staticmethod
    def _write(
        system: System, state: Vector, scales: Vector, sizes: Vector, goal_scale: float, file: Path
    ) -> list[Any]:
        """Write the scaled problem, and return its variables in the file's order."""
        from pyomo.repn.plugins.nl_writer import NLWriter

        model = system.model
        system.write(state)
        users_factors = model.component("scaling_factor")
        if users_factors is not None:
            model.del_component(users_factors)
        model.scaling_factor = factors = Suffix(direction=Suffix.EXPORT)
        factors.update((variable, 1 / float(scales[at])) for at, variable in system.variables)
        factors.update(zip(system.constraints, (1 / sizes).tolist(), strict=True))
        if system.objective is None:
            model.dryzone_no_goal = Objective(expr=0)
        else:
            factors[system.objective] = 1 / goal_scale
        try:
            with file.open("w", newline="") as stream:
                return NLWriter().write(model, stream, scale_model=True, linear_presolve=False).variables
        finally:
            model.del_component("dryzone_no_goal")
            model.del_component(factors)
            if users_factors is not None:
                model.scaling_factor = users_factors

    def _environment(self) -> dict[str, str]:
        """IDAES keeps the solver's shared libraries beside it."""
        name = {"win32": "PATH", "darwin": "DYLD_LIBRARY_PATH"}.get(sys.platform, "LD_LIBRARY_PATH")
        return os.environ | {name: os.pathsep.join(filter(None, [os.environ.get(name), str(self.path.parent)]))}


def idaes_folder() -> Path:
    """Where `idaes get-extensions` puts its binaries."""
    if data := os.environ.get("IDAES_DATA"):
        return Path(data, "bin")
    if sys.platform == "win32":
        return Path(os.environ.get("LOCALAPPDATA", Path.home()), "idaes", "bin")
    return Path.home() / ".idaes" / "bin"


def find_route(solver: str | os.PathLike[str] = "embedded") -> Route:
    """The route for "embedded", "idaes", "ipopt" or the path of an executable."""
    name = os.fspath(solver)
    if name == "embedded":
        return Embedded()
    if name == "idaes":
        found = shutil.which("ipopt", path=idaes_folder())
        missing = f"there is no ipopt in {idaes_folder()}. Run `pip install idaes-pse`, then `idaes get-extensions`"
    elif name == "ipopt":
        found = shutil.which(name)
        missing = "there is no ipopt on the PATH. Install one (`conda install -c conda-forge ipopt`) or give its path"
    else:
        found = None if "\0" in name else shutil.which(Path(name).expanduser().absolute())
        missing = "that is no executable file. Give embedded, idaes, ipopt or the path of an Ipopt executable"
    if found is None:
        raise CaseError(f"solver {shown(name, 200)}: {missing}. The default, embedded, needs no installation.")
    return Executable(Path(found).absolute())
