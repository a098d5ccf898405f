"""Where a plan stands at the moment of replanning."""

import math
from collections import Counter
from typing import NamedTuple, Self

from distsched.formats.arguments import LengthLike, MomentLike, read_length, read_moment
from distsched.formats.files.opening import Readable
from distsched.formats.problems import warn
from distsched.formats.schedule.actuals import read_actuals
from distsched.model.checker import check
from distsched.model.errors import InputError
from distsched.model.input.instance import Instance
from distsched.model.plan.schedule import Schedule
from distsched.model.time.hours import MachineHours
from distsched.replanning.kept.begun import Past
from distsched.replanning.kept.stations import StationRecords
from distsched.replanning.operations import Operation, Routings, splits, with_finer_ticks
from distsched.replanning.remainder import Remainder
from distsched.replanning.repair.freezing import frozen

UNREADABLE = ("wrong kind of time", "invalid time")
"""Other violations are only to be expected, since the input has changed."""


class Situation(NamedTuple):
    instance: Instance
    """Today's input."""
    schedule: Schedule
    """The plan in force."""
    plan: list[Operation]
    """Likewise."""
    now: int
    remainder: Remainder

    @classmethod
    def of(
        cls,
        instance: Instance,
        schedule: Schedule,
        now: MomentLike,
        actuals: Readable | None = None,
        freeze: LengthLike | None = None,
    ) -> Self:
        instance, rows = schedule.applied_to(instance), list(schedule.rows())
        _check_plan(instance, schedule)
        moment = read_moment("--now", now, instance)
        until = moment + (0 if freeze is None else read_length("--freeze", freeze, instance))
        stated = instance.clock.origin + round(moment) if instance.clock else instance.time(moment)
        real = [] if actuals is None else read_actuals(actuals, instance, schedule, stated)
        near = [row for row in rows if row.status or instance.ticks(row.start) < until]
        parts = splits(instance, [moment], (time for row in near + real for time in row[4:6]))
        instance, tick = with_finer_ticks(instance, parts), round(moment * parts)

        routings = Routings(instance)
        plan, recorded = routings.operations(rows), routings.operations(real)
        calendars = MachineHours(instance, min(each.start for each in plan + recorded))
        past = Past(routings, calendars, plan, tick)
        kept = past.as_planned() if actuals is None else past.as_recorded(recorded)
        stations = StationRecords(routings, calendars, plan, tick)
        stations.begin(kept)
        if until > moment:
            window = range(tick, math.ceil(until * parts))
            for operation in frozen(routings, calendars, stations, plan, kept, window):
                stations.take(operation)
                kept.append(operation)
        return cls(instance, schedule, plan, tick, Remainder(routings, stations, kept, tick))

    @property
    def homes(self) -> dict[str, str]:
        """Each job's factory in the plan in force, if it can still be made there."""
        rest = Routings(self.remainder.instance)
        return {each.job: each.factory for each in self.plan if rest.steps(each.job, each.factory)}


def _check_plan(instance: Instance, schedule: Schedule) -> None:
    keys = Counter(row[:2] for row in schedule.rows())
    if not keys:
        raise InputError("The plan has no rows. Make a first one with solve.")
    if faults := [each for each in check(instance, schedule) if each.kind in UNREADABLE]:
        raise InputError(f"The plan cannot be used. {faults[0].message}")
    (job, step), count = keys.most_common(1)[0]
    if count > 1:
        raise InputError(f'The plan has "{job}" step {step} in {count} rows. Keep one.')
    if {job for job, _ in keys}.isdisjoint(instance.jobs):
        warn("None of the plan's jobs is in the input, so all count as cancelled.")
