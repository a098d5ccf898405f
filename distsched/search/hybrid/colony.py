"""A factory's colony in `hybrid`: ants build, tabu search improves, and the colony learns.

The pheromone is a start time for each operation, from each of a few of the best schedules, as in
population-based ant colonies. So it grows in line with the operations, and a traded job's share
of it travels in the schedule.
"""

from typing import NamedTuple

import numpy as np

from distsched.model.routes import Ints, Routes
from distsched.search.budget import Budget, spend, spent
from distsched.search.chance import Stream, below
from distsched.search.hybrid.dispatch import dispatch
from distsched.search.hybrid.graph import Order, order_by
from distsched.search.hybrid.tabu import Searcher, improve

TRAILS = 12
PATIENCE = 12_000
"""An ant's schedule is finished after this many tabu steps without gain."""
SPACING = 0.02
"""At the start, trails must differ by this share of the makespan, on average. At the end, by 0."""
LEAST_NOVELTY = 0.3


class Trail(NamedTuple):
    makespan: int
    start: Ints


class Colony:
    def __init__(self, routes: Routes, state: Stream) -> None:
        self.routes = routes
        self.trails: list[Trail] = []
        self.youth = 1.0
        """From 1 at the start of the search to 0 at its end. A young colony explores more."""
        self._state = state
        self._random = np.random.default_rng(below(state, 2**53))
        self._learned = 0
        self._unfinished: Trail | None = None
        self._stalled = 0

    def build(self, budget: Budget) -> Trail:
        """A first schedule: the best of a few ants that have no trail to follow."""
        searcher = Searcher.of(self.routes, self._state, budget)
        trails = (_timed(searcher, self._scout(searcher, noise)) for noise in (0.0, 0.1, 0.2))
        return min(trails, key=lambda trail: trail.makespan)

    def search(self, start: Ints, bound: int, budget: Budget) -> tuple[Trail, list[Trail]]:
        """Go on from a committed schedule. Gives the best now known, and the new trails."""
        searcher = Searcher.of(self.routes, self._state, budget)
        best, finished = _timed(searcher, order_by(start)), []
        if not self.trails and (not self._unfinished or best.makespan < self._unfinished.makespan):
            self._unfinished, self._stalled = best, 0
        while not spent(budget) and best.makespan > bound:
            before = self._unfinished or _timed(searcher, self._ant(searcher))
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
        spacing = SPACING * self.youth * new.makespan
        close = [np.abs(old.start - new.start).mean() <= spacing for old in self.trails]
        pairs = list(zip(self.trails, close, strict=True))
        if all(old.makespan >= new.makespan for old, near in pairs if near):
            kept = [new, *(old for old, near in pairs if not near)]
            self.trails = sorted(kept, key=lambda trail: trail.makespan)[:TRAILS]
            self._learned += 1

    def _ant(self, searcher: Searcher) -> Order:
        """Take the operations in the order of a blend of two schedules' start times.

        That keeps every precedence on which the two agree. Until there are trails enough, one of
        the two is a scout's.
        """
        spend(searcher.budget, 100 * len(searcher.walk) + 50_000)
        first, *others = (self.trails[i].start for i in self._random.permutation(len(self.trails)))
        if others and self._learned >= TRAILS:
            second, share = others[0], self._random.uniform(0.3, 0.7)
        else:
            second = searcher.graph.starts(self._scout(searcher, 0.5))
            share = max(self.youth, LEAST_NOVELTY)
        return order_by((1 - share) * first + share * second)

    def _scout(self, searcher: Searcher, noise: float) -> Order:
        """An ant that prefers the operation with the most work after it."""
        tails = self.routes.tails()
        urgency = tails * self._random.uniform(1 - noise, 1, len(tails))
        return dispatch(self.routes, searcher.graph, -urgency.astype(np.int64))


def _timed(searcher: Searcher, order: Order) -> Trail:
    return Trail(improve(searcher, order, 0, 0)[0], searcher.graph.starts(order))
