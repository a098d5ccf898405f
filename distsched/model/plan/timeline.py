"""A valid schedule in arrays, with all that its rows imply. Times are ticks."""

import math
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple, Self

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from distsched.model.arrays.timetable import NO_STATION, Timetable
from distsched.model.input.instance import Instance
from distsched.model.input.plant import UNLIMITED
from distsched.model.plan.schedule import Schedule
from distsched.model.ragged import Ints, ints, offsets, owned
from distsched.model.time.calendars import Rosters
from distsched.model.time.working_time import Times, WorkingTime

NONE = -1
"""In place of an operation's number."""
STATUSES = ("done", "running")
PLANNED, DONE, RUNNING = range(3)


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


class TimedOperations(NamedTuple):
    job: Ints
    step: Times
    mode: Ints
    """Its number among all of the instance's modes."""
    centre: Ints
    station: Ints
    start: Times
    end: Times
    wait: Ints
    status: Ints
    calendar: Ints
    previous: Ints
    """The operation before it on its station."""
    changeover: Ints


class UsedCentres(NamedTuple):
    """An entry per machine that a factory uses, sorted by both."""

    factory: Ints
    machine: Ints
    stations: Ints
    calendar: Ints


class Timeline(NamedTuple):
    """Jobs, machines and factories go by their numbers in the instance."""

    jobs: Jobs
    operations: TimedOperations
    centres: UsedCentres
    working: WorkingTime
    now: int | float
    """Nothing that has yet to begin could start sooner."""

    @classmethod
    def of(cls, instance: Instance, schedule: Schedule, now: int | None = None) -> Self:
        """Unless `now` is known, it is the first start after any begun work."""
        routes, modes, table = instance.routes, instance.modes, schedule.table
        job, step = _numbers(table["job"], instance.jobs), table["step"].to_numpy()
        order = np.lexsort((step, job))
        table, job, first = table.take(order), job[order], offsets(np.bincount(job))
        factory = _numbers(table["factory"], instance.factories)
        machine = _numbers(table["machine"], instance.machines)
        places = [instance.factories[number] for number in factory[first[:-1]].tolist()]
        route = np.array(list(map(instance.route_index, instance.jobs, places)))
        mode = modes.find(routes.operations(route), machine)

        start, end = np.array([_ticks(instance, table[name]) for name in ("start", "end")])
        release, shipping, wait = routes.release[route], routes.shipping[route], modes.wait[mode]
        delivery = (end + wait)[first[1:] - 1] + shipping
        used, centre = np.unique((factory << 32) + machine, return_inverse=True)
        centres, working = _centres(instance, used, 2 * math.ceil(delivery.max(initial=0)) + 1)

        timed = modes.duration[mode] > 0
        station = _optional(table, "station").cast(pa.int64()).fill_null(1).to_numpy() - 1
        station = np.where(timed & (centres.stations[centre] != UNLIMITED), station, NO_STATION)
        status = _numbers(_optional(table, "status"), STATUSES) + 1
        operations = TimedOperations(
            *(job, step[order], mode, centre, station, start, end, wait, status),
            calendar=centres.calendar[centre] * timed,
            previous=_previous(centre, station, start),
            changeover=np.zeros_like(job),
        )
        if instance.plant.changeovers:
            operations = operations._replace(changeover=_changeovers(instance, operations, centres))
        jobs = Jobs(factory[first[:-1]], route, release, shipping, delivery, first)
        return cls(jobs, operations, centres, working, _now(operations) if now is None else now)

    def worked(self, time: Times) -> Times:
        """For each operation, the working time that its machine has had by that time."""
        return self.working.worked(self.operations.calendar, time)


def timetable_of(instance: Instance, schedule: Schedule) -> Timetable:
    """A valid schedule as the search holds it, to the nearest tick."""
    jobs, operations, *_ = Timeline.of(instance, schedule)
    start, end = (
        times if times.dtype.kind == "i" else np.floor(times + 0.5).astype(np.int64)
        for times in (operations.start, operations.end)
    )
    mode = operations.mode - instance.modes.first[instance.routes.operations(jobs.route)]
    own = start, end, mode, operations.station, operations.changeover
    return Timetable(jobs.route, jobs.factory, jobs.first, *own)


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
    stations, calendar = np.ones_like(keys), np.zeros_like(keys)
    rosters = Rosters(instance.plant, instance.clock)
    working, _ = WorkingTime.of(rosters, [], until)
    if not instance.plant.is_classic:
        pairs = zip(factory.tolist(), machine.tolist(), strict=True)
        places = [(instance.factories[f], instance.machines[m]) for f, m in pairs]
        stations = np.array([instance.plant.machine(*place).stations for place in places])
        working, calendar = WorkingTime.of(rosters, places, until)
    return UsedCentres(factory, machine, stations, calendar), working


def _previous(centre: Ints, station: Ints, start: Times) -> Ints:
    held = np.flatnonzero(station != NO_STATION)
    queue = held[np.lexsort((start[held], station[held], centre[held]))]
    shared = (np.diff(centre[queue]) == 0) & (np.diff(station[queue]) == 0)
    previous = np.full(len(start), NONE)
    previous[queue[1:]] = np.where(shared, queue[:-1], NONE)
    return previous


def _changeovers(instance: Instance, operations: TimedOperations, centres: UsedCentres) -> Ints:
    """By the plant's rules, since the column of an edited plan may be missing or out of date."""

    @cache
    def duration(centre: int, before: int, after: int) -> int:
        factory = instance.factories[centres.factory[centre]]
        machine = instance.machines[centres.machine[centre]]
        initial = instance.plant.machine(factory, machine).family
        earlier = initial if before == NONE else instance.families[before]
        return instance.plant.changeover(factory, machine, earlier, instance.families[after])

    family, previous = instance.modes.family[operations.mode], operations.previous
    columns = operations.centre, np.where(previous == NONE, NONE, family[previous]), family
    found = ints(map(duration, *(column.tolist() for column in columns)))
    return np.where(instance.modes.duration[operations.mode] > 0, found, 0)
