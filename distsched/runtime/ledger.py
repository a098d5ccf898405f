"""The Coordinator's record of every factory's schedule."""

from collections.abc import Mapping, Sequence

import numpy as np
import pyarrow as pa

from distsched.model.routes import Ints, Routes
from distsched.model.timetable import Timetable

Schedules = Mapping[int, Timetable]


class Ledger:
    """A schedule and its makespan for each factory. Copies share the schedules."""

    def __init__(self, routes: Routes, factories: int) -> None:
        self.routes = routes
        self.schedules: dict[int, Timetable] = {}
        self.makespans = np.zeros(factories, np.int64)

    @property
    def cmax(self) -> int:
        return int(self.makespans.max())

    def commit(self, schedules: Schedules) -> None:
        self.schedules.update(schedules)
        for factory, schedule in schedules.items():
            self.makespans[factory] = schedule.makespan(self.routes)

    def copy(self) -> "Ledger":
        copy = Ledger(self.routes, 0)
        copy.schedules, copy.makespans = self.schedules.copy(), self.makespans.copy()
        return copy

    def rank(self) -> list[int]:
        """Less is better: Cmax decides, then the second slowest factory, and so on."""
        return sorted(self.makespans.tolist(), reverse=True)


class Excerpt:
    """The part of the instance that a task needs, with its routes numbered from 0."""

    def __init__(self, routes: Routes, chosen: Ints, factories: Sequence[int]) -> None:
        self.factories = tuple(factories)
        self.routes: pa.Table = routes.take(chosen).to_arrow()
        self._chosen = chosen

    def pack(self, schedules: Schedules) -> pa.Table:
        whole = Timetable.join(schedules[factory] for factory in self.factories)
        return whole._replace(route=self._chosen.searchsorted(whole.route)).to_arrow()

    def unpack(self, table: pa.Table) -> Schedules:
        whole = Timetable.from_arrow(table)
        return whole._replace(route=self._chosen[whole.route]).split(self.factories)
