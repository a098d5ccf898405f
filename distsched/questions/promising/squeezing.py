"""Squeezing one job into the plan of the others, as early as it can be delivered.

The others' deadlines are hard, which no objective can say. So the job gets a *target*, and a search
for no tardiness at all tells whether that can be met. Targets come ever earlier while they can.
"""

import time
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from distsched.model.arrays.timetable import Timetable
from distsched.model.plan.schedule import Schedule
from distsched.model.ragged import Ints
from distsched.model.stopping import heed_stop
from distsched.model.time.calendars import ENDLESS
from distsched.questions.promising.alone import alone, merged
from distsched.replanning.repair.factories import Factories
from distsched.replanning.repair.mending import mend
from distsched.replanning.repair.returning import Returns
from distsched.replanning.situation import Situation
from distsched.search.core.budget import WORK
from distsched.search.plant.planner import Plans
from distsched.search.plant.trades import SumTrader

RUSH = 1e6
"""How many times as weighty as any other job a rush order is when it is inserted."""
LEAPS = 1, 1 / 2, 1 / 4, 1 / 8, 1 / 16, 0
"""How far targets lie before the best delivery, as shares of the way to the earliest possible."""
PATIENCE = 10 * len(LEAPS)
"""After so many missed targets in a row, no earlier delivery is to be expected."""
LEAST_WORK, WORK_PER_OPERATION = 200_000, 5_000
"""The work that each target gets, and what each operation of the job's factory adds to that."""
COOLED = 0.9
"""How far into its cooling the search for a target is. A hot one would not find its way back."""
RETURNING_WORK = 10_000_000
"""What is spent on putting back needless moves."""

Placing = tuple[int, ...]
"""Where the job is made: a placement for each job of its assembly."""


class Outlet(NamedTuple):
    """When and from where a job is delivered."""

    time: int
    factory: str


class Squeezer:
    """Call `rush` and then `squeeze`, each with the most work and seconds that it may take."""

    def __init__(
        self, situation: Situation, job: str, deadlines: Mapping[str, int], seed: int
    ) -> None:
        """In the situation, the objective is tardiness, all weights are 1, the job has work left,
        and the others keep their `deadlines`."""
        self._remainder, self._job = situation.remainder, job
        self._factories = factories = Factories(situation.remainder)
        self._planner, self._random = factories.planner, np.random.default_rng(seed)
        self._placements = self._planner.placements
        names = [factories.instance.jobs[number] for number in self._placements["job"].tolist()]
        self._own = [placement for placement, name in enumerate(names) if name == job]
        assemblies = self._planner.assemblies
        self._kin = np.flatnonzero(assemblies == assemblies[self._own[0]]).astype(np.uint32)
        """The placements of all jobs in its assembly, which come and go with it."""
        self._deadlines = np.array([deadlines.get(name, ENDLESS) for name in names])
        self._first = self._best = self._rushed = next(mend(factories, situation.plan))
        """At first the job only fills gaps. An interruption leaves all three valid."""
        self._soonest: dict[Placing, int] = {}
        """The job's delivery from each place, if it goes before all else."""

    def rush(self, work: float, seconds: float) -> None:
        """Let the job go before all work that is not pinned, in the factory where that is best."""
        for plans in self._rushes():
            self._aim(ENDLESS, self._deadlines)
            plans = {f: self._factories.with_room(own) for f, own in plans.items()}
            self._rushed = min(map(self._retimed, (self._rushed, plans)), key=self._merit)
        # Where a pin was in its way, a search may find a better way round.
        first, free = self._rushed, np.full_like(self._deadlines, ENDLESS)
        for plans in self._ever_earlier(first, free, work, seconds):
            self._rushed = plans
        if self._rushed is not first:
            self._rushed = self._returned(self._rushed, free)

    def squeeze(self, work: float, seconds: float) -> None:
        """Look for the earliest delivery that keeps the others' deadlines."""
        self._aim(ENDLESS, self._deadlines)
        if self._factories.rank(self._retimed(self._rushed)).reaches(0):
            self._best = self._rushed
        for plans in self._ever_earlier(self._best, self._deadlines, work, seconds):
            self._best = plans

    def schedule(self) -> Schedule | None:
        """The best whole plan that harms no other job, with all put back that moved for no gain.

        None if the job finds no working time in it.
        """
        plans = self._best
        if self._delivery(plans) > self._planner.never:
            return None
        if plans is not self._first:
            plans = self._returned(plans, self._deadlines)
        part = Schedule.of(self._factories.instance, self._factories.timetable(plans))
        return self._remainder.joined(part)

    def rushed_outlets(self) -> dict[str, Outlet]:
        """Each job's delivery after the rush. Empty unless that delivers the job sooner."""
        if self._delivery(self._rushed) >= min(self._delivery(self._best), self._planner.never):
            return {}
        return self._outlets(self._factories.timetable(self._rushed))

    def _rushes(self) -> Iterator[Plans]:
        """Plans in which the job goes first, even before pins. Notes what each place can do.

        Inserting it step by step harms the others least, but may miss its earliest delivery.
        """
        factories, planner = self._factories, self._planner
        assembly = np.unique(self._placements["job"][self._kin])
        for place in (tuple(planner.assembly(placement).tolist()) for placement in self._own):
            if len(place) == len(assembly):
                self._aim(0, self._deadlines)
                yield (plans := self._inserted(self._first, place, RUSH))
                self._soonest[place] = self._delivery(plans)
        if (own := alone(factories.instance, self._job, assembly)) is None:
            return
        jobs, whole = factories.instance.routes.job, factories.timetable(self._first)
        others = whole.take(np.flatnonzero(~np.isin(jobs[whole.route], assembly)))
        place = tuple(planner.find(jobs[own.route], own.factory).tolist())
        for timetable in merged(own, others):
            if self._soonest.setdefault(place, ENDLESS) > self._outlets(own)[self._job].time:
                yield (plans := factories.adopted(timetable))
                self._soonest[place] = min(self._soonest[place], self._delivery(plans))

    def _ever_earlier(
        self, best: Plans, deadlines: Ints, work: float, seconds: float
    ) -> Iterator[Plans]:
        """Plans that keep the deadlines, each with an earlier delivery than the one before."""
        planner, random = self._planner, self._random
        until, misses = time.perf_counter() + seconds, 0
        soonest = min(self._soonest.values(), default=ENDLESS)
        latest = min(self._delivery(best) - 1, planner.never)
        while soonest <= latest and misses < PATIENCE and work > 0 and time.perf_counter() < until:
            heed_stop()
            target = latest - int(LEAPS[misses % len(LEAPS)] * (latest - soonest))
            self._aim(target, deadlines)
            places = [place for place, ticks in self._soonest.items() if ticks <= target]
            place = places[random.integers(len(places))]
            plans = self._inserted(best, place, 4.0 ** random.integers(-2, 2))
            size = len(plans[planner.hosts[place[0]]].sequence)
            planner.budget[WORK] = given = LEAST_WORK + WORK_PER_OPERATION * size
            trader = SumTrader(planner, plans, 0, random)
            trader.anneal(COOLED)
            work, misses = work - given + planner.budget[WORK], misses + 1
            if self._factories.rank(trader.best).reaches(0):
                best, latest, misses = trader.best, self._delivery(trader.best) - 1, 0
                yield best

    def _returned(self, plans: Plans, deadlines: Ints) -> Plans:
        self._aim(self._delivery(plans), deadlines)
        returns = Returns(self._factories, self._first, self._retimed(plans), RETURNING_WORK)
        returns.try_all()
        return returns.plans

    def _aim(self, target: int, deadlines: Ints) -> None:
        """Set the deliveries after which jobs cost something. That makes all ranks stale."""
        self._placements["target"] = deadlines
        self._placements["target"][self._own] = target

    def _inserted(self, plans: Plans, place: Placing, haste: float) -> Plans:
        """The plans with the job taken out, and put in again as if it were so much weightier."""
        planner, host = self._planner, self._planner.hosts[place[0]]
        plans = {key: planner.without(plan, self._kin) for key, plan in plans.items()}
        plans[host] = planner.with_job(plans[host], np.array(place, np.uint32), haste=haste)
        return self._retimed(plans)

    def _retimed(self, plans: Plans) -> Plans:
        return {factory: self._planner.timed(plan.sequence) for factory, plan in plans.items()}

    def _merit(self, plans: Plans) -> tuple[float, int, float]:
        """Rush plans are compared by the pins' delay, the job's delivery and the others' harm."""
        rank = self._factories.rank(plans)
        return rank.delay, self._delivery(plans), rank.cost

    def _delivery(self, plans: Plans) -> int:
        return self._outlets(self._factories.timetable(plans))[self._job].time

    def _outlets(self, timetable: Timetable) -> dict[str, Outlet]:
        instance = self._factories.instance
        times = self._factories.problem.deliveries(timetable)
        columns = instance.routes.job[timetable.route], times, timetable.factory
        return {
            instance.jobs[job]: Outlet(ticks, instance.factories[factory])
            for job, ticks, factory in zip(*(each.tolist() for each in columns), strict=True)
        }
