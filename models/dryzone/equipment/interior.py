"""The balance model, which the other dryer models extend, and the easy duty that they all start from."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from pyomo.core import Param, value

from dryzone.equipment.unit import Plan, Profile
from dryzone.properties.scalar import maximum, minimum, positive_part
from dryzone.properties.si import Scalar
from dryzone.solver.compiled import Vector
from dryzone.zones import kinds
from dryzone.zones.chain import Chain
from dryzone.zones.kinds import Kind
from dryzone.zones.part import Gravity, Role
from dryzone.zones.streams import GasStream
from dryzone.zones.zone import Contact, Zone

_SHARP = 1e-12
_HOT_GAS = 500.0  # K; with no energy balance, the start assumes gas with room for water


class Duty:
    """A duty near the given one that the dryer's present inlets can surely meet, if the solid flow is cut by `load`."""

    def __init__(self, dryer: Any, plan: Plan) -> None:
        self.plan = plan
        self.numbers = numbers = dryer.numbers
        self.counter = dryer.flow == "counter"
        self.gas = (dryer.gas_in.temperature.value if dryer.energy else _HOT_GAS, dryer.gas_in.humidity.value)
        self.feed: tuple[float, float] = (dryer.solid_in.present_temperature(), dryer.solid_in.moisture.value)
        self.heat_capacity = dryer.material.heat_capacity.value if dryer.energy else 1000.0
        self.wet_bulb = numbers.wet_bulb(*self.gas, ice=False)
        self.equilibrium = floor = self._equilibrium(dryer, plan)
        free, wanted = self.feed[1] - floor, dryer.solid_out.wanted_moisture()
        if wanted is not None and floor < wanted < self.feed[1]:
            self.product_moisture = max(wanted, floor + 2e-3 * free)
        else:
            self.product_moisture = floor + plan.remaining * free if free > 0 else 0.9 * self.feed[1]
        depression = max(self.gas[0] - self.wet_bulb, 1e-3)
        self.product_temperature = self.wet_bulb + 0.4 * (1 - plan.use) * depression
        ratio = max(dryer.solid_in.dry_flow.value, 1e-12) / max(dryer.gas_in.dry_flow.value, 1e-12)
        if self.feed[0] > self.gas[0]:  # a cooler, whose gas may be too little to cool the solid that far
            capacities = numbers.humid_heat(*self.gas) / (
                ratio * numbers.solid_heat_capacity(self.feed[1], self.heat_capacity)
            )
            self.product_temperature = self.feed[0] - min(0.6 * capacities, 1.0) * (
                self.feed[0] - self.product_temperature
            )
        self.aim_at(self.product_temperature, self.product_moisture)

        latent = (self.feed[1] - self.product_moisture) * numbers.latent_heat(self.wet_bulb)
        warmed, fed = (
            numbers.solid_enthalpy(each, self.feed[1], self.heat_capacity)
            for each in (self.product_temperature, self.feed[0])
        )
        warming = 0.0 if self.feed[0] > self.gas[0] else abs(warmed - fed)
        self.load = ratio * (latent + warming) / (plan.use * numbers.humid_heat(*self.gas) * depression)
        self._ratio = ratio

    def dry_less(self) -> None:
        """Keep the flows, and ask that much less of the gas instead."""
        ends = zip(self.feed, (self.product_temperature, self.product_moisture), strict=True)
        temperature, moisture = (fed + (aimed - fed) / self.load for fed, aimed in ends)
        self.aim_at(self.product_temperature if self.feed[0] > self.gas[0] else temperature, moisture)
        self.load = 0.0

    def aim_at(self, temperature: float, moisture: float) -> None:
        """Take this for the product."""
        self.product_temperature, self.product_moisture = temperature, moisture
        product: tuple[float, float] = temperature, moisture
        self.solid_at_gas_inlet, self.solid_at_gas_outlet = (
            (product, self.feed) if self.counter else (self.feed, product)
        )

    def _equilibrium(self, dryer: Any, plan: Plan) -> float:
        """X* in the gas that the product will meet."""
        temperature, humidity = self.gas
        if not dryer.energy:
            return value(dryer.material.driest())
        if dryer.flow == "co" and dryer.material.needs_gas:
            humidity += plan.use * self.numbers.adiabatic_uptake(*self.gas, self.wet_bulb)
            temperature -= plan.use * (temperature - self.wet_bulb)
        return dryer.material.present_equilibrium(self.numbers, temperature, humidity)

    def gas_beside(self, temperature: float, moisture: Scalar) -> tuple[Scalar, Scalar]:
        """The gas's temperature and humidity where the solid has this state."""
        numbers, (first_temperature, first_moisture) = self.numbers, self.solid_at_gas_inlet
        ratio = self._ratio / max(self.load, 1.0) * (-1 if self.counter else 1)
        lost = numbers.solid_enthalpy(first_temperature, first_moisture, self.heat_capacity)
        lost -= numbers.solid_enthalpy(temperature, moisture, self.heat_capacity)
        humidity = self.gas[1] + ratio * (first_moisture - moisture)
        return numbers.gas_temperature(numbers.gas_enthalpy(*self.gas) + ratio * lost, humidity), humidity


class Interior:
    """What happens between a dryer's ports. This base knows nothing of it, beyond what no dryer can do."""

    has_mesh = False

    def __init__(self, dryer: Any) -> None:
        self.dryer = dryer
        self.build()

    def build(self) -> None:
        dryer = self.dryer
        self.take_product_as_given()
        if not dryer.energy:
            return
        self.evaporate_at_wet_bulb_of(dryer.gas_in)
        feed, product = dryer.solid_in.temperature, dryer.solid_out.temperature
        heating_gas = dryer.gas_beside_product()
        # Heat through the wall moves both bounds, by as much as it could warm the solid or cool the gas.
        capacity = dryer.properties.solid_heat_capacity(dryer.solid_out.moisture, dryer.material.heat_capacity)
        gained = maximum(-dryer.net_loss, 0.0) / (dryer.solid_in.dry_flow * capacity)
        dryer.require(
            maximum(heating_gas.temperature, feed) + gained - product,
            kinds.DIFFERENCE,
            "the temperatures cross at {name}.solid_out: the product would be hotter than the gas that heats it",
            pinch=True,
        )
        lost = maximum(dryer.net_loss, 0.0) / (dryer.gas_in.dry_flow * dryer.gas_in.humid_heat)
        coldest = minimum(feed, dryer.evaporation_temperature)
        dryer.require(
            dryer.gas_out.temperature + lost - coldest,
            kinds.DIFFERENCE,
            "the temperatures cross at {name}.gas_out: the gas would leave colder than the solid that it meets there",
            pinch=True,
        )

    def take_product_as_given(self) -> None:
        """For the models in which the product's state is an input."""
        dryer, product = self.dryer, self.dryer.solid_out
        dryer.handles += product.state()[1:]
        message = "{name}.solid_out would be wetter than {name}.solid_in, so nothing is dried"
        dryer.require(dryer.solid_in.moisture - product.moisture, kinds.MOISTURE, message)
        dryer.material.check_equilibrium(dryer, product.moisture, dryer.gas_beside_product(), Role.LAW)

    def require_drying(self, strict: bool = True) -> None:
        """For the models in which the product's state is a result. `strict` is whether equilibrium can be a bound."""
        dryer, material, product = self.dryer, self.dryer.material, self.dryer.solid_out.moisture
        # Only where the gas is at its driest beside the product is equilibrium with it a strict bound.
        strict = not material.needs_gas or (strict and dryer.flow != "co" and "indirect_heat" not in dryer.quantities)
        material.check_equilibrium(
            dryer, product, dryer.gas_beside_product(), Role.BARRIER, strict=strict, feed=dryer.solid_in.moisture
        )
        material.check_table(dryer, product, "solid_out.moisture")
        dried, wetter = dryer.solid_in.moisture - product, "{name}.solid_out would be wetter than {name}.solid_in"
        dryer.require(dried, kinds.MOISTURE, wetter, role=Role.BARRIER)
        message = "the solid leaves {name} wetter than it came: the gas is too humid for it"
        dryer.advise(dried, kinds.MOISTURE, message, low=-1e-6, gravity=Gravity.PLANT)

    def columns(self, chain: Chain, contact: Contact, more: Mapping[str, None]) -> tuple[Profile, dict[str, Vector]]:
        """The profile of a dryer with a mesh, and its course in the values that are named in `more`."""
        dryer, numbers, zone = self.dryer, self.dryer.numbers, chain.zones[0]
        gas = zone.gas_ends[0]
        at_feed = {"moisture": dryer.solid_in.moisture.value, "solid_temperature": dryer.solid_in.temperature.value}
        at_feed["humidity"] = None if zone.crossed else gas.humidity.value
        at_feed["gas_temperature"] = None if zone.crossed else gas.temperature.value
        course = chain.course(at_feed | dict(more))
        gases = course["gas_temperature"], np.maximum(course["humidity"], 0.0)
        if not zone.crossed:
            last = chain.zones[-1].gas_ends[1]
            gases[0][-1], gases[1][-1] = last.temperature.value, last.humidity.value
        columns: Profile = {contact.extent: (contact.kind, contact.total.value * course["position"])}
        columns["moisture"] = (kinds.MOISTURE, np.maximum(course["moisture"], 0.0))
        columns |= {name: (kinds.TEMPERATURE, course[name]) for name in ("solid_temperature", "gas_temperature")}
        columns["humidity"] = (kinds.HUMIDITY, gases[1])
        columns["wet_bulb"] = (kinds.TEMPERATURE, numbers.wet_bulb(*gases, ice=False))
        columns["dew_point"] = (kinds.TEMPERATURE, numbers.dew_point(gases[1]))
        if dryer.material.needs_gas:
            columns["equilibrium_moisture"] = (kinds.MOISTURE, dryer.material.present_equilibrium(numbers, *gases))
        return columns, course

    def evaporate_at_wet_bulb_of(self, gas: GasStream) -> None:
        dryer = self.dryer
        residual = dryer.properties.wet_bulb_residual(
            gas.temperature, gas.humidity, dryer.evaporation_temperature, False
        )
        dryer.equation("evaporation_at_wet_bulb", residual == 0, "A wet solid settles at the gas's wet bulb")

    def divide(self, zones: Mapping[str, type[Zone]], misty: bool = False) -> list[Any]:
        """Build these zones in the order that the solid passes them, with a shared stream at each boundary."""
        dryer, inner = self.dryer, range(len(zones) - 1)
        solids = [dryer.solid_in, *(dryer.new_stream("solid", dryer.solid_in) for _ in inner), dryer.solid_out]
        gases = [dryer.gas_in] * (len(zones) + 1)
        if dryer.flow != "cross":
            gases = [dryer.gas_in, *(dryer.new_stream("gas", dryer.gas_in, misty) for _ in inner), dryer.gas_out]
            gases = gases[::-1] if dryer.flow == "counter" else gases
        return [
            dryer.attach(name, zone(dryer.properties, solids[at : at + 2], gases[at : at + 2], dryer.flow))
            for at, (name, zone) in enumerate(zones.items())
        ]

    def positive_part(self, x: Scalar, kind: Kind) -> Scalar:
        """max(x, 0), for where a zone appears. Right at the corner it has half a slope, which suits both sides."""
        if self.dryer.component("rounding") is None:  # the optimizer may widen it for a while
            self.dryer.rounding = Param(initialize=_SHARP, mutable=True)
        return positive_part(x, self.dryer.rounding * kind.small)

    def is_rated(self, duty: Duty, contact: Contact) -> bool:
        """Whether its size and its flows are given, so that it does what it can."""
        sized = contact.total.local_name in self.dryer.given
        return duty.plan.as_given and sized and self.dryer.solid_out.wanted_moisture() is None

    def start(self, duty: Duty) -> None:
        """Start what lies between the ports."""

    def profile(self) -> Profile:
        return {}
