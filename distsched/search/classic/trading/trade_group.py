"""A group of factories that trade jobs, and the choice of the next trade to try."""

from collections.abc import Sequence
from copy import deepcopy
from typing import NamedTuple, Self

import numpy as np

from distsched.model.arrays.timetable import Timetable
from distsched.model.input.routes import Routes
from distsched.model.ragged import Ints
from distsched.model.time.calendars import ENDLESS
from distsched.search.classic.graph import Graph, link, makespan
from distsched.search.classic.sequencing.moves import critical_path
from distsched.search.classic.sequencing.tabu import TabuSearcher
from distsched.search.classic.trading.crowding import (
    COMMIT,
    NO_ROUTE,
    PREVIEW,
    Crowding,
    Trade,
    crowded,
    pair_score,
    score,
    trade_of,
)
from distsched.search.classic.trading.fitting import Fitter, fit, sort_by_latest_start
from distsched.search.classic.trading.memory import JobSets, Memory, optimistic_makespan
from distsched.search.classic.trading.sequences import Sequences, order_in, put
from distsched.search.core.arrays import Indices
from distsched.search.core.budget import spend, spent
from distsched.search.core.chance import Stream, below, uniform
from distsched.search.core.compiler import i64, inlined, kernel

SWAP_SHARE = 0.93
"""The share of trades in which a job comes back."""
CANDIDATES = 6
MOST_SAMPLES = 120
CRITICAL_SHARE = 0.35
"""The share of trades in which a job on the critical path must leave. Otherwise a long job that
holds a factory up would never be chosen, since it fits badly everywhere."""
FASTER_SHARE = 0.15
"""How much the faster of two factories counts. Without it, slack there would be thrown away."""


class TradeGroup(NamedTuple):
    """The state of some factories that trade with each other, with a row for each."""

    factories: Ints
    current: Sequences
    best: Sequences
    trial: Sequences
    """Rows 0 and 1 are the trade on trial, and 2 and 3 a candidate."""
    jobs: Ints
    """The routes in each row of `current`. The first `counts[row]` are in use."""
    counts: Ints
    keys: Ints
    crowding: Crowding
    memory: Memory

    @classmethod
    def of(
        cls, routes: Routes, given: Timetable, factories: Sequence[int], bound: int, table: JobSets
    ) -> Self:
        rows, plans = len(factories), Sequences.of(routes, given, factories)
        return cls(
            np.array(factories, np.int64),
            plans,
            deepcopy(plans),
            Sequences.blank(routes, 4),
            np.zeros((rows, len(routes.job)), np.int64),
            np.zeros(rows, np.int64),
            np.zeros(rows, np.int64),
            Crowding.of(routes, rows, bound),
            Memory.of(table, routes),
        )


@inlined
def cost(one: float, other: float) -> float:
    """What the trades lower, for a pair of factories with these makespans."""
    return pair_score(float(one), float(other), FASTER_SHARE)


@kernel
def refresh(group: TradeGroup, graph: Graph, row: int) -> None:
    """Bring what is known of a row up to date with its order in `current`."""
    sort_by_latest_start(graph, order_in(group.current, row))
    for job in range(group.counts[row]):
        score(group.crowding, row, group.jobs[row, job], NO_ROUTE, COMMIT)
    group.counts[row] = group.keys[row] = 0
    for operation in order_in(group.current, row):
        if graph.heads[operation].job >= len(graph.route):
            route = group.jobs[row, group.counts[row]] = i64(graph.route[operation])
            score(group.crowding, row, NO_ROUTE, route, COMMIT)
            group.counts[row] += 1
            group.keys[row] ^= group.memory.keys[route]


@kernel
def propose(
    group: TradeGroup, searcher: TabuSearcher, fitter: Fitter, a: int, b: int, limit: float
) -> Trade:
    """Of a few candidates, put on trial the one whose jobs fit in best with no search."""
    current, trial, graph = group.current, group.trial, searcher.graph
    chosen, cutoff = Trade(-1, -1, -1, -1), i64(ENDLESS)
    samples = 1 + min((group.counts[a] * group.counts[b]) ** 2 // 1400, MOST_SAMPLES)
    aimed = uniform(searcher.state) < CRITICAL_SHARE
    critical = _critical_job(searcher, order_in(current, a)) if aimed else -1
    size, jobs = current.sizes[a] + current.sizes[b], group.counts[a] + group.counts[b]
    for _ in range(CANDIDATES):
        if spent(searcher.budget):
            break
        trade = _least_crowded(group, fitter.routes, a, b, critical, limit, samples, searcher.state)
        spend(searcher.budget, 3 * size + samples * (20 + 25 * size // jobs))
        fits = trade.enters_b >= 0
        for side, row, leaves, enters in (
            (3, b, trade.leaves_b, trade.enters_b),
            (2, a, trade.leaves_a, trade.enters_a),
        ):
            if fits:
                order, out = order_in(current, row), trial.orders[side]
                fitted = fit(fitter, graph, order, leaves, enters, cutoff, out)
                trial.sizes[side], trial.makespans[side] = fitted
                fits = trial.makespans[side] <= cutoff
        if fits:
            chosen, cutoff = trade, max(trial.makespans[2], trial.makespans[3]) - 1
            for side in range(2):
                put(trial, side + 2, trial, side)
    return chosen


@inlined
def _critical_job(searcher: TabuSearcher, order: Indices) -> int:
    """The route of a random operation on a critical path."""
    graph, state = searcher.graph, searcher.state
    jobs = link(graph, order)
    count = critical_path(graph, jobs, makespan(graph, jobs), searcher.path, state)
    return i64(graph.route[searcher.path[below(state, count)]])


@inlined
def _least_crowded(
    group: TradeGroup,
    routes: Routes,
    a: int,
    b: int,
    critical: int,
    limit: float,
    samples: int,
    state: Stream,
) -> Trade:
    """The least crowded of some random trades that are not known to cost more than `limit`."""
    chosen, least = Trade(-1, -1, -1, -1), np.inf
    crowding, makespans = group.crowding, group.current.makespans
    unknown = 0.97 * min(makespans[a], makespans[b])
    # The score misjudges how much slower A is than B. About half of that error outlasts a trade.
    scored = score(crowding, a, NO_ROUTE, NO_ROUTE, PREVIEW) - score(
        crowding, b, NO_ROUTE, NO_ROUTE, PREVIEW
    )
    error = (makespans[a] - makespans[b]) / (limit + 1) - scored
    for _ in range(samples):
        leaves_a = critical if critical >= 0 else group.jobs[a, below(state, group.counts[a])]
        swap = group.counts[b] > 0 and uniform(state) < SWAP_SHARE
        leaves_b = group.jobs[b, below(state, group.counts[b])] if swap else -1
        trade = trade_of(routes, group.factories[a], group.factories[b], leaves_a, leaves_b)
        key_a, key_b = keys_after(group, a, b, trade)
        one = optimistic_makespan(group.memory, key_a)
        other = optimistic_makespan(group.memory, key_b)
        too_slow = (one or other) and cost(one or unknown, other or unknown) > limit
        if trade.enters_b >= 0 and not too_slow:
            after = crowded(
                score(crowding, a, trade.leaves_a, trade.enters_a, PREVIEW) + error / 2,
                score(crowding, b, trade.leaves_b, trade.enters_b, PREVIEW),
            )
            if after < least:
                chosen, least = trade, after
    return chosen


@inlined
def keys_after(group: TradeGroup, a: int, b: int, trade: Trade) -> tuple[int, int]:
    keys = group.memory.keys
    return (
        group.keys[a] ^ keys[trade.leaves_a] ^ keys[trade.enters_a],
        group.keys[b] ^ keys[trade.leaves_b] ^ keys[trade.enters_b],
    )
