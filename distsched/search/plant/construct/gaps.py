"""Changing a plan by its gaps: making room for pinned starts, and filling idle time.

Both go through the operations in order, while each station's `finger` marks how far they are.
"""

from distsched.model.time.calendars import ENDLESS
from distsched.search.core.arrays import Indices, Record, Records
from distsched.search.core.compiler import inlined, kernel, u32
from distsched.search.plant.construct.dispatch import LOOKBACK
from distsched.search.plant.graph.changeovers import changeover
from distsched.search.plant.graph.links import link, time, unlink
from distsched.search.plant.graph.shop import NO_PIN, Shop
from distsched.search.plant.graph.timing import clock_time, ready_time, start_time, working_time


@kernel
def make_room(shop: Shop, goal: Records, sequence: Records, held: Indices) -> None:
    """Time a sequence in which only the entries that are `held` are loaded, and delay no pin.

    Those are pinned starts and the steps before them in their jobs. The others keep their stations
    and their order, but go behind each held operation that they would make too late.
    """
    nodes = shop.nodes
    for place in range(len(sequence) - 1, -1, -1):
        if held[place] and nodes[sequence[place].operation].pin == NO_PIN:
            _put_off(shop, nodes[sequence[place].operation])
    for place, step in enumerate(sequence):
        if not held[place]:
            mode, before = shop.modes[step.mode], nodes[step.station].finger
            arrival = nodes[nodes[step.operation].job_before].done
            ready = ready_time(shop.windows, mode, arrival)
            while _end_behind(shop, mode, before, ready) == ENDLESS:
                before = nodes[step.station].finger = nodes[before].after
            link(shop, step.operation, step.mode, step.station, before)
        time(shop, step.operation)
        _pass(shop, step.operation)


@kernel
def fill_idle_time(shop: Shop, operations: Indices) -> None:
    """Let each waiting operation into the earliest gap of its machine where it delays no other.

    The operations are loaded, and come by rising start.
    """
    for operation in operations:
        time(shop, operation)
        node = shop.nodes[operation]
        mode = shop.modes[node.mode]
        if node.end - mode.work > node.ready and _can_leave(shop, node, mode):
            unlink(shop, operation)
            station, before = _earliest_gap(shop, node, mode)
            link(shop, operation, node.mode, station, before)
            time(shop, operation)
        _pass(shop, operation)


@inlined
def _put_off(shop: Shop, node: Record) -> None:
    """Time an operation as late as those after it, on its station and in its job, allow."""
    mode, step = shop.modes[node.mode], shop.nodes[node.job_after]
    needed = start_time(shop.windows, shop.modes[step.mode], _start(shop, step))
    node.end = working_time(shop.windows, mode, needed - mode.wait)
    if node.after < shop.size:
        after = shop.nodes[node.after]
        node.end = min(node.end, _start(shop, after) - after.changeover)
    node.done = clock_time(shop.windows, mode, node.end) + mode.wait


@inlined
def _earliest_gap(shop: Shop, node: Record, mode: Record) -> tuple[int, int]:
    """The station and the operation behind which an unlinked operation ends first."""
    least, choice = node.end, (node.station, node.before)
    for station in range(mode.first_station, mode.stop_station):
        before = shop.nodes[station].finger
        for _ in range(LOOKBACK):
            end = _end_behind(shop, mode, before, node.ready)
            if end < least:
                least, choice = end, (u32(station), before)
            if before == station or shop.nodes[before].end <= node.ready:
                break
            before = shop.nodes[before].before
    return choice


@inlined
def _end_behind(shop: Shop, mode: Record, before: int, ready: int) -> int:
    """When a mode would end behind an operation or a station. `ENDLESS` if that delays the next."""
    node = shop.nodes[before]
    after = shop.nodes[node.after]
    into = changeover(shop.rules, mode.matrix, node.family, mode.family)
    out = changeover(shop.rules, mode.matrix, mode.family, after.family)
    end: int = max(ready, node.end + into) + mode.work
    if node.after >= shop.size:
        return min(end, ENDLESS - 1)
    return end if end + out <= _start(shop, after) else ENDLESS


@inlined
def _can_leave(shop: Shop, node: Record, mode: Record) -> bool:
    """Whether the next operation can do without this one, which may spare it a long changeover."""
    before, after = shop.nodes[node.before], shop.nodes[node.after]
    free = before.end + changeover(shop.rules, mode.matrix, before.family, after.family)
    return bool(node.after >= shop.size or free <= _start(shop, after))


@inlined
def _pass(shop: Shop, operation: int) -> None:
    node = shop.nodes[operation]
    station = shop.nodes[node.station]
    if station.queued and station.finger == node.before:
        station.finger = operation


@inlined
def _start(shop: Shop, node: Record) -> int:
    start: int = node.end - shop.modes[node.mode].work
    return start
