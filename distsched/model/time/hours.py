"""Counting in one machine's working time, also before the plan's start."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from distsched.model.clock import DAY
from distsched.model.input.instance import Instance
from distsched.model.input.plant import Closure
from distsched.model.time.calendars import MAX_DAYS, Roster, Rosters
from distsched.model.time.working_time import WorkingTime


class Hours(NamedTuple):
    """One machine's calendar, which is number 0 in `time`. That counts from the tick `since`."""

    time: WorkingTime
    since: int

    def between(self, begin: int, end: int) -> int:
        """The working time from one tick to another."""
        return max(self._worked(end) - self._worked(begin), 0)

    def span(self, earliest: int, work: int) -> tuple[int, int] | None:
        """The first and last moments of that much work, or None if it does not fit."""
        if not work:
            return earliest, earliest
        worked = self._worked(earliest)
        start, end = int(self.time.start(0, worked)), int(self.time.end(0, worked + work))
        return None if end > self.time.calendars.never else (start + self.since, end + self.since)

    def _worked(self, time: int) -> int:
        return int(self.time.worked(0, time - self.since))


class MachineHours:
    """Each machine's hours, from a tick that may be below zero."""

    def __init__(self, instance: Instance, since: int) -> None:
        self._clock = clock = instance.clock
        self._since = since = min(since, 0)
        self._calendar = Rosters(
            instance.plant, clock and replace(clock, start=clock.moment(since))
        )
        self._rules, self._hours = cache(self._calendar.of), cache(self._count)

    def hours(self, factory: str, machine: str, without: Iterable[Closure] = ()) -> Hours:
        rules = self._rules(factory, machine)
        return self._hours(rules._replace(closures=rules.closures.difference(without)))

    def closures(self, factory: str, machine: str) -> dict[Closure, range]:
        """Each with its ticks. They do not name their machine or factory."""
        clock, closures = self._clock, self._rules(factory, machine).closures
        if clock is None:
            return {}
        return {
            c: range(clock.ticks(c.begin, factory), clock.ticks(c.end, factory)) for c in closures
        }

    def _count(self, rules: Roster) -> Hours:
        calendars = self._calendar.calendars([rules], MAX_DAYS * DAY - self._since)
        return Hours(WorkingTime(calendars), self._since)
