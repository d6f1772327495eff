"""The blocks, for a Pyomo model of your own. Fix what you know, in SI, and call `solve`."""

from typing import Any

import pyomo.environ  # noqa: F401  # registers the transformations and writers that a model of your own needs

from dryzone.case.display import Display
from dryzone.case.engine import Engine
from dryzone.case.initialize import start_in_place
from dryzone.case.network import names_in
from dryzone.case.result import Result
from dryzone.equipment.adapter import MolarAdapter
from dryzone.equipment.batch import Batch
from dryzone.equipment.continuous import Continuous
from dryzone.equipment.coolers import Condenser, Exchanger
from dryzone.equipment.gas import Gas
from dryzone.equipment.heaters import Burner, Fan, Heater
from dryzone.equipment.junctions import Mixer, Splitter
from dryzone.equipment.rotary import Rotary
from dryzone.errors import CaseError
from dryzone.properties.package import Accurate, Textbook
from dryzone.solver import plugin  # noqa: F401  # registers SolverFactory("dryzone")
from dryzone.solver.routes import find_route
from dryzone.studies.answering import answer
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
    "MolarAdapter",
    "Rotary",
    "Splitter",
    "Textbook",
    "initialize",
    "solve",
]


def solve(model: Any, solver: str = "embedded") -> Result:
    """Solve a model of blocks with no starting guess, and leave the answer in it. Its arcs are expanded.

    With an active Objective, what is left open is optimized.
    """
    names = names_in(model)
    if not names.units:
        raise CaseError('The model has no dryzone unit. For any other Pyomo model, use SolverFactory("dryzone").')
    stated = names.quantities.keys() - names.defaults.keys()
    return answer(Engine(model, names), find_route(solver), None, {}, Display(), {}, stated=stated)[0]


def initialize(model: Any) -> None:
    """Put a model's blocks where another solver can start from, whatever is fixed or left open."""
    start_in_place(model, names_in(model))
