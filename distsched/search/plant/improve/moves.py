"""The moves of an operation along its station and to other stations, with their estimates.

An estimate times only the operations that a move reorders, and prices their new ends by the slack
and the flow of what comes after them. Under a makespan, that is the estimate of Balas and
Vazacopoulos, and of Mastrolilli and Gambardella between stations. Each takes constant time.
"""

from distsched.search.core.arrays import Indices, Record
from distsched.search.core.compiler import i64, inlined, kernel, u32
from distsched.search.plant.graph.changeovers import changeover
from distsched.search.plant.graph.cycles import may_pass, may_precede
from distsched.search.plant.graph.pins import PIN_PRICE
from distsched.search.plant.graph.shop import NO_PIN, Shop
from distsched.search.plant.graph.timing import clock_time, ready_time, working_time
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

REACH = 8
"""How many places a move may go, where nothing else limits it."""


@inlined
def offer_later(shop: Shop, chooser: Chooser, mover: int, last: int, anywhere: bool) -> None:
    """Offer to move an operation past `last` on its station, or if `anywhere`, less far too."""
    nodes, node, goal = shop.nodes, shop.nodes[mover], chooser.goal[0]
    mode, overrun = shop.modes[node.mode], _overrun(shop, node)
    end, family, passed = nodes[node.before].end, nodes[node.before].family, u32(mover)
    effect, banned = Effect(0.0, i64(NO_EXCESS), i64(0)), False
    while passed != last and may_pass(shop, node, nodes[passed].after):
        passed = nodes[passed].after
        other = nodes[passed]
        change = changeover(shop.rules, mode.matrix, family, other.family)
        end, family = max(other.ready, end + change) + shop.modes[other.mode].work, other.family
        effect = plus(effect, _on_job(shop, goal, other, end, change))
        banned |= is_banned(chooser, passed, mover)
        if anywhere or passed == last:
            change = changeover(shop.rules, mode.matrix, family, node.family)
            own = max(node.ready, end + change) + mode.work
            whole = plus(effect, _on_job(shop, goal, node, own, change))
            whole = plus(whole, _on_station(shop, goal, other.after, own, node.family))
            offer(chooser, whole, overrun, banned, (u32(mover), node.mode, node.station, passed))


@inlined
def offer_earlier(shop: Shop, chooser: Chooser, mover: int, first: int, anywhere: bool) -> None:
    """Offer to move an operation ahead of `first`, or if `anywhere`, less far too, but no swap.

    The operations that it passes follow each other closely, so all are delayed alike.
    """
    nodes, node, goal = shop.nodes, shop.nodes[mover], chooser.goal[0]
    mode, overrun, neighbour = shop.modes[node.mode], _overrun(shop, node), nodes[node.before]
    passed, a_tick, banned = u32(mover), Effect(0.0, i64(NO_EXCESS), i64(0)), False
    while passed != first and may_precede(shop, node, nodes[passed].before):
        passed = nodes[passed].before
        other = nodes[passed]
        a_tick = plus(a_tick, _on_job(shop, goal, other, other.end + 1, other.changeover))
        banned |= is_banned(chooser, mover, passed)
        if passed != node.before and (anywhere or passed == first):
            before = nodes[other.before]
            change = changeover(shop.rules, mode.matrix, before.family, node.family)
            own = max(node.ready, before.end + change) + mode.work
            onward = changeover(shop.rules, mode.matrix, node.family, other.family)
            delay = max(own + onward + shop.modes[other.mode].work - other.end, 0)
            whole = Effect(
                a_tick.priced * delay, a_tick.excess + delay - 1, onward - other.changeover
            )
            whole = plus(whole, _on_job(shop, goal, node, own, change))
            rest = _on_station(shop, goal, node.after, neighbour.end + delay, neighbour.family)
            move = u32(mover), node.mode, node.station, other.before
            offer(chooser, plus(whole, rest), overrun, banned, move)


@kernel
def offer_across(shop: Shop, chooser: Chooser, movers: Indices, reach: int) -> None:
    """Offer each operation its other stations, at up to `reach` places from its arrival on."""
    for mover in movers:
        node = shop.nodes[mover]
        for index in range(node.first_mode, node.stop_mode):
            mode = shop.modes[index]
            for station in range(mode.first_station, mode.stop_station):
                if station != node.station or index != node.mode:
                    _offer_station(shop, chooser, mover, u32(index), u32(station), reach)


@inlined
def _offer_station(
    shop: Shop, chooser: Chooser, mover: int, index: int, station: int, reach: int
) -> None:
    nodes, node, mode, goal = shop.nodes, shop.nodes[mover], shop.modes[index], chooser.goal[0]
    following, neighbour, overrun = nodes[node.job_after], nodes[node.before], _overrun(shop, node)
    gap = _on_station(shop, goal, node.after, neighbour.end, neighbour.family)
    busy = gap.busy + mode.work - shop.modes[node.mode].work - node.changeover
    ready = ready_time(shop.windows, mode, nodes[node.job_before].done)
    due = working_time(shop.windows, shop.late_modes[index], following.needed - mode.wait)
    best_case = estimate(goal, Effect(gap.priced, ready + mode.work - due, busy), overrun)
    if not goal.summed and best_case - NOISE * goal.step > chooser.choice[0].estimate:
        return
    banned, before = is_banned(chooser, mover, mover), _last_done(shop, station, ready)
    for _ in range(reach):
        other = nodes[before]
        change = changeover(shop.rules, mode.matrix, other.family, mode.family)
        end = max(ready, other.end + change) + mode.work
        own = Effect(gap.priced, end - due, busy + change)
        if goal.summed and following.job_flow > 0:
            delay = clock_time(shop.windows, mode, end) + mode.wait - node.done
            own = Effect(gap.priced + following.job_flow * delay, i64(NO_EXCESS), busy + change)
        pushed = _on_station(shop, goal, other.after, end, mode.family)
        offer(chooser, plus(own, pushed), overrun, banned, (mover, index, station, before))
        before = other.after
        no_better = not goal.summed and end - change - due >= pushed.excess
        if before == station or no_better or not may_pass(shop, node, before):
            return


@inlined
def _last_done(shop: Shop, station: int, time: int) -> int:
    """The station's last operation that has ended by then. It looks from where it last did."""
    nodes = shop.nodes
    at = nodes[station].finger
    if nodes[at].station != station:
        at = station
    while at != station and nodes[at].end > time:
        at = nodes[at].before
    while nodes[at].after != station and nodes[nodes[at].after].end <= time:
        at = nodes[at].after
    nodes[station].finger = at
    return u32(at)


@inlined
def _overrun(shop: Shop, node: Record) -> int:
    ticks: int = node.end - shop.modes[node.mode].work - node.latest
    return ticks


@inlined
def _on_job(shop: Shop, goal: Record, node: Record, end: int, change: int) -> Effect:
    """The effect of an operation's new end and changeover on the rest of its job."""
    flow = shop.nodes[node.job_after].job_flow
    if goal.summed and node.pin != NO_PIN:
        priced = float((flow + PIN_PRICE * goal.weight) * (end - node.end))
        return Effect(priced, i64(NO_EXCESS), change - node.changeover)
    if goal.summed and flow > 0:
        return Effect(float(flow * (end - node.end)), i64(NO_EXCESS), change - node.changeover)
    return Effect(0.0, end - node.job_due, change - node.changeover)


@inlined
def _on_station(shop: Shop, goal: Record, operation: int, free: int, family: int) -> Effect:
    """The effect on an operation, and all after it, of its station being `free` at a new time."""
    if operation >= shop.size:
        return Effect(0.0, i64(NO_EXCESS), i64(0))
    node = shop.nodes[operation]
    mode = shop.modes[node.mode]
    change = changeover(shop.rules, mode.matrix, family, node.family)
    start = max(node.ready, free + change)
    if goal.summed and node.flow > 0:
        priced = float(node.flow * (start + mode.work - node.end))
        return Effect(priced, i64(NO_EXCESS), change - node.changeover)
    return Effect(0.0, start - node.latest, change - node.changeover)
