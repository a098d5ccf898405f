"""From shifts and closures to each machine's windows of working time."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime, timedelta, tzinfo
from functools import cache
from typing import NamedTuple

import numpy as np

from distsched.model.clock import DAY, WEEK, Clock
from distsched.model.errors import check_limit
from distsched.model.input.plant import Plant
from distsched.model.input.resources import Unit
from distsched.model.input.rules import UNLIMITED, Closure, Shift, by_scope, scopes
from distsched.model.ragged import Ints, ints, join

MAX_DAYS = 3_660
"""How far from the start calendars reach."""
MAX_WINDOWS = 20_000_000
ENDLESS = 2**62
"""Later than any time in a plan."""
NEVER = 2**32
"""Work that finds no working time is put after this tick, so that a search can still mend it."""


class Windows(NamedTuple):
    """Stretches of time, as the ticks at which each begins and ends."""

    begin: Ints
    end: Ints


class Calendars(NamedTuple):
    """A ragged table with a row per calendar, and a list of its windows of working time.

    The last window is endless. It begins at `NEVER`, unless the calendar always works.
    """

    first: Ints
    begin: Ints
    end: Ints

    @property
    def closes(self) -> bool:
        """Whether any calendar ever stops working."""
        return bool((self.begin == NEVER).any())

    @property
    def never(self) -> int:
        """The tick after which a delivery counts as having found no working time."""
        return NEVER if self.closes else ENDLESS


class Roster(NamedTuple):
    """All that decides one machine's or station's working time. Equal rosters share a calendar."""

    shifts: frozenset[Shift] = frozenset()
    closures: frozenset[Closure] = frozenset()
    zone: tzinfo | None = None
    """The time zone of its wall clock. None if it always works."""
    unit: int = 0
    """For a resource whose shifts say how many units work, the unit's number."""
    others: frozenset["Roster"] = frozenset()
    """Those that must be at work too."""

    def beside(self, units: Iterable["Roster"]) -> "Roster":
        """The roster of a step on this station that holds units with those rosters."""
        others = frozenset(each for each in units if each.zone)
        zone = next((each.zone for each in others), self.zone)
        return self._replace(zone=zone, others=self.others | others)

    @property
    def last_day(self) -> date:
        """The last date on which a shift is valid."""
        days = (each.days if isinstance(each.days, date) else each.last for each in self.shifts)
        return max(days, default=date.max)


class Rosters:
    """Works out the rosters of a plant's machines, and their windows of working time."""

    def __init__(self, plant: Plant, clock: Clock | None) -> None:
        self._plant, self._clock = plant, clock
        self._shifts, self._closures = by_scope(plant.shifts), by_scope(plant.closures)
        self._resources = cache(plant.resources_in)

    def of(self, factory: str, machine: str, station: int | None = None) -> Roster:
        """A machine's roster: its weekly shifts, and all overtime and closures that cover it.

        With a `station`, from 1, it has that one's own closures too.
        """
        own = scopes(factory, machine)
        stations = {None, station} & {None, *self._closed_stations(factory, machine)}
        shifts = [shift for scope in own for shift in self._shifts.get(scope, ())]
        weekly = [shift for shift in shifts if not isinstance(shift.days, date)]
        kept = [*_most_exact(weekly), *(shift for shift in shifts if isinstance(shift.days, date))]
        closures = (closure for scope in own for closure in self._closures.get(scope, ()))
        closures = (closure for closure in closures if closure.station in stations)
        roster = Roster(
            frozenset(shift._replace(factory=None, machine=None) for shift in kept),
            frozenset(closure._replace(factory=None, machine=None) for closure in closures),
        )
        if self._clock and (roster.shifts or roster.closures):
            return roster._replace(zone=self._clock.zone_of(factory))
        return roster

    def of_unit(self, factory: str, unit: Unit) -> Roster:
        """A person's or a tool's roster. With no weekly shifts, only its closures stop it."""
        resource = self._resources(factory).get(unit.resource)
        if not (resource and self._clock):
            return Roster()
        shifts = [shift for shift in resource.shifts if shift.factory in (None, factory)]
        weekly = _most_exact([shift for shift in shifts if not isinstance(shift.days, date)])
        dated = (shift for shift in shifts if weekly and isinstance(shift.days, date))
        closures = frozenset(
            each._replace(factory=None, station=None)
            for each in resource.closures
            if each.factory in (None, factory) and each.station in (None, unit.number)
        )
        return Roster(
            frozenset(_added([shift._replace(factory=None) for shift in (*weekly, *dated)])),
            closures,
            self._clock.zone_of(factory) if weekly or closures else None,
            unit.number * any(shift.units is not None for shift in shifts),
        )

    def of_stations(self, factory: str, machine: str, count: int) -> list[Roster]:
        """The rosters of a machine's `count` stations."""
        whole, closed = self.of(factory, machine), self._closed_stations(factory, machine)
        return [self.of(factory, machine, s) if s in closed else whole for s in range(1, count + 1)]

    def _closed_stations(self, factory: str, machine: str) -> set[int]:
        """Those with closures of their own. An unlimited machine's stations have no numbers."""
        own = (each for scope in scopes(factory, machine) for each in self._closures.get(scope, ()))
        closed = {each.station for each in own if each.station}
        is_numbered = closed and self._plant.machine(factory, machine).stations != UNLIMITED
        return closed if is_numbered else set()

    def windows(self, roster: Roster, until: int) -> Windows:
        """The working time from tick 0 to `until`."""
        working = Windows(ints([0]), ints([until]))
        if not (self._clock and roster.zone):
            return working
        clock = Clock(self._clock.start, self._clock.zone, {"here": roster.zone})
        if roster.shifts:
            working = _shift_windows(list(roster.shifts), clock, until, roster.unit)
        closed = Windows(
            ints([-NEVER, until, *(clock.ticks(each.begin, "here") for each in roster.closures)]),
            ints([0, ENDLESS, *(clock.ticks(each.end, "here") for each in roster.closures)]),
        )
        working = _without(working, closed)
        for other in roster.others:
            working = _without(working, _without(working, self.windows(other, until)))
        return working

    def calendars(self, rosters: Iterable[Roster], until: int) -> Calendars:
        """A calendar for each roster. One that closes has no working time after `until`."""
        rows, windows = [], 0
        for roster in rosters:
            begin, end = ints([0]), ints([ENDLESS])
            if roster.zone:
                begin, end = self.windows(roster, until)
                begin, end = np.append(begin, NEVER), np.append(end, ENDLESS)
            rows.append(Calendars(ints([0, len(begin)]), begin, end))
            check_limit(windows := windows + len(begin), MAX_WINDOWS, "stretches of working time")
        return join(rows)

    def weekly_work(self, roster: Roster) -> int:
        """The working time in a plain week, once all shifts that begin or end have done so."""
        weekly = frozenset(
            shift._replace(first=date.min)
            for shift in roster.shifts
            if isinstance(shift.days, frozenset) and shift.last == date.max
        )
        if roster.shifts and not weekly:
            return 0
        begin, end = self.windows(Roster(weekly, zone=roster.zone), WEEK)
        return int((end - begin).sum())


def _most_exact(weekly: Sequence[Shift]) -> list[Shift]:
    """On the dates on which they hold, a machine's shifts replace its factory's, and so on up."""
    kept: list[Shift] = []
    for exactness in (2, 1, 0):
        shifts = [shift for shift in weekly if _exactness(shift) == exactness]
        for dates in {(shift.first, shift.last) for shift in kept}:
            shifts = [part for shift in shifts for part in shift.outside(*dates)]
        kept += shifts
    return kept


def _exactness(shift: Shift) -> int:
    return 2 if shift.machine is not None else int(shift.factory is not None)


def _added(shifts: Sequence[Shift]) -> Iterator[Shift]:
    """The shifts, with one for all that are equal, since the counts of their units add up."""
    for shift, count in Counter(shifts).items():
        yield shift._replace(units=shift.units and shift.units * count)


def _shift_windows(shifts: Sequence[Shift], clock: Clock, until: int, unit: int) -> Windows:
    """Each time that a shift is worked, or for a `unit`, that the shifts' counts reach its number.

    Windows may overlap, and pass the start and `until`.
    """
    first, count = clock.moment(0, "here").date() - timedelta(2), until // DAY + 5
    weekday = (first.weekday() + np.arange(count)) % 7
    begins, ends = [], []
    for shift in shifts:
        if isinstance(shift.days, date):
            days = ints([(shift.days - first).days])
            days = days[(days >= 0) & (days < count)]
        else:
            days = np.flatnonzero(np.isin(weekday, list(shift.days)))
            days = days[(days >= (shift.first - first).days) & (days <= (shift.last - first).days)]
        begins.append(days * DAY + shift.begin)
        ends.append(days * DAY + shift.end)
    midnight = datetime.combine(first, datetime.min.time())
    begin, end = (_by_wall_clock(clock, midnight, np.concatenate(own)) for own in (begins, ends))
    if not unit:
        return Windows(begin, end)
    units = ints(unit if shift.units is None else shift.units for shift in shifts)
    units = units.repeat(list(map(len, begins)))
    edges, which = np.unique([*begin, *end], return_inverse=True)
    at_work = np.bincount(which, [*units, *-units]).cumsum()[:-1] >= unit
    return Windows(edges[:-1][at_work], edges[1:][at_work])


def _by_wall_clock(clock: Clock, midnight: datetime, seconds: Ints) -> Ints:
    """The ticks at which a wall clock shows so many seconds after `midnight`."""
    day = seconds // DAY
    midnights = _midnights(clock.zone_of("here"), midnight, int(day.max(initial=0)) // 64 * 64 + 65)
    ticks = midnights[day] + seconds % DAY - clock.origin
    for index in np.flatnonzero(np.diff(midnights)[day] != DAY):  # the clocks change on these days
        ticks[index] = clock.ticks(midnight + timedelta(seconds=int(seconds[index])), "here")
    return ticks


@cache
def _midnights(zone: tzinfo, first: datetime, days: int) -> Ints:
    """The seconds since 1970 at which each of so many days begins."""
    here = first.replace(tzinfo=zone)
    return ints(int((here + timedelta(day)).timestamp()) for day in range(days))


def _without(working: Windows, closed: Windows) -> Windows:
    """The time that lies in some window of `working`, and in none of `closed`."""
    edges = np.sort(np.concatenate([*working, *closed]))

    def covered(windows: Windows) -> np.ndarray:
        begin, end = (np.sort(times[windows.end > windows.begin]) for times in windows)
        return begin.searchsorted(edges, "right") > end.searchsorted(edges, "right")

    changes = np.diff((covered(working) & ~covered(closed)).astype(np.int8), prepend=0)
    return Windows(edges[changes > 0], edges[changes < 0])
