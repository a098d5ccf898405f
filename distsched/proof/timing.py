"""Schedules in which nothing waits without need, as hints and from CP-SAT's solutions."""

from collections import defaultdict

from distsched.model.arrays.timetable import NO_STATION, Timetable
from distsched.proof.shop import Booking, Option, ProofShop, Station, Way

UsedStations = dict[tuple[int, int], Station]
"""The state of each station that has been used, by its centre and its number."""


def timed(shop: ProofShop, order: list[tuple[Option, int | None]]) -> list[Booking]:
    """Each operation as early as those before it allow, on its station or else on the best."""
    ready = {route: way.release for route, way in shop.ways.items()}
    stations: UsedStations = {}
    slots = []
    for option, station in order:
        slots.append(_slot(shop, stations, option, station, ready[option.route]))
        ready[option.route] = _take(stations, slots[-1])
    return slots


def retimed(shop: ProofShop, timetable: Timetable) -> list[Booking]:
    """A valid timetable's stations and orders, with each operation as early as it can be."""
    found = []
    for route, factory, first in zip(*timetable[:3], strict=False):
        for entry, options in enumerate(shop.ways[route].steps, first):
            mode, station = timetable.mode[entry], max(int(timetable.station[entry]), 0)
            own = (each for each in options if (each.factory, each.mode) == (factory, mode))
            *_, option = (each for each in own if shop.centres[each.centre].skipped <= station)
            station -= shop.centres[option.centre].skipped
            found.append((timetable.start[entry], option, station))
    return timed(shop, [(option, station) for _, option, station in sorted(found)])


def greedy(shop: ProofShop) -> list[Booking]:
    """Job after job, where it is done soonest. Empty if some machine's working time runs out."""
    jobs: dict[int, list[tuple[Way, int]]] = defaultdict(list)
    for way in shop.ways.values():
        jobs[way.job] += [(way, factory) for factory in way.factories]
    slots: list[Booking] = []
    stations: UsedStations = {}
    for places in jobs.values():
        tries = []
        for way, factory in places:
            own, used, ready = [], dict(stations), way.release
            for step in way.steps:
                here = (_slot(shop, used, o, None, ready) for o in step if o.factory == factory)
                own.append(min(here, key=lambda slot: slot.end + slot.option.wait))
                ready = _take(used, own[-1])
            tries.append((ready + way.shipping, own, used))
        _, own, stations = min(tries)
        slots += own
    return slots if fits(slots) else []


def fits(slots: list[Booking]) -> bool:
    """Whether all of them have found working time."""
    return all(s.option.calendar.work(s.end) <= s.option.calendar.capacity for s in slots)


def _slot(
    shop: ProofShop, stations: UsedStations, option: Option, number: int | None, ready: int
) -> Booking:
    centre, calendar = shop.centres[option.centre], option.calendar
    ready, number = max(ready, option.earliest), option.station - 1 if option.station else number
    if not option.duration:
        return Booking(option, NO_STATION, ready, ready, 0)
    numbers = range(len(centre.stations)) if number is None else [number]
    own = {each: stations.get((option.centre, each), centre.stations[each]) for each in numbers}
    number = min(own, key=lambda each: centre.earliest(own[each], option.family))
    work = max(calendar.work(ready), centre.earliest(own[number], option.family))
    return Booking(
        option,
        NO_STATION if centre.unlimited else number,
        calendar.start(work),
        calendar.end(work + option.duration),
        centre.changeover(own[number].family, option.family),
    )


def _take(stations: UsedStations, slot: Booking) -> int:
    """Note that a booking holds its station. Gives when the job's next step may start."""
    option = slot.option
    if slot.station != NO_STATION:
        free = option.calendar.work(slot.end)
        stations[option.centre, slot.station] = Station(free, option.family)
    return slot.end + option.wait
