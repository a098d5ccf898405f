"""When machines, people and tools work, counted day by day from the plant's own rows."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from datetime import date, datetime, time, timedelta
from functools import cache
from itertools import accumulate
from math import inf

from distsched.model.clock import Clock
from distsched.model.input.plant import Plant
from distsched.model.input.resources import Unit
from distsched.model.input.rules import UNLIMITED, Closure, Shift, by_scope, scopes
from distsched.model.plan.schedule import Row

Stretch = tuple[int, int]
"""From one moment to another, in seconds since 1970."""
Cover = tuple[int, int, int]
"""A stretch, and how many are at work in it."""


class OpeningHours:
    """When one step can work, given as stretches that are in order and do not overlap."""

    def __init__(self, stretches: list[Stretch]) -> None:
        self.stretches = stretches
        self._begins = [begin for begin, _ in stretches]
        self._ends = [end for _, end in stretches]
        self._worked = [0, *accumulate(end - begin for begin, end in stretches)]

    def between(self, begin: float, end: float) -> int:
        return self._until(int(end)) - self._until(int(begin))

    def works_from(self, moment: float) -> bool:
        return bisect_right(self._begins, moment) > bisect_right(self._ends, moment)

    def works_until(self, moment: float) -> bool:
        return bisect_left(self._begins, moment) > bisect_left(self._ends, moment)

    def after(self, moment: float, work: float) -> float:
        """When so much work is over that begins no sooner than a moment: never, if not counted."""
        worked = self._until(int(moment)) + work
        at = bisect_left(self._worked, worked, 1)
        return self._ends[at - 1] - (self._worked[at] - worked) if self._ends[at - 1 : at] else inf

    def next_stop(self, moment: float) -> int:
        ends = self._ends[bisect_right(self._ends, moment) :]
        return next(end for end in ends if not self.works_from(end))

    def _until(self, moment: int) -> int:
        begun = bisect_right(self._begins, moment)
        return self._worked[begun] - max(self._ends[begun - 1] - moment, 0) if begun else 0


class PlantHours:
    """The opening hours of all stations and units, from the plan's start to a last moment."""

    def __init__(self, plant: Plant, clock: Clock | None, last: int) -> None:
        self._plant, self._clock, self._last = plant, clock, last
        self._shifts, self._closures = by_scope(plant.shifts), by_scope(plant.closures)
        self._counted: dict[object, OpeningHours] = {}
        self._joint, self._shared = cache(self._of_team), cache(_shared)
        self._station, self._unit = cache(self._of_station), cache(self._of_unit)

    def of(self, row: Row, units: tuple[Unit, ...] = ()) -> OpeningHours | None:
        """When a row's station and these units are all at work. None if they always are."""
        return self._joint(row.factory, row.machine, row.station, units) if self._clock else None

    def _of_team(
        self, factory: str, machine: str, station: int | None, units: tuple[Unit, ...]
    ) -> OpeningHours | None:
        own = self._station(factory, machine, station), *(self._unit(factory, u) for u in units)
        return self._shared(frozenset(filter(None, own)))

    def _of_station(self, factory: str, machine: str, station: int | None) -> OpeningHours | None:
        is_numbered = self._plant.machine(factory, machine).stations != UNLIMITED
        own, number = scopes(factory, machine), (station or 1) if is_numbered else None
        shifts = tuple(shift for scope in own for shift in self._shifts.get(scope, ()))
        covering = (closure for scope in own for closure in self._closures.get(scope, ()))
        return self._count(
            factory, shifts, tuple(c for c in covering if c.station in (None, number))
        )

    def _of_unit(self, factory: str, unit: Unit) -> OpeningHours | None:
        """With no weekly shifts it is always at work, so overtime adds nothing."""
        resource = self._plant.resources_in(factory)[unit.resource]
        shifts = tuple(shift for shift in resource.shifts if shift.factory in (None, factory))
        if all(isinstance(shift.days, date) for shift in shifts):
            shifts = ()
        covering = (closure for closure in resource.closures if closure.factory in (None, factory))
        closures = tuple(closure for closure in covering if closure.station in (None, unit.number))
        return self._count(factory, shifts, closures, unit.number)

    def _count(
        self, factory: str, shifts: tuple[Shift, ...], closures: tuple[Closure, ...], least: int = 1
    ) -> OpeningHours | None:
        """The time outside the closures in which the shifts have at `least` so many at work."""
        if not ((clock := self._clock) and (shifts or closures)):
            return None
        key = clock.zone_of(factory), shifts, closures, least
        if key in self._counted:
            return self._counted[key]

        def seconds(moment: datetime) -> int:
            return clock.origin + clock.ticks(moment, factory)

        first, last = clock.origin, self._last + 1
        opened = [(first, last, least)]
        if shifts:
            days = (clock.moment(t - first, factory).date() for t in (first, last))
            worked = _by_day(shifts, *days)
            opened = [(seconds(a), seconds(b), least if n is None else n) for a, b, n in worked]
        closed = [(-(2**62), first), *((seconds(c.begin), seconds(c.end)) for c in closures)]
        self._counted[key] = OpeningHours(list(_open_stretches(opened, closed, least)))
        return self._counted[key]


def _shared(hours: frozenset[OpeningHours]) -> OpeningHours | None:
    if len(hours) < 2:
        return next(iter(hours), None)
    opened = [(begin, end, 1) for each in hours for begin, end in each.stretches]
    return OpeningHours(list(_open_stretches(opened, [], len(hours))))


def _by_day(
    shifts: Sequence[Shift], first: date, last: date
) -> Iterator[tuple[datetime, datetime, int | None]]:
    """Each time that a shift is worked, by the wall clock, with its count of units.

    A night shift may begin a day before.
    """
    worked = [(shift.days, shift) for shift in shifts if isinstance(shift.days, date)]
    weekly = [(shift.days, shift) for shift in shifts if not isinstance(shift.days, date)]
    for day in (first + timedelta(number) for number in range(-2, (last - first).days + 1)):
        valid = [(days, shift) for days, shift in weekly if shift.first <= day <= shift.last]
        own = [(days, shift) for days, shift in valid if shift.machine is not None]
        factory = [(days, shift) for days, shift in valid if shift.factory is not None]
        worked += [(day, shift) for days, shift in own or factory or valid if day.weekday() in days]
    for day, shift in worked:
        midnight = datetime.combine(day, time())
        begin, end = (midnight + timedelta(seconds=each) for each in (shift.begin, shift.end))
        yield begin, end, shift.units


def _open_stretches(opened: list[Cover], closed: list[Stretch], least: int) -> Iterator[Stretch]:
    """Walk through time, counting those at work and the closures that are in force."""
    events = [(t, by, 0) for a, b, n in opened if a < b for t, by in ((a, n), (b, -n))]
    events += [(t, 0, by) for a, b in closed if a < b for t, by in ((a, 1), (b, -1))]
    shifts = closures = since = 0
    for moment, more_shifts, more_closures in sorted(events):
        if shifts >= least and not closures and moment > since:
            yield since, moment
        shifts, closures, since = shifts + more_shifts, closures + more_closures, moment
