"""A valid schedule in arrays, with all that its rows imply. Times are ticks."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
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
from distsched.model.plan.timeline.holds import Holds, UsedUnits, holds_of
from distsched.model.plan.timeline.precedences import Precedences
from distsched.model.ragged import Ints, ints, offsets, owned
from distsched.model.time.calendars import Roster, Rosters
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
    precedences: Precedences
    units: UsedUnits
    holds: Holds
    rosters: list[Roster]
    """That of each calendar of `working`."""

    @classmethod
    def of(cls, instance: Instance, schedule: Schedule, now: float | None = None) -> Self:
        """Without `now`, a plan with begun work dates from when it says that it was made, or else
        from its first other start."""
        schedule = with_resources(instance, schedule)
        instance, table = with_former_work(instance, schedule), schedule.table
        if now is None and schedule.replanned_at is not None:
            tick = max(instance.ticks(schedule.replanned_at), 0)
            now = tick if isinstance(tick, int) else float(tick)
        job = _numbers(table["job"], instance.jobs)
        order, first = np.lexsort((table["step"].to_numpy(), job)), offsets(np.bincount(job))
        table, job = table.take(order), job[order]
        factory = _numbers(table["factory"], instance.factories)[first[:-1]]
        places = [instance.factories[number] for number in factory.tolist()]
        route = np.array(list(map(instance.route_index, instance.jobs, places)))
        operations, centres = _operations(instance, table, job, factory[job], route)

        precedences = Precedences.of(instance, operations, route, factory)
        operations = operations._replace(binding_wait=precedences.binding_waits(operations))
        release, shipping = instance.routes.release[route], instance.routes.shipping[route]
        complete = np.maximum.reduceat(operations.end + operations.binding_wait, first[:-1])
        jobs = Jobs(factory, route, release, shipping, complete + shipping, first)
        units, holds = holds_of(instance, operations, factory[job])
        operations, centres, units, rosters = _with_calendars(
            instance, operations, centres, units, holds
        )
        horizon = (
            2 * math.ceil((operations.end + operations.wait + shipping[job]).max(initial=0)) + 1
        )
        return cls(
            *(jobs, operations, centres, _working_time(instance, rosters, horizon)),
            _now(operations) if now is None else now,
            *(precedences.past_begun(operations), units, holds, rosters),
        )

    def reaching(self, instance: Instance, until: int) -> Self:
        """The same, with calendars that are known up to that tick."""
        return self._replace(working=_working_time(instance, self.rosters, until))

    def worked(self, time: Times) -> Times:
        """For each operation, the working time that its station and units have had by then."""
        return self.working.worked(self.operations.calendar, time)

    def work(self) -> Times:
        """Each operation's working time, from the plan's start on."""
        return self.worked(self.operations.end) - self.worked(self.operations.start)

    def set_up_starts(self) -> Times:
        """For each operation, when its changeover begins, if that ends just as it starts."""
        operations, working = self.operations, self.working
        since = (
            working.worked(operations.station_calendar, operations.start) - operations.changeover
        )
        starts = working.start(operations.station_calendar, since)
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


def _operations(
    instance: Instance, table: pa.Table, job: Ints, factory: Ints, route: Ints
) -> tuple[TimedOperations, UsedCentres]:
    """Those of a table that is sorted by job and step, with no calendars yet."""
    modes, which = instance.modes, instance.routes.operations(route)
    machine = _numbers(table["machine"], instance.machines)
    mode, units, may_pause = _modes(instance, Schedule(table), which, machine)
    used, centre = np.unique((factory << 32) + machine, return_inverse=True)
    centres = _centres(instance, used)
    start, end = np.array([_ticks(instance, table[name]) for name in ("start", "end")])
    station = _optional(table, "station").cast(pa.int64()).fill_null(1).to_numpy() - 1
    is_shared = (modes.duration[mode] > 0) & (centres.stations[centre] != UNLIMITED)
    pinned, zero = _numbers(_optional(table, "pin"), ["start"]) == 0, np.zeros_like(job)
    operations = TimedOperations(
        *(job, table["step"].to_numpy(), mode, centre, np.where(is_shared, station, NO_STATION)),
        *(start, end, modes.wait[mode], _numbers(_optional(table, "status"), STATUSES) + 1),
        np.where(pinned, start, modes.earliest[which]),
        **dict.fromkeys(("calendar", "station_calendar", "previous", "changeover"), zero),
        held=np.zeros_like(start),
        units=units,
        may_pause=may_pause,
        binding_wait=zero,
    )
    if instance.plant.states:
        ready = np.array([float(s.ready) for s in first_states(instance, operations, centres)])
        is_held = is_shared & (ready < end) & (ready > 0)
        operations = operations._replace(held=(ready * is_held).astype(start.dtype))
    return queued(instance, operations, centres, np.argsort(in_turn(operations))), centres


def _modes(
    instance: Instance, schedule: Schedule, which: Ints, machine: Ints
) -> tuple[Ints, Ints, np.ndarray]:
    """Each row's mode, its units and whether it may pause, given `which` operation it is."""
    if not instance.has_ties:
        return instance.modes.find(which, machine), no_units(which), np.ones(len(which), bool)
    found = list(filter(None, map(RowModes(instance).of, schedule.rows())))
    units = np.zeros((len(found), max(len(each.units) for each in found)), np.int64)
    for own, each in zip(units, found, strict=True):
        own[: len(each.units)] = [unit + 1 for unit in each.units]
    mode = instance.modes.first[which] + ints(each.choice for each in found)
    return mode, units, np.array([each.may_pause for each in found])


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


def _centres(instance: Instance, keys: Ints) -> UsedCentres:
    factory, machine = np.divmod(keys, 2**32)
    centres = UsedCentres(factory, machine, np.ones_like(keys), np.arange(len(keys) + 1), ints([]))
    if not instance.plant.is_classic:
        machines = (instance.plant.machine(*place) for place in centres.names(instance))
        stations = ints(each.stations or UNLIMITED for each in machines)
        centres = centres._replace(stations=stations, first=offsets(stations.clip(1)))
    return centres._replace(calendar=np.zeros(centres.first[-1], np.int64))


def _with_calendars(
    instance: Instance,
    operations: TimedOperations,
    centres: UsedCentres,
    units: UsedUnits,
    holds: Holds,
) -> tuple[TimedOperations, UsedCentres, UsedUnits, list[Roster]]:
    """All three with their calendars, and the roster of each calendar. 0 never closes."""
    if not instance.plant.has_calendars:
        return operations, centres, units, [Roster()]
    rules, numbers = Rosters(instance.plant, instance.clock), {Roster(): 0}

    def calendars(rosters: Iterable[Roster]) -> Ints:
        return ints(numbers.setdefault(each, len(numbers)) for each in rosters)

    centres = centres._replace(calendar=calendars(centres.rosters(instance, rules)))
    factories = (instance.factories[number] for number in units.factory.tolist())
    units = units._replace(calendar=calendars(map(rules.of_unit, factories, units.unit)))
    own = centres.calendar_of(operations.centre, operations.station)
    own, rosters = own * (instance.modes.duration[operations.mode] > 0), list(numbers)
    held = defaultdict(list)
    for operation, calendar in zip(
        holds.operation.tolist(), units.calendar[holds.unit], strict=True
    ):
        held[operation].append(rosters[calendar])
    joint = own.copy()
    joint[ints(held)] = calendars(rosters[own[at]].beside(each) for at, each in held.items())
    return operations._replace(calendar=joint, station_calendar=own), centres, units, list(numbers)


def _working_time(instance: Instance, rosters: list[Roster], until: int) -> WorkingTime:
    return WorkingTime.of(Rosters(instance.plant, instance.clock), rosters, until)[0]
