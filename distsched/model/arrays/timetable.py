"""The numbers of a schedule, or of part of one: what the search makes and Arrow carries."""

from collections.abc import Iterable, Sized
from typing import NamedTuple, Self

import numpy as np
import pyarrow as pa

from distsched.model import ragged
from distsched.model.input.routes import Routes
from distsched.model.ragged import Ints, offsets

NO_STATION = -1
"""The station of an operation that takes no time, or whose machine is unlimited."""


class Timetable(NamedTuple):
    """A row per job: the route it takes, where, and a list of its operations. Times are ticks."""

    route: Ints
    factory: Ints
    first: Ints
    start: Ints
    end: Ints
    mode: Ints
    """Which of the operation's own modes, from 0."""
    station: Ints
    """Which of the machine's own stations, from 0."""
    changeover: Ints
    """The working time that the station needs before the operation."""
    units: Ints
    """A row for each operation: the unit that meets each of its mode's needs, by its place in the
    factory's `Staff`, from 1. Further columns hold 0, and a plant with no needs has none."""

    @classmethod
    def of(cls, routes: Routes, route: Ints, factory: Ints, start: Ints) -> Self:
        """A timetable of the paper's problem, in which the starts say everything."""
        first = offsets(routes.first[route + 1] - routes.first[route])
        duration, zero = routes.duration[routes.operations(route)], np.zeros_like(start)
        station = np.where(duration > 0, 0, NO_STATION)
        return cls(
            route, factory, first, start, start + duration, zero, station, zero, no_units(start)
        )

    @classmethod
    def in_factory(cls, routes: Routes, factory: int, start: Ints) -> Self:
        """A timetable of the paper's problem in which one factory takes all the routes."""
        route = np.arange(len(routes.job))
        return cls.of(routes, route, np.full_like(route, factory), start)

    @classmethod
    def join(cls, parts: Iterable["Timetable"]) -> "Timetable":
        return ragged.join(parts)

    @property
    def last(self) -> Ints:
        """Each job's last operation."""
        return self.first[1:] - 1

    def take(self, entries: Ints) -> "Timetable":
        return ragged.take(self, entries)

    def split(self, factories: Iterable[int]) -> dict[int, "Timetable"]:
        """Each of these factories' own rows, in the order that they have here."""
        order = np.argsort(self.factory, kind="stable")
        place = self.factory[order].searchsorted
        return {f: self.take(order[place(f) : place(f, side="right")]) for f in factories}

    def makespan(self, routes: Routes) -> int:
        """The latest delivery, in the paper's problem."""
        return int((self.end[self.last] + routes.shipping[self.route]).max(initial=0))

    def to_arrow(self) -> pa.Table:
        return ragged.to_arrow(self)

    @classmethod
    def from_arrow(cls, table: pa.Table) -> Self:
        own = ragged.from_arrow(cls, table)
        return own if "units" in table.column_names else own._replace(units=no_units(own.start))


def no_units(operations: Sized) -> Ints:
    """The `units` of operations that hold none."""
    return np.zeros((len(operations), 0), np.int64)
