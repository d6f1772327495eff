"""The least or the most of any quantity, under the case's limits."""

import numpy as np
import pyomo.environ as pyo

from dryzone.case.build import Assembly
from dryzone.case.engine import Engine
from dryzone.case.meshing import adapt
from dryzone.case.search import Problem, Stall
from dryzone.errors import SolveError
from dryzone.solver.compiled import Columns
from dryzone.solver.routes import Route
from dryzone.solver.sqp import FEASIBLE, Minimizer, Trial
from dryzone.solver.system import System
from dryzone.studies.decisions import feasible_start
from dryzone.studies.landscape import Landscape
from dryzone.studies.verdict import RUNAWAY, Optimized, described, refuse_unless_optimal


class Optimizer:
    def __init__(self, assembly: Assembly, engine: Engine, warm: bool = False) -> None:
        """`warm` goes on from the last optimum, as a sweep does."""
        self.warm = warm
        assert assembly.goal is not None
        self.assembly, self.engine, self.goal, self.display = assembly, engine, assembly.goal, assembly.display

    def solve(self, route: Route) -> Optimized:
        problem, decisions, state = feasible_start(self.engine, self.assembly, self.warm)
        names = [problem.flowsheet.labels[column] for column in decisions.tolist()]
        landscape = Landscape(problem, decisions, self.goal, self.assembly.specs, state)
        if (first := landscape.trial(state)) is None:
            raise SolveError(
                f"{self.goal.name} has no value at the start of the search. Choose another goal.", "failed"
            )
        minimizer, reach = Minimizer(len(decisions)), (first.point - RUNAWAY, first.point + RUNAWAY)
        ends = [minimizer.run(each, landscape.move, reach) for each in self._starts(landscape, first)]
        end = min(ends, key=lambda each: (max(each.trial.violation, FEASIBLE), each.trial.values[0]))
        others = [
            each
            for each in ends
            if each.trial.violation <= FEASIBLE and each.trial.values[0] > end.trial.values[0] + 1e-3
        ]
        for _ in range(4):
            before = end.trial.state
            problem.wanted[decisions] = before[decisions]
            held = Problem(problem.flowsheet, problem.square.free, problem.wanted)
            problem, adapted = adapt(held, before, self.engine.compiled)
            if adapted is before:
                break
            if adapted is None:
                raise SolveError("the optimum was lost on a finer mesh. Add a max to the dryer's size.", "failed")
            state = adapted.progress.state if isinstance(adapted, Stall) else adapted
            decisions = self._columns(problem, names)
            landscape = landscape.moved_to(problem, decisions, state)
            if (trial := landscape.trial(state)) is None:
                raise SolveError("the optimum was lost on a finer mesh. Add a max to the dryer's size.", "failed")
            end = minimizer.run(trial, landscape.move, reach)
        refuse_unless_optimal(landscape, end, first.point, self.display)
        trial = end.trial
        if not (self.warm and route.in_process) and not landscape.is_pinched(trial):
            trial = self._by_ipopt(landscape, trial, route)
        landscape.flowsheet.system.write(trial.state)
        self.engine.state = trial.state
        answer = described(landscape, trial, names, self.display, end.converged)
        if others:
            answer.warnings.append(f"{len(others)} of {len(ends)} starts ended at a worse local optimum.")
        return answer

    @staticmethod
    def _columns(problem: Problem, names: list[str]) -> Columns:
        flowsheet = problem.flowsheet
        return flowsheet.system.columns(flowsheet.names.quantities[name].component for name in names)

    def _starts(self, landscape: Landscape, first: Trial) -> list[Trial]:
        random, starts = np.random.default_rng(0), [first]
        for _ in range(20 * (self.goal.starts - 1)):
            other = landscape.move(first, first.point + random.uniform(-1.5, 1.5, len(first.point)))
            if other is not None and not len(landscape.flowsheet.broken(other.state)):
                starts.append(other)
            if len(starts) == self.goal.starts:
                break
        return starts

    def _by_ipopt(self, landscape: Landscape, trial: Trial, route: Route) -> Trial:
        """All variables at once. Its answer is kept if it is better; at a kink it may not converge."""
        flowsheet, model = landscape.flowsheet, self.assembly.model
        quantities, own = flowsheet.names.quantities, flowsheet.system
        model._optimum = block = pyo.Block()
        before = own.read()
        try:
            block.goal = pyo.Objective(expr=quantities[self.goal.name].component, sense=getattr(pyo, self.goal.sense))
            block.limits = pyo.ConstraintList()
            for limit in (each for each in landscape.limits if each.column is None):
                quantity = quantities[limit.name]
                members = quantity.peak_of if limit.side == "max" else quantity.trough_of
                for member in members() if members else [quantity.component]:
                    block.limits.add(limit.sign * (member - limit.value) >= 0)
            for row in landscape.checks[trial.values[1 + len(landscape.limits) :] < 0.05].tolist():
                placed = flowsheet.check_of(row)
                if (
                    np.abs(trial.slopes[1 + len(landscape.limits) + np.searchsorted(landscape.checks, row)]).max()
                    > 1e-7
                ):
                    block.limits.add(
                        (placed.check.low, placed.check.values[row - placed.rows.start], placed.check.high)
                    )
            own.write(trial.state)
            whole = System(model, floors=[(leaf, own.floors[at]) for at, leaf in own.variables])
            size = max(abs(pyo.value(block.goal)), quantities[self.goal.name].kind.small)
            outcome = route.solve(whole, whole.read(), size, max_iter=40, mu_init=1e-7)
        finally:
            model.del_component(block)
            own.write(before)
        better = landscape.move(trial, landscape.point_of(outcome.state)) if outcome.converged else None
        is_better = better is not None and better.violation <= FEASIBLE and better.values[0] < trial.values[0] - 1e-7
        return better if better is not None and is_better else trial
