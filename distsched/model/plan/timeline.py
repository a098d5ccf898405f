"""A valid schedule in arrays, with all that its rows imply. Times are ticks."""

import math
from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from distsched.model.arrays.timetable import NO_STATION, Timetable, no_units
from distsched.model.input.instance import Instance
from distsched.model.input.plant import UNLIMITED
from distsched.model.plan.queues import first_states, in_turn, queued
from distsched.model.plan.record import with_former_work
from distsched.model.plan.row_modes import RowModes
from distsched.model.plan.schedule import Schedule
from distsched.model.plan.staffing import with_resources
from distsched.model.plan.timed_operations import (
    PLANNED,
    STATUSES,
    TimedOperations,
    UsedCentres,
)
from distsched.model.ragged import Ints, ints, offsets, owned
from distsched.model.time.working_time import Times, WorkingTime


class Jobs(NamedTuple):
    """An entry per job, in the input's order, with a list of its operations in step order."""

    factory: Ints
    route: Ints
    release: Ints
    shipping: Ints
    delivery: Times
    first: Ints

    @property
    def last(self) -> Ints:
        return self.first[1:] - 1


class Timeline(NamedTuple):
    """A schedule in arrays. Jobs, machines and factories go by their numbers in the instance."""

    jobs: Jobs
    operations: TimedOperations
    centres: UsedCentres
    working: WorkingTime
    now: int | float
    """When the plan was last made anew, or 0. Nothing that has yet to begin could start sooner."""

    @classmethod
    def of(cls, instance: Instance, schedule: Schedule, now: float | None = None) -> Self:
        """Without `now`, a plan with begun work dates from when it says that it was made, or else
        from its first other start."""
        instance, schedule = (
            with_former_work(instance, schedule),
            with_resources(instance, schedule),
        )
        if now is None and schedule.replanned_at is not None:
            tick = max(instance.ticks(schedule.replanned_at), 0)
            now = tick if isinstance(tick, int) else float(tick)
        routes, modes, table = instance.routes, instance.modes, schedule.table
        job, step = _numbers(table["job"], instance.jobs), table["step"].to_numpy()
        order = np.lexsort((step, job))
        table, job, first = table.take(order), job[order], offsets(np.bincount(job))
        factory = _numbers(table["factory"], instance.factories)
        machine = _numbers(table["machine"], instance.machines)
        places = [instance.factories[number] for number in factory[first[:-1]].tolist()]
        route = np.array(list(map(instance.route_index, instance.jobs, places)))
        mode, units = _ways(instance, Schedule(table), routes.operations(route), machine)

        start, end = np.array([_ticks(instance, table[name]) for name in ("start", "end")])
        release, shipping, wait = routes.release[route], routes.shipping[route], modes.wait[mode]
        status = _numbers(_optional(table, "status"), STATUSES) + 1
        horizon = 2 * math.ceil((end + wait + shipping[job]).max(initial=0)) + 1
        used, centre = np.unique((factory << 32) + machine, return_inverse=True)
        centres, working = _centres(instance, used, horizon)

        timed = modes.duration[mode] > 0
        station = _optional(table, "station").cast(pa.int64()).fill_null(1).to_numpy() - 1
        station = np.where(timed & (centres.stations[centre] != UNLIMITED), station, NO_STATION)
        pinned = _numbers(_optional(table, "pin"), ["start"]) == 0
        operations = TimedOperations(
            *(job, step[order], mode, centre, station, start, end, wait, status),
            earliest=np.where(pinned, start, modes.earliest[routes.operations(route)]),
            calendar=centres.calendar_of(centre, station) * timed,
            previous=np.zeros_like(job),
            changeover=np.zeros_like(job),
            held=np.zeros_like(start),
            units=units,
        )
        if instance.plant.states:
            ready = np.array([float(s.ready) for s in first_states(instance, operations, centres)])
            is_held = (station != NO_STATION) & (ready < end) & (ready > 0)
            operations = operations._replace(held=(ready * is_held).astype(start.dtype))
        operations = queued(instance, operations, centres, np.argsort(in_turn(operations)))
        delivery = np.maximum.reduceat(end + operations.binding_wait, first[:-1]) + shipping
        jobs = Jobs(factory[first[:-1]], route, release, shipping, delivery, first)
        return cls(jobs, operations, centres, working, _now(operations) if now is None else now)

    def worked(self, time: Times) -> Times:
        """For each operation, the working time that its machine has had by that time."""
        return self.working.worked(self.operations.calendar, time)

    def set_up_starts(self) -> Times:
        """For each operation, when its changeover begins, if that ends just as it starts."""
        operations = self.operations
        since = self.worked(operations.start) - operations.changeover
        starts = self.working.start(operations.calendar, since)
        return np.where(operations.changeover > 0, starts, operations.start)


def timetable_of(instance: Instance, schedule: Schedule) -> Timetable:
    """A valid schedule as the search holds it, to the nearest tick."""
    jobs, operations, *_ = Timeline.of(instance, schedule)
    start, end = (
        times if times.dtype.kind == "i" else np.floor(times + 0.5).astype(np.int64)
        for times in (operations.start, operations.end)
    )
    mode = operations.mode - instance.modes.first[instance.routes.operations(jobs.route)]
    own = start, end, mode, operations.station, operations.changeover, operations.units
    return Timetable(jobs.route, jobs.factory, jobs.first, *own)


def _ways(instance: Instance, schedule: Schedule, which: Ints, machine: Ints) -> tuple[Ints, Ints]:
    """Each row's mode and units, given `which` of the instance's operations it is."""
    if not instance.has_ties:
        return instance.modes.find(which, machine), no_units(which)
    ways = list(filter(None, map(RowModes(instance).of, schedule.rows())))
    units = np.zeros((len(ways), max(len(way.units) for way in ways)), np.int64)
    for own, way in zip(units, ways, strict=True):
        own[: len(way.units)] = [unit + 1 for unit in way.units]
    return instance.modes.first[which] + ints(way.choice for way in ways), units


def _now(operations: TimedOperations) -> int | float:
    planned = operations.start[operations.status == PLANNED]
    return planned.min().item() if 0 < len(planned) < len(operations.start) else 0


def _ticks(instance: Instance, stated: pa.ChunkedArray) -> Times:
    if instance.clock:
        if pa.types.is_timestamp(stated.type):
            stated = stated.cast(pa.timestamp("s", stated.type.tz), safe=False)
        return owned(stated.cast(pa.int64())) - instance.clock.origin
    if pa.types.is_integer(stated.type):
        return owned(stated) * instance.scale
    ticks: Times = stated.cast(pa.float64()).to_numpy() * instance.scale
    whole = np.isclose(ticks, np.rint(ticks), rtol=1e-12, atol=1e-9)
    return np.rint(ticks).astype(np.int64) if whole.all() else ticks


def _numbers(column: pa.ChunkedArray, names: Sequence[str]) -> Ints:
    """Each entry's place among the names, or -1."""
    return owned(pc.index_in(column.cast(pa.string()), pa.array(names)).fill_null(-1))


def _optional(table: pa.Table, name: str) -> pa.ChunkedArray:
    return table[name] if name in table.column_names else pa.chunked_array([pa.nulls(len(table))])


def _centres(instance: Instance, keys: Ints, until: int) -> tuple[UsedCentres, WorkingTime]:
    factory, machine = np.divmod(keys, 2**32)
    centres = UsedCentres(factory, machine, np.ones_like(keys), np.arange(len(keys) + 1), ints([]))
    if not instance.plant.is_classic:
        machines = (instance.plant.machine(*place) for place in centres.names(instance))
        stations = ints(each.stations or UNLIMITED for each in machines)
        centres = centres._replace(stations=stations, first=offsets(stations.clip(1)))
    working, calendar = centres.working_time(instance, until)
    return centres._replace(calendar=calendar), working
