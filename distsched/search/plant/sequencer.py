"""Between a shop's graph, sequences and timetables."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from distsched.model.arrays.problem import Problem
from distsched.model.arrays.timetable import NO_STATION, Timetable, no_units
from distsched.model.ragged import Ints, offsets, spans
from distsched.search.core.arrays import Indices, Records, order_by
from distsched.search.plant.graph.links import starts
from distsched.search.plant.graph.shop import Shop, placements
from distsched.search.plant.graph.waits import Waits
from distsched.search.plant.sequences import cells, load, save, step_of


class Sequencer:
    """A shop for some factories. It knows a job in one factory as a *placement*."""

    def __init__(self, problem: Problem, factories: Sequence[int]) -> None:
        self.problem, self.shop = problem, Shop.of(problem, *placements(problem.routes, factories))
        self.placements, self.step = self.shop.placements, step_of(self.shop)
        self.hosts: Ints = self.placements["host"]
        """By placement, the key of the plan that it can be in: its factory, or 0 if all are one."""
        self._keys = (self.placements["job"] << 32) + self.placements["factory"]
        self._first = self.placements["first"].astype(np.int64)
        self._stop = self.placements["last"].astype(np.int64) + 1

    @cached_property
    def waits(self) -> Waits:
        """Only a shop with a `Web` has them."""
        return Waits(self.shop)

    @cached_property
    def assemblies(self) -> Ints:
        """By placement, the first job of its assembly."""
        routes, job = self.problem.routes, np.array(self.placements["job"], np.int64)
        if not (ties := self.problem.ties):
            return job
        supplies = ties.supplies(routes.job.repeat(routes.lengths))
        return supplies.assemblies(routes.job.max() + 1)[job]

    def assembly(self, job: int) -> Indices:
        """The placements in a placement's factory of all jobs in its assembly."""
        if not self.shop.is_tied:
            return np.array([job], np.uint32)
        factory = self.placements["factory"]
        kin = (self.assemblies == self.assemblies[job]) & (factory == factory[job])
        return np.flatnonzero(kin).astype(np.uint32)

    def find(self, job: Ints, factory: Ints | int) -> Indices:
        """The placements of these jobs in one factory, or each in its own."""
        return np.array(self._keys.searchsorted((job << 32) + factory), np.uint32)

    def operations(self, jobs: Indices | Ints) -> Indices:
        return spans(self._first[jobs], self._stop[jobs]).astype(np.uint32)

    def in_order(self, operations: Indices, key: np.ndarray) -> Indices | Ints:
        """The places of some operations by rising key, with none ahead of what it waits for.

        Without a `Web`, they must come job by job, with keys that do not fall along a job.
        """
        return self.waits.in_order(operations, key) if self.shop.is_tied else order_by(key)

    def sequence_of(self, own: Timetable) -> Records:
        """A sequence with a timetable's stations, units and orders."""
        assert self.problem.plant
        sequence, routes = np.zeros(len(own.start), self.step), self.problem.routes
        operations = self.operations(self.find(routes.job[own.route], own.factory))
        if (
            own.mode >= np.diff(self.problem.plant.modes.first)[routes.operations(own.route)]
        ).any():
            raise ValueError("The timetable has a mode that its operation lacks.")
        index, station = self.shop.locate(operations, own.mode, own.station.clip(0))
        sequence["operation"], sequence["mode"], sequence["station"] = operations, index, station
        mode = self.shop.modes[index]
        if ((station < mode["first_station"]) | (station >= mode["stop_station"])).any():
            raise ValueError("The timetable has a station that its operation cannot take.")
        if "units" in (self.step.names or ()):
            units = own.units[:, : self.step["units"].shape[0]]
            sequence["units"][:, : units.shape[1]] = (units + self._skipped(operations)) * (
                units > 0
            )
        return sequence[self.in_order(operations, own.start)]

    def _timetable(self, jobs: Indices) -> Timetable:
        """The times that the shop now holds for some placements."""
        shop, operations = self.shop, self.operations(jobs)
        start, nodes = self._starts(operations), shop.nodes[operations]
        modes, queued = shop.modes[nodes["mode"]], shop.nodes["queued"][nodes["station"]]
        units = no_units(start)
        if "units" in (self.step.names or ()):
            units = self._saved(operations)["units"].astype(np.int64)
            units = (units - self._skipped(operations)).clip(0)
        return Timetable(
            self.placements["route"][jobs],
            self.placements["factory"][jobs],
            offsets(self._stop[jobs] - self._first[jobs]),
            start,
            nodes["done"] - modes["wait"],
            shop.choices(operations),
            np.where(queued, nodes["station"].astype(np.int64) - modes["station_1"], NO_STATION),
            nodes["changeover"].copy(),
            units,
        )

    def _skipped(self, operations: Indices) -> Ints:
        """As a column, how many of the shop's units come before those of each one's factory."""
        factory = self.placements["factory"][self.shop.nodes["placement"][operations]]
        return self.shop.web.units[factory, None] - 1

    def _load(self, sequence: Records) -> None:
        load(self.shop, cells(self.shop, sequence), np.zeros(len(sequence), np.uint32))

    def _sequence(self, operations: Indices) -> Records:
        """These operations as the shop now holds them, by rising start."""
        operations = np.sort(operations)
        return self._saved(operations[self.in_order(operations, self._starts(operations))])

    def _saved(self, operations: Indices) -> Records:
        sequence = np.zeros(len(operations), self.step)
        save(self.shop, operations, cells(self.shop, sequence))
        return sequence

    def _starts(self, operations: Indices) -> Ints:
        start = np.zeros(len(operations), np.int64)
        starts(self.shop, operations, start)
        return start
