"""The orders of several factories, as rows that kernels can copy."""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from distsched.model.arrays.timetable import Timetable
from distsched.model.input.routes import Routes
from distsched.model.ragged import Ints
from distsched.search.classic.graph import Graph, copy
from distsched.search.core.arrays import Indices, order_by
from distsched.search.core.compiler import inlined, view


class Sequences(NamedTuple):
    orders: Indices
    sizes: Ints
    makespans: Ints

    @classmethod
    def blank(cls, routes: Routes, rows: int) -> Self:
        orders = np.zeros((rows, len(routes.duration)), np.uint32)
        return cls(orders, np.zeros(rows, np.int64), np.zeros(rows, np.int64))

    @classmethod
    def of(cls, routes: Routes, timetable: Timetable, factories: Sequence[int]) -> Self:
        plans = cls.blank(routes, len(factories))
        for row, own in enumerate(timetable.split(factories).values()):
            plans.sizes[row], plans.makespans[row] = len(own.start), own.makespan(routes)
            plans.orders[row, : len(own.start)] = routes.operations(own.route)[order_by(own.start)]
        return plans

    def timetable(self, routes: Routes, graph: Graph, factories: Sequence[int]) -> Timetable:
        parts = []
        for row, factory in enumerate(factories):
            order = self.orders[row, : self.sizes[row]]
            route = np.unique(graph.route[order]).astype(np.int64)
            place = np.full_like(route, factory)
            parts.append(Timetable.of(routes, route, place, graph.starts(order)))
        return Timetable.join(parts)


@view
def order_in(plans: Sequences, row: int) -> Indices:
    return plans.orders[row, : plans.sizes[row]]


@inlined
def put(source: Sequences, row: int, target: Sequences, to: int) -> None:
    copy(order_in(source, row), target.orders[to])
    target.sizes[to], target.makespans[to] = source.sizes[row], source.makespans[row]


@inlined
def slowest(plans: Sequences) -> int:
    found = 0
    for row in range(len(plans.sizes)):
        if plans.makespans[row] > plans.makespans[found]:
            found = row
    return found
