"""What a place would be worth to a lifted operation.

Estimates count in the machine's working time, in which a night is no delay.
"""

from typing import NamedTuple

from distsched.search.core.arrays import Record, Records
from distsched.search.core.compiler import i64, inlined
from distsched.search.plant.graph.pins import PIN_PRICE
from distsched.search.plant.graph.shop import NO_PIN, Shop
from distsched.search.plant.improve.chooser import (
    NO_EXCESS,
    NOISE,
    Chooser,
    Effect,
    estimate,
    is_banned,
    offer,
    plus,
)
from distsched.search.plant.improve.reinsertion.lifting import Lifted, worked
from distsched.search.plant.tied.rings import copy_team
from distsched.search.plant.tied.stretches import earliest_fit


class Gap(NamedTuple):
    """A place for a mode on a station, behind the node `before`."""

    mode: int
    station: int
    before: int
    ready: int
    room: int
    """By the clock, when the operation could start there, and by when it should finish."""
    onward: int
    """The changeover to the next operation."""
    added: int
    """The changeover time that it adds in all."""


@inlined
def is_hopeless(
    shop: Shop, chooser: Chooser, lifted: Lifted, index: int, arrives: int, due: int
) -> bool:
    """Under a makespan, whether a mode would lose to the best so far even if it never queued."""
    mode, goal = shop.modes[index], chooser.goal[0]
    if goal.summed:
        return False
    least = worked(shop, mode, arrives) + mode.work - worked(shop, shop.late_modes[index], due)
    best_case = estimate(goal, Effect(0.0, least, lifted.busy + mode.work), lifted.overrun)
    return bool(best_case - NOISE * goal.step > chooser.choice[0].estimate)


@inlined
def offer_gap(shop: Shop, chooser: Chooser, lifted: Lifted, gap: Gap, team: Records) -> None:
    """Offer a place, unless it is the mover's own, or under a makespan promises just the same."""
    node, mode, goal = shop.nodes[lifted.mover], shop.modes[gap.mode], chooser.goal[0]
    is_same = gap.mode == node.mode and gap.before == node.before
    for need, hold in enumerate(team):
        is_same = is_same and hold.before == shop.web.former[need].before
    finish = worked(shop, mode, earliest_fit(shop, mode, team, gap.ready)[1])
    effect = Effect(lifted.relief, i64(NO_EXCESS), lifted.busy + mode.work + gap.added)
    if goal.summed:
        effect = plus(effect, _priced(shop, goal, node, gap, team, finish))
    else:
        excess = finish - worked(shop, shop.late_modes[gap.mode], gap.room)
        effect = Effect(0.0, excess, effect.busy)
        is_same |= gap.station == node.station and excess == lifted.overrun and not effect.busy
    if not is_same:
        least, banned = chooser.choice[0].estimate, _is_banned(shop, chooser, lifted, gap, team)
        offer(
            chooser,
            effect,
            lifted.overrun,
            banned,
            (lifted.mover, gap.mode, gap.station, gap.before),
        )
        if chooser.choice[0].estimate < least:
            copy_team(shop.web.chosen, team)


@inlined
def _is_banned(shop: Shop, chooser: Chooser, lifted: Lifted, gap: Gap, team: Records) -> bool:
    mover, node = lifted.mover, shop.nodes[lifted.mover]
    banned = is_banned(chooser, mover, mover)
    if gap.before != node.before:
        banned |= is_banned(chooser, gap.before, mover)
        banned |= is_banned(chooser, mover, shop.nodes[gap.before].after)
    for hold in team:
        banned |= is_banned(chooser, shop.web.holds[hold.before].operation, mover)
    return banned


@inlined
def _priced(shop: Shop, goal: Record, node: Record, gap: Gap, team: Records, finish: int) -> Effect:
    """Under a sum, what a finish in working time does to the mover's job and its new followers."""
    mode, following = shop.modes[gap.mode], shop.nodes[gap.before].after
    done = finish + mode.wait - shop.modes[node.mode].wait
    flow = node.onward + PIN_PRICE * goal.weight * (node.pin != NO_PIN)
    if flow:
        effect = Effect(
            float(flow * (done - worked(shop, mode, node.finish))), i64(NO_EXCESS), i64(0)
        )
    else:
        effect = Effect(0.0, done - worked(shop, shop.late_modes[gap.mode], node.job_due), i64(0))
    effect = plus(effect, _pushed(shop, gap.mode, following, finish + gap.onward))
    for hold in team:
        after = shop.web.holds[hold.after].operation
        if after != following:
            effect = plus(effect, _pushed(shop, gap.mode, after, finish))
    return effect


@inlined
def _pushed(shop: Shop, mode: int, operation: int, free: int) -> Effect:
    """The effect on an operation, and all after it, of one of its rings being `free` only then."""
    node = shop.nodes[operation]
    if operation >= shop.size:
        return Effect(0.0, i64(NO_EXCESS), i64(0))
    if node.flow > 0:
        delay = max(free - worked(shop, shop.modes[mode], node.start), 0)
        return Effect(float(node.flow * delay), i64(NO_EXCESS), i64(0))
    return Effect(0.0, free - worked(shop, shop.late_modes[mode], node.needed), i64(0))
