"""A schedule's rows in ticks, each beside what today's input says of it."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import chain
from operator import attrgetter
from typing import NamedTuple

import pyarrow as pa

from distsched.formats.schedule.bookings import BookedRow
from distsched.model.input.instance import Instance
from distsched.model.input.jobs import DoneStep, Mode, Step, find_done
from distsched.model.phrases import counted, plain
from distsched.model.plan.record import FormerWork, former_column, known_until
from distsched.model.plan.schedule import (
    FORMER_WORK,
    PIECES_DONE,
    REPLANNED_AT,
    Delivery,
    Row,
    Schedule,
    lengths_column,
    moments_column,
    stated_time,
    times_column,
)
from distsched.model.ragged import ints

Key = tuple[str, Step]
"""A job and a step."""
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
    family: str | None = None
    """None if it has left the input, and the plan does not state it."""
    booking: BookedRow | None = None
    """What was booked for it, if the next run needs to know."""

    @property
    def key(self) -> Key:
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

    def as_former(self, families: Iterable[str]) -> FormerWork:
        """What a plan remembers of it, where it has no row for it."""
        place = self.factory, self.machine, self.station or 1
        return FormerWork(
            self.job, self.step, *place, self.start, self.end, tuple(sorted(families))
        )

    def __str__(self) -> str:
        return f'"{self.job}" step {plain(self.step)}'


def by_start(operations: Iterable[Operation]) -> list[Operation]:
    return sorted(operations, key=attrgetter("start", "end", "step"))


def by_job(operations: Iterable[Operation]) -> dict[str, list[Operation]]:
    """Each job's operations, in step order."""
    jobs: dict[str, list[Operation]] = {}
    for each in operations:
        jobs.setdefault(each.job, []).append(each)
    return {job: sorted(own, key=attrgetter("step")) for job, own in jobs.items()}


def several(operations: Sequence[Operation]) -> str:
    """The subject and verb of a warning about these operations."""
    others = len(operations) - 1
    return f"{operations[0]} " + (
        f"and {counted(others, 'more operation')} are" if others else "is"
    )


def operations_in(instance: Instance, rows: Iterable[Row]) -> list[Operation]:
    """Rows as operations, by rising start."""
    machine, found = instance.plant.machine, []
    for row in rows:
        start, end = round(instance.ticks(row.start)), round(instance.ticks(row.end))
        station = (row.station or 1) if machine(row.factory, row.machine).stations else None
        changeover = None if row.changeover is None else round(row.changeover * instance.scale)
        mode, status = instance.mode(*row[:4]), row.status if row.has_begun else None
        done = None if mode else find_done(instance.done.get(row.job, ()), row.step)
        known = mode or done or row
        facts = start, end, station, changeover, status, mode, done, row.pin, known.family
        found.append(Operation(row.job, row.step, row.factory, row.machine, *facts))
    return by_start(found)


def ready_after(steps: Sequence[Operation]) -> int:
    """When a job can go on from some of its steps, which come in its order. The last need not be
    over last, and the wait between two that have begun is no longer asked for."""
    return max([steps[-1].done, *(e.end if e.status else e.done for e in steps if e.mode)])


def deliveries_of(instance: Instance, plan: Schedule) -> dict[str, Delivery]:
    """The deliveries that a plan's rows state, for the jobs that the input still has there."""
    routes, found = instance.routes, {}
    deciding = (rows if rows[-1].has_begun else rows[-1:] for rows in plan.by_job().values())
    for job, steps in by_job(operations_in(instance, chain(*deciding))).items():
        factory = steps[-1].factory
        if (route := instance.route_index(job, factory)) is not None:
            release, shipping = int(routes.release[route]), int(routes.shipping[route])
            found[job] = Delivery(factory, release, ready_after(steps) + shipping)
    return found


def schedule_of(
    instance: Instance,
    operations: Iterable[Operation],
    now: int = 0,
    former: Sequence[FormerWork] = (),
) -> Schedule:
    """A schedule with these operations, job by job in the input's order, and with as much of a
    record as the next run needs."""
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
    if has_families := instance.plant.changeovers and (now or any(status)):
        columns["family"] = pa.array([each.family for each in rows], pa.string())
    if any(bookings := [each.booking for each in rows]):
        columns |= _booking_columns(instance, bookings)
    if has_families or now != known_until(zip(status, start, end, strict=True)):
        columns[REPLANNED_AT] = times_column(instance, [stated_time(instance, now)] * len(rows))
    if former:
        columns[FORMER_WORK] = former_column(instance, former, len(rows))
    return Schedule(pa.table(columns))


def _booking_columns(
    instance: Instance, bookings: Sequence[BookedRow | None]
) -> dict[str, pa.Array]:
    def times(name: str) -> pa.Array:
        return times_column(instance, [each and getattr(each, name) for each in bookings])

    pieces = (each and each.pieces for each in bookings)
    columns = {
        "actual start": times("start"),
        "actual end": times("end"),
        PIECES_DONE: pa.array(float(n) if isinstance(n, Fraction) else n for n in pieces),
        "expected end": times("expected"),
    }
    return {name: cells for name, cells in columns.items() if cells.null_count < len(cells)}
