"""The search's calendars and the checker's, against counting minute by minute."""

from datetime import UTC, date, datetime, time, timedelta
from itertools import product
from zoneinfo import ZoneInfo

import numpy as np
import pytest

from distsched.model.arrays.shop_floor import shop_floor
from distsched.model.checker.working_time import PlantHours
from distsched.model.clock import DAY, Clock
from distsched.model.errors import InputError
from distsched.model.input.instance import Instance
from distsched.model.input.jobs import Route
from distsched.model.input.plant import Plant
from distsched.model.input.rules import Shift
from distsched.model.plan.row import Row
from distsched.model.time.calendars import Rosters
from tests.random_plants import random_plant

DAYS = 9
MINUTES = np.arange(DAYS * 24 * 60) * 60


def shown(wall, zone):
    """The first second since 1970 at which the clocks show this time or a later one."""
    while datetime.fromtimestamp(wall.replace(tzinfo=zone).timestamp(), zone).hour != wall.hour:
        wall += timedelta(minutes=1)
    return wall.replace(tzinfo=zone).timestamp()


def working_minutes(instance, factory, machine, station):
    """For each minute from the start, whether the machine's station works."""
    clock, plant = instance.clock, instance.plant
    start = clock.start.replace(tzinfo=clock.zone or UTC).timestamp()

    def during(begin, end):
        zone = clock.zones.get(factory, clock.zone or UTC)
        begin, end = (shown(wall, zone) - start for wall in (begin, end))
        return (begin <= MINUTES) & (end > MINUTES)

    def covers(rule):
        return rule.factory in (None, factory) and rule.machine in (None, machine)

    shifts = list(filter(covers, plant.shifts))
    overtime = [shift for shift in shifts if isinstance(shift.days, date)]
    weekly = [shift for shift in shifts if shift not in overtime]
    works = np.full(len(MINUTES), not shifts)
    for day in (clock.start.date() + timedelta(number) for number in range(-3, DAYS + 2)):
        valid = [s for s in weekly if s.first <= day <= s.last]
        valid = [s for s in valid if s.machine] or [s for s in valid if s.factory] or valid
        today = [s for s in valid if day.weekday() in s.days]
        for shift in today + [s for s in overtime if s.days == day]:
            midnight = datetime.combine(day, time())
            works |= during(*(midnight + timedelta(seconds=s) for s in (shift.begin, shift.end)))
    for closure in filter(covers, plant.closures):
        if closure.station in (None, station):
            works &= ~during(closure.begin, closure.end)
    return works


def machines(seeds):
    for seed in seeds:
        instance = random_plant(seed, dated=True, held_up=seed % 3 == 0)
        for centre in product(instance.factories, instance.machines):
            place = *centre, instance.plant.machine(*centre).stations or None
            yield instance, place, working_minutes(instance, *place)


def test_windows_hold_exactly_the_working_minutes():
    for instance, place, works in machines(range(150)):
        calendar = Rosters(instance.plant, instance.clock)
        begin, end = calendar.windows(calendar.of(*place), len(MINUTES) * 60)
        changes = np.flatnonzero(np.diff(works, prepend=False, append=False)) * 60
        assert (begin.tolist(), end.tolist()) == (changes[::2].tolist(), changes[1::2].tolist())


def test_the_checker_counts_exactly_the_working_minutes():
    for instance, (factory, machine, station), works in machines(range(60)):
        zero, row = instance.clock.origin, Row("A", 1, factory, machine, 0, 0, station)
        calendar = PlantHours(instance.plant, instance.clock, zero + len(works) * 60).of(row)
        if calendar is None:
            assert works.all()
            continue
        worked = np.cumsum(works) * 60
        for minute in range(30, len(works), 90):
            moment = zero + minute * 60
            assert calendar.between(zero, moment) == worked[minute - 1]
            assert calendar.works_from(moment) == works[minute]
            assert calendar.works_until(moment) == works[minute - 1]


@pytest.mark.parametrize("fold", [0, 1])
@pytest.mark.parametrize(
    ("zone", "skipped", "change"),
    [
        ("Europe/Vienna", datetime(2027, 3, 28, 2, 30), datetime(2027, 3, 28, 1)),
        ("America/Chicago", datetime(2027, 3, 14, 2, 59), datetime(2027, 3, 14, 8)),
        ("Australia/Lord_Howe", datetime(2027, 10, 3, 2, 10), datetime(2027, 10, 2, 15, 30)),
    ],
)
def test_a_time_that_the_clocks_skip_is_the_moment_of_the_change(zone, skipped, change, fold):
    clock = Clock(change.replace(tzinfo=UTC), ZoneInfo(zone))
    assert clock.ticks(skipped.replace(fold=fold)) == 0


@pytest.mark.parametrize(
    "shifts",
    [
        [Shift(frozenset(range(7)), 0, DAY, first=date(2028, 1, 1))],
        [Shift(frozenset(range(7)), 0, DAY, last=date(2027, 1, 1)), Shift(frozenset({0}), 0, 3600)],
        [
            Shift(frozenset(range(7)), 0, DAY),
            Shift(frozenset(), 0, DAY, "Saw", last=date(2028, 1, 1)),
        ],
    ],
)
def test_calendars_reach_as_far_as_the_work_where_shifts_begin_late_or_end_early(shifts):
    job = Route("A", [1], ["Saw"], [3 * DAY])
    instance = Instance.of([job], plant=Plant(shifts=shifts), clock=Clock(datetime(2027, 1, 1)))
    _, begin, end = shop_floor(instance.with_factories(1))[1]
    assert (end - begin)[:-1].sum() >= 3 * DAY


@pytest.mark.parametrize(("release", "duration"), [(40_000 * DAY, 1), (0, 40_000 * DAY)])
def test_a_job_that_would_end_after_a_century_is_refused(release, duration):
    job = Route("A", [1], ["Saw"], [duration], None, release)
    with pytest.raises(InputError, match='"A" would end over 99 years'):
        shop_floor(Instance.of([job], clock=Clock(datetime(2027, 1, 1))).with_factories(1))
