"""Tabu search on one factory's sequence, for the makespan."""

import numpy as np

from distsched.search.core.arrays import Indices, Record, Records
from distsched.search.core.budget import spend, spent
from distsched.search.core.chance import uniform
from distsched.search.core.compiler import either, i64, inlined, kernel
from distsched.search.plant.graph.changeovers import NO_MATRIX
from distsched.search.plant.graph.goal import latest_delivery
from distsched.search.plant.graph.pins import hold_pins, pin_delay
from distsched.search.plant.graph.shop import Shop
from distsched.search.plant.improve.analysis import analyse, critical_path
from distsched.search.plant.improve.chooser import Chooser, ban
from distsched.search.plant.improve.moves import REACH, offer_across, offer_earlier, offer_later
from distsched.search.plant.improve.reinsertion import ban_return, offer_path
from distsched.search.plant.improve.searcher import Searcher
from distsched.search.plant.sequences import load, move, save
from distsched.search.plant.tied.timing import holder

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
        _offer_moves(shop, searcher, critical_path(shop, jobs, searcher.path, chooser.state))
        if choice.estimate < np.inf:
            node = shop.nodes[choice.operation]
            neighbour = shop.nodes[node.before]
            _ban_return(shop, chooser, _tenure(chooser))
            spend(searcher.budget, 2 * move(shop, order, searcher.spare, searcher.log, choice))
            changed = max(i64(node.place), i64(neighbour.place), _last_left(shop)) + 1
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
def _tenure(chooser: Chooser) -> float:
    return SHORTEST_TENURE + uniform(chooser.state) * (LONGEST_TENURE - SHORTEST_TENURE)


@inlined
def _offer_places(shop: Shop, searcher: Searcher, count: int) -> None:
    spend(searcher.budget, offer_path(shop, searcher.chooser, searcher.log, searcher.path[:count]))


@inlined
def _offer_blocks(shop: Shop, searcher: Searcher, count: int) -> None:
    """Offer the moves of the operations on a critical path, or of a sample if it is long."""
    chooser, path = searcher.chooser, searcher.path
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
def _ban_passed(shop: Shop, chooser: Chooser, tenure: float) -> None:
    nodes, choice = shop.nodes, chooser.choice[0]
    mover = passed = choice.operation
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


@inlined
def _no_unit_left(shop: Shop) -> int:
    return i64(0)


@inlined
def _last_before_on_units(shop: Shop) -> int:
    """The greatest place of what came just before the last mover on the units that it has left."""
    place = i64(0)
    for hold in shop.web.former:
        place = max(place, holder(shop, hold.before).place)
    return place


_offer_moves = either("web", _offer_blocks, _offer_places)
_ban_return = either("web", _ban_passed, ban_return)
_last_left = either("web", _no_unit_left, _last_before_on_units)
