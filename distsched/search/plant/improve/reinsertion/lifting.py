"""Taking an operation out of its rings for a moment, to see what other places would be worth."""

from typing import NamedTuple

from distsched.model.time.calendars import ENDLESS
from distsched.search.core.arrays import Record, Records
from distsched.search.core.compiler import i64, inlined, u32
from distsched.search.plant.graph.shop import Shop
from distsched.search.plant.graph.timing import working_time
from distsched.search.plant.tied.rings import link, unlink
from distsched.search.plant.tied.sensitivity import trace
from distsched.search.plant.tied.stretches import FAR
from distsched.search.plant.tied.timing import BY_UNIT, copy_times, team_of, time

STATION = -1
"""In place of the number of one of an operation's holds: the ring of its station."""


class Lifted(NamedTuple):
    mover: int
    logged: int
    """How many old times the log holds."""
    overrun: int
    """By how much the operation has passed its latest time, in working time."""
    relief: float
    """What its absence adds to the guide."""
    busy: int
    """The working time that its absence adds to its station."""
    next_finish: int
    next_needed: int
    """The least finish and latest start of its later steps, which tell what may wait for them."""


@inlined
def lift(shop: Shop, goal: Record, log: Records, mover: int, depth: int) -> Lifted:
    """Unlink an operation, and work out the times of up to `depth` on each side in each ring."""
    node = shop.nodes[mover]
    after, is_followed = shop.nodes[node.after], node.after < shop.size
    busy = -shop.modes[node.mode].work - node.changeover - after.changeover * is_followed
    team = shop.web.former[: unlink(shop, mover)]
    count, relief, room = 0, 0.0, min(depth, len(log) // (2 * len(team) + 2))
    for forward in (True, False):
        for ring in range(STATION, len(team)):
            at = _next(node, forward) if ring == STATION else _next(team[ring], forward)
            logged = _again(shop, goal, log[count : count + room], at, ring == STATION, forward)
            if logged and forward:
                first = shop.nodes[log[count].operation]
                relief += first.flow * (first.end - log[count].end)
            count += logged
    finish = needed = i64(ENDLESS)
    for arc in shop.web.outs[node.first_out : node.stop_out]:
        if arc.later < shop.size:
            later = shop.nodes[arc.later]
            finish, needed = min(finish, later.finish), min(needed, later.needed)
    overrun = node.end - worked(shop, shop.late_modes[node.mode], node.latest_end)
    busy += after.changeover * is_followed
    return Lifted(u32(mover), count, overrun, relief, busy, finish, needed)


@inlined
def _again(shop: Shop, goal: Record, log: Records, at: int, on_station: bool, forward: bool) -> int:
    """From a node or a hold on, work out a ring's times, or backwards its slack, while they change.

    Gives how many old times it has logged.
    """
    for count, old in enumerate(log):
        operation = at if on_station else shop.web.holds[at].operation
        if operation >= shop.size:
            return count
        node, old.operation = shop.nodes[operation], operation
        _copy(old, node)
        if forward:
            time(shop, operation)
        else:
            trace(shop, goal, operation)
        if (node.finish, node.needed, node.flow) == (old.finish, old.needed, old.flow):
            return count + 1
        at = _next(node, forward) if on_station else _next(shop.web.holds[at], forward)
    return len(log)


@inlined
def _next(link: Record, forward: bool) -> int:
    return u32(link.after if forward else link.before)


@inlined
def drop(shop: Shop, log: Records, lifted: Lifted) -> None:
    """Undo a `lift`."""
    node = shop.nodes[lifted.mover]
    team = shop.web.former[: node.stop_hold - node.first_hold]
    link(shop, (lifted.mover, node.mode, node.station, node.before), team)
    for index in range(lifted.logged - 1, -1, -1):
        _copy(shop.nodes[log[index].operation], log[index])


@inlined
def since(shop: Shop, node: Record, places: int) -> int:
    """When the operation finishes that is over so many places ahead, in the queue that it is in."""
    holds, at = shop.web.holds, node.before
    if node.cause <= BY_UNIT:
        hold = team_of(shop, node)[BY_UNIT - node.cause].before
        for _ in range(places):
            hold = holds[hold].before if hold != holds[hold].unit else hold
        at = holds[hold].operation
    else:
        for _ in range(places):
            if at >= shop.size:
                break
            at = shop.nodes[at].before
    finish: int = shop.nodes[at].finish * (at < shop.size)
    return finish


@inlined
def worked(shop: Shop, mode: Record, time: int) -> int:
    """A time by the clock in the working time of a mode's machine, unless it is no limit."""
    return time if time > FAR else working_time(shop.windows, mode, time)


@inlined
def _copy(target: Record, source: Record) -> None:
    copy_times(target, source)
    target.needed, target.latest_end = source.needed, source.latest_end
    target.job_due, target.flow, target.onward = source.job_due, source.flow, source.onward
