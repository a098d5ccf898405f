"""A valid schedule in arrays, with all that its rows imply. Times are ticks."""

import math
from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple, Self

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from distsched.model.arrays.timetable import NO_STATION, Timetable
from distsched.model.input.instance import Instance
from distsched.model.input.plant import UNLIMITED, StationState
from distsched.model.plan.record import with_former_work
from distsched.model.plan.schedule import Schedule
from distsched.model.ragged import Ints, ints, offsets, owned
from distsched.model.time.calendars import Rosters
from distsched.model.time.working_time import Times, WorkingTime

NONE = -1
"""Stands for an operation's number where there is no such operation."""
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
    """An entry per operation, job by job and in step order."""

    job: Ints
    step: Times
    mode: Ints
    """Its number among all of the instance's modes."""
    centre: Ints
    """Its machine's entry in `UsedCentres`."""
    station: Ints
    """From 0, or `NO_STATION` if it shares none."""
    start: Times
    end: Times
    wait: Ints
    status: Ints
    earliest: Times
    """When it could start at the soonest, by the input or by its pin."""
    calendar: Ints
    previous: Ints
    """The operation before it on its station."""
    changeover: Ints
    held: Times
    """Until when work that has no row in the plan held its station before it, or else 0."""


class UsedCentres(NamedTuple):
    """An entry per machine that a factory uses, sorted by both, with a list of its stations."""

    factory: Ints
    machine: Ints
    stations: Ints
    first: Ints
    calendar: Ints
    """Each station's. An unlimited machine lists one, for them all."""

    def names(self, instance: Instance) -> list[tuple[str, str]]:
        """Each entry's factory and machine."""
        pairs = zip(self.factory.tolist(), self.machine.tolist(), strict=True)
        return [(instance.factories[f], instance.machines[m]) for f, m in pairs]

    def calendar_of(self, centre: Ints, station: Ints) -> Ints:
        """The calendars of some entries' stations. `NO_STATION` counts as the first."""
        return np.asarray(self.calendar[self.first[centre] + station.clip(0)])

    def working_time(self, instance: Instance, until: int) -> tuple[WorkingTime, Ints]:
        """The stations' working time up to that tick, and each one's calendar in it."""
        rosters = Rosters(instance.plant, instance.clock)
        if not instance.plant.has_calendars:
            return WorkingTime.of(rosters, (), until)[0], np.zeros(self.first[-1], np.int64)
        own = zip(self.names(instance), np.diff(self.first).tolist(), strict=True)
        wanted = (each for name, count in own for each in rosters.of_stations(*name, count))
        return WorkingTime.of(rosters, wanted, until)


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
        instance = with_former_work(instance, schedule)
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
        pinned = _numbers(_optional(table, "pin"), ["start"]) == 0
        operations = TimedOperations(
            *(job, step[order], mode, centre, station, start, end, wait, status),
            earliest=np.where(pinned, start, modes.earliest[routes.operations(route)]),
            calendar=centres.calendar_of(centre, station) * timed,
            previous=np.zeros_like(job),
            changeover=np.zeros_like(job),
            held=np.zeros_like(start),
        )
        if instance.plant.states:
            ready = np.array([float(s.ready) for s in first_states(instance, operations, centres)])
            is_held = (station != NO_STATION) & (ready < end) & (ready > 0)
            operations = operations._replace(held=(ready * is_held).astype(start.dtype))
        operations = queued(instance, operations, centres, np.argsort(in_turn(operations)))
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
    own = start, end, mode, operations.station, operations.changeover
    return Timetable(jobs.route, jobs.factory, jobs.first, *own)


def in_turn(operations: TimedOperations) -> Ints:
    """The operations in the order in which stations take them. Begun work keeps its real times,
    which may break any rule, so it goes first, and by its ends."""
    begun = operations.status != PLANNED
    return np.lexsort((operations.start, np.where(begun, operations.end, 0), ~begun))


def queued(
    instance: Instance, operations: TimedOperations, centres: UsedCentres, turn: Times
) -> TimedOperations:
    """The operations with `previous` and `changeover`, if each station takes them by rising turn.

    Changeovers follow the plant's rules, since an edited plan's column may be out of date.
    """
    centre, station = operations.centre, operations.station
    own = np.flatnonzero(station != NO_STATION)
    queue = own[np.lexsort((turn[own], station[own], centre[own]))]
    shared = (np.diff(centre[queue]) == 0) & (np.diff(station[queue]) == 0)
    previous = np.full(len(turn), NONE)
    previous[queue[1:]] = np.where(shared, queue[:-1], NONE)
    operations = operations._replace(previous=previous)
    if not instance.plant.changeovers:
        return operations

    rule, places = cache(instance.plant.changeover), centres.names(instance)
    family = [instance.families[each] for each in instance.modes.family[operations.mode].tolist()]
    pairs = zip(
        centre.tolist(), families_before(instance, operations, centres), family, strict=True
    )
    changeover = ints(rule(*places[at], before, own) for at, before, own in pairs)
    return operations._replace(
        changeover=changeover * (instance.modes.duration[operations.mode] > 0)
    )


def families_before(
    instance: Instance, operations: TimedOperations, centres: UsedCentres
) -> list[str | None]:
    """For each operation, what its station is set up for when its turn comes, if that is known."""
    families, ends = instance.modes.family[operations.mode].tolist(), operations.end.tolist()

    def family(end: float, before: int, state: StationState) -> str | None:
        has_state = not state.ready or state.ready < end  # A state does not tell what came before.
        if before == NONE or (has_state and state.ready and ends[before] <= state.ready):
            return state.family if has_state else None
        return instance.families[int(families[before])]

    states = first_states(instance, operations, centres)
    return list(map(family, ends, operations.previous.tolist(), states))


def first_states(
    instance: Instance, operations: TimedOperations, centres: UsedCentres
) -> Iterator[StationState]:
    """For each operation, the state of its station before any of the plan's work."""
    plant, places = instance.plant, centres.names(instance)

    @cache
    def state(centre: int, station: int) -> StationState:
        fresh = StationState(0, plant.machine(*places[centre]).family)
        return plant.states.get((*places[centre], station + 1), fresh)

    return map(state, operations.centre.tolist(), operations.station.tolist())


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
