"""The factories' plans of the remainder, as freezing, mending and returning change them."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from distsched.model.arrays.assemblies import Bools
from distsched.model.arrays.problem import Problem, whole_plant
from distsched.model.arrays.then import Then
from distsched.model.arrays.timetable import Timetable
from distsched.model.input.settings import Settings
from distsched.model.ragged import Ints, ints
from distsched.model.rank import Rank
from distsched.replanning.assemblies import NOWHERE, Assemblies
from distsched.replanning.remainder import Remainder
from distsched.runtime.compiling import Kernels
from distsched.runtime.warmup import load_kernels, search_kernels
from distsched.search.core.arrays import Indices, Records
from distsched.search.core.budget import allow
from distsched.search.core.chance import stream
from distsched.search.plant.construct import placing
from distsched.search.plant.graph.shop import NO_PIN
from distsched.search.plant.graph.web import NO_UNIT
from distsched.search.plant.planner import Plan, Planner, Plans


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
        self.assemblies = Assemblies(instance)
        self.hosts = range(1) if self.problem.is_linked else self.numbers
        """The keys of its plans: the factories, or only 0 where components travel between them."""
        placements = planner.placements
        self.is_home = plant.orders.home[placements["route"]] == placements["factory"]
        """By placement, whether the plan in force has its job in that factory."""
        for first in self.assemblies.in_doubt(self.factories_of(np.flatnonzero(self.is_home))):
            own = np.flatnonzero(self.assemblies.first[placements["job"]] == first)
            homes = own[self.is_home[own]]
            self.is_home[own] &= np.isin(homes, self.granted(first, homes)).all()

    def factories_of(self, placements: Ints | Indices) -> Ints:
        """By job, the factory of its one among some placements, or else `NOWHERE`."""
        own, factory = (
            self.planner.placements[placements],
            np.full(len(self.instance.jobs), NOWHERE),
        )
        factory[own["job"]] = own["factory"]
        return factory

    def granted(self, first: int, wishes: Ints) -> Indices:
        """A placement for each job of an assembly: those wished for, in turn, as far as may be."""
        jobs, own = self.assemblies.members[first], self.planner.placements[wishes]
        pairs = list(zip(own["job"].tolist(), own["factory"].tolist(), strict=True))
        found = self.assemblies.granted(first, self._places[jobs], pairs)
        assert found, "narrowing has refused an assembly that cannot be made"
        return self.planner.find(jobs, ints(found.values()))

    @cached_property
    def _places(self) -> Bools:
        return self.instance.routes.table(len(self.numbers)) >= 0

    def adopted(self, timetable: Timetable) -> Plans:
        return self.planner.plans_of(timetable, self.numbers)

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
        """A plan in which what would delay a pinned start goes behind it, the earliest first.

        Where that is not enough, the late ones and all that they need may take other units.
        """
        best, planner = self._behind_pins(plan), self.planner
        if not (best.rank.delay and "units" in (planner.step.names or ())):
            return best
        operations, sequence = planner.operations(best.jobs), best.sequence.copy()
        pin = planner.shop.nodes["pin"][operations]
        is_late = (pin != NO_PIN) & (planner.starts(best) > planner.shop.pins["start"][pin])
        for free in is_late, planner.waits.awaited(operations, is_late):
            sequence["units"][np.isin(sequence["operation"], operations[free])] = NO_UNIT
            trial = self._behind_pins(planner.timed(sequence.copy()))
            best = min(best, trial, key=lambda each: each.rank[:2])
        return best

    def _behind_pins(self, plan: Plan) -> Plan:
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
