"""When a machine works, counted day by day from the plant's own rows."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from datetime import date, datetime, time, timedelta
from itertools import accumulate

from distsched.model.clock import Clock
from distsched.model.input.plant import Closure, Plant, Shift, by_scope, scopes

Stretch = tuple[int, int]
"""From one moment to another, in seconds since 1970."""


class OpeningHours:
    """When one machine works, given as stretches that are in order and do not overlap."""

    def __init__(self, stretches: list[Stretch]) -> None:
        self._begins = [begin for begin, _ in stretches]
        self._ends = [end for _, end in stretches]
        self._worked = [0, *accumulate(end - begin for begin, end in stretches)]

    def between(self, begin: float, end: float) -> int:
        return self._until(int(end)) - self._until(int(begin))

    def works_from(self, moment: float) -> bool:
        return bisect_right(self._begins, moment) > bisect_right(self._ends, moment)

    def works_until(self, moment: float) -> bool:
        return bisect_left(self._begins, moment) > bisect_left(self._ends, moment)

    def _until(self, moment: int) -> int:
        begun = bisect_right(self._begins, moment)
        return self._worked[begun] - max(self._ends[begun - 1] - moment, 0) if begun else 0


class PlantHours:
    """The opening hours of all machines, from the plan's start to a last moment."""

    def __init__(self, plant: Plant, clock: Clock, last: int) -> None:
        self._clock, self._last = clock, last
        self._shifts, self._closures = by_scope(plant.shifts), by_scope(plant.closures)
        self._counted: dict[object, OpeningHours] = {}

    def of(self, factory: str, machine: str, station: int | None) -> OpeningHours | None:
        """The opening hours of a station, or of one with no number. None if it always works."""
        own = scopes(factory, machine)
        shifts = tuple(shift for scope in own for shift in self._shifts.get(scope, ()))
        covering = (closure for scope in own for closure in self._closures.get(scope, ()))
        closures = tuple(closure for closure in covering if closure.station in (None, station))
        if not (shifts or closures):
            return None
        key = self._clock.zone_of(factory), shifts, closures
        if key not in self._counted:
            self._counted[key] = self._count(factory, shifts, closures)
        return self._counted[key]

    def _count(
        self, factory: str, shifts: tuple[Shift, ...], closures: tuple[Closure, ...]
    ) -> OpeningHours:
        def seconds(moment: datetime) -> int:
            return self._clock.origin + self._clock.ticks(moment, factory)

        first, last = self._clock.origin, self._last + 1
        opened = [(first, last)]
        if shifts:
            days = (self._clock.moment(t - first, factory).date() for t in (first, last))
            opened = [(seconds(a), seconds(b)) for a, b in _by_day(shifts, *days)]
        closed = [(seconds(closure.begin), seconds(closure.end)) for closure in closures]
        return OpeningHours(list(_open_stretches(opened, [*closed, (-(2**62), first)])))


def _by_day(
    shifts: Sequence[Shift], first: date, last: date
) -> Iterator[tuple[datetime, datetime]]:
    """Each time that a shift is worked, by the wall clock. A night shift may begin a day before."""
    worked = [(shift.days, shift) for shift in shifts if isinstance(shift.days, date)]
    weekly = [(shift.days, shift) for shift in shifts if not isinstance(shift.days, date)]
    for day in (first + timedelta(number) for number in range(-2, (last - first).days + 1)):
        valid = [(days, shift) for days, shift in weekly if shift.first <= day <= shift.last]
        own = [(days, shift) for days, shift in valid if shift.machine is not None]
        factory = [(days, shift) for days, shift in valid if shift.factory is not None]
        worked += [(day, shift) for days, shift in own or factory or valid if day.weekday() in days]
    for day, shift in worked:
        midnight = datetime.combine(day, time())
        yield midnight + timedelta(seconds=shift.begin), midnight + timedelta(seconds=shift.end)


def _open_stretches(opened: list[Stretch], closed: list[Stretch]) -> Iterator[Stretch]:
    """Walk through time, counting the shifts and the closures that are in force."""
    events = [(t, by, 0) for a, b in opened if a < b for t, by in ((a, 1), (b, -1))]
    events += [(t, 0, by) for a, b in closed if a < b for t, by in ((a, 1), (b, -1))]
    shifts = closures = since = 0
    for moment, more_shifts, more_closures in sorted(events):
        if shifts and not closures and moment > since:
            yield since, moment
        shifts, closures, since = shifts + more_shifts, closures + more_closures, moment
