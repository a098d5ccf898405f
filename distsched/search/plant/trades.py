"""Moving whole jobs, within a factory or between two, accepted as in simulated annealing."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable
from functools import cached_property

import numpy as np

from distsched.model.ragged import Floats, Ints
from distsched.model.rank import Rank
from distsched.search.core.budget import spend, spent
from distsched.search.plant.graph.pins import PIN_PRICE
from distsched.search.plant.planner import Plan, Planner, Plans
from distsched.search.plant.relocation import Relocations

FIRST_TEMPERATURE, LAST_TEMPERATURE = 0.2, 0.02
MOVING_PRICE = 0.3
"""The price of a job away from its home. It and the temperatures are in `Planner.unit`."""
POLISHES = 0.05
"""How often a factory is searched again in place of a trade."""
FROM_SLOWEST = 0.7
WITHIN, SWAPS = 0.3, 0.7
"""The share of trades that stay in the factory, and of the others, that in which a job returns."""
PARTNERS = 4
"""The job that returns is one of so many that start nearest in time."""
CANDIDATES = 3
"""Under a makespan, the trade on trial is the one of so many that fits in best with no search."""
REPAIRS = ((5, 1.0), (20, 0.3), (80, 0.0))
"""Ever longer searches, each with how far over its limit a trade may then be and stay on trial."""
FASTER_SHARE = 0.15
"""How much the faster of two factories counts. Without it, slack there would be thrown away."""


class Trader(ABC):
    """The trades among some factories' `current` plans. It keeps the `best` that they pass."""

    def __init__(
        self, planner: Planner, plans: Plans, bound: float, random: np.random.Generator
    ) -> None:
        self.current, self.best = dict(plans), dict(plans)
        self._planner, self._bound, self._random = planner, bound, random
        self._objective = planner.problem.objective
        self._job, self._factory = planner.placements["job"].copy(), planner.placements["factory"]
        self._starts: dict[int, Ints] = {}

    def anneal(self, progress: float) -> None:
        """Trade until the budget is spent or the bound is reached. `progress` sets the heat."""
        planner, random, gaining = self._planner, self._random, set(self.current)
        cooled = (LAST_TEMPERATURE / FIRST_TEMPERATURE) ** progress
        while not spent(planner.budget) and not self._rank(self.current).reaches(self._bound):
            factory = self._pick_factory()
            if factory in gaining or random.random() < POLISHES:
                trial = self._repaired({factory: self.current[factory]}, REPAIRS[-1][0])
                gained = trial[factory].rank < self.current[factory].rank
                gaining = gaining | {factory} if gained else gaining - {factory}
                self._accept(trial)
            else:
                self._try(factory, FIRST_TEMPERATURE * cooled * random.exponential())
            spend(planner.budget, 1000)

    @abstractmethod
    def _draw(self, guides: Floats) -> int:
        """Which of some factories with these guides is to give up a job."""

    @abstractmethod
    def _trial(self, factory: int) -> tuple[Plans, float]:
        """A trade to try, and how uncertain its cost is before any search, in `Planner.unit`."""

    @abstractmethod
    def _joint_guide(self, guides: list[float]) -> float:
        """What the trades lower, from the guides of one or two factories."""

    def _pick_factory(self) -> int:
        factories = [factory for factory, plan in self.current.items() if len(plan.jobs)]
        return factories[self._draw(np.array([self.current[f].rank.guide for f in factories]))]

    def _try(self, factory: int, rise: float) -> None:
        """Search both sides of a trade, ever more deeply, and drop it once it looks lost."""
        trial, noise = self._trial(factory)
        for patience, doubt in REPAIRS:
            trial = self._repaired(trial, patience)
            if self._change(trial) > rise + doubt * noise:
                return
        self._accept(trial)

    def _trade(self, here: int) -> Plans:
        """A random job goes to another time or factory. The plans are yet to be timed."""
        planner, random, starts = self._planner, self._random, self._job_starts(here)
        at, haste = random.integers(len(starts)), 4.0 ** random.integers(3)
        job = int(self.current[here].jobs[at])
        if planner.problem.is_linked:
            return {here: self._relocated(self.current[here], job, int(starts[at]), haste)}
        kin = planner.assembly(job)
        if planner.placements["pinned"][kin].any():  # it stays, and only its other steps can move
            return {here: self.current[here]}
        plan, there = planner.without(self.current[here], kin), self._other_placement(job)
        if there is None:
            return {here: planner.with_job(plan, kin, self._any_time(starts), haste)}
        job, there, earliest = (
            there,
            int(self._factory[there]),
            int(starts[at] * random.integers(2)),
        )
        other = self.current[there]
        if random.random() < SWAPS and (partner := self._partner(there, here, starts[at])):
            leaving, coming, start = partner
            other, earliest = (
                planner.without(other, planner.assembly(leaving)),
                min(earliest, start),
            )
            plan = planner.with_job(plan, planner.assembly(coming), earliest, haste)
        return {here: plan, there: planner.with_job(other, planner.assembly(job), earliest, haste)}

    def _relocated(self, plan: Plan, job: int, start: int, haste: float) -> Plan:
        """Among linked factories, a job goes to another time or factory, with some of its kin."""
        planner, random, there = self._planner, self._random, self._other_placement(job)
        kin = plan.jobs[planner.assemblies[plan.jobs] == planner.assemblies[job]]
        if planner.placements["pinned"][kin].any():
            return plan
        relocation = (
            None if there is None else self._relocations.draw(plan.jobs, job, self._factory[there])
        )
        if relocation is None:
            earliest = self._any_time(self._job_starts(0))
            return planner.with_job(planner.without(plan, kin), kin, earliest, haste)
        (leaving, coming), earliest = relocation, int(start * random.integers(2))
        plan = planner.without(plan, leaving)
        others = plan.jobs[self._factory[plan.jobs] == self._factory[coming[0]]]
        others = others[planner.assemblies[others] != planner.assemblies[job]]
        if len(others) and random.random() < SWAPS:
            back = self._relocations.draw(plan.jobs, random.choice(others), self._factory[job])
            if back and not planner.placements["pinned"][back[0]].any():
                plan = planner.with_job(planner.without(plan, back[0]), back[1], 0, haste)
        return planner.with_job(plan, coming, earliest, haste)

    @cached_property
    def _relocations(self) -> Relocations:
        return Relocations(self._planner, self._random)

    def _other_placement(self, job: int) -> int | None:
        """A random other one of the same job, or None if the job is to stay in its factory."""
        low, high = self._job.searchsorted([self._job[job], self._job[job] + 1])
        if high - low == 1 or self._random.random() < WITHIN:
            return None
        return int(low + (job - low + self._random.integers(1, high - low)) % (high - low))

    def _any_time(self, starts: Ints) -> int:
        return int(self._random.choice(starts)) if self._random.random() < 0.7 else 0

    def _partner(self, there: int, here: int, start: int) -> tuple[int, int, int] | None:
        """A job that could come here: its placement there and here, and its start."""
        jobs = self.current[there].jobs
        coming = self._planner.find(self._job[jobs], here).clip(max=len(self._job) - 1)
        able = np.flatnonzero(
            (self._job[coming] == self._job[jobs]) & (self._factory[coming] == here)
        )
        if not len(able):
            return None
        starts = self._job_starts(there)
        at = self._random.choice(able[np.argsort(np.abs(starts[able] - start))[:PARTNERS]])
        return int(jobs[at]), int(coming[at]), int(starts[at])

    def _repaired(self, plans: Plans, patience: int) -> Plans:
        enough = self._objective.allowance(self._bound, self._bound)
        return {f: self._planner.improved(plan, patience, enough)[0] for f, plan in plans.items()}

    def _job_starts(self, factory: int) -> Ints:
        if factory not in self._starts:
            plan = self.current[factory]
            self._starts[factory] = self._planner.starts(plan)[self._planner.first(plan)[:-1]]
        return self._starts[factory]

    def _change(self, trial: Plans) -> float:
        return self._judge(trial.values()) - self._judge(self.current[f] for f in trial)

    def _judge(self, plans: Iterable[Plan]) -> float:
        """Their joint guide, with prices on late pins and moved jobs, in `Planner.unit`."""
        given, planner = list(plans), self._planner
        guide = self._joint_guide([plan.rank.guide for plan in given])
        guide += PIN_PRICE * float(planner.goal["weight"][0]) * sum(p.rank.delay for p in given)
        moved = sum(int(planner.placements["away"][plan.jobs].sum()) for plan in given)
        return guide / planner.unit + MOVING_PRICE * moved

    def _accept(self, trial: Plans) -> None:
        self.current |= trial
        for factory in trial:
            self._starts.pop(factory, None)
        if self._rank(self.current) < self._rank(self.best):
            self.best = dict(self.current)

    def _rank(self, plans: Plans) -> Rank:
        return Rank.of(self._objective, (plan.rank for plan in plans.values()))


class MakespanTrader(Trader):
    """Trades mostly leave the slowest factory, and are judged mostly by the slower side."""

    def _draw(self, guides: Floats) -> int:
        slowest = self._random.random() < FROM_SLOWEST
        return int(guides.argmax() if slowest else self._random.integers(len(guides)))

    def _trial(self, factory: int) -> tuple[Plans, float]:
        candidates = (self._repaired(self._trade(factory), 0) for _ in range(CANDIDATES))
        return min(candidates, key=self._change), 1.0

    def _joint_guide(self, guides: list[float]) -> float:
        slower = max(guides)
        return slower - FASTER_SHARE * min(slower - min(guides), 0.1 * slower)


class SumTrader(Trader):
    """Trades leave each factory in proportion to its cost."""

    def _draw(self, guides: Floats) -> int:
        return int(np.cumsum(guides)[:-1].searchsorted(self._random.random() * guides.sum()))

    def _trial(self, factory: int) -> tuple[Plans, float]:
        trial = self._trade(factory)
        return trial, math.sqrt(sum(len(plan.jobs) for plan in trial.values()))

    def _joint_guide(self, guides: list[float]) -> float:
        return sum(guides)
