"""From a valid schedule's table to its operations in arrays. Times are ticks."""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from distsched.model.arrays.timetable import NO_STATION, no_units
from distsched.model.input.instance import Instance
from distsched.model.input.rules import UNLIMITED
from distsched.model.plan.queues import first_states, in_turn, queued
from distsched.model.plan.row_modes import RowModes
from distsched.model.plan.schedule import Schedule
from distsched.model.plan.timed_operations import (
    STATUSES,
    TimedOperations,
    UsedCentres,
)
from distsched.model.ragged import Ints, ints, offsets, owned
from distsched.model.time.working_time import Times


def timed_operations(
    instance: Instance, table: pa.Table, job: Ints, factory: Ints, route: Ints
) -> tuple[TimedOperations, UsedCentres]:
    """Those of a table that is sorted by job and step, with no calendars yet."""
    modes, which = instance.modes, instance.routes.operations(route)
    machine = numbers_of(table["machine"], instance.machines)
    mode, units, may_pause = _modes(instance, Schedule(table), which, machine)
    used, centre = np.unique((factory << 32) + machine, return_inverse=True)
    centres = _centres(instance, used)
    start, end = np.array([_ticks(instance, table[name]) for name in ("start", "end")])
    station = _optional(table, "station").cast(pa.int64()).fill_null(1).to_numpy() - 1
    is_shared = (modes.duration[mode] > 0) & (centres.stations[centre] != UNLIMITED)
    pinned, zero = numbers_of(_optional(table, "pin"), ["start"]) == 0, np.zeros_like(job)
    operations = TimedOperations(
        *(job, table["step"].to_numpy(), mode, centre, np.where(is_shared, station, NO_STATION)),
        *(start, end, modes.wait[mode], numbers_of(_optional(table, "status"), STATUSES) + 1),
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


def numbers_of(column: pa.ChunkedArray, names: Sequence[str]) -> Ints:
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
