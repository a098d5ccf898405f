"""Schedules in which nothing waits without need, as hints and from CP-SAT's solutions."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from operator import attrgetter

import numpy as np

from distsched.model.arrays.timetable import NO_STATION, Timetable
from distsched.model.input.resources import matching
from distsched.proof.gangs import units_of
from distsched.proof.parts import Booking, Choice, Option, Station, Way
from distsched.proof.shop import ProofShop


def timed(shop: ProofShop, order: Iterable[Choice]) -> list[Booking]:
    """Each operation as early as those before it allow."""
    floor = _Floor(shop)
    return [floor.take(floor.slot(choice)) for choice in order]


def timed_by_start(shop: ProofShop, starts: Iterable[tuple[int, Choice]]) -> list[Booking]:
    """The same, in the order of a valid schedule's starts."""
    order = sorted(starts, key=lambda each: (each[0], shop.turn[each[1].option.operation]))
    return timed(shop, (choice for _, choice in order))


def retimed(shop: ProofShop, timetable: Timetable) -> list[Booking]:
    """A valid timetable's stations, units and orders, with each operation as early as it can be."""
    found = []
    for route, factory, first in zip(*timetable[:3], strict=False):
        steps = sorted(shop.ways[route].steps, key=lambda step: step[0].operation)
        for entry, options in enumerate(steps, first):
            mode, station = timetable.mode[entry], max(int(timetable.station[entry]), 0)
            units = [unit - 1 for unit in timetable.units[entry].tolist() if unit]
            *_, option = (
                each
                for each in options
                if (each.factory, each.mode) == (factory, mode)
                and shop.centres[each.centre].skipped <= station
                and all(map(tuple.__contains__, units_of(each.needs), units))
            )
            station -= shop.centres[option.centre].skipped
            found.append((timetable.start[entry], Choice(option, station, tuple(zip(units)))))
    return timed_by_start(shop, found)


def greedy(shop: ProofShop) -> list[Booking]:
    """Job after job, where it is done soonest. Empty if some machine's working time runs out, or
    an assembly's factories."""
    places = np.zeros((len(shop.jobs), len(shop.alike)), bool)
    for way in shop.ways.values():
        places[way.job, way.factories] = True
    floor, slots = _Floor(shop), list[Booking]()
    for job, routes in shop.jobs.items():
        places = shop.supplies.supported(places) if len(shop.supplies.parent) else places
        ways = (shop.ways[route] for route in routes)
        tries = [floor.trial(way, f) for way in ways for f in way.factories if places[job, f]]
        if not tries:
            return []
        slots += map(floor.take, min(tries)[1])
        places[job] = np.arange(len(shop.alike)) == slots[-1].option.factory
    return slots if fits(slots) else []


def fits(slots: list[Booking]) -> bool:
    """Whether all of them have found working time."""
    return all(s.option.calendar.work(s.end) <= s.option.calendar.capacity for s in slots)


@dataclass(frozen=True)
class _Floor:
    """What the bookings so far have left."""

    shop: ProofShop
    stations: dict[tuple[int, int], Station] = field(default_factory=dict)
    """By centre and number, those that have been used."""
    free: dict[tuple[int, int], int] = field(default_factory=dict)
    """By factory and unit, when its last booking ends."""
    booked: dict[int, dict[int, Booking]] = field(default_factory=dict)
    """By job and operation."""

    def trial(self, way: Way, factory: int) -> tuple[int, list[Booking]]:
        """A job's delivery and bookings, if each step took what is done soonest there."""
        floor = replace(self, stations={**self.stations}, free={**self.free})
        slots = []
        for step in way.steps:
            here = (floor.slot(Choice(option)) for option in step if option.factory == factory)
            slots.append(floor.take(min(here, key=attrgetter("done"))))
        del self.booked[way.job]
        return max(slot.done for slot in slots) + way.shipping, slots

    def slot(self, choice: Choice) -> Booking:
        option = choice.option
        centre, calendar = self.shop.centres[option.centre], option.calendar
        ready = self._ready(option)
        if not option.duration:
            return Booking(option, NO_STATION, ready, ready, 0)
        number, station = self._station(choice)
        units, free = self._units(choice)
        set_up = centre.calendar.start(centre.earliest(station, option.family))
        work = calendar.work(max(ready, free, set_up))
        if option.is_unbroken:
            work = calendar.fit(work, option.duration)
        return Booking(
            option,
            NO_STATION if centre.unlimited else number,
            calendar.start(work),
            calendar.end(work + option.duration),
            centre.changeover(station.family, option.family),
            units,
        )

    def take(self, slot: Booking) -> Booking:
        option = slot.option
        if slot.station != NO_STATION:
            free = self.shop.centres[option.centre].calendar.work(slot.end)
            self.stations[option.centre, slot.station] = Station(free, option.family)
        self.free.update(((option.factory, unit), slot.end) for unit in slot.units)
        self.booked.setdefault(self.shop.ways[option.route].job, {})[option.operation] = slot
        return slot

    def _ready(self, option: Option) -> int:
        """When an option may start, for all that it follows."""
        way, calendar = self.shop.ways[option.route], option.calendar
        times = [way.release, option.earliest]
        for job in option.components:
            for slot in self.booked[job].values():
                times.append(
                    slot.done + (self.shop.travel(slot.option.factory, option.factory) or 0)
                )
        for operation, arrival, last in option.ties:
            before = None if operation is None else self.booked[way.job][operation]
            whole = before.done if before else arrival
            if last is None:
                times.append(whole)
            else:
                work = max(calendar.work(whole) + last - option.duration, 0)
                times += before.sent if before else 0, calendar.start(work)
        return max(times)

    def _station(self, choice: Choice) -> tuple[int, Station]:
        option, centre = choice.option, self.shop.centres[choice.option.centre]
        number = option.station - 1 if option.station else choice.station
        numbers = range(len(centre.stations)) if number is None else [number]
        own = ((n, self.stations.get((option.centre, n), centre.stations[n])) for n in numbers)
        return min(own, key=lambda each: centre.earliest(each[1], option.family))

    def _units(self, choice: Choice) -> tuple[tuple[int, ...], int]:
        """A unit for each need, and when all of them are free."""
        if not (needs := choice.option.needs):
            return (), 0
        gangs = (gang for own in needs for gang in own)
        free = {u: self.free.get((g.factory, u), g.ready) for g in gangs for u in g.units}
        able = choice.units or units_of(needs)
        team = matching([sorted(own, key=free.__getitem__) for own in able])
        assert team
        return tuple(team), max(free[unit] for unit in team)
