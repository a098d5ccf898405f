"""Counting in one machine's working time, also before the plan's start."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from dataclasses import replace
from functools import cache
from itertools import accumulate

from distsched.model.arrays.shop_floor import ENDLESS
from distsched.model.clock import DAY
from distsched.model.input.instance import Instance
from distsched.model.input.plant import Closure
from distsched.model.time.calendars import MAX_DAYS, Roster, Rosters


class Hours:
    """A machine's windows of working time."""

    def __init__(self, begins: list[int], ends: list[int]) -> None:
        self._begins, self._ends = begins, ends
        self._before = [0, *accumulate(b - a for a, b in zip(begins, ends, strict=True))]

    def between(self, begin: int, end: int) -> int:
        return max(self._worked(end) - self._worked(begin), 0)

    def span(self, earliest: int, work: int) -> tuple[int, int] | None:
        """The first and last moments of that much work, or None if it does not fit."""
        if not work:
            return earliest, earliest
        worked = self._worked(earliest)
        if worked + work > self._before[-1]:
            return None
        return self._reaching(worked + 1) - 1, self._reaching(worked + work)

    def _worked(self, time: int) -> int:
        opened = bisect_right(self._begins, time)
        return self._before[opened] - max(self._ends[opened - 1] - time, 0) if opened else 0

    def _reaching(self, worked: int) -> int:
        window = bisect_left(self._before, worked) - 1
        return self._begins[window] + worked - self._before[window]


class MachineHours:
    """Each machine's hours, from a tick that may be below zero."""

    def __init__(self, instance: Instance, since: int) -> None:
        self._clock = clock = instance.clock
        self._since = since = min(since, 0)
        self._calendar = Rosters(
            instance.plant, clock and replace(clock, start=clock.moment(since))
        )
        self._rules, self._hours = cache(self._calendar.rules), cache(self._count)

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
        if rules.zone is None:
            return Hours([self._since], [ENDLESS])
        begin, end = self._calendar.windows(rules, MAX_DAYS * DAY - self._since)
        return Hours((begin + self._since).tolist(), (end + self._since).tolist())
