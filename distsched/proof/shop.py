"""An instance as the constraint model sees it: plain numbers, in the largest unit that fits."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from distsched.model.arrays.problem import whole_plant
from distsched.model.arrays.shop_floor import NO_FAMILY
from distsched.model.arrays.symmetry import common_divisor, like_factories
from distsched.model.arrays.timetable import Timetable, no_units
from distsched.model.input.instance import Instance
from distsched.model.objective import NO_DUE
from distsched.model.ragged import Ints, ints, offsets
from distsched.proof.calendar import ALWAYS, Calendar


class Station(NamedTuple):
    free: int
    """When it can take new work, in working time."""
    family: int


class Centre(NamedTuple):
    """One factory's machine, or where its stations' calendars differ, a run of those that agree."""

    calendar: Calendar
    rules: dict[tuple[int, int], tuple[int, int]]
    """For a pair of families, how exact its changeover's rule is, and the duration."""
    unlimited: bool
    stations: list[Station]
    skipped: int
    """How many of the machine's stations come before these."""

    def changeover(self, earlier: int, later: int) -> int:
        if earlier == NO_FAMILY or not self.rules:
            return 0
        pairs = [(earlier, later)]
        if earlier != later:
            pairs += [(earlier, NO_FAMILY), (NO_FAMILY, later), (NO_FAMILY, NO_FAMILY)]
        return max((self.rules[pair] for pair in pairs if pair in self.rules), default=(0, 0))[1]

    def earliest(self, station: Station, family: int) -> int:
        """The working time at which a station can take up a family."""
        return station.free + self.changeover(station.family, family)


class Option(NamedTuple):
    """One of an operation's modes, in one factory."""

    operation: int
    route: int
    factory: int
    mode: int
    centre: int
    calendar: Calendar
    duration: int
    wait: int
    family: int
    earliest: int
    station: int
    """The number, from 1, of its centre's station that it is pinned to, or else 0."""
    is_pinned: bool
    """Whether its start is pinned."""


class Way(NamedTuple):
    """A route, with the factories in which its job takes it."""

    job: int
    factories: list[int]
    release: int
    shipping: int
    due: int | None
    weight: int
    steps: list[list[Option]]


class Booking(NamedTuple):
    """An operation of a schedule."""

    option: Option
    station: int
    start: int
    end: int
    changeover: int


class ProofShop:
    def __init__(self, instance: Instance, open_from: int | None = None) -> None:
        """With `open_from`, it is an easier problem, in which nothing closes after that moment."""
        self._routes, self._plant = instance.routes, whole_plant(instance)
        self.objective = instance.goal
        self.unit = common_divisor(self._routes, self._plant, self.objective)
        """How many ticks make one of its units of time."""
        self.alike = like_factories(self._routes, self._plant, len(instance.factories)).tolist()
        self.centres: list[Centre] = []
        self._parts: list[range] = []
        """For each of the plant's centres, the numbers of those here that it falls into."""
        for parts in self._centres(open_from):
            self._parts.append(range(len(self.centres), len(self.centres) + len(parts)))
            self.centres += parts
        places = defaultdict(list)
        for job in instance.jobs:
            for factory, name in enumerate(instance.factories):
                places[instance.route_index(job, name)].append(factory)
        self.ways = {r: self._way(r, own) for r, own in places.items() if r is not None}
        """The routes that can be taken, by their numbers."""

    def timetable(self, slots: list[Booking]) -> Timetable:
        options, stations, *times = zip(*sorted(slots), strict=True)
        start, end, changeover = (ints(column) * self.unit for column in times)
        skipped = ints(self.centres[option.centre].skipped for option in options)
        places = {option.route: option.factory for option in options}
        route = ints(places)
        return Timetable(
            *(route, ints(places.values()), offsets(self._routes.lengths[route]), start, end),
            *(ints(option.mode for option in options), ints(stations) + skipped, changeover),
            no_units(start),
        )

    def _units(self, ticks: Ints) -> list[int]:
        return list((ticks // self.unit).tolist())

    def _centres(self, open_from: int | None) -> Iterator[list[Centre]]:
        _, _, centres, windows, rules, _ = self._plant
        calendars = [
            Calendar(self._units(windows.begin[a:b]), self._units(windows.end[a:b]), False)
            if windows.begin[b - 1]
            else ALWAYS
            for a, b in pairwise(windows.first)
        ]
        if open_from is not None:
            calendars = [calendar.open_from(open_from) for calendar in calendars]
        pairs = list(zip(rules.earlier.tolist(), rules.later.tolist(), strict=True))
        ranked = list(zip((-rules.blanks).tolist(), self._units(rules.duration), strict=True))
        matrices = [
            dict(zip(pairs[a:b], ranked[a:b], strict=True)) for a, b in pairwise(rules.first)
        ]
        for index, (a, b) in enumerate(pairwise(centres.first)):
            matrix, unlimited = matrices[centres.matrix[index]], bool(centres.unlimited[index])
            parts = []
            for kind, run in groupby(range(a, b), centres.station_calendar.__getitem__):
                own = list(run)
                free = map(calendars[kind].work, self._units(centres.ready[own]))
                stations = list(map(Station, free, centres.family[own].tolist()))
                parts.append(Centre(calendars[kind], matrix, unlimited, stations, int(own[0] - a)))
            yield parts

    def _way(self, route: int, factories: list[int]) -> Way:
        routes, orders = self._routes, self._plant.orders
        operations = range(routes.first[route], routes.first[route + 1])
        return Way(
            int(routes.job[route]),
            factories,
            int(routes.release[route]) // self.unit,
            int(routes.shipping[route]) // self.unit,
            None if orders.due[route] == NO_DUE else int(orders.due[route]) // self.unit,
            int(orders.weight[route]),
            [list(self._options(operation, route, factories)) for operation in operations],
        )

    def _options(self, operation: int, route: int, factories: list[int]) -> Iterator[Option]:
        modes = self._plant.modes
        own = slice(*modes.first[operation : operation + 2])
        found = self._plant.centres.find(np.array(factories)[:, None], modes.machine[own]).tolist()
        facts = self._units(modes.duration[own]), self._units(modes.wait[own]), modes.family[own]
        earliest, station = int(modes.earliest[operation]), int(modes.station[operation])
        earliest, is_pinned = earliest // self.unit, bool(modes.turn[operation])
        for factory, centres in zip(factories, found, strict=True):
            for mode, (whole, work, wait, family) in enumerate(zip(centres, *facts, strict=True)):
                for centre, pin in self._places(whole, station, work):
                    calendar = self.centres[centre].calendar if work else ALWAYS
                    place = operation, route, factory, mode, centre, calendar
                    yield Option(*place, work, wait, int(family), earliest, pin, is_pinned)

    def _places(self, whole: int, pinned: int, work: int) -> list[tuple[int, int]]:
        """The centres of a machine that a mode may take, each with its `Option.station`."""
        parts = self._parts[whole]
        if not (work and pinned):
            return [(centre, 0) for centre in (parts if work else parts[:1])]
        centre = max(part for part in parts if self.centres[part].skipped < pinned)
        return [(centre, pinned - self.centres[centre].skipped)]
