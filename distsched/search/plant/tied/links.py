"""Loading, saving and changing the graph. A move takes an operation in all its rings at once."""

from distsched.search.core.arrays import Indices, Record, Records, record
from distsched.search.core.compiler import i64, inlined, kernel, u32, u64
from distsched.search.plant.graph.shop import Shop
from distsched.search.plant.graph.web import NO_UNIT
from distsched.search.plant.tied.rings import (
    MODE,
    OPERATION,
    STATION,
    UNITS,
    Place,
    append,
    clear,
    copy_team,
    link,
    needs_of,
    unlink,
)
from distsched.search.plant.tied.timing import copy_times, holder, team_of, time

UNDO = record(
    i8="ready start finish end done handover needed latest_end job_due",
    f4="flow onward",
    i4="cause",
    u4="operation",
)
BEHIND = 2**30
"""While the order is mended, the place of all that must go behind the mover."""


@kernel
def load(shop: Shop, sequence: Indices, order: Indices) -> None:
    for place, step in enumerate(sequence):
        order[place] = step[OPERATION]
    clear(shop, order)
    for place, operation in enumerate(order):
        shop.nodes[operation].place = place
        append(shop, sequence[place])
        time(shop, operation)


@kernel
def save(shop: Shop, order: Indices, sequence: Indices) -> None:
    for place, operation in enumerate(order):
        step, node = sequence[place], shop.nodes[operation]
        step[OPERATION], step[MODE], step[STATION] = operation, node.mode, node.station
        team = team_of(shop, node)
        for index in range(len(step) - UNITS):
            step[UNITS + index] = team[index].unit if index < len(team) else NO_UNIT


@kernel
def move(shop: Shop, order: Indices, spare: Indices, log: Records, to: Record) -> int:
    """The mover takes the `chosen` team. A move that would make a cycle is not made."""
    nodes, node, count = shop.nodes, shop.nodes[to.operation], 0
    back = to.operation, node.mode, node.station, node.before
    low, high = i64(node.place), _wake(shop, node)
    held = unlink(shop, to.operation)
    team = shop.web.chosen[: len(needs_of(shop, shop.modes[to.mode]))]
    link(shop, (to.operation, to.mode, to.station, to.before), team)
    low, high = min(low, _first_successor(shop, node)), max(high, _last_predecessor(shop, node))
    if not _reorder(shop, order, spare, to.operation):
        _put_back(shop, back, held)
    node.stale, high = True, max(high, _wake(shop, node), node.place)
    while low <= high:
        operation = order[u64(low)]
        node, old, low = nodes[operation], log[u64(count)], low + 1
        if node.stale:
            old.operation, node.stale = operation, False
            copy_times(old, node)
            time(shop, operation)
            count += 1
            if (node.finish, node.done, node.handover) != (old.finish, old.done, old.handover):
                high = max(high, _wake(shop, node))
    return count


@inlined
def restore(shop: Shop, order: Indices, spare: Indices, log: Records, back: Place) -> None:
    _put_back(shop, back, len(needs_of(shop, shop.modes[back[1]])))
    _reorder(shop, order, spare, back[0])
    for old in log:
        copy_times(shop.nodes[old.operation], old)


@kernel
def _put_back(shop: Shop, place: Place, held: int) -> None:
    """Link an operation as it was before its move, when it held so many units."""
    team = shop.web.trial[:held]
    copy_team(team, shop.web.former[:held])
    unlink(shop, place[0])
    link(shop, place, team)
    copy_team(shop.web.former, team)


@kernel
def _reorder(shop: Shop, order: Indices, spare: Indices, mover: int) -> bool:
    """Make the order topological again after an operation was linked. False if it has a cycle.

    Among the mover's misplaced neighbours, all that waits for it goes behind it.
    """
    nodes, node = shop.nodes, shop.nodes[mover]
    low = min(i64(node.place), _first_successor(shop, node))
    stop = max(i64(node.place), _last_predecessor(shop, node)) + 1
    span, spare[0], node.place, held = order[low:stop], mover, BEHIND, 1
    for operation in span:
        if operation != mover and _last_predecessor(shop, nodes[operation]) == BEHIND:
            spare[held], nodes[operation].place, held = operation, BEHIND, held + 1
    is_acyclic, free = _last_predecessor(shop, node) != BEHIND, low
    for operation in span:
        if not is_acyclic or nodes[operation].place != BEHIND:
            order[u64(free)], nodes[operation].place, free = operation, free, free + 1
    for operation in spare[: held * is_acyclic]:
        order[u64(free)], nodes[operation].place, free = operation, free, free + 1
    return is_acyclic


@inlined
def _last_predecessor(shop: Shop, node: Record) -> int:
    """The greatest place of what an operation waits for directly."""
    place = shop.nodes[node.before].place
    for arc in shop.web.ins[node.first_in : node.stop_in]:
        place = max(place, shop.nodes[arc.earlier].place)
    for hold in team_of(shop, node):
        place = max(place, holder(shop, hold.before).place)
    return i64(place)


@inlined
def _first_successor(shop: Shop, node: Record) -> int:
    """The least place of what waits for it directly. As unsigned, no place is greater than all."""
    place = u32(shop.nodes[node.after].place)
    for arc in shop.web.outs[node.first_out : node.stop_out]:
        place = min(place, u32(shop.nodes[arc.later].place))
    for hold in team_of(shop, node):
        place = min(place, u32(holder(shop, hold.after).place))
    return i64(place)


@inlined
def _wake(shop: Shop, node: Record) -> int:
    """Mark what waits for an operation directly as stale. Gives the greatest place of that."""
    after = shop.nodes[node.after]
    after.stale, place = True, after.place
    for arc in shop.web.outs[node.first_out : node.stop_out]:
        after = shop.nodes[arc.later]
        after.stale, place = True, max(place, after.place)
    for hold in team_of(shop, node):
        after = holder(shop, hold.after)
        after.stale, place = True, max(place, after.place)
    return i64(place)
