"""Between the clock and working time, which is how long a machine has been open since tick 0.

This is the calendar arithmetic of bounds, reports, replanning and simulation. Each method takes
arrays of calendars' numbers and of ticks, or one of each.
"""

from collections.abc import Iterable
from typing import Any, Self

import numpy as np
import numpy.typing as npt

from distsched.model.ragged import Ints, ints, offsets, owners
from distsched.model.time.calendars import ENDLESS, NEVER, Calendars, Roster, Rosters, Windows

Times = npt.NDArray[Any]
"""Ticks: integers, or floats where a plan made by hand splits one."""


class WorkingTime:
    def __init__(self, calendars: Calendars, until: int = NEVER) -> None:
        """The calendars are known up to the tick `until`."""
        self.calendars, self.until, self._closes = calendars, until, calendars.closes
        self.always = len(calendars.first) - 1
        """The number of one more calendar, which never closes."""
        self._first = np.append(calendars.first, len(calendars.begin) + 1)
        self._begin = np.append(calendars.begin, 0)
        self._length = np.append(calendars.end, ENDLESS) - self._begin
        calendar = owners(self._first)
        before = offsets(np.where(self._length < NEVER, self._length, 0))[:-1]
        self._before = before - before[self._first[calendar]]
        self._by_clock, self._by_work = _key(calendar, self._begin), _key(calendar, self._before)

    @classmethod
    def of(cls, rosters: Rosters, wanted: Iterable[Roster], until: int) -> tuple[Self, Ints]:
        """That of some of a plant's rosters, with each one's calendar. 0 never closes."""
        numbers = {Roster(): 0}
        which = ints(numbers.setdefault(each, len(numbers)) for each in wanted)
        return cls(rosters.calendars(numbers, until), until), which

    def worked(self, calendar: Ints | int, moment: Times | int) -> Times:
        """The working time before each moment."""
        if not self._closes:
            return np.asarray(np.maximum(moment, 0))
        window = self._by_clock.searchsorted(_key(calendar, moment), "right") - 1
        window = np.maximum(window, self._first[calendar])
        within = np.minimum(np.maximum(moment - self._begin[window], 0), self._length[window])
        return np.asarray(self._before[window] + within)

    def start(self, calendar: Ints | int, worked: Times | int) -> Times:
        """The moment at which work goes on after so much working time: after a pause there."""
        if not self._closes:
            return np.asarray(worked)
        window = self._by_work.searchsorted(_key(calendar, worked), "right") - 1
        return np.asarray(worked + self._begin[window] - self._before[window])

    def end(self, calendar: Ints | int, worked: Ints | int) -> Times:
        """The moment at which so many whole ticks of work are over: before a pause there."""
        return self.start(calendar, worked - 1) + 1

    def fit(self, calendar: int, worked: float, work: float) -> Any:
        """The least working time, from `worked` on, after which so much work needs no pause."""
        own = slice(*self._first[calendar : calendar + 2])
        begin = np.maximum(self._before[own], worked)
        return begin[np.argmax(begin - self._before[own] + work <= self._length[own])]

    def closed(self, calendar: int) -> Windows:
        """The pauses of one calendar."""
        own = slice(*self.calendars.first[calendar : calendar + 2])
        begin = np.append(0, self.calendars.end[own][:-1])
        end = self.calendars.begin[own].clip(max=self.until)
        return Windows(begin[begin < end], end[begin < end])


def _key(calendar: Ints | int, time: Times | int) -> Ints:
    """One number that sorts by calendar, and then by time."""
    return np.asarray(
        calendar * 2 * NEVER + np.minimum(np.maximum(time, 0), NEVER).astype(np.int64)
    )
