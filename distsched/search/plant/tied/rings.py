"""Putting an operation into the rings of its station and its units, and finding places there.

A *team* is an array of holds, of which only each `unit` and the hold `before` it there are read.
"""

from distsched.model.time.calendars import ENDLESS
from distsched.search.core.arrays import Indices, Record, Records
from distsched.search.core.compiler import i64, inlined, kernel, u32, view
from distsched.search.plant.graph import links
from distsched.search.plant.graph.shop import Shop
from distsched.search.plant.graph.web import NO_UNIT
from distsched.search.plant.tied.timing import holder, team_of

OPERATION, MODE, STATION, UNITS = range(4)
"""The columns of a sequence, which these kernels see as a table of numbers."""
Place = tuple[int, int, int, int]
"""An operation, with a mode, a station and the node before it there."""


@inlined
def link(shop: Shop, place: Place, team: Records) -> None:
    node, holds = shop.nodes[place[0]], shop.web.holds
    links.link(shop, place[0], place[1], place[2], place[3])
    node.stop_hold = node.first_hold + len(team)
    for index, given in enumerate(team):
        number = node.first_hold + index
        hold = holds[number]
        hold.unit, hold.before, hold.after = given.unit, given.before, holds[given.before].after
        holds[hold.before].after = holds[hold.after].before = number


@inlined
def unlink(shop: Shop, operation: int) -> int:
    """Take an operation off its station and its units, which become the `former` team.

    Gives their number.
    """
    node, holds = shop.nodes[operation], shop.web.holds
    links.unlink(shop, operation)
    ring = shop.nodes[node.station]
    if ring.finger == operation:
        ring.finger = node.before
    for hold in team_of(shop, node):
        holds[hold.before].after, holds[hold.after].before = hold.after, hold.before
        holds[hold.unit].finger = hold.before
    copy_team(shop.web.former, team_of(shop, node))
    return len(team_of(shop, node))


@inlined
def copy_team(target: Records, source: Records) -> None:
    for index, hold in enumerate(source):
        own = target[index]
        own.unit, own.before, own.after = hold.unit, hold.before, hold.after


@view
def needs_of(shop: Shop, mode: Record) -> Records:
    return shop.web.needs[mode.first_need : mode.stop_need]


@inlined
def has_unit(team: Records, unit: int) -> bool:
    found = False
    for hold in team:
        found |= hold.unit == unit
    return found


@inlined
def append(shop: Shop, step: Indices) -> None:
    """Link an entry of a sequence at the ends of its rings. One that has no station holds nothing.

    Where it names no units, it takes those that are free first.
    """
    holds, needs = shop.web.holds, needs_of(shop, shop.modes[step[MODE]])
    team = shop.web.trial[: len(needs) * (step[STATION] != len(shop.nodes) - 1)]
    is_whole = True
    for index, hold in enumerate(team):
        hold.unit = step[UNITS + index]
        if step[UNITS] == NO_UNIT:
            hold.unit = _free_first(shop, needs[index], team[:index])
        is_whole &= hold.unit != NO_UNIT
    for index, hold in enumerate(team):
        hold.unit = hold.unit if is_whole else needs[index].usual
        hold.before = holds[hold.unit].before
    last = shop.nodes[step[STATION]].before
    link(shop, (step[OPERATION], step[MODE], step[STATION], last), team)


@inlined
def _free_first(shop: Shop, need: Record, others: Records) -> int:
    chosen, least = u32(NO_UNIT), i64(ENDLESS)
    for unit in shop.web.able[need.first : need.stop]:
        free = holder(shop, shop.web.holds[unit].before).finish
        if free < least and not has_unit(others, unit):
            chosen, least = unit, free
    return chosen


@kernel
def clear(shop: Shop, operations: Indices) -> None:
    """Empty every ring that these operations could be in, and let no arc of theirs bind."""
    nodes, web, emptied = shop.nodes, shop.web, -1
    for operation in operations:
        node = nodes[operation]
        links.empty_stations(shop, operation)
        for arc in web.ins[node.first_in : node.stop_in]:
            if arc.earlier < shop.size:
                set_aside(nodes[arc.earlier])
        for arc in web.outs[node.first_out : node.stop_out]:
            if arc.later < shop.size:
                set_aside(nodes[arc.later])
        job = shop.placements[node.placement]
        if job.host != emptied:
            emptied = job.host
            for unit in web.holds[job.first_unit : job.stop_unit]:
                unit.before = unit.after = unit.finger = unit.unit


@inlined
def set_aside(node: Record) -> None:
    """Give an operation that is in no plan the times that bind no other."""
    node.place, node.flow = -1, 0.0
    node.done = node.handover = -ENDLESS // 2
    node.needed = node.latest_end = node.finish = ENDLESS


@inlined
def last_on_station(shop: Shop, station: int, time: int) -> int:
    """The station's last operation that has finished by then. It looks from where it last did."""
    nodes = shop.nodes
    at = nodes[station].finger
    while at != station and nodes[at].finish > time:
        at = nodes[at].before
    while nodes[at].after != station and nodes[nodes[at].after].finish <= time:
        at = nodes[at].after
    nodes[station].finger = at
    return u32(at)


@inlined
def last_on_unit(shop: Shop, unit: int, time: int) -> int:
    """Likewise, the unit's last hold."""
    holds = shop.web.holds
    at = holds[unit].finger
    while at != unit and holder(shop, at).finish > time:
        at = holds[at].before
    while holds[at].after != unit and holder(shop, holds[at].after).finish <= time:
        at = holds[at].after
    holds[unit].finger = at
    return u32(at)
