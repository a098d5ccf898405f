"""Job trades within a group of factories, accepted as in simulated annealing."""

import math

from distsched.search.budget import spend, spent
from distsched.search.chance import below, uniform
from distsched.search.compiler import inlined, kernel
from distsched.search.hybrid.fitting import Fitter
from distsched.search.hybrid.market import Market, cost, keys_after, propose, take_stock
from distsched.search.hybrid.memory import DOUBT, note
from distsched.search.hybrid.plans import order_in, put, slowest
from distsched.search.hybrid.tabu import Searcher, improve

POLISHES = 0.04
"""How often the slowest factory is searched again in place of a trade."""
FROM_SLOWEST = 0.4
"""The share of trades that start from the slowest factory. The others start from any."""
DOUBTS = (DOUBT, DOUBT / 2, 0.0)
"""By depth of search: how far over its limit a trade may be, and stay on trial."""
MOST_WORK = (5e5, 2.5e6, 7e6)
"""By depth of search: steps without gain × operations."""


@kernel
def anneal(market: Market, searcher: Searcher, fitter: Fitter, heat: float, bound: int) -> None:
    """Trade until the budget is spent or every factory is within `bound`."""
    current, best, state = market.current, market.best, searcher.state
    rows, gaining = len(market.factories), True
    for row in range(rows):
        take_stock(market, searcher.graph, row)
    while not spent(searcher.budget) and current.makespans[slowest(current)] > bound:
        a = slowest(current)
        if gaining or uniform(state) < POLISHES:
            order, before = order_in(current, a), current.makespans[a]
            current.makespans[a] = improve(searcher, order, _patience(market, a, 1), bound)[0]
            gaining = current.makespans[a] < before
            take_stock(market, searcher.graph, a)
        else:
            a = a if uniform(state) < FROM_SLOWEST else below(state, rows)
            b = (a + 1 + below(state, rows - 1)) % rows
            rise = -heat * math.log(1 - uniform(state))
            limit = cost(current.makespans[a], current.makespans[b]) + rise
            if market.counts[a] and _try_trade(market, searcher, fitter, a, b, limit, bound):
                for side, row in enumerate((a, b)):
                    put(market.trial, side, current, row)
                    take_stock(market, searcher.graph, row)
        spend(searcher.budget, 1000)
        if current.makespans[slowest(current)] < best.makespans[slowest(best)]:
            for row in range(rows):
                put(current, row, best, row)


@inlined
def _try_trade(
    market: Market, searcher: Searcher, fitter: Fitter, a: int, b: int, limit: float, bound: int
) -> bool:
    """Search both sides of a trade, ever more deeply, and drop it once it looks lost."""
    trade = propose(market, searcher, fitter, a, b, limit)
    if trade.enters_b < 0:
        return False
    makespans, keys = market.trial.makespans, keys_after(market, a, b, trade)
    for depth in range(len(DOUBTS)):
        slower = int(makespans[1] > makespans[0])
        for side in (slower, 1 - slower):
            order = order_in(market.trial, side)
            patience = _patience(market, (a, b)[side], depth)
            makespans[side] = improve(searcher, order, patience, bound)[0]
            if not spent(searcher.budget):
                note(market.memory, keys[side], makespans[side], depth)
            other = float(makespans[1 - side])
            if side == slower:  # the other side's turn is still to come
                other = (other if depth else min(other, limit)) * (1 - DOUBT)
            if cost(makespans[side], other) > limit * (1 + DOUBTS[depth]):
                return False
    return True


@inlined
def _patience(market: Market, row: int, depth: int) -> int:
    """Steps without gain, for a factory like this one.

    With many jobs, only a long search tells a good trade from a lucky one. But a group of many
    factories has many trades to try, and each must fit into a round.
    """
    jobs, operations = float(market.counts[row]), market.current.sizes[row]
    passes = (0.4, max(jobs / 10, 1.0), 1.5 + jobs**3 / (400 * len(market.factories)))[depth]
    return 20 + int(min(passes * operations, MOST_WORK[depth] / (operations + 1)))
