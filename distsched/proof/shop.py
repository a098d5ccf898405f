"""An instance as the constraint model sees it: plain numbers, in the largest unit that fits."""

from collections.abc import Iterator, Sequence
from functools import cache, reduce
from graphlib import TopologicalSorter
from itertools import groupby, pairwise

import numpy as np

from distsched.model.arrays.assemblies import Supplies
from distsched.model.arrays.problem import whole_plant
from distsched.model.arrays.symmetry import common_divisor, like_factories
from distsched.model.arrays.ties import NONE
from distsched.model.arrays.timetable import Timetable
from distsched.model.input.instance import Instance
from distsched.model.objective import NO_DUE
from distsched.model.ragged import Ints, ints, offsets, owners
from distsched.proof.calendar import ALWAYS, Calendar
from distsched.proof.gangs import Gangs, Needs
from distsched.proof.parts import Booking, Centre, Option, Station, Tie, Way


class ProofShop:
    def __init__(
        self, instance: Instance, open_from: int | None = None, among: Sequence[int] = ()
    ) -> None:
        """With `open_from`, it is an easier problem, in which nothing closes after that moment.

        If any routes are given to choose `among`, it has no others.
        """
        self._routes, self._plant = routes, plant = instance.routes, whole_plant(instance)
        self.objective = instance.goal
        self.unit = common_divisor(routes, plant, self.objective)
        """How many ticks make one of its units of time."""
        self.alike = like_factories(routes, plant, len(instance.factories)).tolist()
        self.supplies = Supplies(ints([]), ints([]))
        if plant.ties:
            self.supplies = plant.ties.supplies(routes.job[owners(routes.first)])
            self._gangs = Gangs(plant.ties, self.unit)
        self._calendars = self._all_calendars(open_from)
        self._teams = cache(self._find_teams)
        self.centres: list[Centre] = []
        self._parts: list[range] = []
        """For each of the plant's centres, the numbers of those here that it falls into."""
        for parts in self._centres():
            self._parts.append(range(len(self.centres), len(self.centres) + len(parts)))
            self.centres += parts
        self.ways: dict[int, Way] = {}
        """The routes that can be taken, by their numbers."""
        self.jobs: dict[int, list[int]] = {}
        """Each job's routes. Components come before their parents, and so they do in `ways`."""
        table = routes.table(len(instance.factories))
        if among:
            table[~np.isin(table, among)] = -1
        for job in self._job_order(len(table)):
            self.jobs[job] = np.unique(table[job][table[job] >= 0]).tolist()
            for route in self.jobs[job]:
                self.ways[route] = self._way(route, np.flatnonzero(table[job] == route).tolist())
        steps = (step for way in self.ways.values() for step in way.steps)
        self.turn = {step[0].operation: turn for turn, step in enumerate(steps)}
        """Numbers the operations so that each comes after all that it waits for."""

    def travel(self, source: int, goal: int) -> int | None:
        """How long a component takes from one factory to another, if it can get there."""
        if (ties := self._plant.ties) and ties.is_linked:
            return self._optional(ties.travel[source, goal])
        return 0 if source == goal else None

    def timetable(self, slots: list[Booking]) -> Timetable:
        options, stations, *times, held = zip(*sorted(slots), strict=True)
        start, end, changeover = (ints(column) * self.unit for column in times)
        skipped = ints(self.centres[option.centre].skipped for option in options)
        places = {option.route: option.factory for option in options}
        route, ties = ints(places), self._plant.ties
        units = np.zeros((len(held), ties.most_held if ties else 0), np.int64)
        for row, own in zip(units, held, strict=True):
            row[: len(own)] = [unit + 1 for unit in own]
        return Timetable(
            *(route, ints(places.values()), offsets(self._routes.lengths[route]), start, end),
            *(ints(option.mode for option in options), ints(stations) + skipped, changeover, units),
        )

    def _units(self, ticks: Ints) -> list[int]:
        return list((ticks // self.unit).tolist())

    def _optional(self, ticks: int) -> int | None:
        return None if ticks == NONE else int(ticks) // self.unit

    def _job_order(self, count: int) -> list[int]:
        """Assembly after assembly."""
        sorter = TopologicalSorter[int](dict.fromkeys(range(count), ()))
        for component, parent in zip(*(own.tolist() for own in self.supplies[:2]), strict=True):
            sorter.add(parent, component)
        return sorted(sorter.static_order(), key=self.supplies.assemblies(count).__getitem__)

    def _all_calendars(self, open_from: int | None) -> list[Calendar]:
        first, begin, end = self._plant.calendars
        calendars = [
            Calendar(self._units(begin[a:b]), self._units(end[a:b]), False)
            if begin[b - 1]
            else ALWAYS
            for a, b in pairwise(first)
        ]
        return calendars if open_from is None else [each.open_from(open_from) for each in calendars]

    def _centres(self) -> Iterator[list[Centre]]:
        _, _, centres, _, rules, ties = self._plant
        keys = list(zip(*(own.tolist() for own in (rules.attribute, *rules[1:3])), strict=True))
        ranked = list(zip((-rules.blanks).tolist(), self._units(rules.duration), strict=True))
        matrices = [
            dict(zip(keys[a:b], ranked[a:b], strict=True)) for a, b in pairwise(rules.first)
        ]
        first, values = ties.traits if ties else (ints([]), ints([]))
        traits = [values[a:b].tolist() for a, b in pairwise(first)]
        for index, (a, b) in enumerate(pairwise(centres.first)):
            matrix, unlimited = matrices[centres.matrix[index]], bool(centres.unlimited[index])
            parts = []
            for kind, run in groupby(range(a, b), centres.station_calendar.__getitem__):
                own, calendar = list(run), self._calendars[kind]
                free = map(calendar.work, self._units(centres.ready[own]))
                stations = list(map(Station, free, centres.family[own].tolist()))
                parts.append(Centre(calendar, matrix, traits, unlimited, stations, int(own[0] - a)))
            yield parts

    def _way(self, route: int, factories: list[int]) -> Way:
        routes, orders = self._routes, self._plant.orders
        operations = range(routes.first[route], routes.first[route + 1])
        steps = {each: list(self._options(each, route, factories)) for each in operations}
        before = {
            each: [tie.operation for tie in step[0].ties if tie.operation is not None]
            for each, step in steps.items()
        }
        return Way(
            int(routes.job[route]),
            factories,
            int(routes.release[route]) // self.unit,
            int(routes.shipping[route]) // self.unit,
            None if orders.due[route] == NO_DUE else int(orders.due[route]) // self.unit,
            int(orders.weight[route]),
            [steps[each] for each in TopologicalSorter(before).static_order()],
        )

    def _options(self, operation: int, route: int, factories: list[int]) -> Iterator[Option]:
        modes, ties = self._plant.modes, self._plant.ties
        earliest, station = int(modes.earliest[operation]), int(modes.station[operation])
        for mode, at in enumerate(range(*modes.first[operation : operation + 2])):
            work, wait = (int(own[at]) // self.unit for own in (modes.duration, modes.wait))
            crew, unbroken, lead = (
                (own[at] for own in ties.demands[1:]) if ties else (NONE, 0, NONE)
            )
            facts = work, wait, int(modes.family[at]), earliest // self.unit
            terms = bool(modes.turn[operation]), bool(unbroken), self._optional(lead)
            awaited = self._awaited(operation, route, mode)
            found = self._plant.centres.find(np.array(factories), modes.machine[at]).tolist()
            for factory, whole in zip(factories, found, strict=True):
                for centre, pin in self._places(whole, station, work):
                    own = self.centres[centre].calendar if work else ALWAYS
                    for calendar, needs in self._teams(factory, crew, own):
                        place = operation, route, factory, mode, centre, needs, calendar
                        yield Option(*place, *facts, pin, *terms, *awaited)

    def _awaited(
        self, operation: int, route: int, mode: int
    ) -> tuple[tuple[Tie, ...], tuple[int, ...]]:
        """A mode's `Option.ties` and `Option.components`."""
        first = int(self._routes.first[route])
        if not self._plant.ties:
            return (Tie(operation - 1, 0, None),) * (operation > first), ()
        bounds, *columns = self._plant.ties.arcs
        arcs = zip(
            *(own[slice(*bounds[operation : operation + 2])].tolist() for own in columns),
            strict=True,
        )
        ties, components = [], []
        for step, component, arrival, choice, last in arcs:
            if component != NONE:
                components.append(component)
            elif choice in (NONE, mode):
                earlier = None if step == NONE else first + step
                ties.append(Tie(earlier, max(arrival, 0) // self.unit, self._optional(last)))
        return tuple(ties), tuple(dict.fromkeys(components))

    def _find_teams(self, factory: int, crew: int, own: Calendar) -> list[tuple[Calendar, Needs]]:
        """Each of `Gangs.teams`, with the calendar that it has in common with a station."""
        if crew == NONE:
            return [(own, ())]
        return [
            (reduce(Calendar.beside, (self._calendars[each] for each in sorted(kinds)), own), needs)
            for kinds, needs in self._gangs.teams(factory, crew)
        ]

    def _places(self, whole: int, pinned: int, work: int) -> list[tuple[int, int]]:
        """The centres of a machine that a mode may take, each with its `Option.station`."""
        parts = self._parts[whole]
        if not (work and pinned):
            return [(centre, 0) for centre in (parts if work else parts[:1])]
        centre = max(part for part in parts if self.centres[part].skipped < pinned)
        return [(centre, pinned - self.centres[centre].skipped)]
