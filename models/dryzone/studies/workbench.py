"""A case's entries, with the model and the last solution that go with them."""

from typing import Any

from pyomo.common.gc_manager import PauseGC

from dryzone.case.build import Assembly
from dryzone.case.collect import answer_names
from dryzone.case.counting import check_count
from dryzone.case.engine import Engine
from dryzone.case.entries import Entries
from dryzone.case.result import Result
from dryzone.errors import CaseError
from dryzone.solver.routes import Route
from dryzone.studies.answering import answer, goal_in_force
from dryzone.studies.uncertainty import add_deviations
from dryzone.zones.points import Points


def _is_of_a_mesh(component: Any) -> bool:
    """A refined mesh is new, but not the user's."""
    return isinstance(component, Points) or isinstance(component.parent_block(), Points)


class Workbench:
    def __init__(self, entries: Entries) -> None:
        self._assemble(entries)

    def _assemble(self, entries: Entries) -> None:
        with PauseGC():
            self.assembly = assembly = Assembly(entries)
        self.entries, self.engine = entries, Engine(assembly.model, assembly.names)
        self._built = list(assembly.model.component_objects())

    def __getstate__(self) -> dict[str, Any]:
        """What was compiled stays behind."""
        return {name: vars(self)[name] for name in ("assembly", "entries")} | {
            "_built": [
                each for each in self._built if each.parent_block() is not None and each.model() is self.assembly.model
            ]
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self.engine = Engine(self.assembly.model, self.assembly.names)

    def change(self, entries: Entries) -> None:
        """If they are refused, everything stays as it was."""
        if self.assembly.fits(entries):
            self.assembly.specify(entries)
            self.entries = entries
        else:
            self.refuse_to_drop_additions("this change")
            self._assemble(entries)

    def refuse_to_drop_additions(self, what: str) -> None:
        built = set(map(id, self._built))
        added = [
            each.name
            for each in self.assembly.model.component_objects()
            if id(each) not in built and not _is_of_a_mesh(each)
        ]
        if added:
            raise CaseError(
                f"{what} needs a new Pyomo model, which would lose {added[0]}. Do it before you add to case.model."
            )

    def preview(self) -> list[str]:
        """The names of the main answers. Raises if the specifications do not add up."""
        assembly, flowsheet = self.assembly, self.engine.compiled()
        if (goal := goal_in_force(self.engine, assembly.goal)) is None:
            check_count(flowsheet, flowsheet.system.free(), flowsheet.system.read(), assembly.specs, assembly.display)
        held = [*assembly.names.defaults, *(name for name, spec in assembly.specs.items() if spec.value is not None)]
        asked = [name for name, spec in assembly.specs.items() if spec.stated and spec.value is None]
        first = [goal.name] if goal else []
        return list(dict.fromkeys(first + answer_names(flowsheet, set(held) - set(asked), assembly.specs)))

    def solve(self, route: Route, in_sweep: bool = False) -> Result:
        assembly = self.assembly
        result, self.solved = answer(
            self.engine, route, assembly.goal, assembly.specs, assembly.display, self.entries, in_sweep
        )
        if not in_sweep:
            add_deviations(result, assembly.specs, self.entries)
        return result
