"""Where a plan stands at the moment of replanning."""

import math
from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple, Self

from distsched.formats.arguments import LengthLike, MomentLike, read_length, read_moment
from distsched.formats.files.opening import Readable
from distsched.formats.problems import warn
from distsched.formats.schedule.actuals import read_actuals
from distsched.model.checker import unusable_times
from distsched.model.errors import InputError
from distsched.model.input.instance import Instance
from distsched.model.input.rescaling import with_whole_ticks
from distsched.model.plan.ends import with_ends
from distsched.model.plan.schedule import Row, Schedule
from distsched.replanning.kept.begun import Past
from distsched.replanning.operations import Operation, operations_in
from distsched.replanning.remainder import Remainder


class Situation(NamedTuple):
    instance: Instance
    """Today's input."""
    schedule: Schedule
    """The plan in force."""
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
    ) -> Self:
        instance = schedule.applied_to(instance)
        schedule = with_ends(instance, schedule)
        rows = list(schedule.rows())
        _check_plan(instance, schedule, rows)
        moment = _last_now(instance, rows) if now is None else read_moment("--now", now, instance)
        until = moment + (0 if freeze is None else read_length("--freeze", freeze, instance))
        stated = instance.clock.origin + round(moment) if instance.clock else instance.time(moment)
        real = [] if actuals is None else read_actuals(actuals, instance, schedule, stated)
        near = [row for row in rows if row.status or instance.ticks(row.start) < until]
        times = {time for row in near + real for time in row[4:6] if not math.isnan(time)}
        finer = with_whole_ticks(instance, [moment, *map(instance.ticks, times)])
        parts = Fraction(finer.scale, instance.scale)

        plan, recorded = operations_in(finer, rows), operations_in(finer, real)
        past = Past(finer, plan, tick := round(moment * parts))
        kept = past.as_planned() if actuals is None else past.as_recorded(recorded)
        remainder = Remainder(finer, plan, kept, tick)
        if until > moment:
            from distsched.replanning.repair.freezing import frozen  # this loads Numba

            kept += frozen(remainder, plan, math.ceil(until * parts))
            remainder = Remainder(finer, plan, kept, tick)
        return cls(finer, schedule, plan, tick, remainder)


def _last_now(instance: Instance, rows: Sequence[Row]) -> Fraction:
    """The latest moment that the plan knows to have passed."""
    times = (row.end if row.status == "done" else row.start for row in rows if row.status)
    return Fraction(max([0, *map(instance.ticks, times)]))


def _check_plan(instance: Instance, schedule: Schedule, rows: Sequence[Row]) -> None:
    """Refuse only what cannot be read. Other faults are to be expected, since the input is new."""
    keys = Counter(row[:2] for row in rows)
    if not keys:
        raise InputError("The plan has no rows. Make a first one with solve.")
    if faults := unusable_times(instance, schedule, rows):
        raise InputError(f"The plan cannot be used. {faults[0].message}")
    (job, step), count = keys.most_common(1)[0]
    if count > 1:
        raise InputError(f'The plan has "{job}" step {step} in {count} rows. Keep one.')
    if {job for job, _ in keys}.isdisjoint(instance.jobs):
        warn("None of the plan's jobs is in the input, so all count as cancelled.")
