"""The ends of rows in which a planner has retyped only the start."""

import math
from dataclasses import replace

import pyarrow as pa
import pyarrow.compute as pc

from distsched.model.clock import DAY, MAX_YEARS
from distsched.model.input.instance import Instance, Time
from distsched.model.input.limits import MAX_TICKS
from distsched.model.plan.schedule import Row, Schedule
from distsched.model.time.hours import MachineHours


def with_ends(instance: Instance, schedule: Schedule, *, stale_too: bool) -> Schedule:
    """The schedule, in which a row with no end takes its duration. With `stale_too`, so does one
    that ends before its start."""
    table, clock = schedule.table, instance.clock
    if schedule.is_dated != bool(clock) or _runs_forward(table):
        return schedule
    calendars = MachineHours(instance, 0)

    def end(row: Row) -> Time | None:
        is_good = row.start <= row.end if stale_too else not math.isnan(row.end)
        if is_good or not math.isfinite(row.start):
            return None if math.isnan(row.end) else row.end
        mode, start = instance.mode(*row[:4]), instance.ticks(row.start)
        work = mode.duration if mode else 0
        if not clock:
            return instance.time(start + work) if -MAX_TICKS <= start <= MAX_TICKS else row.start
        is_near = 0 <= start < MAX_YEARS * 365 * DAY
        hours = calendars.hours(row.factory, row.machine, row.station)
        span = is_near and hours.span(int(start), work)
        return clock.origin + span[1] if span else row.start + work

    kind = pa.timestamp("s", table["start"].type.tz) if clock else None
    ends = pa.array(map(end, schedule.rows()), kind)
    return replace(schedule, table=table.set_column(table.column_names.index("end"), "end", ends))


def _runs_forward(table: pa.Table) -> bool:
    try:
        return bool(pc.all(pc.less_equal(table["start"], table["end"]).fill_null(False)).as_py())
    except pa.ArrowException:  # The times are of a kind that the checker will name.
        return True
