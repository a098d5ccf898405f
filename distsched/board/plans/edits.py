"""A planner's edits, as the cells that one would retype in the plan. Mending then times them."""

from collections.abc import Mapping
from typing import Any

import pyarrow as pa

from distsched.board.plans.places import Chosen
from distsched.model.errors import InputError
from distsched.model.input.instance import Instance, Time
from distsched.model.input.jobs import Mode
from distsched.model.input.work import Exact
from distsched.model.plan.record import former_column, former_work
from distsched.model.plan.schedule import (
    BOOKED_TIMES,
    BOOKINGS,
    FORMER_WORK,
    Schedule,
    stated_time,
    times_column,
)
from distsched.model.time.hours import MachineHours

Cells = Mapping[str, Any]
"""New values for some of a row's columns."""


def pinned(chosen: Chosen, level: str | None) -> Schedule:
    """The plan with a pin on one operation, or with None, without its pin."""
    chosen.check_waiting()
    return _retyped(chosen, {chosen.place: {"pin": level}})


def freed(chosen: Chosen) -> Schedule:
    """The plan with no pin on any of a job's steps."""
    return _retyped(chosen, {place: {"pin": None} for place in chosen.rows})


def booked(chosen: Chosen, bookings: Mapping[str, Time | None]) -> Schedule:
    """The plan with an operation's `BOOKINGS` replaced. With none, it has not begun."""
    status = "waiting" if all(value is None for value in bookings.values()) else None
    cells = {name: bookings.get(name) for name in BOOKINGS} | {"status": status}
    return _retyped(chosen, {chosen.place: cells})


def moved(
    chosen: Chosen, factory: str, machine: str, station: int | None, start: Exact
) -> Schedule:
    """The plan with an operation pinned on a station, at its first working time from a tick."""
    instance, mode = chosen.plan.instance, chosen.mode_at(factory, machine, start)
    count = instance.plant.machine(factory, machine).stations
    if count and (station or 1) not in range(1, count + 1):
        raise InputError(f"{machine} in {factory} has no station {station}.")
    hours = MachineHours(instance, 0).hours(factory, machine, station)

    def fitted(earliest: Exact, work: int) -> tuple[Exact, Exact] | None:
        return hours.span(int(earliest), work) if instance.clock else (earliest, earliest + work)

    if set_up := fitted(*_changeover_before(chosen, factory, mode, station, start)):
        start = max(start, set_up[1])
    if not (span := fitted(start, mode.duration)):
        raise InputError(f"{machine} in {factory} has no working time for {chosen} from then on.")
    times = {name: stated_time(instance, t) for name, t in zip(("start", "end"), span, strict=True)}
    cells = {"factory": factory, "machine": machine, "station": station, "pin": "start", **times}
    cells["resources"] = None  # Others may be needed there, or be at work and free then.
    if factory != chosen.row.factory:
        return _elsewhere(chosen, cells)
    return _retyped(chosen, {chosen.place: cells})


def rehoused(chosen: Chosen, factory: str) -> Schedule:
    """The plan with a job pinned to another factory."""
    chosen.check_factory(factory)
    step, modes = next(iter(chosen.plan.instance.steps_in(chosen.row.job, factory).items()))
    cells = {"step": step, "factory": factory, "machine": modes[0].machine, "station": None}
    return _elsewhere(chosen, cells | {"pin": "factory", "resources": None})


def _changeover_before(
    chosen: Chosen, factory: str, mode: Mode, station: int | None, start: Exact
) -> tuple[Exact, int]:
    """The end of the work before a tick on a station, and the changeover from it to the step.

    A drop right behind other work means "after that", and must not push it away.
    """
    instance, place = chosen.plan.instance, (factory, mode.machine, station or 1)
    if not (instance.plant.changeovers and instance.plant.machine(*place[:2]).stations):
        return start, 0
    until = stated_time(instance, start)
    rows = (r for r in chosen.plan.schedule.rows() if (*r[2:4], r.station or 1) == place)
    earlier = (row for row in rows if row.end <= until and row != chosen.row)
    last = max(earlier, key=lambda row: row.end, default=None)
    if not (last and (before := instance.mode(*last[:4]))):
        return start, 0
    changeover = instance.plant.changeover(*place[:2], before.family, mode.family)
    return instance.ticks(last.end), changeover


def _elsewhere(chosen: Chosen, cells: Cells) -> Schedule:
    """The plan with one row of a job retyped and its others gone, so that it is inserted anew."""
    instance, table = chosen.plan.instance, _retyped(chosen, {chosen.place: cells}).table
    table = table.filter([n == chosen.place or n not in chosen.rows for n in range(len(table))])
    if former := former_work(instance, chosen.plan.schedule):  # Any row may have held some of it.
        table = _with_column(table, FORMER_WORK, former_column(instance, former, len(table)))
    return Schedule(table)


def _retyped(chosen: Chosen, rows: Mapping[int, Cells]) -> Schedule:
    instance, schedule = chosen.plan.instance, chosen.plan.schedule
    table = schedule.table
    for name in {name for cells in rows.values() for name in cells}:
        values = dict(schedule.filled(name))
        values |= {place: cells[name] for place, cells in rows.items() if name in cells}
        column = _column(instance, name, list(map(values.get, range(len(table)))))
        table = _with_column(table, name, column)
    return Schedule(table)


def _column(instance: Instance, name: str, values: list[Any]) -> pa.Array:
    is_time = name in ("start", "end", *BOOKED_TIMES)
    return times_column(instance, values) if is_time else pa.array(values)


def _with_column(table: pa.Table, name: str, column: pa.Array) -> pa.Table:
    """The table with that column in place of its own. One that is all blank is left out."""
    table = table.drop_columns([name] * (name in table.column_names))
    return table.append_column(name, column) if column.null_count < len(column) else table
