"""An IDAES heater feeds a dryer, through an adapter. Needs the extra [idaes], and an `ipopt` on the PATH."""

import pyomo.environ as pyo
from idaes.core import FlowsheetBlock
from idaes.models.properties.modular_properties import GenericParameterBlock
from idaes.models.unit_models import Heater
from idaes.models_extra.power_generation.properties.natural_gas_PR import EosType, get_prop
from pyomo.network import Arc

from dryzone import blocks

CELSIUS = 273.15
DRY_GAS = {"N2": 0.79, "O2": 0.21}

model = pyo.ConcreteModel()
model.fs = plant = FlowsheetBlock(dynamic=False)
plant.gas = GenericParameterBlock(**get_prop([*DRY_GAS, "H2O"], eos=EosType.IDEAL))
plant.heater = Heater(property_package=plant.gas)
plant.heater.inlet.flow_mol.fix(120)
plant.heater.inlet.temperature.fix(CELSIUS + 20)
plant.heater.inlet.pressure.fix(101325)
for name, share in {"N2": 0.99 * 0.79, "O2": 0.99 * 0.21, "H2O": 0.01}.items():
    plant.heater.inlet.mole_frac_comp[0, name].fix(share)

air = blocks.Accurate()
plant.sand = blocks.Material(air, heat_capacity=850.0)
plant.dryer = dryer = blocks.Rotary(air, plant.sand, model="zoned")
plant.adapter = blocks.MolarAdapter(dryer.gas_in, DRY_GAS)
plant.duct = Arc(source=plant.heater.outlet, destination=plant.adapter.port)
pyo.TransformationFactory("network.expand_arcs").apply_to(model)

dryer.diameter.fix(2.0)
dryer.solid_in.dry_flow.fix(0.33)
dryer.solid_in.moisture.fix(0.25)
dryer.solid_in.temperature.fix(CELSIUS + 25)
dryer.solid_out.moisture.fix(0.003)
dryer.solid_out.temperature.fix(CELSIUS + 90)
dryer.gas_out.temperature.fix(CELSIUS + 60)  # the heater's duty follows from this

dryer.initialize()
pyo.assert_optimal_termination(pyo.SolverFactory("ipopt").solve(model))
dryer.report()
print(f"The heater gives {plant.heater.heat_duty[0].value / 1e3:.1f} kW.")
