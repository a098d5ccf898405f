"""The search's calendars and the checker's, against counting minute by minute."""

from datetime import UTC, date, datetime, time, timedelta
from itertools import product

import numpy as np

from distsched.model.checker.working_time import PlantHours
from distsched.model.time.calendars import Rosters
from tests.random_plants import random_plant

DAYS = 9
MINUTES = np.arange(DAYS * 24 * 60) * 60


def working_minutes(instance, factory, machine):
    """For each minute from the start, whether the machine works."""
    clock, plant = instance.clock, instance.plant
    start = clock.start.replace(tzinfo=clock.zone or UTC).timestamp()

    def during(begin, end):
        zone = clock.zones.get(factory, clock.zone or UTC)
        begin, end = (wall.replace(tzinfo=zone).timestamp() - start for wall in (begin, end))
        return (begin <= MINUTES) & (end > MINUTES)

    def covers(rule):
        return rule.factory in (None, factory) and rule.machine in (None, machine)

    shifts = list(filter(covers, plant.shifts))
    overtime = [shift for shift in shifts if isinstance(shift.days, date)]
    weekly = [shift for shift in shifts if shift not in overtime]
    weekly = [s for s in weekly if s.machine] or [s for s in weekly if s.factory] or weekly
    works = np.full(len(MINUTES), not shifts)
    for day in (clock.start.date() + timedelta(number) for number in range(-3, DAYS + 2)):
        today = [s for s in weekly if day.weekday() in s.days]
        for shift in today + [s for s in overtime if s.days == day]:
            midnight = datetime.combine(day, time())
            works |= during(*(midnight + timedelta(seconds=s) for s in (shift.begin, shift.end)))
    for closure in filter(covers, plant.closures):
        works &= ~during(closure.begin, closure.end)
    return works


def machines(seeds):
    for seed in seeds:
        instance = random_plant(seed, dated=True)
        for place in product(instance.factories, instance.machines):
            yield instance, place, working_minutes(instance, *place)


def test_windows_hold_exactly_the_working_minutes():
    for instance, place, works in machines(range(150)):
        calendar = Rosters(instance.plant, instance.clock)
        begin, end = calendar.windows(calendar.of(*place), len(MINUTES) * 60)
        changes = np.flatnonzero(np.diff(works, prepend=False, append=False)) * 60
        assert (begin.tolist(), end.tolist()) == (changes[::2].tolist(), changes[1::2].tolist())


def test_the_checker_counts_exactly_the_working_minutes():
    for instance, place, works in machines(range(60)):
        zero = instance.clock.origin
        calendar = PlantHours(instance.plant, instance.clock, zero + len(works) * 60).of(*place)
        if calendar is None:
            assert works.all()
            continue
        worked = np.cumsum(works) * 60
        for minute in range(30, len(works), 90):
            moment = zero + minute * 60
            assert calendar.between(zero, moment) == worked[minute - 1]
            assert calendar.works_from(moment) == works[minute]
            assert calendar.works_until(moment) == works[minute - 1]
