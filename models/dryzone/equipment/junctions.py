"""Where streams of gas, or of solid, join and part."""

from pyomo.core import value

from dryzone.equipment.unit import Plan, Unit
from dryzone.zones import kinds
from dryzone.zones.streams import ROOM_TEMPERATURE, GasStream

_MOST_INLETS = 50
_EASY_FRACTION = 0.5


class Mixer(Unit):
    """It has as many inlets as are mentioned, and at least two."""

    HEADLINE = ("gas_out.temperature", "gas_out.humidity", "solid_out.moisture")

    def build(self) -> None:
        self.phase = self.phase_of(*(f"in_{number}" for number in range(1, _MOST_INLETS + 1)), "out")
        mentioned = [number for number in range(3, _MOST_INLETS + 1) if self.touches(f"{self.phase}_in_{number}")]
        inlets = [self.inlet(f"{self.phase}_in_{number + 1}") for number in range(max(mentioned, default=2))]
        outlet = self.outlet(f"{self.phase}_out", misty=True)
        if self.phase == "gas":
            outlet.warn_of_mist()
        self.joins([*inlets, outlet])
        self.equation("dry_balance", sum(inlet.dry_flow for inlet in inlets) == outlet.dry_flow, "Flows add")
        self.add_balances()

    def start(self, plan: Plan) -> float:
        (outlet,), inlets = self.outlets.values(), list(self.inlets.values())
        flow = sum(inlet.dry_flow.value for inlet in inlets)
        shares = [inlet.dry_flow.value / flow for inlet in inlets]

        def mean(name: str) -> float:
            return float(sum(share * value(getattr(inlet, name)) for share, inlet in zip(shares, inlets, strict=True)))

        water, numbers = mean("water"), self.numbers
        if not self.energy:
            outlet.put_state(ROOM_TEMPERATURE, water, flow)
        elif isinstance(outlet, GasStream):
            outlet.put_state(numbers.gas_temperature(mean("enthalpy"), water), water, flow)
            outlet.condense()
        else:
            outlet.put_state(
                numbers.solid_temperature(mean("enthalpy"), water, self.material.heat_capacity.value), water, flow
            )
        return 0.0


class Splitter(Unit):
    def build(self) -> None:
        phase = self.phase_of("in", "out_1", "out_2")
        inlet = self.inlet(f"{phase}_in")
        fraction = self.handle(
            self.unknown("fraction", kinds.FRACTION, 0.3, "The share that goes to the second outlet")
        )
        self.require(fraction, kinds.FRACTION, "{name}.fraction would not be from 0 to 1 ({value})", high=1.0)
        for number, share in ((1, 1 - fraction), (2, fraction)):
            outlet = self.outlet(f"{phase}_out_{number}", misty=True)
            flow, *state = outlet.state()
            alike = [mine == theirs for mine, theirs in zip(state, inlet.state()[1:], strict=True)]
            if isinstance(outlet, GasStream) and outlet.is_misty:
                outlet.fog.set_value(outlet.mist == inlet.mist)
            self.equations_at(f"split_{number}", [flow == share * inlet.dry_flow, *alike])
        self.joins([inlet, *self.outlets.values()])
        self.add_closure()

    def start(self, plan: Plan) -> float:
        (inlet,) = self.inlets.values()
        # An outlet with no flow would leave what follows it undetermined.
        fraction = self.put("fraction", min(max(self.given.get("fraction", 0.3), 0.05), _EASY_FRACTION))
        for outlet, share in zip(self.outlets.values(), (1 - fraction, fraction), strict=True):
            outlet.copy_from(inlet)
            outlet.put("dry_flow", share * inlet.dry_flow.value)
        return 0.0
