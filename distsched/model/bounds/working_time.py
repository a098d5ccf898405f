"""Between clock time and working time, for many moments in many calendars at once."""

import numpy as np

from distsched.model.arrays.shop_floor import ENDLESS, Calendars
from distsched.model.ragged import Ints, offsets, owners
from distsched.model.time.calendars import NEVER


class WorkingTime:
    def __init__(self, calendars: Calendars) -> None:
        self.always = len(calendars.first) - 1
        """The number of one more calendar, which never closes."""
        self.closes = bool(calendars.begin.any())
        self._first = np.append(calendars.first, len(calendars.begin) + 1)
        self._begin = np.append(calendars.begin, 0)
        self._length = np.append(calendars.end, ENDLESS) - self._begin
        calendar = owners(self._first)
        worked = offsets(np.where(self._length < NEVER, self._length, 0))[:-1]
        self._worked = worked - worked[self._first[calendar]]
        self._by_clock, self._by_work = _key(calendar, self._begin), _key(calendar, self._worked)

    def work(self, calendar: Ints, moment: Ints) -> Ints:
        """The working time before each moment."""
        if not self.closes:
            return np.maximum(moment, 0)
        window = self._by_clock.searchsorted(_key(calendar, moment), "right") - 1
        window = np.maximum(window, self._first[calendar])
        within: Ints = np.clip(moment - self._begin[window], 0, self._length[window])
        worked: Ints = self._worked[window]
        return worked + within

    def end(self, calendar: Ints, work: Ints) -> Ints:
        """When each working time, if it is above zero, is over."""
        if not self.closes:
            return work
        window = self._by_work.searchsorted(_key(calendar, work - 1), "right") - 1
        closed: Ints = self._begin[window] - self._worked[window]
        return work + closed


def _key(calendar: Ints, time: Ints) -> Ints:
    return calendar * 2 * NEVER + np.clip(time, 0, NEVER)
