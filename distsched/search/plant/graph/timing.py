"""The timing rule of a whole plant. Search, dispatch, replanning and simulation all call it.

A station's times are kept in its own *working time*, in which durations and changeovers simply
add. Only a job's arrival and departure are converted from and to the clock. Both conversions are
monotone, so earliest starts and critical paths hold as they do without calendars.
"""

import numpy as np

from distsched.model.ragged import Ints, offsets, owners
from distsched.model.time.calendars import ENDLESS, Calendars
from distsched.search.core.arrays import Record, Records
from distsched.search.core.compiler import inlined, u64

WINDOW = np.dtype([(name, "i8") for name in ("since", "begin", "end", "before", "worked")])
"""A stretch of working time from `begin` to `end`, after a pause from `since`. The working time
`before` it is `worked` at its end."""

ALWAYS = -1
"""The window of a mode whose machine never closes, so that its working time is the clock's."""


def windows_of(calendars: Calendars) -> Records:
    """The windows that kernels walk. Each calendar gets one for the past, for latest starts."""
    first, last = calendars.first[:-1], calendars.first[1:] - 1
    length = calendars.end - calendars.begin
    length[last] = 0
    before = offsets(length)[:-1]
    own = np.zeros(len(length), WINDOW)
    own["begin"], own["end"], own["since"][1:] = calendars.begin, calendars.end, calendars.end[:-1]
    own["before"] = before - before[first][owners(calendars.first)]
    own["worked"] = own["before"] + length
    own["since"][first], own["worked"][last] = 0, ENDLESS
    return np.insert(own, first, np.array((-ENDLESS, -ENDLESS, 0, -ENDLESS, 0), WINDOW))


def first_window(calendars: Calendars, calendar: Ints) -> Ints:
    """Where a mode with each of these calendars begins to look among `windows_of(calendars)`."""
    pauses = calendars.begin[calendars.first[calendar + 1] - 1] > 0
    return np.where(pauses, calendars.first[calendar] + calendar + 1, ALWAYS)


@inlined
def run(windows: Records, mode: Record, arrival: int, free: int, work: int) -> tuple[int, int, int]:
    """When an operation is ready and ends, in working time, and when its job can go on.

    The job arrives and goes on by the clock. The station is `free` in working time,
    after any changeover.
    """
    ready = ready_time(windows, mode, arrival)
    end = max(ready, free) + work
    return ready, end, clock_time(windows, mode, end) + mode.wait


@inlined
def ready_time(windows: Records, mode: Record, arrival: int) -> int:
    """The working time from which an operation could start, if its job arrives then."""
    return working_time(windows, mode, max(arrival, mode.earliest))


@inlined
def working_time(windows: Records, mode: Record, clock: int) -> int:
    """How long the mode's machine has been open by then.

    The mode remembers the window, since it is mostly asked about much the same time again.
    """
    at = mode.arrival_window
    if at == ALWAYS:
        return clock
    while clock < windows[u64(at)].since:
        at -= 1
    while clock >= windows[u64(at)].end:
        at += 1
    mode.arrival_window, window = at, windows[u64(at)]
    worked: int = window.before + max(clock - window.begin, 0)
    return worked


@inlined
def clock_time(windows: Records, mode: Record, worked: int) -> int:
    """The first moment by which the mode's machine has been open for so long."""
    at = mode.end_window
    if at == ALWAYS:
        return worked
    while worked <= windows[u64(at)].before:
        at -= 1
    while worked > windows[u64(at)].worked:
        at += 1
    mode.end_window, window = at, windows[u64(at)]
    clock: int = window.begin + worked - window.before
    return clock


@inlined
def start_time(windows: Records, mode: Record, start: int) -> int:
    """The clock time of a start in working time: after a pause there, not before it."""
    return clock_time(windows, mode, start + 1) - 1
