"""A factory's colony in a whole plant: it keeps elite plans, and breeds and improves new ones."""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from distsched.model.ragged import Floats, Ints
from distsched.search.core.budget import spent
from distsched.search.plant.descents import Annealing, Descent, Forecast, TabuSearch, short_work
from distsched.search.plant.planner import Plan, Planner

ELITE = 6
SPACING = 0.02
"""The share of their length by which elite plans' starts must differ on average. It falls to 0."""
SCATTER = 0.5
"""A scout delays each job by up to this share of the plan's length."""
BY_JOB, MUTATIONS = 0.5, 0.4
"""Under a sum, where the order of whole jobs matters most: how often each job comes from one
parent alone, and how often two jobs are then thrown to other times."""


class Elite(NamedTuple):
    plan: Plan
    start: Ints


class PlantColony(ABC):
    """A population of plans, which lasts over a factory's turns while it has the same jobs."""

    def __init__(self, random: np.random.Generator) -> None:
        self._random = random
        self._elite: list[Elite] = []
        self._learned = 0
        self._descent: Descent | None = None
        self._forecast = Forecast()

    def search(
        self, planner: Planner, best: Plan, bound: float, progress: float
    ) -> tuple[Plan, list[Plan]]:
        """Go on from a committed plan. Gives the best now known, and the plans that it finished."""
        finished = []
        self._forecast.begin_turn(planner.budget, progress)
        while not spent(planner.budget) and not best.rank.reaches(bound):
            descent = self._descent or self._next_descent(planner, best)
            self._descent = None if descent.advance(planner, bound) else descent
            best = descent.best if descent.best.rank <= best.rank else best
            if self._descent is None:
                self.learn(planner, descent.best, progress)
                finished.append(descent.best)
        self._forecast.end_turn()
        return best, finished

    def learn(self, planner: Planner, plan: Plan, progress: float) -> None:
        """Keep a plan in place of those that it is close to, unless one of them is better."""
        new = Elite(plan, planner.starts(plan))
        spacing = SPACING * (1 - progress) * new.start.max()
        pairs = [(old, np.abs(old.start - new.start).mean() <= spacing) for old in self._elite]
        if all(old.plan.rank >= plan.rank for old, near in pairs if near):
            kept = [new, *(old for old, near in pairs if not near)]
            self._elite = sorted(kept, key=lambda each: each.plan.rank)[:ELITE]
            self._learned += 1

    @abstractmethod
    def _next_descent(self, planner: Planner, best: Plan) -> Descent:
        """Which plan to improve next, and how."""

    @abstractmethod
    def _mixture(self, jobs: int, span: int) -> tuple[Floats, Floats]:
        """For each job or assembly of an offspring, the second parent's share, and a delay."""

    def _offspring(self, planner: Planner) -> Plan:
        """A new plan: between two elite ones, or while they are too few, a scattered copy."""
        random = self._random
        one, *others = (self._elite[i] for i in random.permutation(len(self._elite)))
        assemblies, own = np.unique(planner.assemblies[one.plan.jobs], return_inverse=True)
        own, span = own.repeat(np.diff(planner.first(one.plan))), one.start.max()
        if not others or self._learned < ELITE:
            delay = random.uniform(0, SCATTER * span, len(assemblies))[own]
            return planner.dispatched_by(planner.operations(one.plan.jobs), one.start + delay)
        share, delay = (each[own] for each in self._mixture(len(assemblies), span))
        return self._relinked(planner, one, others[0], share, delay)

    def _even_mixture(self, jobs: int) -> tuple[Floats, Floats]:
        return np.full(jobs, self._random.uniform(0.3, 0.7)), np.zeros(jobs)

    def _relinked(
        self, planner: Planner, one: Elite, other: Elite, share: Floats, delay: Floats
    ) -> Plan:
        """Each operation has this share of the other's start, and this chance of its station."""
        ours, theirs = (
            e.plan.sequence[e.plan.sequence["operation"].argsort()] for e in (one, other)
        )
        steps = np.where(self._random.random(len(share)) < share, theirs, ours)
        start = (1 - share) * one.start + share * other.start + delay
        return planner.timed(steps[planner.in_order(steps["operation"], start)])


class MakespanColony(PlantColony):
    """Each offspring gets a tabu search."""

    def _next_descent(self, planner: Planner, best: Plan) -> Descent:
        return TabuSearch(
            self._offspring(planner) if self._elite else best, tied=planner.shop.is_tied
        )

    def _mixture(self, jobs: int, span: int) -> tuple[Floats, Floats]:
        return self._even_mixture(jobs)


class SumColony(PlantColony):
    """Each offspring is annealed. A factory too large for a population anneals its best plan."""

    def _next_descent(self, planner: Planner, best: Plan) -> Descent:
        left = self._forecast.left()
        if self._learned >= ELITE or (self._elite and (left or 0) > 5 * ELITE * short_work(best)):
            return Annealing(self._offspring(planner), self._forecast, short=True)
        return Annealing(best, self._forecast, short=left is None)

    def _mixture(self, jobs: int, span: int) -> tuple[Floats, Floats]:
        random, (share, delay) = self._random, self._even_mixture(jobs)
        if random.random() < BY_JOB:
            share = random.random(jobs).round()
        if random.random() < MUTATIONS:
            delay[random.integers(jobs, size=2)] = random.normal(0, span / 4, 2)
        return share, delay
