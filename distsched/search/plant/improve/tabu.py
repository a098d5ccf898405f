"""Tabu search on one factory's sequence, for the makespan."""

import numpy as np

from distsched.search.core.arrays import Indices, Record, Records
from distsched.search.core.budget import spend, spent
from distsched.search.core.chance import uniform
from distsched.search.core.compiler import i64, inlined, kernel
from distsched.search.plant.graph.changeovers import NO_MATRIX
from distsched.search.plant.graph.goal import latest_delivery
from distsched.search.plant.graph.links import load, move, save
from distsched.search.plant.graph.pins import hold_pins, pin_delay
from distsched.search.plant.graph.sensitivity import analyse, critical_path
from distsched.search.plant.graph.shop import Shop
from distsched.search.plant.improve.chooser import Chooser, ban
from distsched.search.plant.improve.moves import REACH, offer_across, offer_earlier, offer_later
from distsched.search.plant.improve.searcher import Searcher

MOVERS = 40
"""Roughly the most operations whose moves are estimated in one step."""
SHORTEST_TENURE, LONGEST_TENURE = 10, 30


@kernel
def improve(
    searcher: Searcher, sequence: Records, jobs: Indices, patience: int, enough: float
) -> tuple[int, float, int]:
    """Replace `sequence` by the best one found. Gives its makespan, delay, and the patience left.

    The search ends after `patience` steps without gain, on reaching `enough`, or with the budget.
    """
    shop, chooser, order = searcher.shop, searcher.chooser, searcher.order[: len(sequence)]
    choice = chooser.choice[0]
    load(shop, sequence, order)
    spend(searcher.budget, 4 * len(order) + 1000)
    best, left, changed = _judge(shop, chooser.goal[0], jobs), patience, len(order)
    hold_pins(shop, jobs)
    choice.step += 1000  # this lifts the bans of the search before
    while left > 0 and (best[1] > 0 or best[2] > enough) and not spent(searcher.budget):
        analyse(shop, chooser.goal[0], order[:changed], jobs, best[2])
        spend(searcher.budget, 2 * changed + 2 * len(jobs))
        choice.step, choice.estimate, left, changed = choice.step + 1, np.inf, left - 1, 0
        _offer_moves(searcher, jobs)
        if choice.estimate < np.inf:
            node = shop.nodes[choice.operation]
            neighbour = shop.nodes[node.before]
            _ban_return(shop, chooser)
            spend(searcher.budget, 2 * move(shop, order, searcher.spare, searcher.log, choice))
            changed = i64(max(node.place, neighbour.place)) + 1
            new = _judge(shop, chooser.goal[0], jobs)
            if new < best:
                best, left, changed = new, patience, len(order)
                hold_pins(shop, jobs)
                save(shop, order, sequence)
    return best[2], best[1], left


@inlined
def _judge(shop: Shop, goal: Record, jobs: Indices) -> tuple[int, float, int]:
    """The first fields of the plan's `Rank`: unfinished, delay and makespan."""
    makespan = latest_delivery(shop, jobs)
    return max(makespan - goal.never, 0), pin_delay(shop, jobs) if len(shop.pins) else 0.0, makespan


@inlined
def _offer_moves(searcher: Searcher, jobs: Indices) -> None:
    """Offer the moves of the operations on a critical path, or of a sample if it is long."""
    shop, chooser, path = searcher.shop, searcher.chooser, searcher.path
    count = critical_path(shop, jobs, path, chooser.state)
    share, movers, back = MOVERS / count, 0, 0
    for front in range(count):
        if front + 1 < count and shop.nodes[path[front]].before == path[front + 1]:
            continue
        has_changeovers = shop.modes[shop.nodes[path[front]].mode].matrix != NO_MATRIX
        for at in range(back, front + 1):
            if share >= 1 or uniform(chooser.state) < share:
                searcher.spare[movers], movers = path[at], movers + 1
                # Without changeovers, only a new end of its block can shorten a path.
                anywhere = has_changeovers or at in (front, back)
                last = max(at - REACH, back) if has_changeovers else back
                first = min(at + REACH, front) if has_changeovers else front
                offer_later(shop, chooser, path[at], path[last], anywhere)
                offer_earlier(shop, chooser, path[at], path[first], anywhere)
        back = front + 1
    offer_across(shop, chooser, searcher.spare[:movers], REACH)
    spend(searcher.budget, 25 * movers + 50)


@inlined
def _ban_return(shop: Shop, chooser: Chooser) -> None:
    nodes, choice = shop.nodes, chooser.choice[0]
    mover = passed = choice.operation
    tenure = SHORTEST_TENURE + uniform(chooser.state) * (LONGEST_TENURE - SHORTEST_TENURE)
    if choice.mode != nodes[mover].mode or choice.station != nodes[mover].station:
        ban(chooser, mover, mover, 0.7 * tenure)
    elif nodes[choice.before].place > nodes[mover].place:
        while passed != choice.before:
            passed = nodes[passed].after
            ban(chooser, mover, passed, tenure)
    else:
        while nodes[passed].before != choice.before:
            passed = nodes[passed].before
            ban(chooser, passed, mover, tenure)
