"""Pyomo's parmest estimates a tunnel's coefficient from simulated runs. Needs SciPy, and an `ipopt` on the PATH."""

import pyomo.environ as pyo
from pyomo.contrib.parmest import parmest
from pyomo.contrib.parmest.experiment import Experiment

from dryzone import blocks

CELSIUS = 273.15
# Simulated with k_y = 0.036 kg/m²/s, and rounded: the gas rate, and the exhaust's temperature.
RUNS = [(3.0, CELSIUS + 57.9), (4.0, CELSIUS + 64.3), (5.0, CELSIUS + 69.4)]


class Run(Experiment):
    def __init__(self, gas_rate, exhaust):
        super().__init__()
        self.gas_rate, self.exhaust = gas_rate, exhaust

    def get_labeled_model(self):
        model, air = pyo.ConcreteModel(), blocks.Textbook()
        model.clay = blocks.Material(air, heat_capacity=960.0, critical_moisture=0.09)
        model.dryer = dryer = blocks.Continuous(air, model.clay, model="coupled")
        dryer.specific_area.fix(0.065)
        dryer.residence_time.fix(2 * 3600)
        dryer.mass_transfer_coefficient.fix(0.05)  # where the estimate starts
        for variable, number in zip(dryer.solid_in.state(), (0.21, CELSIUS + 20, 0.33), strict=True):
            variable.fix(number)
        for variable, number in zip(dryer.gas_in.state(), (self.gas_rate, CELSIUS + 100, 0.025), strict=True):
            variable.fix(number)
        dryer.initialize()

        model.experiment_outputs = pyo.Suffix(direction=pyo.Suffix.LOCAL)
        model.experiment_outputs[dryer.gas_out.temperature] = self.exhaust
        model.unknown_parameters = pyo.Suffix(direction=pyo.Suffix.LOCAL)
        model.unknown_parameters[dryer.mass_transfer_coefficient] = pyo.ComponentUID(dryer.mass_transfer_coefficient)
        return model


error, estimates = parmest.Estimator([Run(*run) for run in RUNS], obj_function="SSE").theta_est()
print(f"k_y = {estimates['dryer.mass_transfer_coefficient']:.4f} kg/m²/s")
