"""What puts energy into a stream: a heater, a burner and a fan."""

from collections.abc import Collection
from math import inf
from typing import Any, ClassVar

from pyomo.core import value

from dryzone.equipment.unit import Plan, Unit
from dryzone.errors import choose
from dryzone.properties import fuels
from dryzone.properties.package import Properties
from dryzone.properties.scalar import maximum
from dryzone.zones import kinds
from dryzone.zones.material import Material
from dryzone.zones.part import Role


def _start_temperature(inlet: Any, outlet: Any) -> float:
    """What is given of the outlet, or else warm enough for what follows."""
    otherwise = max(inlet.present_temperature() + 20, outlet.wanted_downstream)
    if outlet.phase == "solid":
        return outlet.given.get("temperature", otherwise)
    temperature = outlet.given.get("temperature") or outlet.wanted_state(otherwise, inlet.humidity.value)[0]
    return max(temperature, outlet.numbers.dew_point(max(value(inlet.water), 0.0)) + 1)


class Heater(Unit):
    """Indirect, for gas or for solid. A negative duty cools."""

    HEADLINE = ("duty", "gas_out.temperature", "solid_out.temperature")

    def build(self) -> None:
        phase = self.phase_of("in", "out")
        inlet = self.inlet(f"{phase}_in")
        outlet = self.outlet(f"{phase}_out", inlet, misty=True)
        if phase == "gas" and self.energy:
            outlet.warn_of_mist(beyond=inlet.mist)
        self.equation("moisture_balance", outlet.water == inlet.water, "No water comes or goes")
        if self.energy:
            self.handle(outlet.temperature)
            gained = inlet.dry_flow * (outlet.enthalpy - inlet.enthalpy)
            duty = self.derived("duty", kinds.POWER, gained, "Heat to the stream; negative if it cools")
            self.accounts |= {"heat": maximum(duty, 0.0), "cooling": maximum(-duty, 0.0)}
        self.add_closure(heat_added=self.duty if self.energy else 0.0)

    def start(self, plan: Plan) -> float:
        (inlet,), (outlet,) = self.inlets.values(), self.outlets.values()
        outlet.put_state(_start_temperature(inlet, outlet), value(inlet.water))
        return 0.0


class Burner(Unit):
    """Direct firing. The water that forms enters the gas; the dry flue gas has the properties of air."""

    OPTIONS: ClassVar = {"fuel": fuels.FUELS}
    HEADLINE = ("fuel_flow", "duty", "gas_out.temperature", "gas_out.humidity")

    def __init__(
        self,
        properties: Properties,
        material: Material | None = None,
        uses: Collection[str] = (),
        energy: bool = True,
        fuel: str | None = None,
    ) -> None:
        self.fuel = None if fuel is None else choose("fuel", fuel, fuels.FUELS)
        super().__init__(properties, material, uses, energy)

    def build(self) -> None:
        if self.fuel is None and not self.touches("heating_value", "hydrogen_content"):
            self.fuel = "methane"
        known, declare = fuels.FUELS[self.fuel or "methane"], self.default if self.fuel else self.unknown
        hydrogen = self.handle(
            declare("hydrogen_content", kinds.FRACTION, known.hydrogen_content, "Of the fuel, by mass")
        )
        carbon = self.handle(self.unknown("carbon_content", kinds.FRACTION, 0.75, "By mass; the rest, unless stated"))
        self.default_equation("carbon_content", carbon + hydrogen == 1, "A hydrocarbon")
        inlet, outlet = self.inlet("gas_in"), self.outlet("gas_out", misty=True)
        self.joins([inlet, outlet])
        fuel = self.unknown("fuel_flow", kinds.SIDE_FLOW, 1e-3, "Fuel burned")
        water = self.derived("water_formed", kinds.SIDE_FLOW, fuel * fuels.water_formed(hydrogen), "By combustion")
        self.equation("dry_balance", outlet.dry_flow == inlet.dry_flow + fuel - water, "Carbon in, and oxygen out")
        self.require(fuel, kinds.SIDE_FLOW, "{name} would have to cool the gas, which takes a heater or a condenser")
        self.accounts |= {
            "air": fuel * fuels.air_needed(hydrogen, carbon),
            "co2": fuel * fuels.carbon_dioxide_formed(carbon),
        }
        self.require(
            inlet.dry_flow - self.accounts["air"], kinds.MASS_FLOW, "{name} would lack the oxygen for its fuel"
        )
        if not self.energy:
            self.handle(fuel)
            self.add_balances(water)
            return
        heating_value = self.handle(declare("heating_value", kinds.HEATING_VALUE, known.heating_value, "The lower one"))
        self.accounts["fired"] = duty = self.derived(
            "duty", kinds.POWER, fuel * heating_value, "Heat that the fuel gives"
        )
        self.handle(outlet.temperature)
        loss = self.handle(self.default("heat_loss", kinds.POWER, 0.0, "To the surroundings"))
        doc = "Of the fuel as it is fed, and of its heating value"
        reference = self.handle(
            self.default("reference_temperature", kinds.TEMPERATURE, fuels.REFERENCE_TEMPERATURE, doc)
        )
        properties = self.properties
        formed = water * properties.vapor_enthalpy(reference) + (fuel - water) * properties.dry_gas_enthalpy(reference)
        self.add_balances(water, duty + formed - loss)

    def chosen_options(self) -> dict[str, str]:
        return {"fuel": self.fuel} if self.fuel else {}

    def start(self, plan: Plan) -> float:
        self.aim_all()
        inlet, rise = self.gas_in, 100.0
        temperature = max(_start_temperature(inlet, self.gas_out), inlet.present_temperature() + 5)
        if self.energy:
            self.put("heat_loss", 0.0)
            rise = temperature - inlet.temperature.value
        per_gas = 1050 * rise / self.given.get("heating_value", self.starts.get("heating_value", 5e7))
        self.put("fuel_flow", per_gas * inlet.dry_flow.value)
        humidity = value(inlet.water) + per_gas * fuels.water_formed(self.hydrogen_content.value)
        self.gas_out.put_state(temperature, humidity, inlet.dry_flow.value)
        return 0.0


class Fan(Unit):
    """Its power ends as heat in the gas. The pressure of the flowsheet stays the same everywhere."""

    HEADLINE = ("power",)

    def build(self) -> None:
        inlet = self.inlet("gas_in")
        self.outlet("gas_out", inlet, misty=True)
        self.equation("moisture_balance", self.gas_out.water == inlet.water, "No water comes or goes")
        if not self.energy:
            self.add_closure()
            return
        rise = self.handle(self.unknown("pressure_rise", kinds.PARTIAL_PRESSURE, 1e3, "Total, across the fan"))
        efficiency = self.handle(self.unknown("efficiency", kinds.FRACTION, 0.7, "Gas power over shaft power"))
        self.require(
            efficiency, kinds.FRACTION, "{name}.efficiency would not be from 0 to 1 ({value})", 1e-3, 1.0, Role.INPUT
        )
        self.require(rise, kinds.PARTIAL_PRESSURE, "{name}.pressure_rise would be negative ({value})", 0.0, inf)
        message = "{name} raises the pressure by {value}; its power is for incompressible gas"
        self.advise(rise / self.properties.pressure, kinds.PERCENTAGE, message, high=0.15)
        self.accounts["power"] = power = self.derived(
            "power", kinds.POWER, inlet.volume_flow * rise / efficiency, "At the shaft"
        )
        self.equation(
            "enthalpy_balance", inlet.dry_flow * (self.gas_out.enthalpy - inlet.enthalpy) == power, "Work heats"
        )
        self.add_closure(heat_added=power)

    def start(self, plan: Plan) -> float:
        self.aim_all()
        self.gas_out.copy_from(self.gas_in)
        return 0.0

    def feed_temperature(self, stream: Any) -> float:
        return self.gas_out.given.get("temperature", self.gas_out.wanted_downstream)
