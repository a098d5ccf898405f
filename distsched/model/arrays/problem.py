"""The numbers of an instance, or of part of one: what the search sees and Arrow carries."""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple, Self, get_type_hints

import numpy as np
import pyarrow as pa

from distsched.model import ragged
from distsched.model.arrays.shop_floor import Centres, Changeovers, shop_floor
from distsched.model.arrays.ties import Ties, ties_of
from distsched.model.arrays.timetable import Timetable
from distsched.model.input.instance import Instance
from distsched.model.input.routes import ANYWHERE, Modes, Routes
from distsched.model.objective import MAKESPAN, NO_DUE, OBJECTIVES, Objective
from distsched.model.ragged import Floats, Ints, ints, owners
from distsched.model.rank import OUT_OF_TURN, Rank
from distsched.model.time.calendars import NEVER, Calendars

Tables = Mapping[str, pa.Table]
"""A `Problem` as Arrow tables, by name."""


class Orders(NamedTuple):
    """What was promised for the jobs, with an entry for each route."""

    due: Ints
    weight: Floats
    """Scaled to whole numbers, so that sums are exact as far as floats go."""
    home: Ints
    """The factory that the job would rather stay in, or `ANYWHERE`."""


class WholePlant(NamedTuple):
    """The numbers of what goes beyond the paper's problem: dates, modes and the plant's rules."""

    orders: Orders
    modes: Modes
    centres: Centres
    calendars: Calendars
    changeovers: Changeovers
    ties: Ties | None = None


RAGGED = {"modes": Modes, "centres": Centres, "calendars": Calendars, "changeovers": Changeovers}


class Problem(NamedTuple):
    routes: Routes
    plant: WholePlant | None = None
    objective: Objective = MAKESPAN

    @classmethod
    def of(cls, instance: Instance) -> Self:
        if instance.is_classic:
            return cls(instance.routes)
        return cls(instance.routes, whole_plant(instance), instance.goal)

    @property
    def ties(self) -> Ties | None:
        return self.plant and self.plant.ties

    @property
    def is_linked(self) -> bool:
        """Whether components may travel, so that all factories must be planned as one."""
        return bool(self.ties and self.ties.is_linked)

    def take(self, chosen: Ints, factories: Sequence[int], until: int = NEVER) -> "Problem":
        """The chosen routes, with these factories' machines and their calendars up to `until`."""
        routes = self.routes.take(chosen)
        if self.plant is None:
            return Problem(routes)
        orders, modes, centres, calendars, changeovers, ties = self.plant
        centres = ragged.take(centres, np.flatnonzero(np.isin(centres.factory, factories)))
        kinds = np.union1d(centres.calendar, centres.station_calendar)
        if ties:
            ties = ties.take(self.routes.operations(chosen), factories)
            kinds = np.union1d(kinds, used := ties.units.calendar)
            ties = ties._replace(units=ties.units._replace(calendar=kinds.searchsorted(used)))
        calendar, own = map(kinds.searchsorted, (centres.calendar, centres.station_calendar))
        matrices, matrix = np.unique(centres.matrix, return_inverse=True)
        plant = WholePlant(
            Orders._make(column[chosen] for column in orders),
            ragged.take(modes, self.routes.operations(chosen)),
            centres._replace(calendar=calendar, matrix=matrix, station_calendar=own),
            _cut(ragged.take(calendars, kinds), until),
            ragged.take(changeovers, matrices),
            ties,
        )
        return Problem(routes, plant, self.objective)

    def deliveries(self, timetable: Timetable) -> Ints:
        route, last = timetable.route, timetable.last
        if self.plant and self.ties and len(route):  # any step may be the last to end
            modes = self.plant.modes
            wait = modes.wait[modes.first[self.routes.operations(route)] + timetable.mode]
            done: Ints = np.maximum.reduceat(timetable.end + wait, timetable.first[:-1])
            return done + self.routes.shipping[route]
        deliveries = timetable.end[last] + self.routes.shipping[route]
        if self.plant:
            modes = self.plant.modes
            deliveries += modes.wait[
                modes.first[self.routes.first[route + 1] - 1] + timetable.mode[last]
            ]
        return deliveries

    def rank(self, timetable: Timetable) -> Rank:
        """How good a timetable is. Its `makespans` hold only the latest delivery."""
        deliveries, route = self.deliveries(timetable), timetable.route
        makespan = int(deliveries.max(initial=0))
        if self.plant is None:
            return Rank(cost=makespan, makespans=(makespan,))
        due, weight, _ = (column[route] for column in self.plant.orders)
        costs = self.objective.job_cost(deliveries, self.routes.release[route], due, weight)
        ends = np.maximum.reduceat(timetable.end, timetable.first[:-1]) if len(route) else route
        beyond = (ends - self.plant.calendars.never).clip(0)
        unfinished, cost = (self.objective.total(each.tolist()) for each in (beyond, costs))
        delay = self._delay(timetable, self.plant.modes)
        return Rank(unfinished, delay, cost, makespans=(makespan,))

    def _delay(self, timetable: Timetable, modes: Modes) -> float:
        """How late a timetable's pinned starts are, in all."""
        if not modes.turn.any():
            return 0
        operations = self.routes.operations(timetable.route)
        own = np.flatnonzero(modes.turn[operations])
        pinned, factory = operations[own], timetable.factory[owners(timetable.first)[own]]
        place = np.array([modes.station[pinned], modes.machine[modes.first[pinned]], factory])
        order = np.lexsort((modes.turn[pinned], *place))
        shared = ~np.diff(place[:, order]).any(axis=0) & (place[0, order[1:]] > 0)
        swapped = shared & (np.diff(timetable.start[own[order]]) < 0)
        return float((timetable.start[own] - modes.pin[pinned]).sum() + OUT_OF_TURN * swapped.sum())

    def unfinished(self, timetable: Timetable) -> Ints:
        """The places in a timetable of the operations that found no working time."""
        if self.plant is None or not self.plant.calendars.closes:
            return ints([])
        return np.flatnonzero(timetable.end > NEVER)

    def to_arrow(self) -> Tables:
        tables = {"routes": ragged.to_arrow(self.routes)}
        if self.plant:
            facts = {"objective": self.objective.name}
            tables["orders"] = pa.table(self.plant.orders._asdict(), metadata=facts)
            tables |= {n: ragged.to_arrow(getattr(self.plant, n), sparse=True) for n in RAGGED}
        if self.ties:
            tables |= {name: ragged.to_arrow(own) for name, own in self.ties._asdict().items()}
        return tables

    @classmethod
    def from_arrow(cls, tables: Tables) -> Self:
        routes = ragged.from_arrow(Routes, tables["routes"])
        if (orders := tables.get("orders")) is None:
            return cls(routes)
        parts: dict[str, Any] = {
            name: ragged.from_arrow(RAGGED[name], tables[name]) for name in RAGGED
        }
        if "arcs" in tables:
            kinds = get_type_hints(Ties).items()
            parts["ties"] = Ties._make(ragged.from_arrow(kind, tables[n]) for n, kind in kinds)
        plant = WholePlant(Orders(*(np.array(orders[name]) for name in Orders._fields)), **parts)
        return cls(routes, plant, OBJECTIVES[orders.schema.metadata[b"objective"].decode()])


def whole_plant(instance: Instance) -> WholePlant:
    """The plant as numbers. The paper's problem has one too, but its search needs none."""
    orders, scale = [instance.order(job) for job in instance.jobs], weight_scale(instance)
    due = ints(NO_DUE if order.due is None else order.due for order in orders)
    weight = np.array([float(instance.weight(job, instance.goal) * scale) for job in instance.jobs])
    number: dict[str | None, int] = {name: n for n, name in enumerate(instance.factories)}
    home = ints(number.get(order.home, ANYWHERE) for order in orders)
    by_route = Orders._make(column[instance.routes.job] for column in (due, weight, home))
    centres, calendars, changeovers, traits = shop_floor(instance)
    ties = None
    if instance.has_ties:
        ties, calendars = ties_of(instance, calendars, traits)
    return WholePlant(by_route, instance.modes, centres, calendars, changeovers, ties)


def weight_scale(instance: Instance) -> int:
    return math.lcm(*(order.weight.denominator for order in instance.orders.values()))


def cost_scale(instance: Instance) -> int:
    """How many of a `Problem`'s units of cost make one of the user's."""
    goal = instance.goal
    return (instance.scale if goal.timed else 1) * int(goal.weight(weight_scale(instance)))


def stated_cost(instance: Instance, cost: float | Fraction) -> int | float:
    """A `Problem`'s cost in the user's unit and weights."""
    exact, scale = Fraction(cost), cost_scale(instance)
    return int(exact) if scale == 1 and exact.denominator == 1 else float(exact / scale)


def _cut(calendars: Calendars, until: int) -> Calendars:
    kept = (calendars.begin <= until) | (calendars.begin == NEVER)
    counts = np.bincount(owners(calendars.first)[kept], minlength=len(calendars.first) - 1)
    return Calendars(ragged.offsets(counts), calendars.begin[kept], calendars.end[kept])
