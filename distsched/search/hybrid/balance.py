"""The first assignment of `hybrid`: the workload rule's, annealed until it is little crowded."""

import numpy as np

from distsched.model.routes import Ints, Routes
from distsched.search.budget import Budget, spent
from distsched.search.chance import Stream, below, uniform
from distsched.search.compiler import inlined, kernel
from distsched.search.hybrid.crowding import Crowding, add, change, trade_of
from distsched.search.workload import assign

TRIES_PER_JOB = 1000
MOST_WORK = 60_000_000
"""Tries × operations in a job: about a second."""
MOST_CURVES = 500_000
"""Factories × machines. Past this, the score would take too much memory."""


def balance(
    routes: Routes, factories: int, bound: int, state: Stream, budget: Budget
) -> tuple[Ints, Ints]:
    """Each job's route and factory."""
    route, factory = assign(routes, factories)
    if factories > 1 and factories * routes.machine.max() <= MOST_CURVES:
        crowding = Crowding.of(routes, factories, bound)
        tries = min(TRIES_PER_JOB * len(route), int(MOST_WORK / (routes.lengths.mean() + 5)))
        heat = crowding.own.mean() / 2
        overrun = np.maximum(routes.alone() - bound, 0)
        _anneal(routes, crowding, overrun, route, factory, tries, heat, state, budget)
    return route, factory


@kernel
def _anneal(
    routes: Routes,
    crowding: Crowding,
    overrun: Ints,
    route: Ints,
    factory: Ints,
    tries: int,
    heat: float,
    state: Stream,
    budget: Budget,
) -> None:
    """The score knows nothing of distance, so no job may take a route of greater `overrun`."""
    for job in range(len(route)):
        add(crowding, factory[job], route[job], 1)
    for left in range(tries, 0, -1):
        if spent(budget):
            return
        job, other = below(state, len(route)), below(state, len(route))
        swap = uniform(state) < 0.9
        a, b = factory[job], factory[other] if swap else below(state, len(crowding.pressure))
        trade = trade_of(routes, a, b, route[job], route[other] if swap else -1)
        if a == b or trade.enters_b < 0 or overrun[trade.enters_b] > overrun[trade.leaves_a]:
            continue
        if swap and overrun[trade.enters_a] > overrun[trade.leaves_b]:
            continue
        if change(crowding, a, b, trade) < heat * uniform(state) * left / tries:
            _move(crowding, route, factory, job, trade.enters_b, b)
            if swap:
                _move(crowding, route, factory, other, trade.enters_a, a)


@inlined
def _move(crowding: Crowding, route: Ints, factory: Ints, job: int, way: int, to: int) -> None:
    add(crowding, factory[job], route[job], -1)
    route[job], factory[job] = way, to
    add(crowding, to, way, 1)
