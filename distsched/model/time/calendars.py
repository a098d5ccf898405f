"""From shifts and closures to each machine's windows of working time."""

from collections.abc import Sequence
from datetime import date, datetime, timedelta, tzinfo
from functools import cache
from typing import NamedTuple

import numpy as np

from distsched.model.clock import DAY, Clock
from distsched.model.input.plant import Closure, Plant, Shift, by_scope, scopes
from distsched.model.ragged import Ints, ints

MAX_DAYS = 3_660
"""How far from the start calendars reach."""
NEVER = 2**32
"""Work that finds no working time is put after this tick, so that a search can still mend it."""


class Windows(NamedTuple):
    """Stretches of time, in order and apart."""

    begin: Ints
    end: Ints


class Roster(NamedTuple):
    """All that decides one machine's working time. Machines with equal rules share a calendar."""

    shifts: frozenset[Shift]
    closures: frozenset[Closure]
    zone: tzinfo | None


class Rosters:
    """The working times of a plant's machines."""

    def __init__(self, plant: Plant, clock: Clock | None) -> None:
        self._clock = clock
        self._shifts, self._closures = by_scope(plant.shifts), by_scope(plant.closures)

    def rules(self, factory: str, machine: str) -> Roster:
        own = scopes(factory, machine)
        shifts = [shift for scope in own for shift in self._shifts.get(scope, ())]
        weekly = [shift for shift in shifts if not isinstance(shift.days, date)]
        nearest = max(map(_exactness, weekly), default=0)
        kept = (s for s in shifts if isinstance(s.days, date) or _exactness(s) == nearest)
        closures = (closure for scope in own for closure in self._closures.get(scope, ()))
        rules = Roster(
            frozenset(shift._replace(factory=None, machine=None) for shift in kept),
            frozenset(closure._replace(factory=None, machine=None) for closure in closures),
            None,
        )
        if self._clock and (rules.shifts or rules.closures):
            return rules._replace(zone=self._clock.zone_of(factory))
        return rules

    def windows(self, rules: Roster, until: int) -> Windows:
        """The working time from tick 0 to `until`."""
        working = Windows(ints([0]), ints([until]))
        if not (self._clock and rules.zone):
            return working
        clock = Clock(self._clock.start, self._clock.zone, {"here": rules.zone})
        if rules.shifts:
            working = _shift_windows(list(rules.shifts), clock, until)
        closed = Windows(
            ints([-NEVER, until, *(clock.ticks(each.begin, "here") for each in rules.closures)]),
            ints([0, 2**62, *(clock.ticks(each.end, "here") for each in rules.closures)]),
        )
        return _without(working, closed)


def _exactness(shift: Shift) -> int:
    return 2 if shift.machine is not None else int(shift.factory is not None)


def _shift_windows(shifts: Sequence[Shift], clock: Clock, until: int) -> Windows:
    """They may overlap, and reach past the start and `until`."""
    first, count = clock.moment(0, "here").date() - timedelta(2), until // DAY + 5
    weekday = (first.weekday() + np.arange(count)) % 7
    begins, ends = [], []
    for shift in shifts:
        if isinstance(shift.days, date):
            days = ints([(shift.days - first).days])
            days = days[(days >= 0) & (days < count)]
        else:
            days = np.flatnonzero(np.isin(weekday, list(shift.days)))
        begins.append(days * DAY + shift.begin)
        ends.append(days * DAY + shift.end)
    midnight = datetime.combine(first, datetime.min.time())
    begin, end = (_by_wall_clock(clock, midnight, np.concatenate(own)) for own in (begins, ends))
    return Windows(begin, end)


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
    here = first.replace(tzinfo=zone)
    return ints(int((here + timedelta(day)).timestamp()) for day in range(days))


def _without(working: Windows, closed: Windows) -> Windows:
    """The time that lies in some window of `working`, and in none of `closed`."""
    edges = np.unique(np.concatenate([*working, *closed]))

    def covered(windows: Windows) -> np.ndarray:
        begin, end = (np.sort(times[windows.end > windows.begin]) for times in windows)
        return begin.searchsorted(edges, "right") > end.searchsorted(edges, "right")

    changes = np.diff((covered(working) & ~covered(closed)).astype(np.int8), prepend=0)
    return Windows(edges[changes > 0], edges[changes < 0])
