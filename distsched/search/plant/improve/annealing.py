"""Simulated annealing on one factory's sequence, for costs that are sums.

Under a sum, estimates are too rough for a tabu search, which loses ground in a large factory
faster than it gains any. Here they choose among a few moves, and spare the hopeless ones a timing.
"""

import math

import numpy as np

from distsched.search.core.arrays import Indices, Records
from distsched.search.core.budget import WORK, spend, spent
from distsched.search.core.chance import below, uniform
from distsched.search.core.compiler import either, inlined, kernel
from distsched.search.plant.graph.goal import Judged, energy, judge
from distsched.search.plant.graph.shop import Shop
from distsched.search.plant.improve.analysis import analyse, critical_path
from distsched.search.plant.improve.moves import REACH, offer_across, offer_earlier, offer_later
from distsched.search.plant.improve.reinsertion import offer_by_chance
from distsched.search.plant.improve.searcher import Searcher
from distsched.search.plant.sequences import load, move, restore, save

DRAWS = 4
"""How many random moves compete by their estimates for one exact try."""
ACROSS = 0.25
"""The share of draws that look at other stations."""


@kernel
def anneal(
    searcher: Searcher,
    sequence: Records,
    best: Records,
    jobs: Indices,
    cooling: tuple[float, float, int],
    enough: float,
) -> Judged:
    """Leave the last state in `sequence`, and the best in `best`. Gives what `judge` says of it.

    It cools from one temperature to another over so much work, unless it reaches `enough` or the
    budget ends.
    """
    shop, chooser, budget = searcher.shop, searcher.chooser, searcher.budget
    goal, order, (hot, cold, work) = chooser.goal[0], searcher.order[: len(sequence)], cooling
    load(shop, sequence, order)
    spend(budget, 4 * len(order) + 1000)
    record = judge(shop, goal, jobs)
    guide, stop, changed = energy(goal, record), budget[WORK] - work, True
    while budget[WORK] > stop and not spent(budget) and record[:3] > (0.0, 0.0, enough):
        if changed:
            analyse(shop, goal, order, jobs, 0)
        path = searcher.path[: critical_path(shop, jobs, searcher.path, chooser.state)]
        spend(budget, changed * (len(order) + len(jobs)) + len(path) + len(jobs) // 2)
        temperature, changed = cold * (hot / cold) ** ((budget[WORK] - stop) / work), False
        for _ in range(len(path) // DRAWS + 1):
            limit = guide - temperature * math.log(1 - uniform(chooser.state))
            if draw(searcher, path) <= limit - guide:
                new = _try(searcher, order, jobs, limit)
                if energy(goal, new) <= limit:
                    guide, changed = energy(goal, new), True
                    if new < record:
                        record = new
                        save(shop, order, best)
                    break
    save(shop, order, sequence)
    return record


@inlined
def draw(searcher: Searcher, path: Indices) -> float:
    """Choose among a few random moves of the path's operations. Gives the least estimate."""
    searcher.chooser.choice[0].estimate = np.inf
    _offer_draws(searcher.shop, searcher, path)
    return float(searcher.chooser.choice[0].estimate)


@inlined
def _draw_places(shop: Shop, searcher: Searcher, path: Indices) -> None:
    for _ in range(DRAWS // 2):
        spend(searcher.budget, offer_by_chance(shop, searcher.chooser, searcher.log, path))


@inlined
def _draw_moves(shop: Shop, searcher: Searcher, path: Indices) -> None:
    chooser, nodes = searcher.chooser, shop.nodes
    spend(searcher.budget, 12 * DRAWS)
    for _ in range(DRAWS):
        at = end = below(chooser.state, len(path))
        kind, steps = uniform(chooser.state), 1 + int(uniform(chooser.state) ** 2 * REACH)
        if kind < ACROSS:
            offer_across(shop, chooser, path[at : at + 1], REACH)
        elif kind < (1 + ACROSS) / 2:
            while (
                end < min(at + steps + 1, len(path) - 1)
                and nodes[path[end]].before == path[end + 1]
            ):
                end += 1
            offer_earlier(shop, chooser, path[at], path[end], False)
        else:
            while end > max(at - steps, 0) and nodes[path[end - 1]].before == path[end]:
                end -= 1
            offer_later(shop, chooser, path[at], path[end], False)


_offer_draws = either("web", _draw_moves, _draw_places)


@inlined
def _try(searcher: Searcher, order: Indices, jobs: Indices, limit: float) -> Judged:
    """Make the chosen move and `judge` it. It is undone if the energy passes `limit`."""
    shop, chosen, spare = searcher.shop, searcher.chooser.choice[0], searcher.spare
    node = shop.nodes[chosen.operation]
    back = chosen.operation, node.mode, node.station, node.before
    log = searcher.log[: move(shop, order, spare, searcher.log, chosen)]
    spend(searcher.budget, 2 * len(log) + len(jobs) + 30)
    new = judge(shop, searcher.chooser.goal[0], jobs)
    if energy(searcher.chooser.goal[0], new) > limit:
        restore(shop, order, spare, log, back)
    return new
