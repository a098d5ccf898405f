"""A group of factories that trade jobs, and the choice of the next trade to try."""

from collections.abc import Sequence
from copy import deepcopy
from typing import NamedTuple, Self

import numpy as np

from distsched.model.routes import Ints, Routes
from distsched.model.timetable import Timetable
from distsched.search.budget import spend, spent
from distsched.search.chance import Stream, below, uniform
from distsched.search.compiler import i64, inlined, kernel
from distsched.search.hybrid.crowding import Crowding, Trade, blend, crowded, score, trade_of
from distsched.search.hybrid.fitting import Fitter, fit, sort_by_latest_start
from distsched.search.hybrid.graph import ENDLESS, Graph, Order, link, makespan
from distsched.search.hybrid.memory import Memory, Table, hope
from distsched.search.hybrid.moves import critical_path
from distsched.search.hybrid.plans import Plans, order_in, put
from distsched.search.hybrid.tabu import Searcher

SWAPS = 0.93
"""The share of trades in which a job comes back."""
CANDIDATES = 6
MOST_SAMPLES = 120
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
        rows, plans = len(factories), Plans.of(routes, given, factories)
        return cls(
            np.array(factories, np.int64),
            plans,
            deepcopy(plans),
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
    return blend(one, other, FASTER_SHARE)


@kernel
def take_stock(market: Market, graph: Graph, row: int) -> None:
    """Bring what is known of a row up to date with its order in `current`."""
    sort_by_latest_start(graph, order_in(market.current, row))
    for job in range(market.counts[row]):
        score(market.crowding, row, market.jobs[row, job], -1, True)
    market.counts[row] = market.keys[row] = 0
    for operation in order_in(market.current, row):
        if graph.heads[operation].job >= len(graph.route):
            route = market.jobs[row, market.counts[row]] = i64(graph.route[operation])
            score(market.crowding, row, -1, route, True)
            market.counts[row] += 1
            market.keys[row] ^= market.memory.keys[route]


@kernel
def propose(
    market: Market, searcher: Searcher, fitter: Fitter, a: int, b: int, limit: float
) -> Trade:
    """Of a few candidates, put on trial the one whose jobs fit in best with no search."""
    current, trial, graph = market.current, market.trial, searcher.graph
    chosen, cutoff = Trade(-1, -1, -1, -1), ENDLESS
    samples = 1 + min((market.counts[a] * market.counts[b]) ** 2 // 1400, MOST_SAMPLES)
    aimed = uniform(searcher.state) < AIMED
    culprit = _critical_job(searcher, order_in(current, a)) if aimed else -1
    size, jobs = current.sizes[a] + current.sizes[b], market.counts[a] + market.counts[b]
    for _ in range(CANDIDATES):
        if spent(searcher.budget):
            break
        trade = _least_crowded(market, fitter.routes, a, b, culprit, limit, samples, searcher.state)
        spend(searcher.budget, 3 * size + samples * (20 + 25 * size // jobs))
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
    chosen, least = Trade(-1, -1, -1, -1), np.inf
    crowding, makespans = market.crowding, market.current.makespans
    unknown = 0.97 * min(makespans[a], makespans[b])
    # The score misjudges how much slower A is than B. About half of that error outlasts a trade.
    scored = score(crowding, a, -1, -1, False) - score(crowding, b, -1, -1, False)
    error = (makespans[a] - makespans[b]) / (limit + 1) - scored
    for _ in range(samples):
        leaves_a = culprit if culprit >= 0 else market.jobs[a, below(state, market.counts[a])]
        swap = market.counts[b] > 0 and uniform(state) < SWAPS
        leaves_b = market.jobs[b, below(state, market.counts[b])] if swap else -1
        trade = trade_of(routes, market.factories[a], market.factories[b], leaves_a, leaves_b)
        key_a, key_b = keys_after(market, a, b, trade)
        one, other = hope(market.memory, key_a), hope(market.memory, key_b)
        hopeless = (one or other) and cost(one or unknown, other or unknown) > limit
        if trade.enters_b >= 0 and not hopeless:
            after = crowded(
                score(crowding, a, trade.leaves_a, trade.enters_a, False) + error / 2,
                score(crowding, b, trade.leaves_b, trade.enters_b, False),
            )
            if after < least:
                chosen, least = trade, after
    return chosen


@inlined
def keys_after(market: Market, a: int, b: int, trade: Trade) -> tuple[int, int]:
    keys = market.memory.keys
    return (
        market.keys[a] ^ keys[trade.leaves_a] ^ keys[trade.enters_a],
        market.keys[b] ^ keys[trade.leaves_b] ^ keys[trade.enters_b],
    )
