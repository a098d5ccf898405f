"""A schedule's rows in ticks, each beside what today's input says of it."""

import math
from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

import pyarrow as pa

from distsched.model.input.instance import Instance, plain
from distsched.model.input.jobs import DoneStep, Mode, Step, find_done
from distsched.model.plan.schedule import Row, Schedule, lengths_column, moments_column
from distsched.model.ragged import ints

Place = tuple[str, str, int]
"""A factory, a machine, and a station from 1."""


class Operation(NamedTuple):
    job: str
    step: Step
    factory: str
    machine: str
    start: int
    end: int
    station: int | None
    """From 1, also where the row names none. None on an unlimited machine."""
    changeover: int | None
    status: str | None
    mode: Mode | None
    """None if the input no longer has the step on that machine. The row then leaves the plan."""
    done_step: DoneStep | None
    """Set if that is because the input calls the step done."""
    pin: str | None = None

    @property
    def key(self) -> tuple[str, Step]:
        return self.job, self.step

    @property
    def done(self) -> int:
        """When its job can go on."""
        known = self.mode or self.done_step
        return self.end + (known.wait if known else 0)

    @property
    def place(self) -> Place | None:
        """The station that it shares with others. None if it takes no time, or shares none."""
        takes_time = self.start != self.end or (self.mode and self.mode.duration)
        return (self.factory, self.machine, self.station) if self.station and takes_time else None

    def __str__(self) -> str:
        return f'"{self.job}" step {plain(self.step)}'


def operations_in(instance: Instance, rows: Iterable[Row]) -> list[Operation]:
    """Rows as operations, by rising start. One with no end is running, and ends at its start
    until its real end is worked out."""
    machine, found = cache(instance.plant.machine), []
    for row in rows:
        if math.isnan(row.end):
            row = row._replace(end=row.start, status="running")
        start, end = (round(instance.ticks(time)) for time in (row.start, row.end))
        station = (row.station or 1) if machine(row.factory, row.machine).stations else None
        changeover = None if row.changeover is None else round(row.changeover * instance.scale)
        mode = instance.mode(*row[:4])
        done = None if mode else find_done(instance.done.get(row.job, ()), row.step)
        each = Operation(*row[:4], start, end, station, changeover, row.status, mode, done, row.pin)
        found.append(each)
    return sorted(found, key=lambda each: (each.start, each.end, each.step))


def schedule_of(instance: Instance, operations: Iterable[Operation]) -> Schedule:
    """A schedule with these operations, job by job in the input's order."""
    number = {job: index for index, job in enumerate(instance.jobs)}
    rows = sorted(operations, key=lambda each: (number[each.job], each.step))
    job, step, factory, machine, start, end, _, changeover, status, *_ = zip(*rows, strict=True)
    columns = {
        "job": pa.array(job),
        "step": pa.array(step).cast(pa.from_numpy_dtype(instance.steps.dtype)),
        "factory": pa.array(factory),
        "machine": pa.array(machine),
        "start": moments_column(instance, ints(start)),
        "end": moments_column(instance, ints(end)),
    }
    if instance.plant.has_stations:
        columns["station"] = pa.array([each.place and each.station for each in rows], pa.int64())
    if instance.plant.changeovers:
        columns["changeover"] = lengths_column(instance, ints(each or 0 for each in changeover))
    if any(status):
        columns["status"] = pa.array(status, pa.string())
    if any(pins := [None if each.status else each.pin for each in rows]):
        columns["pin"] = pa.array(pins, pa.string())
    return Schedule(pa.table(columns))
