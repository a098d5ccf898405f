"""What a plan remembers of the past, beyond the times of its own rows. Times are ticks."""

import json
import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from datetime import datetime
from fractions import Fraction
from typing import Any, NamedTuple

import pyarrow as pa

from distsched.model.errors import InputError
from distsched.model.input.instance import Instance
from distsched.model.input.jobs import Mode, Step
from distsched.model.input.limits import MAX_TICKS
from distsched.model.input.plant import Plant
from distsched.model.input.resources import Unit
from distsched.model.input.rules import StationState
from distsched.model.input.work import Exact
from distsched.model.plan.row_modes import mode_of
from distsched.model.plan.schedule import FORMER_WORK, Row, Schedule

DECIMALS = 10**6
"""An endless time is rounded up to so many parts of the plan's unit."""


class FormerWork(NamedTuple):
    """Work that has no row in the plan, but still holds its station or units, or has left the
    station set up.

    Its order is cancelled or finished, its step is done, or it is the part before a break-off.
    """

    job: str
    step: Step
    factory: str
    machine: str
    station: int
    """From 1, or 0 on an unlimited machine."""
    start: Exact
    end: Exact
    families: tuple[str, ...]
    """Its family, or those that it may have had. The plan goes on from the first."""
    resources: str | None = None
    """The people and tools that it holds, as a schedule's cell lists them."""
    is_expected: bool = False
    """Whether its end was booked as expected, so that no closure puts it off."""

    @property
    def place(self) -> tuple[str, str, int] | None:
        return (self.factory, self.machine, self.station) if self.station else None


def former_work(instance: Instance, schedule: Schedule) -> list[FormerWork]:
    """What a plan's column `former work` holds, by rising end.

    Where a station has not worked since the start, a `family` of its machine is newer, and wins.
    """
    found = []
    for text, index in _cells(schedule).items():
        with _readable(schedule, index):
            found += [_decoded(instance, **entry) for entry in json.loads(text)["work"]]
    plant = instance.plant
    current = (e for e in found if e.end > 0 or not plant.machine(e.factory, e.machine).family)
    return sorted(current, key=lambda each: each.end)


def count_lost(schedule: Schedule) -> int:
    """How many entries of `former work` have gone, with the rows or cells that held them."""
    written = left = 0
    for text, index in _cells(schedule).items():
        with _readable(schedule, index):
            cell = json.loads(text)
            written, left = max(written, int(cell["of"])), left + len(cell["work"])
    return max(written - left, 0)


def former_column(instance: Instance, former: Sequence[FormerWork], length: int) -> pa.Array:
    """Cells for so many rows. Each holds a list, since stations may outnumber the rows.

    People delete rows. So the lists stand in the first rows and again in the last, and every cell
    says how many entries there are in all.
    """

    def entry(each: FormerWork) -> dict[str, object]:
        clock, times = instance.clock, {"start": each.start, "end": each.end}
        usual = FormerWork._field_defaults.items()
        return dict(field for field in each._asdict().items() if field not in usual) | {
            name: clock.moment(int(t), each.factory).isoformat() if clock else instance.time(t)
            for name, t in times.items()
        }

    def cell(share: Sequence[FormerWork]) -> str:
        return json.dumps({"of": len(former), "work": list(map(entry, share))}, ensure_ascii=False)

    cells = [cell(former[at::length]) for at in range(min(length, len(former)))]
    copies = cells[: length - len(cells)]
    return pa.array(cells + [cell([])] * (length - len(cells) - len(copies)) + copies, pa.string())


def with_former_work(instance: Instance, schedule: Schedule) -> Instance:
    """The instance, with each station and unit as the plan's former work has left it."""
    if not (former := former_work(instance, schedule)):
        return instance
    states = {
        each.place: StationState(_whole(each.end), next(iter(each.families), None))
        for each in former
        if each.place
    }
    plant = replace(instance.plant, states=states, taken=units_taken(instance.plant, former))
    return replace(instance, plant=plant)


def units_taken(plant: Plant, work: Iterable[FormerWork]) -> dict[tuple[str, Unit], int]:
    """`Plant.taken`, from the work that holds the units."""
    taken = {}
    for each in sorted((each for each in work if each.end > 0), key=lambda each: each.end):
        staff = plant.staff(each.factory)
        for unit in staff.listed(each.resources)[0]:
            taken[each.factory, staff.units[unit]] = _whole(each.end)
    return taken


def last_now(instance: Instance, schedule: Schedule) -> Exact:
    """When the plan was last made anew. It states that only where its begun rows do not tell."""
    if (stated := schedule.replanned_at) is not None:
        return instance.ticks(stated)
    if "status" not in schedule.table.column_names:
        return 0
    begun = (row for row in schedule.rows() if row.has_begun)
    return known_until((r.status, instance.ticks(r.start), instance.ticks(r.end)) for r in begun)


def known_until(rows: Iterable[tuple[str | None, Exact, Exact]]) -> Exact:
    """The latest moment that has surely passed, to judge by rows' status, start and end."""
    passed = ({"done": end, "running": start}.get(status or "", 0) for status, start, end in rows)
    return max([0, *passed])


def duration_after(instance: Instance, mode: Mode, pieces: Exact) -> Exact:
    """The working time of a step's rest, with its setup, once so many pieces are done."""
    if not mode.work or pieces <= mode.work.done:
        return mode.duration
    return rounded_up(instance, mode.work.setup + mode.work.rest(pieces))


def duration_of_rest(instance: Instance, row: Row) -> Exact | None:
    """The working time that a row needs, if it is the rest of a step that was broken off."""
    if not (row.is_rest and (mode := mode_of(instance, row)) and mode.work):
        return None
    pieces = Fraction(str(row.pieces_done))
    return duration_after(instance, mode, pieces) if pieces < mode.work.quantity else None


def rounded_up(instance: Instance, ticks: Exact) -> Exact:
    """A length of time, to a second in a dated plan, and else to six decimals."""
    if instance.clock or ticks == int(ticks):
        return math.ceil(ticks)
    return Fraction(math.ceil(ticks * DECIMALS / instance.scale) * instance.scale, DECIMALS)


def _cells(schedule: Schedule) -> dict[str, int]:
    """Each text under `former work`, with the index of a row that has it."""
    return {text: index for index, text in schedule.filled(FORMER_WORK)}


@contextmanager
def _readable(schedule: Schedule, index: int) -> Iterator[None]:
    try:
        yield
    except (ValueError, TypeError, KeyError, ArithmeticError, RecursionError):
        raise InputError(
            f"{schedule.place(index)}: the cell under {FORMER_WORK} is not as replan wrote it "
            "for this input. Restore it, or clear it."
        ) from None


def _whole(ticks: Exact) -> Any:
    return int(ticks) if ticks == int(ticks) else ticks


def _decoded(instance: Instance, **entry: Any) -> FormerWork:
    """Raises whatever a value of the wrong kind causes."""
    each, clock = FormerWork(**entry), instance.clock
    start, end = (
        clock.ticks(datetime.fromisoformat(time), each.factory) if clock else instance.ticks(time)
        for time in (entry["start"], entry["end"])
    )
    names = each.job, each.factory, each.machine, each.resources or "", *each.families
    is_sound = all(isinstance(name, str) for name in names) and isinstance(each.station, int)
    if not (is_sound and math.isfinite(each.step) and -MAX_TICKS < start <= end < MAX_TICKS // 2):
        raise ValueError(entry)
    return each._replace(start=start, end=end, families=tuple(each.families))
