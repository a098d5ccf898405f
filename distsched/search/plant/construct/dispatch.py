"""A first schedule: job after job, each operation goes into the gap where it does best."""

from distsched.model.time.calendars import ENDLESS
from distsched.search.core.arrays import Indices, Record
from distsched.search.core.compiler import i64, inlined, kernel, u32
from distsched.search.plant.graph.changeovers import changeover
from distsched.search.plant.graph.links import empty_stations, link, time
from distsched.search.plant.graph.shop import Shop
from distsched.search.plant.graph.timing import clock_time, working_time

LOOKBACK = 200
"""How many of a station's last gaps are tried."""


@kernel
def dispatch(shop: Shop, operations: Indices, thrift: float) -> None:
    """Schedule these operations in turn, on empty stations."""
    for operation in operations:
        empty_stations(shop, operation)
    for operation in operations:
        _place(shop, operation, thrift)


@inlined
def _place(shop: Shop, operation: int, thrift: float) -> None:
    """Link and time an operation without delaying any other.

    It takes the earliest end, where each tick that it costs a station counts as `thrift` more.
    """
    node = shop.nodes[operation]
    least, choice = 2.0 * ENDLESS * (1 + thrift), (u32(0), u32(0), u32(0))
    for index in range(node.first_mode, node.stop_mode):
        mode = shop.modes[index]
        arrival = working_time(shop.windows, mode, shop.nodes[node.job_before].done)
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
    """The operation to follow, the end there, and the changeover time that it adds."""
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
