"""The timing rule where operations also wait for several steps, for components and for units.

Each part of it is monotone, so earliest starts and critical paths hold here too.
"""

from distsched.model.arrays.ties import NONE
from distsched.model.time.calendars import ENDLESS
from distsched.search.core.arrays import Record, Records
from distsched.search.core.compiler import i64, inlined, view
from distsched.search.plant.graph.shop import Shop
from distsched.search.plant.graph.timing import clock_time, working_time
from distsched.search.plant.tied.stretches import after_work, before_work, earliest_fit

BY_RELEASE, BY_STATION, BY_UNIT = -1, -2, -3
"""The causes that are no arc's number. That of an operation's next unit is one less."""


@inlined
def time(shop: Shop, operation: int) -> None:
    node = shop.nodes[operation]
    mode, team = shop.modes[node.mode], team_of(shop, node)
    ready, cause = arrival(shop, node, mode, team)
    for index, hold in enumerate(team):
        if holder(shop, hold.before).finish >= ready:
            ready, cause = holder(shop, hold.before).finish, BY_UNIT - index
    free = changed_over(shop, mode, shop.nodes[node.before], node.changeover)
    if free >= ready:
        ready, cause = free, BY_STATION
    node.ready, node.cause = ready, cause
    node.start, node.finish = earliest_fit(shop, mode, team, ready)
    node.end = working_time(shop.windows, mode, node.finish)
    node.done = node.handover = node.finish + mode.wait
    if mode.lead != NONE:
        node.handover = after_work(shop, mode, team, node.start, mode.lead) + mode.wait


@inlined
def arrival(shop: Shop, node: Record, mode: Record, team: Records) -> tuple[int, int]:
    """When an operation's job lets it start in that mode and with that team, and why then."""
    ready, cause = max(shop.nodes[node.job_before].done, mode.earliest), i64(BY_RELEASE)
    for arc in shop.web.ins[node.first_in : node.stop_in]:
        allowed = allows(shop, arc, mode, team)
        if allowed >= ready:
            ready, cause = allowed, arc.number
    return ready, cause


@inlined
def allows(shop: Shop, arc: Record, mode: Record, team: Records) -> int:
    """The start that an arc allows. With overlap, the last pieces must find enough work left."""
    earlier = shop.nodes[arc.earlier]
    arrives: int = earlier.done + arc.delay
    if arc.choice != NONE and arc.choice != mode.choice:
        return -ENDLESS
    if arc.last == NONE:
        return arrives
    unhurried = before_work(shop, mode, team, arrives, mode.work - arc.last)
    return max(unhurried, i64(earlier.handover))


@inlined
def changed_over(shop: Shop, mode: Record, before: Record, changeover: int) -> int:
    """When a station is free behind a node, and changed over. That needs no unit."""
    finish: int = before.finish
    return clock_time(shop.windows, mode, before.end + changeover) if changeover else finish


@view
def team_of(shop: Shop, node: Record) -> Records:
    return shop.web.holds[node.first_hold : node.stop_hold]


@inlined
def holder(shop: Shop, hold: int) -> Record:
    """The node that has a hold: an operation, or at the ends of its ring, the unit."""
    return shop.nodes[shop.web.holds[hold].operation]


@inlined
def copy_times(target: Record, source: Record) -> None:
    target.ready, target.start, target.finish = source.ready, source.start, source.finish
    target.end, target.done, target.handover = source.end, source.done, source.handover
    target.cause = source.cause
