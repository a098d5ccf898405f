"""A schedule's rows in ticks, each beside what today's input says of it."""

from collections.abc import Iterable, Sequence, Set
from fractions import Fraction
from itertools import chain
from operator import attrgetter
from typing import NamedTuple

import pyarrow as pa

from distsched.formats.schedule.bookings import BookedRow
from distsched.model.input.instance import Instance
from distsched.model.input.jobs import DoneStep, Mode, Step, find_done
from distsched.model.input.precedence import following
from distsched.model.input.resources import Unit
from distsched.model.input.rules import Closure
from distsched.model.phrases import counted, plain
from distsched.model.plan.record import FormerWork, former_column, known_until
from distsched.model.plan.row_modes import RowModes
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
from distsched.model.time.hours import Hours, MachineHours

Key = tuple[str, Step]
"""A job and a step."""
Place = tuple[str, str, int]
"""A factory, a machine, and a station from 1."""
Held = Place | tuple[str, Unit]
"""What only one operation can have at a time: a station, or a unit in a factory."""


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
    resources: str | None = None
    units: tuple[Unit, ...] = ()
    """Those of the people and tools in its cell `resources` that the input has."""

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
        return (
            (self.factory, self.machine, self.station)
            if self.station and self._takes_time
            else None
        )

    @property
    def holds(self) -> list[Held]:
        """All that it has to itself: its `place` and its units."""
        units = self.units if self._takes_time else ()
        return [*filter(None, [self.place]), *((self.factory, unit) for unit in units)]

    @property
    def is_expected(self) -> bool:
        """Whether it is running until a booked `expected end`."""
        return bool(self.status == "running" and self.booking and self.booking.expected is not None)

    @property
    def _takes_time(self) -> bool:
        return bool(self.start != self.end or (self.mode and self.mode.duration))

    def hours(self, calendars: MachineHours, without: Set[Closure] = frozenset()) -> Hours:
        """When its station and its units are all at work, but for the closures `without`."""
        return calendars.hours(self.factory, self.machine, self.station, without, self.units)

    def closures(self, calendars: MachineHours) -> dict[Closure, range]:
        """Those of its station and its units, each with its ticks."""
        return calendars.closures(self.factory, self.machine, self.station, self.units)

    def as_former(self, families: Iterable[str]) -> FormerWork:
        """What a plan remembers of it, where it has no row for it."""
        place = self.factory, self.machine, self.station or 0
        facts = tuple(sorted(families)), self.resources, self.is_expected
        return FormerWork._make((*self.key, *place, self.start, self.end, *facts))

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
    ways = RowModes(instance) if instance.has_ties else None
    for row in rows:
        start, end = round(instance.ticks(row.start)), round(instance.ticks(row.end))
        station = (row.station or 1) if machine(row.factory, row.machine).stations else None
        changeover = None if row.changeover is None else round(row.changeover * instance.scale)
        mode, status = instance.mode(*row[:4]), row.status if row.has_begun else None
        units: tuple[Unit, ...] = ()
        if ways:
            mode, staff = (way := ways.of(row)) and way.mode, instance.plant.staff(row.factory)
            units = tuple(staff.units[unit] for unit in ways.listed(row.factory, row.resources))
        done = None if mode else find_done(instance.done.get(row.job, ()), row.step)
        known = mode or done or row
        facts = start, end, station, changeover, status, mode, done, row.pin, known.family
        found.append(Operation._make((*row[:4], *facts, None, row.resources, units)))
    return by_start(found)


def completion(steps: Sequence[Operation]) -> int:
    """When some steps of a job, which come by their numbers, and their waits are all over.

    The wait between two that have begun is no longer asked for.
    """
    before = following({each.step: each.mode and each.mode.after for each in steps})
    passed = {earlier for each in steps if each.status for earlier in before[each.step]}
    counted = (each for each in steps if each.mode or each is steps[-1])
    return max(each.end if each.status and each.step in passed else each.done for each in counted)


def deliveries_of(instance: Instance, plan: Schedule) -> dict[str, Delivery]:
    """The deliveries that a plan's rows state, for the jobs that the input still has there."""
    routes, found = instance.routes, {}
    jobs, has_ties = plan.by_job().values(), instance.has_ties
    deciding = (rows if has_ties or rows[-1].has_begun else rows[-1:] for rows in jobs)
    for job, steps in by_job(operations_in(instance, chain(*deciding))).items():
        factory = steps[-1].factory
        if (route := instance.route_index(job, factory)) is not None:
            release, shipping = int(routes.release[route]), int(routes.shipping[route])
            found[job] = Delivery(factory, release, completion(steps) + shipping)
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
    if any(resources := [each.resources for each in rows]):
        columns["resources"] = pa.array(resources, pa.string())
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
