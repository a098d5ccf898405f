"""A group of factories that trade jobs, and the choice of the next trade to try."""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from distsched.model.routes import Ints, Routes
from distsched.model.timetable import Timetable
from distsched.search.budget import spend
from distsched.search.chance import Stream, below, uniform
from distsched.search.compiler import i64, inlined, kernel
from distsched.search.hybrid.crowding import Crowding, Trade, add, change, trade_of
from distsched.search.hybrid.fitting import Fitter, fit, sort_by_latest_start
from distsched.search.hybrid.graph import ENDLESS, Graph, Order, link, makespan
from distsched.search.hybrid.memory import Memory, Table, hope
from distsched.search.hybrid.moves import critical_path
from distsched.search.hybrid.plans import Plans, order_in, put
from distsched.search.hybrid.tabu import Searcher

SWAPS = 0.93
"""The share of trades in which a job comes back."""
CANDIDATES = 8
MOST_SAMPLES = 40
AIMED = 0.35
"""The share of trades in which a job on the critical path must leave. Otherwise a long job that
holds a factory up would never be chosen, since it fits badly everywhere."""
FASTER_SHARE = 0.15
"""How much the faster of two factories counts. Without it, slack there would be thrown away."""


class Market(NamedTuple):
    """Each factory is a row."""

    factories: Ints
    current: Plans
    best: Plans
    trial: Plans
    """Rows 0 and 1 are the trade on trial, and 2 and 3 a candidate."""
    jobs: Ints
    """The routes in each row of `current`. The first `counts[row]` are in use."""
    counts: Ints
    keys: Ints
    crowding: Crowding
    memory: Memory

    @classmethod
    def of(
        cls, routes: Routes, given: Timetable, factories: Sequence[int], bound: int, table: Table
    ) -> Self:
        rows = len(factories)
        return cls(
            np.array(factories, np.int64),
            Plans.of(routes, given, factories),
            Plans.of(routes, given, factories),
            Plans.blank(routes, 4),
            np.zeros((rows, len(routes.job)), np.int64),
            np.zeros(rows, np.int64),
            np.zeros(rows, np.int64),
            Crowding.of(routes, rows, bound),
            Memory.of(table, routes),
        )


@inlined
def cost(one: float, other: float) -> float:
    """Of a pair of factories with these makespans."""
    return (1 - FASTER_SHARE) * max(one, other) + FASTER_SHARE * min(one, other)


@kernel
def take_stock(market: Market, graph: Graph, row: int) -> None:
    """Bring what is known of a row up to date with its order in `current`."""
    sort_by_latest_start(graph, order_in(market.current, row))
    for job in range(market.counts[row]):
        add(market.crowding, row, market.jobs[row, job], -1)
    market.counts[row] = market.keys[row] = 0
    for operation in order_in(market.current, row):
        if graph.heads[operation].job >= len(graph.route):
            route = market.jobs[row, market.counts[row]] = i64(graph.route[operation])
            add(market.crowding, row, route, 1)
            market.counts[row] += 1
            market.keys[row] ^= market.memory.keys[route]


@kernel
def propose(
    market: Market, searcher: Searcher, fitter: Fitter, a: int, b: int, limit: float
) -> Trade:
    """Of a few candidates, put on trial the one whose jobs fit in best with no search."""
    current, trial, graph = market.current, market.trial, searcher.graph
    chosen, cutoff = Trade(-1, -1, -1, -1), ENDLESS
    samples = 1 + min(market.counts[a] * market.counts[b] // 25, MOST_SAMPLES)
    aimed = uniform(searcher.state) < AIMED
    culprit = _critical_job(searcher, order_in(current, a)) if aimed else -1
    for _ in range(CANDIDATES):
        trade = _least_crowded(market, fitter.routes, a, b, culprit, limit, samples, searcher.state)
        spend(searcher.budget, 70 * samples + 3 * (current.sizes[a] + current.sizes[b]))
        fits = trade.enters_b >= 0
        for side, row, leaves, enters in (
            (3, b, trade.leaves_b, trade.enters_b),
            (2, a, trade.leaves_a, trade.enters_a),
        ):
            if fits:
                trial.sizes[side], trial.makespans[side] = fit(
                    fitter,
                    graph,
                    order_in(current, row),
                    leaves,
                    enters,
                    cutoff,
                    trial.orders[side],
                )
                fits = trial.makespans[side] <= cutoff
        if fits:
            chosen, cutoff = trade, max(trial.makespans[2], trial.makespans[3]) - 1
            for side in range(2):
                put(trial, side + 2, trial, side)
    return chosen


@inlined
def _critical_job(searcher: Searcher, order: Order) -> int:
    """The route of a random operation on a critical path."""
    graph, state = searcher.graph, searcher.state
    jobs = link(graph, order)
    count = critical_path(graph, jobs, makespan(graph, jobs), searcher.path, state)
    return i64(graph.route[searcher.path[below(state, count)]])


@inlined
def _least_crowded(
    market: Market,
    routes: Routes,
    a: int,
    b: int,
    culprit: int,
    limit: float,
    samples: int,
    state: Stream,
) -> Trade:
    """Among some random trades that are not known to cost more than `limit`."""
    chosen, least = Trade(-1, -1, -1, -1), ENDLESS
    unknown = 0.97 * min(market.current.makespans[a], market.current.makespans[b])
    for _ in range(samples):
        leaves_a = culprit if culprit >= 0 else market.jobs[a, below(state, market.counts[a])]
        swap = market.counts[b] > 0 and uniform(state) < SWAPS
        leaves_b = market.jobs[b, below(state, market.counts[b])] if swap else -1
        trade = trade_of(routes, market.factories[a], market.factories[b], leaves_a, leaves_b)
        key_a, key_b = keys_after(market, a, b, trade)
        one, other = hope(market.memory, key_a), hope(market.memory, key_b)
        hopeless = (one or other) and cost(one or unknown, other or unknown) > limit
        if trade.enters_b >= 0 and not hopeless:
            crowded = change(market.crowding, a, b, trade)
            if crowded < least:
                chosen, least = trade, crowded
    return chosen


@inlined
def keys_after(market: Market, a: int, b: int, trade: Trade) -> tuple[int, int]:
    keys = market.memory.keys
    return (
        market.keys[a] ^ keys[trade.leaves_a] ^ keys[trade.enters_a],
        market.keys[b] ^ keys[trade.leaves_b] ^ keys[trade.enters_b],
    )
