"""Scheduling operations one by one: into the gap where each does best, or at a station's end."""

from distsched.model.ragged import Ints
from distsched.model.time.calendars import ENDLESS
from distsched.search.core.arrays import Indices, Record, Records
from distsched.search.core.compiler import i64, inlined, kernel, u32
from distsched.search.plant.graph.changeovers import changeover
from distsched.search.plant.graph.links import empty_stations, link, time, unlink
from distsched.search.plant.graph.shop import Shop
from distsched.search.plant.graph.timing import clock_time, ready_time, start_time

LOOKBACK = 200
"""How many of a station's last gaps are tried."""


@kernel
def clear(shop: Shop, operations: Indices) -> None:
    """Empty every station that these operations could take."""
    for operation in operations:
        empty_stations(shop, operation)


@kernel
def dispatch(shop: Shop, operations: Indices, thrift: float) -> None:
    """Schedule these operations in turn, around those that the stations already have."""
    for operation in operations:
        _place(shop, operation, thrift)


@kernel
def withdraw(shop: Shop, operations: Indices) -> None:
    """Undo the dispatch of these operations."""
    for operation in operations[::-1]:
        unlink(shop, operation)


@kernel
def postpone(shop: Shop, sequence: Records, earliest: Ints, until: int, never: int) -> None:
    """Schedule a sequence at the ends of its stations, with no entry before its `earliest`.

    One that cannot start before `until`, or end by `never`, is timed but holds no station.
    """
    for place, step in enumerate(sequence):
        node, mode = shop.nodes[step.operation], shop.modes[step.mode]
        link(shop, step.operation, step.mode, step.station, shop.nodes[step.station].before)
        before = shop.nodes[node.job_before]
        done, before.done = before.done, max(before.done, earliest[place])
        time(shop, step.operation)
        before.done = done
        start = start_time(shop.windows, mode, node.end - mode.work)
        if start >= until or node.done - mode.wait > never:
            unlink(shop, step.operation)


@inlined
def _place(shop: Shop, operation: int, thrift: float) -> None:
    """Link and time an operation without delaying any other.

    It takes the earliest end, where each tick that it costs a station counts as `thrift` more.
    """
    node = shop.nodes[operation]
    least, choice = 2.0 * ENDLESS * (1 + thrift), (u32(0), u32(0), u32(0))
    for index in range(node.first_mode, node.stop_mode):
        mode = shop.modes[index]
        arrival = ready_time(shop.windows, mode, shop.nodes[node.job_before].done)
        for station in range(mode.first_station, mode.stop_station):
            before, end, added = _best_gap(shop, mode, u32(station), arrival, thrift)
            score = clock_time(shop.windows, mode, end) + mode.wait + thrift * (mode.work + added)
            if score < least:
                least, choice = score, (u32(index), u32(station), before)
            if end == arrival + mode.work and added <= 0:
                break
    link(shop, operation, choice[0], choice[1], choice[2])
    time(shop, operation)


@inlined
def _best_gap(
    shop: Shop, mode: Record, station: int, arrival: int, thrift: float
) -> tuple[int, int, int]:
    """A station's best gap: the operation before it, the end there, and the changeover added."""
    nodes, rules = shop.nodes, shop.rules
    before = nodes[station].before
    added = changeover(rules, mode.matrix, nodes[before].family, mode.family)
    best = before, max(arrival, nodes[before].end + added) + mode.work, added
    for _ in range(LOOKBACK):
        after = nodes[before]
        start = after.end - shop.modes[after.mode].work
        if before == station or start < arrival + mode.work:
            break
        before = after.before
        if nodes[before].end + mode.work <= start:
            into = changeover(rules, mode.matrix, nodes[before].family, mode.family)
            out = changeover(rules, mode.matrix, mode.family, after.family)
            end, added = (
                max(arrival, nodes[before].end + into) + mode.work,
                into + out - after.changeover,
            )
            if end + out <= start and end + thrift * added < best[1] + thrift * best[2]:
                best = before, end, i64(added)
    return best
