"""Slack, flows and critical paths, along arcs and units as well as stations."""

from distsched.model.arrays.ties import NONE
from distsched.model.time.calendars import ENDLESS
from distsched.search.core.arrays import Indices, Record
from distsched.search.core.chance import Stream, uniform
from distsched.search.core.compiler import i64, inlined, u32, u64
from distsched.search.plant.graph.goal import last_step
from distsched.search.plant.graph.pins import PIN_PRICE
from distsched.search.plant.graph.shop import NO_PIN, Shop
from distsched.search.plant.graph.timing import clock_time, start_time, working_time
from distsched.search.plant.tied.stretches import FAR, latest_fit
from distsched.search.plant.tied.timing import (
    BY_STATION,
    BY_UNIT,
    allows,
    changed_over,
    holder,
    team_of,
)


@inlined
def trace_back(shop: Shop, goal: Record, order: Indices) -> None:
    for place in range(len(order) - 1, -1, -1):
        trace(shop, goal, order[u64(place)])


@inlined
def trace(shop: Shop, goal: Record, operation: int) -> None:
    """Work out one operation's slack and flow from those of all that waits for it directly."""
    node = shop.nodes[operation]
    mode, team, after = shop.late_modes[node.mode], team_of(shop, node), shop.nodes[node.after]
    due, flow = _for_job(shop, goal, operation, mode)
    node.job_due, node.onward = due, flow
    due = min(due, before_changeover(shop, mode, after.needed, after.changeover))
    flow += after.flow * (after.cause == BY_STATION)
    for hold in team:
        after = holder(shop, hold.after)
        due = min(due, after.needed)
        flow += after.flow * (BY_UNIT - after.cause == i64(hold.after) - after.first_hold)
    node.latest_end, node.needed, node.flow = due, latest_fit(shop, mode, team, due), flow


@inlined
def before_changeover(shop: Shop, mode: Record, start: int, changeover: int) -> int:
    """By when a station must be free, if it is to be changed over for a start then."""
    if not changeover or start > FAR:
        return start
    return start_time(shop.windows, mode, working_time(shop.windows, mode, start) - changeover)


@inlined
def _for_job(shop: Shop, goal: Record, operation: int, mode: Record) -> tuple[int, float]:
    """By when the later steps, the parents and a pin need an operation over, and their flow.

    With overlap, the time is only an estimate.
    """
    node, due, flow = shop.nodes[operation], i64(ENDLESS), 0.0
    for arc in shop.web.outs[node.first_out : node.stop_out]:
        later = shop.nodes[arc.later]
        needed = later.needed - arc.delay
        if arc.later >= shop.size:
            flow += later.job_flow * (goal.summed and last_step(shop, later) == operation)
        elif arc.choice != NONE and arc.choice != shop.modes[later.mode].choice:
            continue
        elif arc.last != NONE:
            needed = min(needed + node.done - node.handover, later.latest_end - arc.last)
        due, flow = min(due, needed - mode.wait), flow + later.flow * (later.cause == arc.number)
    if node.pin != NO_PIN:
        due = min(due, clock_time(shop.windows, mode, shop.pins[node.pin].due))
        flow += PIN_PRICE * goal.weight * (node.end > shop.pins[node.pin].due)
    return due, flow


@inlined
def walk_back(shop: Shop, operation: int, path: Indices, state: Stream) -> int:
    """Of several things that an operation waits for alike, the path takes any."""
    count, at = 0, u32(operation)
    while at < shop.size:
        path[count], node, count = at, shop.nodes[at], count + 1
        mode, team, ties = shop.modes[node.mode], team_of(shop, node), 0
        at = node.job_before
        if changed_over(shop, mode, shop.nodes[node.before], node.changeover) == node.ready:
            at, ties = node.before, 1
        for hold in team:
            if holder(shop, hold.before).finish == node.ready:
                ties += 1
                at = shop.web.holds[hold.before].operation if uniform(state) * ties < 1 else at
        for arc in shop.web.ins[node.first_in : node.stop_in]:
            if allows(shop, arc, mode, team) == node.ready:
                ties += 1
                at = arc.earlier if uniform(state) * ties < 1 else at
    return count
