"""From an easy solution to the user's: the search for a physical state that meets every specification."""

from dataclasses import dataclass
from itertools import islice, product

import numpy as np

from dryzone.case.flowsheet import Flowsheet
from dryzone.case.start import PLANS, easy_solution
from dryzone.solver.compiled import Columns, Vector
from dryzone.solver.continuation import Progress, Walker
from dryzone.solver.structure import analyze

_MOST_SCANS, _SCAN_STEPS = 4, 16


@dataclass(frozen=True)
class Stall:
    """How far the search got."""

    origin: Vector
    progress: Progress
    unphysical: Vector | None  # where the equations alone lead, if anywhere


Found = Vector | Stall | None


class Problem:
    """A flowsheet with a square choice of unknowns, and the values that the other columns should have."""

    def __init__(self, flowsheet: Flowsheet, free: Columns, wanted: Vector) -> None:
        self.flowsheet, self.wanted = flowsheet, wanted
        flowsheet.note_what_is_fixed()
        self.square = flowsheet.square(free)
        self.specified = flowsheet.specified(free)
        self.targets = wanted[self.specified]
        self.walker = Walker(self.square, flowsheet.stays_physical, self._refit)

    def _refit(self, state: Vector) -> Vector | None:
        """The solution with its elements moved to where the profiles bend, if they are far from there."""
        moved = state.copy()
        for _, mesh in self.flowsheet.meshes:
            if mesh.is_uneven(state):
                mesh.move(moved, mesh.evened(state, len(mesh.edges) - 1))
        solved = None if np.array_equal(moved, state) else self.square.solve(moved, iterations=12)
        return solved if solved is not None and self.flowsheet.stays_physical(state, solved) else None

    def is_sound(self, state: Vector) -> bool:
        self.flowsheet.rescale(state)
        return not len(self.flowsheet.broken(state)) and not len(self.square.ill_determined(state))

    def from_solution(self, state: Vector) -> Vector | None:
        """The answer, reached from a solution of the same equations."""
        progress = self.walker.walk(state, self.specified, self.targets, resolution=0.05)
        return progress.state if progress.arrived and self.is_sound(progress.state) else None

    def onward(self, origin: Vector, state: Vector) -> Vector | Stall:
        """Go on from where a search that began at `origin` has got to."""
        progress = self.walker.pursue(state, self.specified, self.targets)
        return progress.state if progress.arrived and self.is_sound(progress.state) else Stall(origin, progress, None)

    def from_cold(self) -> Found:
        """The answer; or else how far the most telling attempt got; or None if there was not even a start."""
        stalls = []
        for plan in PLANS:
            origin = easy_solution(self.flowsheet, self.wanted, self.specified, plan)
            if origin is None:
                continue
            progress = self.walker.pursue(origin, self.specified, self.targets)
            if progress.arrived and self.is_sound(progress.state):
                return progress.state
            # The way may lead through states that are unphysical to one that is not.
            direct = Walker(self.square).walk(origin, self.specified, self.targets, resolution=0.05)
            if direct.arrived and self.is_sound(direct.state):
                return direct.state
            stalls.append(Stall(origin, progress, direct.state if direct.arrived else None))
        best = min(stalls, key=self._shortfall, default=None)
        scanned = None if best is None else self._by_scanning(best.origin)
        return best if scanned is None else scanned

    def _by_scanning(self, origin: Vector) -> Vector | None:
        """A result may fall and then rise with an input, so that the walk takes the wrong side. Scan that input."""
        flowsheet = self.flowsheet
        inputs = np.intersect1d(self.square.free, flowsheet.handles)
        results = np.intersect1d(self.specified, flowsheet.easiest_free)
        for scanned, met in islice(product(inputs.tolist(), results.tolist()), _MOST_SCANS):
            free = np.append(self.square.free[self.square.free != scanned], met)
            if analyze(flowsheet.system, free).excess:
                continue
            walker, others = (
                Walker(flowsheet.square(free), flowsheet.stays_physical),
                self.specified[self.specified != met],
            )
            middle = walker.pursue(origin, others, self.wanted[others])
            ratio = 1.04 if flowsheet.labels[scanned].endswith("temperature") else 1.4
            for factor in (1 / ratio, ratio) if middle.arrived else ():
                state = middle.state
                for _ in range(_SCAN_STEPS):
                    step = walker.walk(state, np.array([scanned]), state[[scanned]] * factor, resolution=0.02)
                    if (step.state[met] - self.wanted[met]) * (state[met] - self.wanted[met]) < 0:
                        for side in (step.state, state):
                            if (found := self.from_solution(side)) is not None:
                                return found
                    state = step.state
                    if not step.arrived:
                        break
        return None

    def _shortfall(self, stall: Stall) -> int:
        return len(self.flowsheet.broken(stall.origin)) * 100 + int(
            np.sum(stall.progress.state[self.specified] != self.targets)
        )
