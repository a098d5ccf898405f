"""The Coordinator's record of every factory's schedule."""

from copy import copy

import numpy as np

from distsched.model.arrays.problem import Problem
from distsched.model.arrays.then import Then
from distsched.model.arrays.timetable import Timetable
from distsched.model.ragged import Ints
from distsched.model.rank import Rank
from distsched.runtime.holdings import Ranked, Schedules


class Ledger:
    """A schedule for each factory, as far as they have one. Copies share the schedules."""

    def __init__(self, problem: Problem, factories: int, given: Timetable | None = None) -> None:
        self.problem = problem
        self.schedules: dict[int, Ranked] = {}
        self.amiss, self.costs = np.zeros(factories, bool), np.zeros(factories)
        self.makespans = np.zeros(factories, np.int64)
        """These three repeat the factories' ranks, to sort many factories quickly."""
        self.free = 0.0
        """The cost up to which offers are alike, since another factory decides the whole's."""
        self._rank: Rank | None = None
        if given is not None:
            shares = given.split(range(factories))
            self.commit({f: Ranked(own, problem.rank(own)) for f, own in shares.items()})

    @property
    def rank(self) -> Rank:
        """The rank of all factories' schedules together."""
        self._rank = self._rank or self._rank_of(self.schedules)
        return self._rank

    def above(self, bound: float) -> np.ndarray:
        """For each factory, whether it has unfinished work or a late pin, or costs more."""
        return self.amiss | (self.costs > bound)

    def commit(self, schedules: Schedules) -> None:
        self.schedules.update(schedules)
        self._rank = None
        for f, (_, rank) in schedules.items():
            self.amiss[f], self.costs[f] = rank.unfinished + rank.delay > 0, rank.cost
            self.makespans[f] = rank.makespan

    def offer(self, base: Schedules, offers: list[Schedules]) -> None:
        """Commit the best of some schedules that were made from `base`.

        If the ledger has moved on meanwhile, they must hold the same jobs as it does, and beat it.
        """
        now = {factory: self.schedules[factory] for factory in base}
        if all(now[factory] is entry for factory, entry in base.items()):
            self.commit(min(offers, key=self._worth))
        elif np.array_equal(self._jobs(now), self._jobs(base)):
            self.commit(min([now, *offers], key=self._worth))

    def assign(self, route: Ints, factory: Ints) -> dict[int, Ints]:
        """The routes of each factory that gets jobs. The others get their empty schedules now.

        Linked factories all get schedules, though not yet timed, since one slot must know them all.
        """
        routes, empty = self.problem.routes, Rank(makespans=(0,))
        unscheduled = np.zeros(routes.lengths[route].sum(), np.int64)
        shares = Timetable.of(routes, route, factory, unscheduled).split(range(len(self.costs)))
        now = (f for f, own in shares.items() if self.problem.is_linked or not len(own.route))
        self.commit({f: Ranked(shares[f], empty) for f in now})
        return {f: np.sort(own.route) for f, own in shares.items() if len(own.route)}

    def busy(self) -> dict[int, Ints]:
        """The routes of each factory that has jobs."""
        routes = ((f, entry.timetable.route) for f, entry in sorted(self.schedules.items()))
        return {f: np.sort(own) for f, own in routes if len(own)}

    def copy(self) -> "Ledger":
        other = copy(self)
        other.schedules, other.amiss = self.schedules.copy(), self.amiss.copy()
        other.costs, other.makespans = self.costs.copy(), self.makespans.copy()
        return other

    def _rank_of(self, schedules: Schedules) -> Rank:
        return Rank.of(self.problem.objective, (entry.rank for entry in schedules.values()))

    def _worth(self, offer: Schedules) -> Rank:
        rank = self._rank_of(offer)
        return rank._replace(cost=self.free) if rank.cost < self.free else rank

    def _jobs(self, schedules: Schedules) -> Ints:
        routes = np.concatenate([entry.timetable.route for entry in schedules.values()])
        return np.sort(self.problem.routes.job[routes])


class Books:
    """The state of the search, which the rounds keep up to date and their policy looks at."""

    def __init__(self, problem: Problem, factories: int, given: Timetable | None) -> None:
        self.best = Ledger(problem, factories, given)
        self.current = self.best.copy()
        """What the next tasks start from. Trades may make it worse than the best."""
        self.out: dict[int, Schedules] = {}
        """What each working slot started from. The replicas of a group share one mapping."""
        self.holders = np.zeros(factories, np.int64)
        """For each factory, how many working slots have its jobs."""

    def record(self, ledger: Ledger) -> None:
        """Take a ledger as the best, if it is no worse."""
        if not self.best.schedules or ledger.rank <= self.best.rank:
            self.best = ledger

    def rank_by(self, then: Then) -> None:
        """From now on, `then` decides among plans of equal cost."""
        best = self.best = self.best.copy()
        timetables = {f: entry.timetable for f, entry in best.schedules.items()}
        best.commit({f: Ranked(own, then.rank(best.problem, own)) for f, own in timetables.items()})

    def go_back_to_best(self) -> None:
        self.current = self.best.copy()
