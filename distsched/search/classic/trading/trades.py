"""Job trades within a group of factories, accepted as in simulated annealing."""

import math

from distsched.search.classic.sequencing.tabu import TabuSearcher, improve
from distsched.search.classic.trading.fitting import Fitter
from distsched.search.classic.trading.memory import SEARCH_ERROR, note
from distsched.search.classic.trading.sequences import order_in, put, slowest
from distsched.search.classic.trading.trade_group import (
    TradeGroup,
    cost,
    keys_after,
    propose,
    refresh,
)
from distsched.search.core.budget import spend, spent
from distsched.search.core.chance import below, uniform
from distsched.search.core.compiler import i64, inlined, kernel

RESEQUENCING_SHARE = 0.04
"""How often the slowest factory is searched again in place of a trade."""
SLOWEST_SHARE = 0.4
"""The share of trades that start from the slowest factory. The others start from any."""
MARGINS = (SEARCH_ERROR, SEARCH_ERROR / 2, 0.0)
"""How far over its limit a trade may be and stay on trial, after each depth of search."""
MOST_WORK = (5e5, 2.5e6, 7e6)
"""The limit on a search's steps without gain × its operations, at each depth."""


@kernel
def anneal(
    group: TradeGroup, searcher: TabuSearcher, fitter: Fitter, temperature: float, bound: int
) -> None:
    """Trade until the budget is spent or every factory is within `bound`."""
    current, best, state = group.current, group.best, searcher.state
    rows, gaining = len(group.factories), True
    for row in range(rows):
        refresh(group, searcher.graph, row)
    while not spent(searcher.budget) and current.makespans[slowest(current)] > bound:
        a = slowest(current)
        if gaining or uniform(state) < RESEQUENCING_SHARE:
            order, before = order_in(current, a), current.makespans[a]
            current.makespans[a] = improve(searcher, order, _patience(group, a, i64(1)), bound)[0]
            gaining = current.makespans[a] < before
            refresh(group, searcher.graph, a)
        else:
            a = a if uniform(state) < SLOWEST_SHARE else below(state, rows)
            b = (a + 1 + below(state, rows - 1)) % rows
            rise = -temperature * math.log(1 - uniform(state))
            limit = cost(current.makespans[a], current.makespans[b]) + rise
            if group.counts[a] and _try_trade(group, searcher, fitter, a, b, limit, bound):
                for side, row in enumerate((a, b)):
                    put(group.trial, side, current, row)
                    refresh(group, searcher.graph, row)
        spend(searcher.budget, 1000)
        if current.makespans[slowest(current)] < best.makespans[slowest(best)]:
            for row in range(rows):
                put(current, row, best, row)


@inlined
def _try_trade(
    group: TradeGroup,
    searcher: TabuSearcher,
    fitter: Fitter,
    a: int,
    b: int,
    limit: float,
    bound: int,
) -> bool:
    """Search both sides of a trade, ever more deeply, and drop it once it looks lost."""
    trade = propose(group, searcher, fitter, a, b, limit)
    if trade.enters_b < 0:
        return False
    makespans, keys = group.trial.makespans, keys_after(group, a, b, trade)
    for depth in range(len(MARGINS)):
        slower = int(makespans[1] > makespans[0])
        for side in (slower, 1 - slower):
            order = order_in(group.trial, side)
            patience = _patience(group, (a, b)[side], depth)
            makespans[side] = improve(searcher, order, patience, bound)[0]
            if not spent(searcher.budget):
                note(group.memory, keys[side], makespans[side], depth)
            other = float(makespans[1 - side])
            if side == slower:  # the other side's turn is still to come
                other = (other if depth else min(other, limit)) * (1 - SEARCH_ERROR)
            if cost(makespans[side], other) > limit * (1 + MARGINS[depth]):
                return False
    return True


@inlined
def _patience(group: TradeGroup, row: int, depth: int) -> int:
    """How many steps without gain a search of this depth gets, in the factory of this row.

    With many jobs, only a long search tells a good trade from a lucky one. But a group of many
    factories has many trades to try, and each must fit into a round.
    """
    jobs, operations = float(group.counts[row]), group.current.sizes[row]
    passes = (0.4, max(jobs / 10, 1.0), 1.5 + jobs**3 / (400 * len(group.factories)))[depth]
    return 20 + int(min(passes * operations, MOST_WORK[depth] / (operations + 1)))
