"""What `gaps` does, in a shop with a `Web`."""

from distsched.model.time.calendars import ENDLESS
from distsched.search.core.arrays import Indices, Record, Records
from distsched.search.core.compiler import inlined, kernel, u32, view
from distsched.search.plant.construct.staffing import LOOKBACK, first_gap
from distsched.search.plant.graph.changeovers import changeover
from distsched.search.plant.graph.shop import NO_PIN, Shop
from distsched.search.plant.graph.timing import working_time
from distsched.search.plant.graph.web import NO_UNIT
from distsched.search.plant.tied.rings import (
    MODE,
    OPERATION,
    STATION,
    UNITS,
    copy_team,
    link,
    needs_of,
    unlink,
)
from distsched.search.plant.tied.sensitivity import trace
from distsched.search.plant.tied.stretches import after_work, latest_fit
from distsched.search.plant.tied.timing import arrival, changed_over, holder, team_of, time


@kernel
def make_room(shop: Shop, goal: Records, sequence: Indices, held: Indices) -> None:
    """Meanwhile, a station or a unit is `ready` once all that has had its turn there is over."""
    nodes = shop.nodes
    for node in nodes[shop.size :]:
        node.ready, node.needed = 0, ENDLESS
    for place in range(len(sequence) - 1, -1, -1):
        if held[place]:
            _put_off(shop, goal[0], sequence[place, OPERATION])
    for place, step in enumerate(sequence):
        node, station = nodes[step[OPERATION]], nodes[step[STATION]]
        if not held[place]:
            mode = shop.modes[step[MODE]]
            needs = _fixed(shop, mode, step[UNITS:])
            since = max(arrival(shop, node, mode, shop.web.trial[:0])[0], station.ready)
            for unit in step[UNITS : UNITS + len(needs)]:
                since = max(since, holder(shop, unit).ready)
            before = first_gap(shop, node, mode, step[STATION], needs, since)[0]
            team = shop.web.trial[: len(needs)]
            link(shop, (step[OPERATION], step[MODE], step[STATION], before), team)
        time(shop, step[OPERATION])
        station.ready = max(station.ready, node.finish) * station.queued
        for hold in team_of(shop, node):
            holder(shop, hold.unit).ready = max(holder(shop, hold.unit).ready, node.finish)


@kernel
def fill_idle_time(shop: Shop, operations: Indices) -> None:
    """An operation stays if other units or hours would have it start or send pieces ahead later."""
    for operation in operations:
        time(shop, operation)
        node = shop.nodes[operation]
        mode, team = shop.modes[node.mode], shop.web.chosen[: node.stop_hold - node.first_hold]
        since = max(arrival(shop, node, mode, team[:0])[0], _lately(shop, node))
        if since < node.ready and _can_leave(shop, node, mode):
            copy_team(team, shop.web.former[: unlink(shop, operation)])
            least, place = node.finish, (operation, node.mode, node.station, node.before)
            for station in range(mode.first_station, mode.stop_station):
                gap = first_gap(shop, node, mode, u32(station), needs_of(shop, mode), since)
                trial = shop.web.trial[: len(team)]
                if gap[1] < least and _is_no_later(shop, node, mode, trial, gap[1]):
                    least, place = gap[1], (operation, node.mode, u32(station), gap[0])
                    copy_team(team, trial)
            link(shop, place, team)
            time(shop, operation)


@inlined
def _is_no_later(shop: Shop, node: Record, mode: Record, team: Records, finish: int) -> bool:
    """Whether a team that finishes then starts an operation, and sends pieces ahead, in time."""
    start = latest_fit(shop, mode, team, finish)
    sent = after_work(shop, mode, team, start, max(mode.lead, 0)) + mode.wait
    return bool(start <= node.start and sent <= node.handover)


@inlined
def _put_off(shop: Shop, goal: Record, operation: int) -> None:
    """Time an operation as late as those after it allow. A pinned one stays where it is."""
    node = shop.nodes[operation]
    if node.pin == NO_PIN:
        trace(shop, goal, operation)
    if node.pin == NO_PIN and node.start < node.needed:
        node.start, node.finish = node.needed, node.latest_end
        node.end = working_time(shop.windows, shop.modes[node.mode], node.finish)
    node.needed, node.latest_end = node.start, node.finish


@view
def _fixed(shop: Shop, mode: Record, units: Indices) -> Records:
    """The needs that only these units meet, or if they are none, the mode's own."""
    needs = needs_of(shop, mode)
    if not len(needs) or units[0] == NO_UNIT:
        return needs
    for index in range(len(needs)):
        need = shop.web.fixed[index]
        need.first, need.stop, need.usual = units[index], units[index] + 1, units[index]
    return shop.web.fixed[: len(needs)]


@inlined
def _lately(shop: Shop, node: Record) -> int:
    """The time before which the gaps ahead of an operation are not tried."""
    at = node.before
    for _ in range(5 * LOOKBACK):
        if at >= shop.size:
            return 0
        at = shop.nodes[at].before
    finish: int = shop.nodes[at].finish
    return finish


@inlined
def _can_leave(shop: Shop, node: Record, mode: Record) -> bool:
    before, after = shop.nodes[node.before], shop.nodes[node.after]
    change = changeover(shop.rules, mode.matrix, before.family, after.family)
    return bool(node.after >= shop.size or changed_over(shop, mode, before, change) <= after.start)
