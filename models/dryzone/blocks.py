"""The blocks, for a Pyomo model of your own. Fix what you know, in SI, and call `solve`."""

from typing import Any

import pyomo.environ as pyo

from dryzone.case.collect import collect
from dryzone.case.display import Display
from dryzone.case.engine import Engine
from dryzone.case.names import Names
from dryzone.case.network import Network
from dryzone.case.result import Result
from dryzone.equipment.batch import Batch
from dryzone.equipment.continuous import Continuous
from dryzone.equipment.coolers import Condenser, Exchanger
from dryzone.equipment.gas import Gas
from dryzone.equipment.heaters import Burner, Fan, Heater
from dryzone.equipment.junctions import Mixer, Splitter
from dryzone.equipment.rotary import Rotary
from dryzone.equipment.unit import Unit
from dryzone.errors import CaseError
from dryzone.properties.package import Accurate, Textbook
from dryzone.solver import plugin  # noqa: F401  # registers SolverFactory("dryzone")
from dryzone.solver.routes import find_route
from dryzone.zones.material import Material

__all__ = [
    "Accurate",
    "Batch",
    "Burner",
    "Condenser",
    "Continuous",
    "Exchanger",
    "Fan",
    "Gas",
    "Heater",
    "Material",
    "Mixer",
    "Rotary",
    "Splitter",
    "Textbook",
    "solve",
]


def solve(model: Any, solver: str = "embedded") -> Result:
    """Solve a model of blocks with no starting guess, and leave the answer in it. Its arcs are expanded."""
    blocks = model.component_data_objects(pyo.Block)
    roots = {block.name: block for block in blocks if isinstance(block, Unit | Material)}
    if not (names := Names(roots)).units:
        raise CaseError('The model has no dryzone unit. For any other Pyomo model, use SolverFactory("dryzone").')
    if any(True for _ in model.component_data_objects(pyo.Objective, active=True)):
        raise CaseError(
            "blocks.solve takes no objective. Solve first with the decisions fixed; "
            "then unfix them, add the objective, "
            'and call SolverFactory("dryzone").solve(model). A case with [optimize] also '
            "checks that the optimum is physical."
        )
    Network(model, names)  # which gives the feeds their defaults
    names = Names(roots)
    engine, display = Engine(model, names), Display()
    problem = engine.solve(find_route(solver), names.quantities.keys() - names.defaults.keys(), display)
    assert engine.state is not None
    return collect(problem, engine.state, {}, display, {})
