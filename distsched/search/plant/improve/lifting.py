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
    nodes, holds, node = shop.nodes, shop.web.holds, shop.nodes[mover]
    mode, after = shop.modes[node.mode], nodes[node.after]
    is_followed = node.after < shop.size
    busy = -mode.work - node.changeover - after.changeover * is_followed
    team = shop.web.former[: unlink(shop, mover)]
    count, relief, room = 0, 0.0, min(depth, (len(log) - 1) // (2 * len(team) + 2))
    for forward in (True, False):
        for ring in range(STATION, len(team)):
            at = node.after if forward else node.before
            if ring != STATION:
                at = team[ring].after if forward else team[ring].before
            for step in range(room):
                operation = at if ring == STATION else holds[at].operation
                if operation >= shop.size:
                    break
                other, old, count = nodes[operation], log[count], count + 1
                _copy(old, other)
                old.operation = operation
                if forward:
                    time(shop, operation)
                    relief += other.flow * (other.end - old.end) * (step == 0)
                else:
                    trace(shop, goal, operation)
                if (other.finish, other.needed, other.flow) == (old.finish, old.needed, old.flow):
                    break
                if ring == STATION:
                    at = other.after if forward else other.before
                else:
                    at = holds[at].after if forward else holds[at].before
    finish = needed = i64(ENDLESS)
    for arc in shop.web.outs[node.first_out : node.stop_out]:
        if arc.later < shop.size:
            finish, needed = (
                min(finish, nodes[arc.later].finish),
                min(needed, nodes[arc.later].needed),
            )
    latest = node.latest_end
    if latest < FAR:
        latest = working_time(shop.windows, shop.late_modes[node.mode], latest)
    return Lifted(
        count, node.end - latest, relief, busy + after.changeover * is_followed, finish, needed
    )


@inlined
def drop(shop: Shop, log: Records, mover: int, lifted: Lifted) -> None:
    """Undo a `lift`."""
    node = shop.nodes[mover]
    team = shop.web.former[: node.stop_hold - node.first_hold]
    link(shop, (u32(mover), node.mode, node.station, node.before), team)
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
def _copy(target: Record, source: Record) -> None:
    copy_times(target, source)
    target.needed, target.latest_end = source.needed, source.latest_end
    target.job_due, target.flow, target.onward = source.job_due, source.flow, source.onward
