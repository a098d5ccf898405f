"""Where overtime fits between a machine's shifts."""

from collections.abc import Iterable
from datetime import datetime, timedelta
from typing import NamedTuple

from distsched.model.clock import WEEK
from distsched.model.input.instance import Instance
from distsched.model.time.calendars import Roster, Rosters

LONGER, SHIFT = timedelta(hours=2), timedelta(hours=8)
"""By how much a day is lengthened, and how long a free day's shift is."""
MINUTE, ONE_DAY = timedelta(minutes=1), timedelta(days=1)


class WallSpan(NamedTuple):
    """A stretch of time by the factory's wall clock."""

    begin: datetime
    end: datetime


class Pauses:
    """The times between a machine's shifts. One that has no shifts has none: it always works."""

    def __init__(self, instance: Instance, factory: str, machine: str, span: range) -> None:
        """Overtime must begin within `span`, whose ticks reach from now to the plan's end."""
        rosters = Rosters(instance.plant, instance.clock)
        roster, clock = rosters.of(factory, machine), instance.clock
        self._pauses: list[WallSpan] = []
        if not (clock and roster.shifts):
            return

        def wall(tick: int) -> datetime:
            return clock.moment(tick, factory).replace(tzinfo=None)

        def working(own: Roster) -> list[WallSpan]:
            windows = rosters.windows(own, span.stop + WEEK)
            return [WallSpan(*map(wall, each)) for each in zip(*windows, strict=True)]

        shifts = working(roster._replace(closures=frozenset()))
        ends = [wall(0), *(each.end for each in shifts)]
        begins = [*(each.begin for each in shifts), wall(span.stop + WEEK)]
        self._pauses = list(map(WallSpan, ends, begins))
        self._open = working(roster._replace(shifts=frozenset()))
        """When no closure holds. A closure would win over overtime."""
        self._span = WallSpan(wall(span.start), wall(span.stop))

    def longer_days(self) -> list[WallSpan]:
        """The first hours of the longest pause that begins on each day, unless that is short."""
        by_length = sorted(self._pauses[1:], key=lambda each: each.end - each.begin)
        longest = {each.begin.date(): each for each in by_length}.values()
        return self._usable(WallSpan(b, b + LONGER) for b, e in sorted(longest) if b + LONGER <= e)

    def free_days(self) -> list[WallSpan]:
        """A shift in each pause of a day or more, at the time of day at which work resumes."""
        begins = ((end - (end - begin) // ONE_DAY * ONE_DAY, end) for begin, end in self._pauses)
        return self._usable(WallSpan(begin, begin + SHIFT) for begin, end in begins if begin < end)

    def _usable(self, times: Iterable[WallSpan]) -> list[WallSpan]:
        """In whole minutes, and without what is past, after the plan's end or wholly closed."""
        ahead = (WallSpan(_minute(max(b, self._span.begin)), _minute(e)) for b, e in times)
        return [
            each
            for each in ahead
            if each.begin < min(each.end, self._span.end)
            and any(begin < each.end and each.begin < end for begin, end in self._open)
        ]


def _minute(moment: datetime) -> datetime:
    """The next whole minute, from that moment on."""
    return moment + (datetime.min - moment) % MINUTE
