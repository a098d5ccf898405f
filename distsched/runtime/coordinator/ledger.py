"""The Coordinator's record of every factory's schedule."""

from collections.abc import Mapping
from copy import copy
from typing import NamedTuple

import numpy as np

from distsched.model.arrays.problem import Problem
from distsched.model.arrays.timetable import Timetable
from distsched.model.ragged import Ints
from distsched.runtime.messages import Score

UNFINISHED = 2.0**80
"""What each operation that finds no working time adds to a sum of costs."""


class Ranked(NamedTuple):
    """One factory's schedule."""

    timetable: Timetable
    score: Score


Schedules = Mapping[int, Ranked]


def score(problem: Problem, timetable: Timetable) -> Score:
    cost = problem.cost(timetable)
    if problem.objective.summed:
        cost += UNFINISHED * len(problem.unfinished(timetable))
    return Score(cost, int(problem.deliveries(timetable).max(initial=0)))


class Ledger:
    """It combines the costs that the factories report. Copies share the schedules."""

    def __init__(self, problem: Problem, factories: int, given: Timetable | None = None) -> None:
        self.problem = problem
        self.schedules: dict[int, Ranked] = {}
        self.makespans = np.zeros(factories, np.int64)
        self.costs = np.zeros(factories, float if problem.objective.summed else np.int64)
        if given is not None:
            shares = given.split(range(factories))
            self.commit({f: Ranked(own, score(problem, own)) for f, own in shares.items()})

    @property
    def cost(self) -> float:
        cost: float = self.problem.objective.total(self.costs).item()
        return cost

    @property
    def cmax(self) -> int:
        return int(self.makespans.max())

    def commit(self, schedules: Schedules) -> None:
        self.schedules.update(schedules)
        for factory, entry in schedules.items():
            self.costs[factory], self.makespans[factory] = entry.score

    def offer(self, base: Schedules, offers: list[Schedules]) -> None:
        """Commit the best of some schedules that were made from `base`.

        If the ledger has moved on meanwhile, they must hold the same jobs as it does, and beat it.
        """
        now = {factory: self.schedules[factory] for factory in base}
        if all(now[factory] is entry for factory, entry in base.items()):
            self.commit(min(offers, key=self.rank))
        elif np.array_equal(self._jobs(now), self._jobs(base)):
            self.commit(min([now, *offers], key=self.rank))

    def assign(self, route: Ints, factory: Ints) -> dict[int, Ints]:
        """The routes of each factory that gets jobs. The others get their empty schedules now."""
        routes = self.problem.routes
        unscheduled = np.zeros(routes.lengths[route].sum(), np.int64)
        shares = Timetable.of(routes, route, factory, unscheduled).split(range(len(self.costs)))
        self.commit(
            {f: Ranked(own, Score(0, 0)) for f, own in shares.items() if not len(own.route)}
        )
        return {f: np.sort(own.route) for f, own in shares.items() if len(own.route)}

    def copy(self) -> "Ledger":
        other = copy(self)
        other.schedules = self.schedules.copy()
        other.costs, other.makespans = self.costs.copy(), self.makespans.copy()
        return other

    def rank(self, schedules: Schedules | None = None) -> list[float]:
        """Of these schedules, or else of all in the ledger. Less is better.

        The cost decides, then Cmax, then the second slowest factory, and so on.
        """
        costs, makespans = self.costs, self.makespans
        if schedules is not None:
            scores = (entry.score for entry in schedules.values())
            costs, makespans = map(np.array, zip(*scores, strict=True))
        return [self.problem.objective.total(costs), *np.sort(makespans)[::-1].tolist()]

    def _jobs(self, schedules: Schedules) -> Ints:
        routes = np.concatenate([entry.timetable.route for entry in schedules.values()])
        return np.sort(self.problem.routes.job[routes])
