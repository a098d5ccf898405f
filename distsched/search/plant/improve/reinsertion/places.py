"""Going through the places that a lifted operation could take, from earlier to later."""

from typing import NamedTuple

from distsched.model.time.calendars import ENDLESS
from distsched.search.core.arrays import Record, Records
from distsched.search.core.chance import Stream, uniform
from distsched.search.core.compiler import i64, inlined, kernel, u32
from distsched.search.plant.graph.changeovers import NO_MATRIX, changeover
from distsched.search.plant.graph.shop import Shop
from distsched.search.plant.graph.timing import ALWAYS
from distsched.search.plant.graph.web import NO_UNIT
from distsched.search.plant.improve.chooser import Chooser
from distsched.search.plant.improve.reinsertion.estimates import Gap, is_hopeless, offer_gap
from distsched.search.plant.improve.reinsertion.lifting import Lifted, drop, lift, since
from distsched.search.plant.tied.rings import has_unit, last_on_station, last_on_unit, needs_of
from distsched.search.plant.tied.sensitivity import before_changeover
from distsched.search.plant.tied.stretches import FAR, earliest_fit
from distsched.search.plant.tied.timing import arrival, changed_over, holder

NOISE = 0.1
"""Units whose harm differs by less than this share of the work are ranked by chance."""
WHIMS = 0.05
"""How often a team's earlier units are drawn by lot, since the best for one need may never be at
work together with any for the next."""


class Scope(NamedTuple):
    """Which places are offered to an operation."""

    back: int
    """They begin so many places ahead of it in its queue."""
    places: int
    """The most on one station."""
    across: bool
    """Whether its other modes and stations are offered too."""
    share: float
    """The chance of each place."""


@kernel
def offer_places(shop: Shop, chooser: Chooser, log: Records, mover: int, scope: Scope) -> int:
    """Offer an operation other places. Gives the work that this took."""
    node = shop.nodes[mover]
    earliest = since(shop, node, scope.back)
    lifted = lift(shop, chooser.goal[0], log, mover, scope.places)
    work = 3 * lifted.logged + 10
    for index in range(node.first_mode, node.stop_mode):
        mode = shop.modes[index]
        for station in range(mode.first_station, mode.stop_station):
            if scope.across or (station == node.station and index == node.mode):
                work += _offer_station(
                    shop, chooser, lifted, u32(index), u32(station), earliest, scope
                )
    drop(shop, log, lifted)
    return work


@inlined
def _offer_station(
    shop: Shop, chooser: Chooser, lifted: Lifted, index: int, station: int, time: int, scope: Scope
) -> int:
    """The next time is when a ring is next free: under a makespan, the one with the least room."""
    node, mode, summed = shop.nodes[lifted.mover], shop.modes[index], chooser.goal[0].summed
    team = shop.web.trial[: len(needs_of(shop, mode))]
    arrives = arrival(shop, node, mode, team[:0])[0]
    due = node.job_due + shop.modes[node.mode].wait - mode.wait
    if is_hopeless(shop, chooser, lifted, index, arrives, due):
        return 1
    time, work = max(arrives, time), 1
    for _ in range(scope.places):
        gap, tightest = _on_station(shop, index, station, arrives, time)
        time, soonest, work = max(time, gap.ready), tightest, work + 4 * (1 + len(team))
        ready, room = gap.ready, gap.room
        for need, hold in enumerate(team):
            times = ready, time, min(room, due)
            free = _choose_unit(shop, mode, team[: need + 1], times, gap.before, chooser.state)
            if hold.unit == NO_UNIT:
                return work
            ready, soonest = max(ready, holder(shop, hold.before).finish), min(soonest, free)
            if holder(shop, hold.after).needed < room:
                room, tightest = holder(shop, hold.after).needed, free
        if not _may_follow(shop, lifted, gap.before, team):
            break
        if scope.share >= 1 or uniform(chooser.state) < scope.share:
            gap = Gap(index, station, gap.before, ready, min(room, due), gap.onward, gap.added)
            offer_gap(shop, chooser, lifted, gap, team)
        time = soonest if summed else tightest
        if time > FAR or (room >= due and not summed and mode.matrix == NO_MATRIX):
            break
    return work


@inlined
def _on_station(shop: Shop, index: int, station: int, arrives: int, time: int) -> tuple[Gap, int]:
    """A station's gap at that time, and when the operation after it finishes."""
    mode, before = shop.modes[index], last_on_station(shop, station, time)
    node = shop.nodes[before]
    into = changeover(shop.rules, mode.matrix, node.family, mode.family)
    ready = max(arrives, changed_over(shop, mode, node, into))
    if node.after == station:
        return Gap(index, station, before, ready, i64(ENDLESS), i64(0), into), i64(ENDLESS)
    after = shop.nodes[node.after]
    out = changeover(shop.rules, mode.matrix, mode.family, after.family)
    room = before_changeover(shop, shop.late_modes[index], after.needed, out)
    return Gap(
        index, station, before, ready, room, out, into + out - after.changeover
    ), after.finish


@inlined
def _choose_unit(
    shop: Shop, mode: Record, team: Records, times: tuple[int, int, int], before: int, state: Stream
) -> int:
    """Give a team's last hold the unit that does least harm. Gives when one is next free.

    `times` are when the operation is ready, when its place is sought, and when it should be over.
    A unit that stays with the station ties it to no other, so that one is preferred.
    """
    holds, hold, (ready, time, due) = shop.web.holds, team[-1], times
    number, following = mode.first_need + len(team) - 1, shop.nodes[before].after
    is_whim = shop.web.closes and number + 1 < mode.stop_need and uniform(state) < WHIMS
    least, chosen, upcoming = 2.0 * ENDLESS, (u32(NO_UNIT), u32(NO_UNIT)), i64(ENDLESS)
    for unit in shop.web.able[shop.web.needs[number].first : shop.web.needs[number].stop]:
        if has_unit(team[:-1], unit):
            continue
        hold.unit, last = unit, last_on_unit(shop, unit, time)
        after, start = holder(shop, holds[last].after), max(ready, holder(shop, last).finish)
        finish = start + mode.work
        if holds[unit].window != ALWAYS:
            finish = earliest_fit(shop, mode, team, start)[1]
        if holds[last].after != unit:
            upcoming = min(upcoming, after.finish)
        harm = finish - ready - mode.work + max(due - after.needed, 0)
        stays = holds[last].operation == before or holds[holds[last].after].operation == following
        if not (harm or is_whim) and (stays or holds[unit].after == unit):
            chosen = unit, last
            break
        score = uniform(state)
        if not is_whim:
            score = harm + (0.0 if stays else 0.5 + NOISE * mode.work * score)
        if score < least:
            least, chosen = score, (unit, last)
    hold.unit, hold.before, hold.after = chosen[0], chosen[1], holds[chosen[1]].after
    return upcoming


@inlined
def _may_follow(shop: Shop, lifted: Lifted, before: int, team: Records) -> bool:
    """Whether it looks as if no path led from the mover's later steps to these neighbours."""
    fits = before >= shop.size or _is_clear(shop.nodes[before], lifted)
    for hold in team:
        fits &= hold.before == hold.unit or _is_clear(holder(shop, hold.before), lifted)
    return fits


@inlined
def _is_clear(node: Record, lifted: Lifted) -> bool:
    is_early = node.start < lifted.next_finish and node.finish != lifted.next_finish
    return bool(is_early or node.needed < lifted.next_needed)
