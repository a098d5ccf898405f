"""A machine's working time, counted from the plan's start."""

from collections.abc import Iterable
from typing import Any, NamedTuple, Self

import numpy as np
import numpy.typing as npt

from distsched.model.input.instance import Instance
from distsched.model.ragged import Ints, ints, offsets
from distsched.model.time.calendars import Roster, Rosters, Windows

Times = npt.NDArray[Any]
"""Ticks: integers, or floats where a plan made by hand splits one."""


class WorkingTime(NamedTuple):
    """The calendars of a plan's operations. Rosters 0 always works."""

    calendars: list[Windows]
    until: int
    """How far they reach."""

    @classmethod
    def of(
        cls, instance: Instance, places: Iterable[tuple[str, str]], until: int
    ) -> tuple[Self, Ints]:
        """For some factories' machines, with the number of each one's calendar."""
        calendar = Rosters(instance.plant, instance.clock)
        numbers = {Roster(frozenset(), frozenset(), None): 0}
        which = ints(numbers.setdefault(calendar.rules(*place), len(numbers)) for place in places)
        return cls([calendar.windows(rules, until) for rules in numbers], until), which

    def worked(self, calendar: Ints, time: Times) -> Times:
        """The working time that each calendar has had by each time."""
        worked = time.clip(0)
        for own, (begin, end) in self._groups(calendar):
            window = begin.searchsorted(time[own], "right")
            ahead = np.append(0, end)[window] - time[own].clip(0)
            worked[own] = offsets(end - begin)[window] - ahead.clip(0)
        return worked

    def resumed(self, calendar: Ints, worked: Times) -> Times:
        """The last time at which each calendar has had just that much working time."""
        time = worked.copy()
        for own, (begin, end) in self._groups(calendar):
            before = offsets(end - begin)
            window = (before.searchsorted(worked[own], "right") - 1).clip(0)
            time[own] = np.append(begin, self.until)[window] + worked[own] - before[window]
        return time

    def closed(self, calendar: int) -> Windows:
        begin, end = self.calendars[calendar]
        begin, end = np.append(0, end), np.append(begin, self.until)
        return Windows(begin[begin < end], end[begin < end])

    def _groups(self, calendar: Ints) -> Iterable[tuple[Ints, Windows]]:
        """Each calendar that closes, with its places in `calendar`."""
        if len(self.calendars) == 1:
            return []
        order = np.argsort(calendar, kind="stable")
        groups = np.split(order, calendar[order].searchsorted(range(1, len(self.calendars))))
        return zip(groups[1:], self.calendars[1:], strict=True)
