"""A zone with rate equations along the solid's way, by collocation."""

from dataclasses import dataclass

from pyomo.core import Expression

from dryzone.properties.scalar import largest, where
from dryzone.properties.si import Scalar
from dryzone.solver import collocation
from dryzone.solver.compiled import Vector
from dryzone.solver.system import System
from dryzone.zones import kinds
from dryzone.zones.material import Material
from dryzone.zones.points import MeshPoint, Points, RateModel
from dryzone.zones.zone import Contact, Zone


@dataclass(frozen=True)
class Stretch:
    """What a zone has to know of its dryer."""

    material: Material
    contact: Contact
    rates: RateModel
    share: Scalar  # of the dryer's extent
    loss: Scalar = 0.0  # the whole dryer's heat loss
    added: Scalar = 0.0  # and its indirect heat
    has_wall: bool = False  # whether the solid takes heat that does not come from the gas


class DistributedZone(Zone):
    def add_rates(self, stretch: Stretch, elements: int) -> None:
        self.stretch = stretch
        contact = stretch.contact
        self.derived(contact.extent, contact.kind, stretch.share * contact.total, f"The zone's {contact.extent}")
        if self.flows:
            self.derived("heat_load", kinds.POWER, 0.0, "Heat from the gas to the solid and its water")
            self.derived("transfer_units", kinds.NUMBER, 0.0, "Of the gas")
        self.hottest, self.least_margin, self.wall_heat = Expression(), Expression(), Expression(expr=0.0)
        self._build(collocation.graded(elements))

    @property
    def extent(self) -> Scalar:
        return getattr(self, self.stretch.contact.extent)

    def remesh(self, edges: Vector) -> None:
        """Build the equations again, on other edges."""
        self.del_component(self.points)
        self._build(edges)
        self.parent_block().chain.gather()

    def _build(self, edges: Vector) -> None:
        self.points = points = Points(self.properties, edges)
        properties, stretch, feed = self.properties, self.stretch, self.solid_in
        moistures = points.field("moisture", kinds.MESH_MOISTURE if stretch.rates.is_stiff else kinds.MOISTURE)
        enthalpies = points.field("enthalpy", kinds.ENTHALPY)
        temperatures = points.field("solid_temperature", kinds.TEMPERATURE)
        for at, gas in enumerate(self._gas_along(moistures, enthalpies)):
            thermal = properties.solid_temperature(enthalpies[at], moistures[at], stretch.material.heat_capacity)
            points.row("thermal_state", temperatures[at] == thermal)
            point = MeshPoint(points, at, properties, moistures[at], temperatures[at], *gas)
            points.exchanges.append(stretch.rates.exchange(point))
        gains = [
            each.convection + each.other_heat - each.drying * properties.vapor_enthalpy(temperature)
            for each, temperature in zip(points.exchanges, temperatures, strict=True)
        ]
        points.add_changes("drying", feed.moisture, moistures, [-each.drying for each in points.exchanges], self.extent)
        points.add_changes("warming", feed.enthalpy, enthalpies, gains, self.extent)
        from_wall = [each.other_heat for each in points.exchanges]
        if "from_wall" in points.fields:
            points.add_changes("wall", 0.0, points.every("from_wall"), from_wall, self.extent)
        if stretch.has_wall:
            self.wall_heat.set_value(self.extent * points.mean(from_wall))
        self._add_end(moistures[-1], enthalpies[-1])
        self._add_results()
        stretch.rates.check(points)
        points.finish()

    def _gas_along(self, moistures: list[Scalar], enthalpies: list[Scalar]) -> list[tuple[Scalar, Scalar]]:
        """The gas's water and enthalpy at each point, from the balances up to there."""
        first, stretch, feed, points = self.gas_ends[0], self.stretch, self.solid_in, self.points
        if self.crossed:  # indirect heat warms the gas before it crosses the bed
            return [
                (first.water, first.enthalpy + (stretch.added / first.dry_flow if self.flows else 0))
            ] * points.count
        if stretch.has_wall:
            from_wall = points.field("from_wall", kinds.ENTHALPY)
            enthalpies = [own - heat for own, heat in zip(enthalpies, from_wall, strict=True)]
        if self.direction < 0 and stretch.rates.is_stiff:
            moistures = collocation.upwinded(feed.moisture, moistures)
            enthalpies = collocation.upwinded(feed.enthalpy, enthalpies)
        net = (stretch.added - stretch.loss) * stretch.share / first.dry_flow
        return [
            (
                self.humidity_at(moisture),
                first.enthalpy + self.direction * (self.flow_ratio * (feed.enthalpy - enthalpy) + net * position),
            )
            for moisture, enthalpy, position in zip(moistures, enthalpies, points.positions, strict=True)
        ]

    def _add_end(self, moisture: Scalar, enthalpy: Scalar) -> None:
        if "pace" in self.points.fields or self.stretch.rates.is_stiff:
            # Where the solid reaches equilibrium, a cubic overshoots it by a trace.
            floor = self.stretch.material.driest()
            mirrored = (moisture - floor) * (self.solid_in.moisture - floor) <= 0
            moisture = where(mirrored, 2 * floor - moisture, moisture)
        self.points.row("end", self.solid_out.moisture == moisture)
        self.points.row("end", self.solid_out.temperature == self.points.solid_temperature[self.points.count - 1])

    def _add_results(self) -> None:
        points = self.points
        self.hottest.set_value(largest(points.every("solid_temperature")))
        self.margins: list[Scalar] = []
        if not self.flows:
            return
        self.heat_load.set_value(
            self.solid_in.dry_flow * self.extent * points.mean([each.convection for each in points.exchanges])
        )
        self.transfer_units.set_value(
            self.flow_ratio * self.extent * points.mean([each.conductance for each in points.exchanges])
        )
        if not self.crossed:  # at the elements' ends, which is close enough for a minimum
            dew_points = points.field("dew_point", kinds.TEMPERATURE, points.count // 3)
            ends = points.every("humidity")[2::3], points.every("gas_temperature")[2::3]
            for dew_point, humidity, temperature in zip(dew_points, *ends, strict=True):
                points.row("at_dew_point", self.properties.dew_point_residual(humidity, dew_point) == 0)
                self.margins.append(temperature - dew_point)
        self.least_margin.set_value(-largest([-margin for margin in self.margins] or [-self.gas_in.dew_point_margin]))

    def mesh_in(self, system: System) -> collocation.Mesh:
        points = self.points
        return collocation.Mesh.of(
            system,
            points.edges.values(),
            [points.every(name) for name in points.fields],
            [self.solid_in.moisture, *points.every("moisture")],
            [self.solid_in.temperature, *points.every("solid_temperature")],
        )
