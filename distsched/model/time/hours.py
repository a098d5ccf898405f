"""Counting in one machine's working time, also before the plan's start."""

from collections.abc import Iterable, Set
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from distsched.model.clock import DAY
from distsched.model.input.instance import Instance
from distsched.model.input.resources import Unit
from distsched.model.input.rules import Closure
from distsched.model.time.calendars import MAX_DAYS, Roster, Rosters
from distsched.model.time.working_time import WorkingTime


class Hours(NamedTuple):
    """One machine's working time: calendar 0 of `time`, whose tick 0 is the plan's `since`."""

    time: WorkingTime
    since: int

    def between(self, begin: int, end: int) -> int:
        """The working time from one tick to another."""
        return max(self._worked(end) - self._worked(begin), 0)

    def span(self, earliest: int, work: int, may_pause: bool = True) -> tuple[int, int] | None:
        """The first and last moments of that much work, or None if it does not fit."""
        if not work:
            return earliest, earliest
        worked = self._worked(earliest)
        worked = worked if may_pause else int(self.time.fit(0, worked, work))
        start, end = int(self.time.start(0, worked)), int(self.time.end(0, worked + work))
        return None if end > self.time.calendars.never else (start + self.since, end + self.since)

    def before(self, end: int, work: int) -> int:
        """The first moment from which only that much working time is left until `end`."""
        return int(self.time.end(0, max(self._worked(end) - work, 0))) + self.since

    def _worked(self, time: int) -> int:
        return int(self.time.worked(0, time - self.since))


class MachineHours:
    """The hours of each machine, from the tick `since` or from 0, whichever is earlier.

    A `station` is as in a schedule's row: its number from 1, or None where there is only one.
    """

    def __init__(self, instance: Instance, since: int) -> None:
        self._clock = clock = instance.clock
        self._since = since = min(since, 0)
        self._calendar = Rosters(
            instance.plant, clock and replace(clock, start=clock.moment(since))
        )
        self._rules, self._counted = cache(self._calendar.of), cache(self._count)
        self._of_unit = cache(self._calendar.of_unit)

    def hours(
        self,
        factory: str,
        machine: str,
        station: int | None,
        without: Set[Closure] = frozenset(),
        units: Iterable[Unit] = (),
    ) -> Hours:
        """A station's hours with some `units`, as if none had the closures `without`."""
        rules = self._roster(factory, machine, station, units)
        if without:
            own, *others = (
                each._replace(closures=each.closures - without) for each in (rules, *rules.others)
            )
            rules = own._replace(others=frozenset(others))
        return self._counted(rules)

    def closures(
        self, factory: str, machine: str, station: int | None, units: Iterable[Unit] = ()
    ) -> dict[Closure, range]:
        """The closures of a station and some units, each with its ticks. They name no machine or
        factory."""
        clock, rules = self._clock, self._roster(factory, machine, station, units)
        if clock is None:
            return {}
        closures = rules.closures.union(*(each.closures for each in rules.others))
        return {
            c: range(clock.ticks(c.begin, factory), clock.ticks(c.end, factory)) for c in closures
        }

    def _roster(
        self, factory: str, machine: str, station: int | None, units: Iterable[Unit]
    ) -> Roster:
        rules, own = self._rules(factory, machine, station or 1), list(units)
        return rules.beside(self._of_unit(factory, unit) for unit in own) if own else rules

    def _count(self, rules: Roster) -> Hours:
        calendars = self._calendar.calendars([rules], MAX_DAYS * DAY - self._since)
        return Hours(WorkingTime(calendars), self._since)
