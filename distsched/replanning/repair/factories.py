"""The factories' plans of the remainder, as freezing, mending and returning change them."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import numpy.typing as npt

from distsched.model.arrays.problem import Problem, whole_plant
from distsched.model.arrays.then import Then
from distsched.model.arrays.timetable import Timetable
from distsched.model.input.settings import Settings
from distsched.model.ragged import Ints, ints, offsets, owners
from distsched.model.rank import Rank
from distsched.model.time.calendars import ENDLESS
from distsched.replanning.operations import Operation
from distsched.replanning.remainder import Remainder
from distsched.runtime.compiling import Kernels
from distsched.runtime.warmup import load_kernels, search_kernels
from distsched.search.core.arrays import Records
from distsched.search.core.budget import allow
from distsched.search.core.chance import stream
from distsched.search.plant.construct import placing
from distsched.search.plant.graph.links import STEP
from distsched.search.plant.planner import EMPTY, Plan, Planner, Plans
from distsched.search.retiming import rising

GONE = ENDLESS
"""In place of the planned start of an operation that has no old station to go back to."""


class Factories:
    """One `Planner` for all factories. It times even the paper's problem as a whole plant."""

    def __init__(self, remainder: Remainder) -> None:
        search_kernels(
            kernels := Settings(whole_plant=True, tied=remainder.instance.has_ties).kernels
        ).announce("search")
        load_kernels(kernels)
        rest, homes = remainder.instance, remainder.homes
        orders = {job: rest.order(job)._replace(home=homes.get(job)) for job in rest.jobs}
        self.instance = instance = replace(rest, orders={**rest.orders, **orders}, notes=())
        """The remainder, in which each order knows its factory in the plan in force."""
        self.numbers, plant = range(len(instance.factories)), whole_plant(instance)
        self.problem = Problem(instance.routes, plant, instance.goal)
        self._then = Then.of(instance.then or "none", self.problem)
        with allow() as budget:
            self.planner = planner = Planner(self.problem, self.numbers, stream(0), budget)
        rehearsal = partial(placing.rehearse, planner.shop, planner.goal)
        Kernels(f"replanning-{kernels}", (placing.__name__,), rehearsal).load()
        placements = planner.placements
        self.is_home = plant.orders.home[placements["route"]] == placements["factory"]
        """By placement, whether the plan in force has its job in that factory."""

    def adopted(self, timetable: Timetable) -> Plans:
        parts = timetable.split(self.numbers).items()
        return {f: self.planner.adopted(own) if len(own.route) else EMPTY for f, own in parts}

    def timetable(self, plans: Plans) -> Timetable:
        return Timetable.join(self.planner.timetable(p) for p in plans.values() if len(p.jobs))

    def rank(self, plans: Plans) -> Rank:
        return Rank.of(self.problem.objective, (plan.rank for plan in plans.values()))

    def is_worse(self, plans: Plans, change: Plans) -> bool:
        """Whether other plans for some factories keep the pins less well, cost more, or at equal
        cost lose some of what `then` asks for."""
        new, old = self.rank(plans | change), self.rank(plans)
        if new[:3] != old[:3] or self._then.name == "none":
            return new[:3] > old[:3]
        if self._then.name == "makespan":  # a planner's ranks have none where the cost is a sum
            return self.standing(self.timetable(plans | change)) > self.standing(
                self.timetable(plans)
            )
        return self._figure(change.values()) > self._figure(plans[each] for each in change)

    def standing(self, timetable: Timetable) -> tuple[float, ...]:
        """Its rank up to the cost, and then its figure for `then`. Any thread may ask."""
        rank = self._then.rank(self.problem, timetable)
        return *rank[:3], self._then.figure(rank)

    def _figure(self, plans: Iterable[Plan]) -> float:
        return sum(self.standing(self.planner.timetable(p))[-1] for p in plans if len(p.jobs))

    def placements_in(self, sequence: Records) -> Ints:
        """For each entry of a sequence, its job's placement."""
        return np.array(self.planner.shop.nodes["placement"][sequence["operation"]], np.int64)

    def with_room(self, plan: Plan) -> Plan:
        """A plan in which what would delay a pinned start goes behind it, the earliest first."""
        if not plan.rank.delay:
            return plan
        planner, best = self.planner, plan
        pins = planner.shop.pins[
            np.isin(planner.shop.pins["operation"], plan.sequence["operation"])
        ]
        pins = pins[np.lexsort((pins["operation"], pins["start"]))]
        places, count = planner.operations(plan.jobs).searchsorted(pins["operation"]), 0
        while best.rank.delay:
            late = np.flatnonzero((planner.starts(plan)[places] > pins["start"])[count:])
            if not len(late):
                break
            count += int(late[0]) + 1
            plan = planner.timed(planner.with_room(plan.sequence, pins["operation"][:count]))
            best = min(best, plan, key=lambda each: each.rank[:2])
        return best

    def without_idling(self, plans: Plans) -> Plans:
        """The plans with ready work let into idle stations, wherever that loses nothing."""
        filled = {f: self.planner.without_idling(own) for f, own in plans.items() if len(own.jobs)}
        return plans | {
            f: own for f, own in filled.items() if not self.is_worse({f: plans[f]}, {f: own})
        }

    def as_planned(self, plan: Sequence[Operation]) -> tuple[Records, Ints]:
        """The jobs that have a home, as a sequence on their old stations, and its planned starts.

        No step starts before an earlier one of its job. So from a step that is new or has lost its
        station, the rest of the job has the start `GONE`. A step of no work needs no station.
        A job with a pinned start stays whole, and the steps before that start are drawn up to it.
        """
        instance, shop = self.instance, self.planner.shop
        at_home = np.flatnonzero(self.is_home)
        route = shop.placements["route"][at_home]
        own, nodes = instance.routes.operations(route), self.planner.operations(at_home)
        job = instance.routes.job[route].repeat(instance.routes.lengths[route])
        numbers = {name: number for number, name in enumerate(instance.machines)}
        rows = {e.key: (numbers.get(e.machine, -1), e.station or 1, e.start) for e in plan}
        keys = zip(job.tolist(), instance.steps[own].tolist(), strict=True)
        old = (rows.get((instance.jobs[number], step), (-1, 1, 0)) for number, step in keys)
        machine, station, start = map(ints, zip(*old, strict=True))

        first = offsets(np.diff(instance.modes.first)[own])
        owner, choice = owners(first), np.zeros_like(own)
        fits = instance.modes.machine[instance.modes.of_operations(own)] == machine[owner]
        known, fitting = np.unique(owner[fits], return_index=True)
        choice[known] = np.flatnonzero(fits)[fitting] - first[known]
        mode, station = shop.locate(nodes, choice, station - 1)
        low, high, work = (shop.modes[f][mode] for f in ("first_station", "stop_station", "work"))
        is_there = np.isin(np.arange(len(mode)), known) & (station >= low) & (station < high)
        sequence = np.zeros(len(mode), STEP)
        sequence["operation"], sequence["mode"] = nodes, mode
        sequence["station"] = np.where(is_there, station, low)
        lost = np.where(shop.placements["pinned"][shop.nodes["placement"][nodes]], 0, GONE)
        start = np.where(is_there | (work == 0), start, lost)
        turn, pin = instance.modes.turn[own], instance.modes.pin[own]
        is_pinned = turn > 0
        turn, pin = (
            _next(np.where(is_pinned, each, ENDLESS), is_pinned, job) for each in (turn, pin)
        )
        start = rising(np.where(is_pinned, pin, np.minimum(start, pin)), job)
        order = np.lexsort((turn, start))
        return sequence[order], start[order]


def _next(values: Ints, marked: npt.NDArray[np.bool_], group: Ints) -> Ints:
    """For each entry, the value of the next marked one in its group, or else its own."""
    places = np.append(np.flatnonzero(marked), len(values) - 1)
    nearest = places[places.searchsorted(np.arange(len(values)))]
    return np.where(group[nearest] == group, values[nearest], values)
