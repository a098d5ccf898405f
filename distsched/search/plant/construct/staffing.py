"""Dispatch in a shop with a `Web`, where a gap must be free on a station and on a team at once."""

from distsched.model.ragged import Ints
from distsched.model.time.calendars import ENDLESS
from distsched.search.core.arrays import Indices, Record, Records
from distsched.search.core.compiler import i64, inlined, kernel, u32
from distsched.search.plant.graph.changeovers import changeover
from distsched.search.plant.graph.shop import Shop
from distsched.search.plant.graph.timing import ALWAYS, clock_time, working_time
from distsched.search.plant.graph.web import NO_UNIT
from distsched.search.plant.tied.rings import (
    MODE,
    OPERATION,
    append,
    copy_team,
    has_unit,
    last_on_station,
    last_on_unit,
    link,
    needs_of,
    set_aside,
    unlink,
)
from distsched.search.plant.tied.stretches import earliest_fit
from distsched.search.plant.tied.timing import arrival, changed_over, holder, time

LOOKBACK = 40
"""How many of a ring's last gaps are tried."""


@kernel
def dispatch(shop: Shop, operations: Indices, thrift: float) -> None:
    for operation in operations:
        node = shop.nodes[operation]
        least, place = 2.0 * ENDLESS * (1 + thrift), (operation, u32(0), u32(0), u32(0))
        for index in range(node.first_mode, node.stop_mode):
            mode = shop.modes[index]
            needs, own = needs_of(shop, mode), mode.wait + thrift * mode.work
            arrives = arrival(shop, node, mode, shop.web.trial[:0])[0]
            for station in range(mode.first_station, mode.stop_station):
                if arrives + mode.work + own >= least:
                    break
                since = max(arrives, _recently(shop, u32(station), needs))
                before, finish, added = first_gap(shop, node, mode, u32(station), needs, since)
                if finish + own + thrift * added < least:
                    least = finish + own + thrift * added
                    place = operation, u32(index), u32(station), before
                    copy_team(shop.web.chosen, shop.web.trial[: len(needs)])
        link(shop, place, shop.web.chosen[: len(needs_of(shop, shop.modes[place[1]]))])
        time(shop, operation)


@kernel
def withdraw(shop: Shop, operations: Indices) -> None:
    for operation in operations[::-1]:
        unlink(shop, operation)
        set_aside(shop.nodes[operation])


@kernel
def postpone(shop: Shop, sequence: Indices, earliest: Ints, until: int, never: int) -> None:
    for place, step in enumerate(sequence):
        node, mode = shop.nodes[step[OPERATION]], shop.modes[step[MODE]]
        append(shop, step)
        own, mode.earliest = mode.earliest, max(mode.earliest, earliest[place])
        time(shop, step[OPERATION])
        mode.earliest = own
        if node.start >= until or node.finish > never:
            unlink(shop, step[OPERATION])


@kernel
def first_gap(
    shop: Shop, node: Record, mode: Record, station: int, needs: Records, since: int
) -> tuple[int, int, int]:
    """The first gap from then on in which an operation delays no other. Its team is the `trial`.

    Gives the node before it on the station, its finish, and the changeover that it adds.
    """
    nodes, team = shop.nodes, shop.web.trial[: len(needs)]
    while True:
        before = last_on_station(shop, station, since)
        after, is_last = nodes[nodes[before].after], nodes[before].after == station
        into = changeover(shop.rules, mode.matrix, nodes[before].family, mode.family)
        ready = max(since, changed_over(shop, mode, nodes[before], into))
        if not is_last and ready + mode.work > after.start:
            since = after.finish
            continue
        ready = max(_staff(shop, mode, needs, ready, before), arrival(shop, node, mode, team)[0])
        finish, blocked = earliest_fit(shop, mode, team, ready)[1], i64(ENDLESS)
        out = 0 if is_last else changeover(shop.rules, mode.matrix, mode.family, after.family)
        free = clock_time(shop.windows, mode, working_time(shop.windows, mode, finish) + out)
        if not is_last and free > after.start:
            blocked = after.finish
        for hold in team:
            if finish > holder(shop, hold.after).start:
                blocked = min(blocked, holder(shop, hold.after).finish)
        if blocked == ENDLESS:
            return before, finish, into + (0 if is_last else out - after.changeover)
        since = max(blocked, ready)


@inlined
def _staff(shop: Shop, mode: Record, needs: Records, ready: int, before: int) -> int:
    """Give each need in turn the unit that would finish first. Gives when all are free."""
    holds, team = shop.web.holds, shop.web.trial[: len(needs)]
    for index, need in enumerate(needs):
        ready = _first_free(shop, mode, need, team[: index + 1], ready, before)
        if team[index].unit == NO_UNIT:
            for at, hold in enumerate(team):
                hold.unit = hold.after = needs[at].usual
                hold.before = holds[hold.unit].before
                ready = max(ready, holder(shop, hold.before).finish)
            break
    return ready


@inlined
def _first_free(
    shop: Shop, mode: Record, need: Record, team: Records, ready: int, before: int
) -> int:
    """Choose a team's last unit, and give when it is free.

    Of equals, one that stays with the station or has long been idle ties the plan least.
    """
    holds, hold = shop.web.holds, team[-1]
    least, chosen = (i64(ENDLESS), i64(0)), (u32(NO_UNIT), u32(NO_UNIT), ready)
    for unit in shop.web.able[need.first : need.stop]:
        if has_unit(team[:-1], unit):
            continue
        hold.unit, last = unit, last_on_unit(shop, unit, ready)
        while True:
            free, limit = holder(shop, last).finish, holder(shop, holds[last].after).start
            finish = max(ready, free) + mode.work
            if finish <= min(limit, least[0]) and holds[unit].window != ALWAYS:
                finish = earliest_fit(shop, mode, team, max(ready, free))[1]
            if finish <= limit or finish > least[0]:
                break
            last = holds[last].after
        score = finish, -1 if holds[last].operation == before else free
        if score < least:
            least, chosen = score, (unit, last, max(ready, free))
        if least <= (ready + mode.work, i64(0)):
            break
    hold.unit, hold.before, hold.after = chosen[0], chosen[1], holds[chosen[1]].after
    return chosen[2]


@inlined
def _recently(shop: Shop, station: int, needs: Records) -> int:
    """The time before which a station's gaps are not tried, nor those of any unit for a need."""
    nodes, holds, at = shop.nodes, shop.web.holds, shop.nodes[station].before
    for _ in range(LOOKBACK):
        at = nodes[at].before if at != station else at
    since: int = nodes[at].finish * (at != station)
    for need in needs:
        unit = shop.web.able[need.stop - 1]
        at = holds[unit].before
        for _ in range(LOOKBACK):
            at = holds[at].before if at != unit else at
        since = max(since, holder(shop, at).finish * (at != unit))
    return since
