"""Walking the calendars of a station and of a team of units together, by the clock.

A *stretch* is a time in which all of them are at work without a pause.
"""

from distsched.model.time.calendars import ENDLESS
from distsched.search.core.arrays import Record, Records
from distsched.search.core.compiler import i64, inlined, kernel, u64
from distsched.search.plant.graph.shop import Shop
from distsched.search.plant.graph.timing import ALWAYS

FAR = ENDLESS // 4
"""A later time stands for no limit, so no calendar is walked out to it."""


@inlined
def earliest_fit(shop: Shop, mode: Record, team: Records, ready: int) -> tuple[int, int]:
    """The start and the finish of a mode that is ready by then."""
    if not shop.web.closes:
        return ready, ready + mode.work
    return _forward(
        shop.windows, shop.web.holds, mode, team, ready, mode.work, mode.work * mode.unbroken
    )


@inlined
def latest_fit(shop: Shop, mode: Record, team: Records, finish: int) -> int:
    """The latest start of a mode that is to be over by then."""
    if not shop.web.closes or finish > FAR:
        start: int = finish - mode.work
        return start
    return _backward(
        shop.windows, shop.web.holds, mode, team, finish, mode.work, mode.work * mode.unbroken
    )


@inlined
def after_work(shop: Shop, mode: Record, team: Records, start: int, work: int) -> int:
    """When so much work is done that starts then."""
    return (
        _forward(shop.windows, shop.web.holds, mode, team, start, work, 0)[1]
        if shop.web.closes
        else start + work
    )


@inlined
def before_work(shop: Shop, mode: Record, team: Records, finish: int, work: int) -> int:
    """The latest start from which so much work is done by then."""
    is_plain = not shop.web.closes or not work
    return (
        finish - work
        if is_plain
        else _backward(shop.windows, shop.web.holds, mode, team, finish, work, 0)
    )


@kernel
def _forward(
    windows: Records,
    units: Records,
    mode: Record,
    team: Records,
    ready: int,
    work: int,
    shortest: int,
) -> tuple[int, int]:
    """The start and the finish of some work, which starts in no stretch under `shortest`."""
    start, end = i64(ENDLESS), ready
    while True:
        begin, end = _next_stretch(windows, units, mode, team, end)
        if end - begin >= shortest:
            start = min(start, begin)
            if end - begin >= work:
                return start, begin + work
            work -= end - begin


@kernel
def _backward(
    windows: Records,
    units: Records,
    mode: Record,
    team: Records,
    finish: int,
    work: int,
    shortest: int,
) -> int:
    begin = max(finish, -FAR)
    while True:
        begin, end = _last_stretch(windows, units, mode, team, begin)
        if end - begin >= work:
            return end - work
        if not shortest:
            work -= end - begin


@inlined
def _next_stretch(
    windows: Records, units: Records, mode: Record, team: Records, time: int
) -> tuple[int, int]:
    """The first stretch from that time on, or what is left of it."""
    begin = end = time
    while begin >= end:
        end = ENDLESS
        if mode.arrival_window != ALWAYS:
            at = mode.arrival_window = _window_after(windows, mode.arrival_window, begin)
            begin, end = max(begin, windows[at].begin), windows[at].end
        for hold in team:
            unit = units[hold.unit]
            if unit.window != ALWAYS:
                at = unit.window = _window_after(windows, unit.window, begin)
                begin, end = max(begin, windows[at].begin), min(end, windows[at].end)
    return begin, end


@inlined
def _last_stretch(
    windows: Records, units: Records, mode: Record, team: Records, time: int
) -> tuple[int, int]:
    """The last stretch up to that time, or as much of it as comes before."""
    begin = end = time
    while begin >= end:
        begin = -ENDLESS
        if mode.end_window != ALWAYS:
            at = mode.end_window = _window_before(windows, mode.end_window, end)
            begin, end = windows[at].begin, min(end, windows[at].end)
        for hold in team:
            unit = units[hold.unit]
            if unit.late_window != ALWAYS:
                at = unit.late_window = _window_before(windows, unit.late_window, end)
                begin, end = max(begin, windows[at].begin), min(end, windows[at].end)
    return begin, end


@inlined
def _window_after(windows: Records, near: int, time: int) -> int:
    """The first window of a calendar that ends after that time, looking from one `near` it."""
    at = i64(near)
    while time < windows[u64(at)].since:
        at -= 1
    while time >= windows[u64(at)].end:
        at += 1
    return u64(at)


@inlined
def _window_before(windows: Records, near: int, time: int) -> int:
    at = _window_after(windows, near, time - 1)
    return at - u64(windows[at].begin >= time)
