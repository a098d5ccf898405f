"""The moves of an operation in a shop with a `Web`, with their estimates.

An operation that holds units must move in all its rings together. So it is lifted out of them, and
the nearest of its neighbours are timed again without it. It is then offered places by time, after
Dauzère-Pérès, Roux and Lasserre: in each ring, behind all that has finished by then. The next time
is when the ring that leaves it least room is next free.
"""

from distsched.model.time.calendars import ENDLESS
from distsched.search.core.arrays import Indices, Record, Records
from distsched.search.core.chance import below, uniform
from distsched.search.core.compiler import i64, inlined, kernel, u32
from distsched.search.plant.graph.changeovers import changeover
from distsched.search.plant.graph.pins import PIN_PRICE
from distsched.search.plant.graph.shop import NO_PIN, Shop
from distsched.search.plant.graph.timing import ALWAYS, working_time
from distsched.search.plant.graph.web import NO_UNIT
from distsched.search.plant.improve.chooser import (
    NO_EXCESS,
    NOISE,
    Chooser,
    Effect,
    ban,
    estimate,
    is_banned,
    offer,
    plus,
)
from distsched.search.plant.improve.lifting import Lifted, drop, lift, since
from distsched.search.plant.tied.rings import (
    copy_team,
    has_unit,
    last_on_station,
    last_on_unit,
    needs_of,
)
from distsched.search.plant.tied.sensitivity import before_changeover
from distsched.search.plant.tied.stretches import FAR, earliest_fit
from distsched.search.plant.tied.timing import arrival, changed_over, holder, team_of

Scope = tuple[int, int, bool, float]
"""Which places are offered: from so many back in its queue, so many in all, whether those of other
stations and modes too, and what share of them."""


@kernel
def offer_places(shop: Shop, chooser: Chooser, log: Records, mover: int, scope: Scope) -> int:
    """Offer an operation other places. Gives the work that this took."""
    node = shop.nodes[mover]
    earliest = since(shop, node, scope[0])
    lifted = lift(shop, chooser.goal[0], log, mover, scope[1])
    work = 3 * lifted.logged + 10
    for index in range(node.first_mode, node.stop_mode):
        mode = shop.modes[index]
        for station in range(mode.first_station, mode.stop_station):
            if scope[2] or (station == node.station and index == node.mode):
                way = u32(mover), u32(index), u32(station)
                work += _offer_station(shop, chooser, lifted, way, earliest, scope)
    drop(shop, log, mover, lifted)
    return work


@inlined
def _offer_station(
    shop: Shop,
    chooser: Chooser,
    lifted: Lifted,
    way: tuple[int, int, int],
    earliest: int,
    scope: Scope,
) -> int:
    (mover, index, station), nodes, goal = way, shop.nodes, chooser.goal[0]
    node, mode, late = nodes[mover], shop.modes[index], shop.late_modes[index]
    team, busy = shop.web.trial[: len(needs_of(shop, mode))], lifted.busy + mode.work
    arrives = arrival(shop, node, mode, team[:0])[0]
    due = node.job_due + shop.modes[node.mode].wait - mode.wait
    if not goal.summed:
        least = _worked(shop, mode, arrives) + mode.work - _worked(shop, late, due)
        best_case = estimate(goal, Effect(0.0, least, busy), lifted.overrun)
        if best_case - NOISE * goal.step > chooser.choice[0].estimate:
            return 1
    time, work = max(arrives, earliest), 1
    for _ in range(scope[1]):
        before = last_on_station(shop, station, time)
        after, work = nodes[nodes[before].after], work + 4 * (1 + len(team))
        into = changeover(shop.rules, mode.matrix, nodes[before].family, mode.family)
        out = changeover(shop.rules, mode.matrix, mode.family, after.family) * (
            nodes[before].after != station
        )
        ready = max(arrives, changed_over(shop, mode, nodes[before], into))
        room = before_changeover(shop, late, after.needed, out)
        time, upcoming = (
            max(time, ready),
            after.finish if nodes[before].after != station else ENDLESS,
        )
        soonest = upcoming
        for need in range(len(team)):
            own = _choose_unit(
                shop, chooser, mode, team[: need + 1], (ready, time, min(room, due)), before
            )
            if team[need].unit == NO_UNIT:
                return work
            ready, soonest = max(ready, holder(shop, team[need].before).finish), min(soonest, own)
            if holder(shop, team[need].after).needed < room:
                room, upcoming = holder(shop, team[need].after).needed, own
        if not _may_follow(shop, lifted, before, team):
            break
        if scope[3] >= 1 or uniform(chooser.state) < scope[3]:
            finish = _worked(shop, mode, earliest_fit(shop, mode, team, ready)[1])
            added = busy + into + out - after.changeover * (nodes[before].after != station)
            effect = Effect(0.0, finish - _worked(shop, late, min(room, due)), added)
            if goal.summed:
                effect = _priced(shop, goal, (mover, index, station, before), team, finish, out)
                effect = Effect(effect.priced + lifted.relief, effect.excess, added)
            _offer(shop, chooser, lifted, (mover, index, station, before), team, effect)
        time = soonest if goal.summed else upcoming
        if time > FAR or (room >= due and not goal.summed and mode.matrix < 0):
            break
    return work


@inlined
def _choose_unit(
    shop: Shop,
    chooser: Chooser,
    mode: Record,
    team: Records,
    times: tuple[int, int, int],
    before: int,
) -> int:
    """Give a team's last hold the unit that overruns least. Gives when one is next free.

    `times` are when the operation is ready, when its place is sought, and when it should be over.
    A unit that stays with the station ties it to no other, so that one is preferred.
    """
    holds, hold, (ready, time, due) = shop.web.holds, team[-1], times
    need = shop.web.needs[mode.first_need + len(team) - 1]
    least, chosen, upcoming = 2.0 * ENDLESS, (u32(NO_UNIT), u32(NO_UNIT)), i64(ENDLESS)
    noise = shop.web.knobs[9] * mode.work
    for unit in shop.web.able[need.first : need.stop]:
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
        stays = (
            holds[last].operation == before
            or holds[holds[last].after].operation == shop.nodes[before].after
        )
        score = harm + (0.0 if stays else 0.5 + noise * uniform(chooser.state))
        if not harm and (stays or holds[unit].after == unit):
            chosen = unit, last
            break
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


@inlined
def _priced(
    shop: Shop,
    goal: Record,
    place: tuple[int, int, int, int],
    team: Records,
    finish: int,
    out: int,
) -> Effect:
    """Under a sum, what a finish in working time does to the mover's job and its new followers."""
    node, mode, late = shop.nodes[place[0]], shop.modes[place[1]], shop.late_modes[place[1]]
    longer, following = mode.wait - shop.modes[node.mode].wait, shop.nodes[place[3]].after
    flow = node.onward + PIN_PRICE * goal.weight * (node.pin != NO_PIN)
    effect = Effect(
        float(flow * (finish + longer - _worked(shop, mode, node.finish))), i64(NO_EXCESS), i64(0)
    )
    if not flow:
        effect = Effect(0.0, finish + longer - _worked(shop, late, node.job_due), i64(0))
    effect = plus(effect, _pushed(shop, place[1], following, finish + out))
    for hold in team:
        if shop.web.holds[hold.after].operation != following:
            effect = plus(
                effect, _pushed(shop, place[1], shop.web.holds[hold.after].operation, finish)
            )
    return effect


@inlined
def _pushed(shop: Shop, mode: int, operation: int, free: int) -> Effect:
    node = shop.nodes[operation]
    if operation >= shop.size:
        return Effect(0.0, i64(NO_EXCESS), i64(0))
    if node.flow > 0:
        delay = max(free - _worked(shop, shop.modes[mode], node.start), 0)
        return Effect(float(node.flow * delay), i64(NO_EXCESS), i64(0))
    return Effect(0.0, free - _worked(shop, shop.late_modes[mode], node.needed), i64(0))


@inlined
def _offer(
    shop: Shop,
    chooser: Chooser,
    lifted: Lifted,
    place: tuple[int, int, int, int],
    team: Records,
    effect: Effect,
) -> None:
    """Offer a place, unless it is the mover's own or promises just the same."""
    mover, index, station, before = place
    node, choice, holds = shop.nodes[mover], chooser.choice[0], shop.web.holds
    is_same, after = index == node.mode and before == node.before, shop.nodes[before].after
    banned = is_banned(chooser, mover, mover)
    if before != node.before:
        banned |= is_banned(chooser, before, mover) | is_banned(chooser, mover, after)
    for need, hold in enumerate(team):
        if not is_same or hold.before != shop.web.former[need].before:
            is_same = False
            banned |= is_banned(chooser, holds[hold.before].operation, mover)
    is_level = station == node.station and effect.excess == lifted.overrun and not effect.busy
    if not (is_same or (is_level and not chooser.goal[0].summed)):
        least = choice.estimate
        offer(chooser, effect, lifted.overrun, banned, place)
        if choice.estimate < least:
            copy_team(shop.web.chosen, team)


@inlined
def _worked(shop: Shop, mode: Record, time: int) -> int:
    """Estimates count in the machine's working time, in which a night is no delay."""
    return time if time > FAR else working_time(shop.windows, mode, time)


@inlined
def offer_path(shop: Shop, chooser: Chooser, log: Records, path: Indices, share: float) -> int:
    """Offer all places to this share of a critical path. Gives the work that this took."""
    work, knobs = 0, shop.web.knobs
    for mover in path:
        if share >= 1 or uniform(chooser.state) < share:
            work += offer_places(
                shop, chooser, log, mover, (i64(knobs[0]), i64(knobs[1]), True, 1.0)
            )
    return work


@inlined
def offer_by_chance(shop: Shop, chooser: Chooser, log: Records, path: Indices) -> int:
    """Offer some places to a random operation of a path. Gives the work that this took."""
    knobs, mover = shop.web.knobs, path[below(chooser.state, len(path))]
    back = 1 + int(uniform(chooser.state) ** 2 * knobs[8] * 2)
    scope = back, back + i64(knobs[8]), uniform(chooser.state) < knobs[6], knobs[7]
    return offer_places(shop, chooser, log, mover, scope)


@inlined
def offer_anywhere(shop: Shop, chooser: Chooser, log: Records, movers: Indices, reach: int) -> None:
    offer_places(shop, chooser, log, movers[0], (reach, min(reach, 200), True, 1.0))


@inlined
def ban_return(shop: Shop, chooser: Chooser, tenure: float) -> None:
    """Ban the mover for a while, and for longer the neighbours that it leaves."""
    mover, holds, knobs = chooser.choice[0].operation, shop.web.holds, shop.web.knobs
    node = shop.nodes[mover]
    tenure = knobs[4] + uniform(chooser.state) * knobs[5]
    ban(chooser, mover, mover, knobs[2] + uniform(chooser.state) * knobs[3])
    if chooser.choice[0].before != node.before:
        ban(chooser, node.before, mover, tenure)
        ban(chooser, mover, node.after, tenure)
    for hold in team_of(shop, node):
        ban(chooser, holds[hold.before].operation, mover, tenure)
        ban(chooser, mover, holds[hold.after].operation, tenure)
