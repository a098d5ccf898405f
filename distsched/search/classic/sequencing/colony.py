"""A factory's colony in `hybrid`: ants build, tabu search improves, and the colony learns.

The colony keeps a few of the best schedules as its trails, from which `ants` gets the pheromone.
So its memory grows in line with the operations.
"""

from typing import NamedTuple

import numpy as np

from distsched.model.input.routes import Routes
from distsched.model.ragged import Ints
from distsched.search.classic.sequencing.ants import tour
from distsched.search.classic.sequencing.dispatch import dispatch
from distsched.search.classic.sequencing.job_order import flows_one_way, job_order
from distsched.search.classic.sequencing.tabu import TabuSearcher, improve
from distsched.search.core.arrays import Indices, order_by
from distsched.search.core.budget import Budget, spend, spent
from distsched.search.core.chance import Stream, below

FIRST_TRAILS, LAST_TRAILS = 12, 3
"""How many the colony keeps at the start of the search, and at its end."""
PATIENCE = 12_000
"""An ant's schedule is finished after this many tabu steps without gain."""
SPACING = 0.02
"""The share of the makespan by which trails' starts must differ on average. It shrinks to 0."""
LEAST_NOVELTY = 0.3
"""The least share of the pheromone that a dispatched schedule lays, while trails are too few."""
RELINKING_SHARE = 0.5
JOB_ORDER_WORK = 10_000_000
"""The work for ordering the jobs of one dispatched schedule: about 0.04 s."""


class Trail(NamedTuple):
    makespan: int
    start: Ints


class ClassicColony:
    def __init__(self, routes: Routes, state: Stream) -> None:
        self.routes = routes
        self.trails: list[Trail] = []
        self.budget_left = 1.0
        """The share of the search still to come. While it is high, the colony explores more."""
        self._state = state
        self._random = np.random.default_rng(below(state, 2**53))
        self._learned = 0
        self._unfinished: Trail | None = None
        self._stalled = 0

    def build(self, budget: Budget) -> Trail:
        """A first schedule: the best of two dispatched ones and of an ant that follows them."""
        searcher = TabuSearcher.of(self.routes, self._state, budget)
        orders = [self._dispatch(searcher, noise, 0) for noise in (0.0, 0.1)]
        orders.append(tour(searcher.graph, orders, np.ones(2), self._state))
        return min((_timed(searcher, order) for order in orders), key=lambda trail: trail.makespan)

    def search(self, start: Ints, bound: int, budget: Budget) -> tuple[Trail, list[Trail]]:
        """Go on from a committed schedule. Gives the best now known, and the new trails."""
        searcher = TabuSearcher.of(self.routes, self._state, budget)
        best, finished = _timed(searcher, order_by(start)), []
        if not self.trails and (not self._unfinished or best.makespan < self._unfinished.makespan):
            self._unfinished, self._stalled = best, 0
        while not spent(budget) and best.makespan > bound:
            before = self._unfinished or _timed(searcher, self._next_order(searcher))
            order, patience = order_by(before.start), PATIENCE - self._stalled
            makespan, left = improve(searcher, order, patience, bound)
            trail = Trail(makespan, searcher.graph.starts(order))
            best = trail if makespan <= best.makespan else best
            if left:
                gained = makespan < before.makespan
                self._unfinished, self._stalled = trail, (patience if gained else PATIENCE) - left
            else:
                self._unfinished, self._stalled = None, 0
                self.learn(trail)
                finished.append(trail)
        return best, finished

    def learn(self, new: Trail) -> None:
        """Keep a trail in place of those that it is close to, unless one of them is better."""
        spacing = SPACING * self.budget_left * new.makespan
        close = [np.abs(old.start - new.start).mean() <= spacing for old in self.trails]
        pairs = list(zip(self.trails, close, strict=True))
        if all(old.makespan >= new.makespan for old, near in pairs if near):
            kept = [new, *(old for old, near in pairs if not near)]
            self.trails = sorted(kept, key=lambda trail: trail.makespan)[: self._capacity]
            self._learned += 1

    @property
    def _capacity(self) -> int:
        return round(LAST_TRAILS + (FIRST_TRAILS - LAST_TRAILS) * self.budget_left)

    def _next_order(self, searcher: TabuSearcher) -> Indices:
        """An ant's tour or a relinked path, from two trails drawn at random.

        Until there are trails enough, a dispatched schedule stands in for the second.
        """
        spend(searcher.budget, 100 * len(searcher.walk) + 50_000)
        first, *others = (self.trails[i].start for i in self._random.permutation(len(self.trails)))
        if others and self._learned >= self._capacity:
            second, share = others[0], self._random.uniform(0.3, 0.7)
        else:
            second = searcher.graph.starts(self._dispatch(searcher, 0.5, JOB_ORDER_WORK))
            share = max(self.budget_left, LEAST_NOVELTY)
        if self._random.random() < RELINKING_SHARE:
            return relink(first, second, share)
        orders, deposits = [order_by(first), order_by(second)], np.array([1 - share, share])
        return tour(searcher.graph, orders, deposits, self._state)

    def _dispatch(self, searcher: TabuSearcher, noise: float, work: int) -> Indices:
        """Dispatch by most work remaining. Where work flows one way, jobs also fall due in turn."""
        routes, graph = self.routes, searcher.graph
        flows = flows_one_way(routes, graph)
        jobs = job_order(routes, graph, work if flows else 0, self._state, searcher.budget)
        interval = np.bincount(graph.machine, routes.duration).max() / len(jobs) if flows else 0
        due = interval * np.argsort(jobs)[graph.route]
        remaining = routes.tails() * self._random.uniform(1 - noise, 1, len(due))
        return dispatch(routes, graph, (due - remaining).astype(np.int64))


def relink(first: Ints, second: Ints, share: float) -> Indices:
    """Path relinking: the order so far along the straight line between two schedules' starts."""
    return order_by((1 - share) * first + share * second)


def _timed(searcher: TabuSearcher, order: Indices) -> Trail:
    return Trail(improve(searcher, order, 0, 0)[0], searcher.graph.starts(order))
