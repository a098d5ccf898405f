"""The numbers of a schedule, or of part of one: what the search makes and Arrow carries."""

from collections.abc import Iterable
from typing import NamedTuple, Self

import numpy as np
import pyarrow as pa

from distsched.model.routes import Ints, Routes, offsets, owned, spans, unpack

TIMETABLE_SCHEMA = pa.schema(
    [("route", pa.int64()), ("factory", pa.int64()), ("start", pa.large_list(pa.int64()))]
)


class Timetable(NamedTuple):
    """An entry per job: the route it takes, where, and when its operations start, in ticks.

    The starts of entry `e` are `start[first[e] : first[e + 1]]`.
    """

    route: Ints
    factory: Ints
    first: Ints
    start: Ints

    @classmethod
    def of(cls, routes: Routes, route: Ints, factory: Ints, start: Ints) -> Self:
        return cls(route, factory, offsets(routes.first[route + 1] - routes.first[route]), start)

    @classmethod
    def join(cls, parts: Iterable["Timetable"]) -> Self:
        columns = zip(
            *((p.route, p.factory, np.diff(p.first), p.start) for p in parts), strict=True
        )
        route, factory, lengths, start = map(np.concatenate, columns)
        return cls(route, factory, offsets(lengths), start)

    def take(self, entries: Ints) -> "Timetable":
        starts, stops = self.first[entries], self.first[entries + 1]
        return Timetable(
            self.route[entries],
            self.factory[entries],
            offsets(stops - starts),
            self.start[spans(starts, stops)],
        )

    def split(self, factories: Iterable[int]) -> dict[int, "Timetable"]:
        """Each of these factories' own entries, in route order."""
        order = np.lexsort((self.route, self.factory))
        place = self.factory[order].searchsorted
        return {f: self.take(order[place(f) : place(f, side="right")]) for f in factories}

    def makespan(self, routes: Routes) -> int:
        """The latest delivery."""
        end = self.start[self.first[1:] - 1] + routes.duration[routes.first[self.route + 1] - 1]
        return int((end + routes.shipping[self.route]).max(initial=0))

    def to_arrow(self) -> pa.Table:
        start = pa.LargeListArray.from_arrays(self.first, self.start)
        return pa.table([self.route, self.factory, start], schema=TIMETABLE_SCHEMA)

    @classmethod
    def from_arrow(cls, table: pa.Table) -> Self:
        return cls(owned(table["route"]), owned(table["factory"]), *unpack(table["start"]))
