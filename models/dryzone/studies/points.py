"""Solve one case at many points, each from the one before."""

from collections.abc import Generator, Iterable, Mapping
from dataclasses import dataclass
from math import prod
from typing import Any

import numpy as np

from dryzone.case.collect import in_order, limit_warnings
from dryzone.case.entries import changed
from dryzone.case.explain import explain
from dryzone.case.meshing import GOOD_ENOUGH, estimated_error
from dryzone.case.search import Problem, Stall
from dryzone.errors import DryzoneError
from dryzone.solver.compiled import Vector
from dryzone.solver.continuation import Walker
from dryzone.solver.routes import Route
from dryzone.studies.workbench import Workbench

_TOLERANCE = 1e-9  # of every equation, at a point that was extrapolated
_ANCHORS = 5
_DRIFT = 0.2  # the relative change in any named variable after which the mesh is judged again


@dataclass(frozen=True)
class Row:
    status: str
    message: str
    names: tuple[str, ...] = ()
    values: Any = ()
    warnings: str = ""


@dataclass(frozen=True)
class Setting:
    """One value of one entry."""

    written: Any
    number: float | None = None  # in SI, for a quantity or a limit
    refusal: str = ""


Point = Mapping[str, Setting]


class Track:
    """Follows the solution as given values move, on the compiled equations alone."""

    def __init__(self, bench: Workbench, names: Iterable[str]) -> None:
        self.problem, self.bench, self.flowsheet = bench.problem, bench, bench.problem.flowsheet
        assert bench.engine.state is not None
        self.state = self._judged = bench.engine.state
        self.columns = np.array([self.flowsheet.column_of(name) for name in names], dtype=np.intp)
        self.names = tuple(self.flowsheet.position)
        self._anchors, self._axis = [self.state], -1  # solutions along one varied quantity
        self._sizes = self.flowsheet.system.linearize(self.state)[2]
        self._limited = {
            name: spec for name, spec in bench.assembly.specs.items() if (spec.low, spec.high) != (None, None)
        }

    def row(self, targets: Vector) -> Row | None:
        """None if this point takes a full solve."""
        flowsheet, state = self.flowsheet, self._extrapolated(targets)
        is_exact = state is not None and np.abs(flowsheet.system.residuals(state) / self._sizes).max() <= _TOLERANCE
        if state is None or not is_exact:
            state = self._corrected(state, targets)
        if state is None:
            return None
        watched = flowsheet.system.watch(state)
        margins = flowsheet.margins(state, watched)
        if len(flowsheet.broken(state, margins)):
            return None
        self.state, values, display = state, flowsheet.values(state, watched), self.bench.assembly.display
        advice = flowsheet.advice(state, display, watched, margins)
        warnings = in_order(advice, limit_warnings(flowsheet, values, self._limited, display))
        return Row("solved", "", self.names, values, " ".join(warnings))

    def _extrapolated(self, targets: Vector) -> Vector | None:
        moved = np.flatnonzero(targets != self.state[self.columns])
        if len(moved) != 1 or moved[0] != self._axis:
            self._anchors, self._axis = [self.state] * (len(moved) <= 1), moved[0] if len(moved) == 1 else -1
        if len(self._anchors) < 2:
            return None
        column, target = self.columns[self._axis], float(targets[self._axis])
        places = [float(anchor[column]) for anchor in self._anchors]
        if len(set(places)) < len(places) or abs(target - places[-1]) > 30 * abs(places[-1] - places[0]):
            self._anchors = []
            return None
        weights = [prod((target - other) / (place - other) for other in places if other != place) for place in places]
        state = self._anchors[-1] + np.dot(weights, self._offsets)  # what is fixed has no offset, and stays exact
        state[self.columns] = targets
        return state

    def _corrected(self, estimate: Vector | None, targets: Vector) -> Vector | None:
        flowsheet, problem = self.flowsheet, self.problem
        state = None if estimate is None else problem.square.solve(estimate, iterations=4)
        if state is None:
            progress = problem.walker.walk(self.state, self.columns, targets, resolution=0.05)
            if not progress.arrived:
                return None
            state = progress.state
        named = flowsheet.judged[0]
        if np.abs((state - self._judged) / flowsheet.system.scales(state))[named].max() > _DRIFT:
            if not problem.is_sound(state) or (
                flowsheet.meshes and estimated_error(problem, state) > self._allowed_error()
            ):
                return None
            self._judged = state
        self._anchors, self._sizes = [*self._anchors[1 - _ANCHORS :], state], problem.square.sizes
        self._offsets = np.array(self._anchors) - state
        return state

    def _allowed_error(self) -> float:
        """A mesh that the user set may be coarse; it must only not grow much worse unreported."""
        return 2.5 * max(
            GOOD_ENOUGH,
            self.state[self.flowsheet.system.column(self.flowsheet.meshes[0][0].parent_block().estimated_error)],
        )

    def refusal(self, targets: Vector) -> Row | None:
        """Why a point next to one that failed has no solution either; None if it may have one."""
        wanted = self.problem.wanted.copy()
        wanted[self.columns] = targets
        problem = Problem(self.flowsheet, self.problem.square.free, wanted)
        progress = problem.walker.walk(self.state, self.columns, targets, resolution=0.02)
        direct = Walker(problem.square).walk(progress.state, self.columns, targets, resolution=0.2)
        if progress.arrived or (direct.arrived and problem.is_sound(direct.state)):
            return None
        stall = Stall(self.state, progress, direct.state if direct.arrived else None)
        error = explain(problem, stall, (), self.bench.assembly.display, remedies=False)
        return Row(error.status, str(error)) if error.status == "infeasible" else None


def solve_points(bench: Workbench, points: Iterable[Point], route: Route) -> Generator[Row, None, None]:
    base, track, tracked, failed = bench.entries, None, None, False
    try:
        for point in points:
            if refusal := next((setting.refusal for setting in point.values() if setting.refusal), None):
                yield Row("invalid", refusal)
                continue
            numbers = {name: setting.number for name, setting in point.items() if setting.number is not None}
            layout = (
                tuple(numbers),
                [(name, setting.written) for name, setting in point.items() if name not in numbers],
            )
            row = None
            if track is not None and layout == tracked:
                targets = np.array(list(numbers.values()))
                row = track.row(targets) or (track.refusal(targets) if failed else None)
            if row is None:
                try:
                    bench.change(changed(base, {name: setting.written for name, setting in point.items()}))
                    if track is not None and track.flowsheet is bench.engine.compiled():
                        bench.engine.state = track.state
                    result = bench.solve(route, in_sweep=True)
                    row = Row("solved", "", tuple(result), np.array(list(result.values())), " ".join(result.warnings))
                    is_plain = (
                        route.in_process
                        and bench.assembly.goal is None
                        and not bench.problem.flowsheet.has_inequalities
                    )
                    track, tracked = (
                        (Track(bench, numbers), layout)
                        if is_plain and all(name in bench.assembly.specs for name in numbers)
                        else (None, None)
                    )
                except DryzoneError as error:
                    row = Row(error.status, str(error))
            failed = row.status == "infeasible"
            yield row
    finally:
        bench.change(base)
