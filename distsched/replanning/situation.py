"""Where a plan stands at the moment of replanning."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import chain
from typing import NamedTuple, Self

import pyarrow as pa

from distsched.formats.arguments import LengthLike, MomentLike, read_length, read_moment
from distsched.formats.files.opening import Readable
from distsched.formats.problems import warn
from distsched.model.checker import unusable_times
from distsched.model.errors import InputError
from distsched.model.input.instance import Instance
from distsched.model.input.limits import MAX_TICKS
from distsched.model.input.rescaling import with_whole_ticks
from distsched.model.input.settings import require_one_of
from distsched.model.input.work import Exact
from distsched.model.phrases import counted, plain
from distsched.model.plan.ends import with_ends
from distsched.model.plan.record import FormerWork, count_lost, former_work, last_now
from distsched.model.plan.schedule import Row, Schedule, stated_time
from distsched.model.plan.staffing import with_resources
from distsched.replanning.edits.places import with_named_stations
from distsched.replanning.edits.retyped import RetypedStarts
from distsched.replanning.edits.settling import Edits
from distsched.replanning.kept.begun import Past
from distsched.replanning.kept.reports import UNLISTED, Reports
from distsched.replanning.operations import Operation, operations_in
from distsched.replanning.remainder import Remainder

FARTHEST = 2**53
"""The most ticks that a pinned start may lie from 0. Beyond, a float no longer tells them apart."""


class Situation(NamedTuple):
    instance: Instance
    """Today's input."""
    schedule: Schedule
    """The plan in force, whose ends are those from before any edit."""
    plan: list[Operation]
    """The same plan in ticks, by rising start."""
    now: int
    remainder: Remainder

    @classmethod
    def of(
        cls,
        instance: Instance,
        schedule: Schedule,
        now: MomentLike | None = None,
        actuals: Readable | None = None,
        freeze: LengthLike | None = None,
        unlisted: str = "not-begun",
    ) -> Self:
        require_one_of("--unlisted", unlisted, UNLISTED)
        instance = schedule.applied_to(instance)
        schedule = with_ends(instance, schedule)
        rows, last = _usable_rows(instance, schedule), last_now(instance, schedule)
        running, former = _former(instance, schedule, rows, last)
        rows += running
        moment = Fraction(last) if now is None else read_moment("--now", now, instance)
        until = moment + (0 if freeze is None else read_length("--freeze", freeze, instance))
        reports = Reports.read(instance, schedule, rows, actuals, unlisted, moment)
        reports = reports.with_expected(running, stated_time(instance, moment))
        horizon = math.inf if "aheads" in instance.details else until  # overlap rounds to a tick
        near = (r for r in rows if r.has_begun or r.pin or instance.ticks(r.start) < horizon)
        times = (instance.ticks(time) for row in near for time in row[4:6])
        ends = (each.end for each in former)
        finer = with_whole_ticks(instance, chain([moment], times, ends, reports.ticks(instance)))
        parts = Fraction(finer.scale, instance.scale)

        tick, made = round(moment * parts), round(last * parts)
        retyped = RetypedStarts(finer, operations_in(finer, rows), reports, tick, made)
        finer, plan, kept, broken = Past.of(finer, retyped.plan, reports, tick, made)
        retyped.warn_of(kept)
        former = [
            e._replace(start=round(e.start * parts), end=round(e.end * parts)) for e in former
        ]
        former += broken
        begun = [*(each for each in plan if each.booking), *kept]
        plan = Edits(finer, schedule, plan, begun, tick).settled()
        remainder = Remainder(finer, plan, kept, tick, former)
        if until > moment:
            from distsched.replanning.repair.freezing import frozen  # this loads Numba

            kept += frozen(remainder, plan, math.ceil(until * parts))
            remainder = Remainder(finer, plan, kept, tick, former)
        return cls(finer, schedule, plan, tick, remainder)


def _former(
    instance: Instance, schedule: Schedule, rows: Sequence[Row], last: Exact
) -> tuple[list[Row], list[FormerWork]]:
    """Rows for the cancelled work that ran when the plan was made, and the other former work."""
    if lost := count_lost(schedule):
        warn(
            f"The plan has lost {counted(lost, 'record')} of former work, with rows or cells that "
            "were deleted. So a station may be busy or set up otherwise than is planned. "
            "Use an older copy of the plan, and take unwanted orders out of the input instead."
        )
    running, others = [], []
    for each in former_work(instance, schedule):
        is_wanted = each.step in instance.steps_in(each.job, each.factory)
        if each.end <= last or is_wanted or any(row[:2] == each[:2] for row in rows):
            others.append(each)
            continue
        start, end = (stated_time(instance, time) for time in (each.start, each.end))
        family = each.families[0] if len(each.families) == 1 else None
        row = Row(each.job, each.step, each.factory, each.machine, start, end, each.station)
        row = row._replace(status="running", family=family, resources=each.resources)
        running.append(row._replace(expected_end=end if each.is_expected else None))
    return running, others


def _usable_rows(instance: Instance, schedule: Schedule) -> list[Row]:
    """A row for each operation. Only what cannot be read is refused: other faults are to be
    expected, since the input is new."""
    if not (rows := list(schedule.rows())):
        raise InputError("The plan has no rows. Make a first one with solve.")
    if faults := unusable_times(instance, schedule, rows):
        raise InputError(f"The plan cannot be used. {faults[0].message}")
    rows, found = with_named_stations(instance, rows), dict[object, int]()
    for index, row in enumerate(rows):
        farthest = FARTHEST if row.pin == "start" else 2 * MAX_TICKS
        if not -farthest <= instance.ticks(row.start) <= farthest:
            raise InputError(
                f'{schedule.where(*row[:2])}: "{row.job}" step {plain(row.step)} is to '
                f"start at {row.start:g}, which is too far from 0 to plan with. Retype the start."
            )
        first = rows[found.setdefault(row[:2], index)]
        if first is not row and None in (first.actual_start, row.actual_start):
            count = sum(each[:2] == row[:2] for each in rows)
            raise InputError(
                f'{schedule.place(index)}: the plan has "{row.job}" step {plain(row.step)} in '
                f"{count} rows. Keep one, or give each the actual start of a stretch of its work."
            )
    if {row.job for row in rows}.isdisjoint(instance.jobs):
        warn("None of the plan's jobs is in the input, so all count as cancelled.")
    return _staffed(instance, schedule, rows, found.values())


def _staffed(
    instance: Instance, schedule: Schedule, rows: Sequence[Row], chosen: Iterable[int]
) -> list[Row]:
    """The `chosen` of a schedule's rows, with units for those that need some and list none."""
    if not instance.plant.resources:
        return [rows[index] for index in chosen]
    columns = {name: schedule.table[name] for name in schedule.table.column_names}
    columns["machine"] = pa.array([row.machine for row in rows])
    columns["station"] = pa.array([row.station for row in rows], pa.int64())
    rows = list(with_resources(instance, replace(schedule, table=pa.table(columns))).rows())
    return [rows[index] for index in chosen]
