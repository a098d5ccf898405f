"""One factory's operations as a directed graph that is cheap to change and to time again.

The graph keeps a topological `order`. Outside the kernels, a schedule is a *sequence*: such an
order with each operation's mode and station.
"""

import numpy as np

from distsched.model.ragged import Ints
from distsched.search.core.arrays import Indices, Record, Records
from distsched.search.core.compiler import either, i64, inlined, kernel, u64
from distsched.search.plant.graph.changeovers import changeover
from distsched.search.plant.graph.shop import Shop
from distsched.search.plant.graph.timing import run, start_time

STEP = np.dtype([("operation", "u4"), ("mode", "u4"), ("station", "u4")])
"""An entry of a sequence."""
UNDO = np.dtype([("ready", "i8"), ("end", "i8"), ("done", "i8"), ("operation", "u4")], align=True)
LIFTED = -2


@kernel
def load(shop: Shop, sequence: Records, order: Indices) -> None:
    """Make the graph stand for a sequence, with each operation as early as it can be."""
    nodes = shop.nodes
    for step in sequence:
        empty_stations(shop, step.operation)
    for place, step in enumerate(sequence):
        order[place], nodes[step.operation].place = step.operation, place
        link(shop, step.operation, step.mode, step.station, nodes[step.station].before)
        time(shop, step.operation)


@inlined
def empty_stations(shop: Shop, operation: int) -> None:
    """Take all operations off each station that this operation could use."""
    node = shop.nodes[operation]
    for mode in shop.modes[node.first_mode : node.stop_mode]:
        for station in range(mode.first_station, mode.stop_station):
            ring = shop.nodes[station]
            ring.before = ring.after = ring.finger = station


@kernel
def save(shop: Shop, order: Indices, sequence: Records) -> None:
    for place, operation in enumerate(order):
        step, node = sequence[place], shop.nodes[operation]
        step.operation, step.mode, step.station = operation, node.mode, node.station


@inlined
def _start_from_end(shop: Shop, node: Record) -> int:
    mode = shop.modes[node.mode]
    return start_time(shop.windows, mode, node.end - mode.work)


@inlined
def _start_as_noted(shop: Shop, node: Record) -> int:
    start: int = node.start
    return start


start_of = either("web", _start_from_end, _start_as_noted)
"""An operation's start by the clock."""


@kernel
def starts(shop: Shop, operations: Indices, start: Ints) -> None:
    """Write each operation's start by the clock into `start`."""
    for place, operation in enumerate(operations):
        start[place] = start_of(shop, shop.nodes[operation])


@inlined
def time(shop: Shop, operation: int) -> None:
    nodes = shop.nodes
    node = nodes[operation]
    mode, free = shop.modes[node.mode], nodes[node.before].end + node.changeover
    arrival = nodes[node.job_before].done
    node.ready, node.end, node.done = run(shop.windows, mode, arrival, free, mode.work)


@kernel
def move(shop: Shop, order: Indices, spare: Indices, log: Records, to: Record) -> int:
    """Move an operation, and time all that this reaches. Gives the number of old times logged."""
    nodes, node, count = shop.nodes, shop.nodes[to.operation], 0
    left = node.after
    _relink(shop, order, spare, to.operation, to.mode, to.station, to.before)
    low = high = i64(node.place)
    for touched in (left, node.after, node.job_after):
        if touched < shop.size:
            low, high = min(low, nodes[touched].place), max(high, nodes[touched].place)
    while low <= high:
        operation = order[u64(low)]
        node, old = nodes[operation], log[u64(count)]
        ready, end, done = node.ready, node.end, node.done
        old.operation, old.ready, old.end, old.done = operation, ready, end, done
        time(shop, operation)
        changed = (node.ready != ready) | (node.end != end) | (node.done != done)
        reach = max(nodes[node.after].place, nodes[node.job_after].place)
        low, high, count = low + 1, max(high, reach * changed), count + changed
    return count


@inlined
def restore(
    shop: Shop, order: Indices, spare: Indices, log: Records, back: tuple[int, int, int, int]
) -> None:
    """Undo a move. `back` is the mover with its old mode, station and predecessor there."""
    _relink(shop, order, spare, back[0], back[1], back[2], back[3])
    for old in log:
        node = shop.nodes[old.operation]
        node.ready, node.end, node.done = old.ready, old.end, old.done


@kernel
def _relink(
    shop: Shop, order: Indices, spare: Indices, mover: int, mode: int, station: int, before: int
) -> None:
    unlink(shop, mover)
    link(shop, mover, mode, station, before)
    _reorder(shop, order, spare, mover)


@inlined
def link(shop: Shop, operation: int, mode: int, station: int, before: int) -> None:
    """Put an operation behind another one on a station, or behind the station itself."""
    nodes, node, matrix = shop.nodes, shop.nodes[operation], shop.modes[mode].matrix
    node.mode, node.station, node.family = mode, station, shop.modes[mode].family
    node.before, node.after = before, nodes[before].after
    node.changeover = changeover(shop.rules, matrix, nodes[before].family, node.family)
    if nodes[station].queued:
        after = nodes[node.after]
        nodes[before].after = after.before = operation
        after.changeover = changeover(shop.rules, matrix, node.family, after.family)


@inlined
def unlink(shop: Shop, operation: int) -> None:
    """Take an operation off its station."""
    node = shop.nodes[operation]
    if shop.nodes[node.station].queued:
        before, after = shop.nodes[node.before], shop.nodes[node.after]
        before.after, after.before = node.after, node.before
        matrix = shop.modes[node.mode].matrix
        after.changeover = changeover(shop.rules, matrix, before.family, after.family)


@inlined
def _reorder(shop: Shop, order: Indices, spare: Indices, mover: int) -> None:
    """Make the order topological again after an operation was linked.

    The mover goes just past its misplaced neighbour, with all in between that must stay beyond it.
    """
    nodes, node = shop.nodes, shop.nodes[mover]
    free, stop, step = i64(node.place), i64(nodes[node.before].place), 1
    if stop < free:
        stop, step = i64(nodes[node.after].place), -1
        if not 0 <= stop < free:
            return
    spare[0], node.place, held = mover, LIFTED, 1
    for at in range(free + step, stop + step, step):
        operation = order[u64(at)]
        node = nodes[operation]
        one, other = (node.before, node.job_before) if step > 0 else (node.after, node.job_after)
        if (nodes[one].place == LIFTED) | (nodes[other].place == LIFTED):
            spare[held], node.place, held = operation, LIFTED, held + 1
        else:
            order[u64(free)], node.place, free = operation, free, free + step
    for operation in spare[:held]:
        order[u64(free)], nodes[operation].place, free = operation, free, free + step
