"""A schedule's rows in ticks, each beside what today's input says of it."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import pyarrow as pa

from distsched.model.input.instance import MAX_TICKS, Instance, Time, plain
from distsched.model.input.jobs import Mode, Step
from distsched.model.input.plant import UNLIMITED
from distsched.model.plan.schedule import Row, Schedule, lengths_column, moments_column
from distsched.model.ragged import ints

FINEST = 10**6
"""Into how many parts a tick may be split. Finer times are rounded."""

OperationKey = tuple[str, Step]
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
    changeover: int | None
    status: str | None
    mode: Mode | None
    """None if the input no longer has the step on that machine."""

    @property
    def key(self) -> OperationKey:
        return self.job, self.step

    @property
    def done(self) -> int:
        """When its job can go on."""
        return self.end + (self.mode.wait if self.mode else 0)

    @property
    def place(self) -> Place | None:
        """None if it needs no station."""
        if self.start == self.end and not (self.mode and self.mode.duration):
            return None
        return self.factory, self.machine, self.station or 1

    def __str__(self) -> str:
        return f'"{self.job}" step {plain(self.step)}'


class Routings:
    """Today's steps, by name."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.steps = instance.steps_in

    def has_station(self, operation: Operation) -> bool:
        count = self.instance.plant.machine(operation.factory, operation.machine).stations
        return count == UNLIMITED or 1 <= (operation.station or 1) <= (count or 1)

    def operations(self, rows: Iterable[Row]) -> list[Operation]:
        """In the order of their starts. A row without an end is running, and ends for now at
        its start."""
        instance, found = self.instance, []
        for row in rows:
            if math.isnan(row.end):
                row = row._replace(end=row.start, status="running")
            start, end = (round(instance.ticks(time)) for time in (row.start, row.end))
            changeover = None if row.changeover is None else round(row.changeover * instance.scale)
            mode = instance.mode(*row[:4])
            found.append(Operation(*row[:4], start, end, row.station, changeover, row.status, mode))
        return sorted(found, key=lambda each: (each.start, each.end, each.step))


def schedule_of(instance: Instance, operations: Iterable[Operation]) -> Schedule:
    """The rows come job by job, in the input's order."""
    number = {job: index for index, job in enumerate(instance.jobs)}
    rows = sorted(operations, key=lambda each: (number[each.job], each.step))
    job, step, factory, machine, start, end, station, changeover, status, _ = zip(
        *rows, strict=True
    )
    columns = {
        "job": pa.array(job),
        "step": pa.array(step).cast(pa.from_numpy_dtype(instance.steps.dtype)),
        "factory": pa.array(factory),
        "machine": pa.array(machine),
        "start": moments_column(instance, ints(start)),
        "end": moments_column(instance, ints(end)),
    }
    if instance.plant.has_stations:
        columns["station"] = pa.array(station, pa.int64())
    if instance.plant.changeovers:
        columns["changeover"] = lengths_column(instance, ints(each or 0 for each in changeover))
    if any(status):
        columns["status"] = pa.array(status, pa.string())
    return Schedule(pa.table(columns))


def splits(instance: Instance, ticks: Sequence[Fraction], times: Iterable[Time]) -> int:
    """Into how many parts a tick must be split for these to be whole: work may end at 2.5."""
    if instance.clock:
        return 1
    exact = [*ticks, *(Fraction(instance.ticks(t)) for t in set(times) if not math.isnan(t))]
    parts = math.lcm(*{each.limit_denominator(FINEST).denominator for each in exact})
    routes, modes = instance.routes, instance.modes
    lengths = routes.release, routes.shipping, modes.duration, modes.wait
    total = sum(int(each.sum()) for each in lengths) + math.ceil(max(exact)) * len(routes.job)
    return max(min(parts, FINEST, MAX_TICKS // (total + 1)), 1)


def with_finer_ticks(instance: Instance, parts: int) -> Instance:
    """The same undated instance, in the user's unit."""
    if parts == 1:
        return instance
    routes, modes, plant = instance.routes, instance.modes, instance.plant
    return replace(
        instance,
        scale=instance.scale * parts,
        routes=routes._replace(
            release=routes.release * parts,
            shipping=routes.shipping * parts,
            duration=routes.duration * parts,
        ),
        modes=modes._replace(duration=modes.duration * parts, wait=modes.wait * parts),
        orders={j: o._replace(due=o.due and o.due * parts) for j, o in instance.orders.items()},
        plant=replace(
            plant,
            machines=[
                rule._replace(
                    mtbf=rule.mtbf and rule.mtbf * parts, mttr=rule.mttr and rule.mttr * parts
                )
                for rule in plant.machines
            ],
            changeovers=[c._replace(duration=c.duration * parts) for c in plant.changeovers],
        ),
    )
