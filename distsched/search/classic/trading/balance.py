"""The first assignment of `hybrid`: the workload rule's, annealed until it is little crowded."""

import numpy as np

from distsched.model.input.routes import Routes
from distsched.model.ragged import Ints
from distsched.search.classic.trading.crowding import (
    COMMIT,
    NO_ROUTE,
    PREVIEW,
    Crowding,
    Reals,
    crowded,
    score,
    trade_of,
)
from distsched.search.core.budget import Budget, spent
from distsched.search.core.chance import Stream, below, uniform
from distsched.search.core.compiler import kernel
from distsched.search.paper.workload import assign

TRIES_PER_JOB = 2000
SECONDS, SECONDS_PER_FACTORY = 0.4, 0.01
"""The most that it delays the first schedule."""
WORK_PER_SECOND = 14_000_000
"""The annealing's speed, in tries × a job's operations. It plans its tries, so that it cools."""
MOST_CURVES = 500_000
"""The most factories × machines to balance. Past this, the score would take too much memory."""


def balance(
    routes: Routes, factories: int, bound: int, seconds: float, state: Stream, budget: Budget
) -> tuple[Ints, Ints]:
    """Each job's route and factory, within about so many seconds."""
    route, factory = assign(routes, factories)
    if factories > 1 and factories * routes.machine.max() <= MOST_CURVES:
        work = WORK_PER_SECOND * min(seconds, SECONDS + SECONDS_PER_FACTORY * factories)
        tries = min(TRIES_PER_JOB * len(route), int(work / (routes.lengths.mean() + 5)))
        crowding, scores = Crowding.of(routes, factories, bound), np.zeros(factories)
        overrun = np.maximum(routes.alone() - bound, 0)
        _anneal(routes, crowding, scores, overrun, route, factory, tries, state, budget)
    return route, factory


@kernel
def _anneal(
    routes: Routes,
    crowding: Crowding,
    scores: Reals,
    overrun: Ints,
    route: Ints,
    factory: Ints,
    tries: int,
    state: Stream,
    budget: Budget,
) -> None:
    """The score knows nothing of distance, so no job may take a route of greater `overrun`."""
    for job in range(len(route)):
        score(crowding, factory[job], NO_ROUTE, route[job], COMMIT)
    for a in range(len(scores)):
        scores[a] = score(crowding, a, NO_ROUTE, NO_ROUTE, PREVIEW)
    temperature = 0.09 * len(scores) / len(route)
    for left in range(tries, 0, -1):
        if spent(budget):
            return
        job, other = below(state, len(route)), below(state, len(route))
        swap = uniform(state) < 0.9
        a, b = factory[job], factory[other] if swap else below(state, len(scores))
        trade = trade_of(routes, a, b, route[job], route[other] if swap else -1)
        if a == b or trade.enters_b < 0 or overrun[trade.enters_b] > overrun[trade.leaves_a]:
            continue
        if swap and overrun[trade.enters_a] > overrun[trade.leaves_b]:
            continue
        after = crowded(
            score(crowding, a, trade.leaves_a, trade.enters_a, PREVIEW),
            score(crowding, b, trade.leaves_b, trade.enters_b, PREVIEW),
        )
        if after < crowded(scores[a], scores[b]) + temperature * uniform(state) * left / tries:
            scores[a] = score(crowding, a, trade.leaves_a, trade.enters_a, COMMIT)
            scores[b] = score(crowding, b, trade.leaves_b, trade.enters_b, COMMIT)
            route[job], factory[job] = trade.enters_b, b
            if swap:
                route[other], factory[other] = trade.enters_a, a
