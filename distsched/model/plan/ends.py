"""The ends of rows that a planner has given only a start."""

import math
from dataclasses import replace

import pyarrow as pa
import pyarrow.compute as pc

from distsched.model.clock import DAY, MAX_YEARS
from distsched.model.input.instance import Instance, Time
from distsched.model.input.limits import MAX_TICKS
from distsched.model.plan.row_modes import RowModes
from distsched.model.plan.schedule import Row, Schedule


def with_ends(instance: Instance, schedule: Schedule) -> Schedule:
    """The schedule, in which a row with no end takes its duration."""
    table, clock = schedule.table, instance.clock
    if (
        schedule.is_dated != bool(clock)
        or not pc.any(pc.is_null(table["end"], nan_is_null=True)).as_py()
    ):
        return schedule
    ways = RowModes(instance)

    def end(row: Row) -> Time | None:
        if not (math.isnan(row.end) and math.isfinite(row.start)):
            return None if math.isnan(row.end) else row.end
        way, start = ways.of(row), instance.ticks(row.start)
        work = way.mode.duration if way else 0
        if not clock:
            return instance.time(start + work) if -MAX_TICKS <= start <= MAX_TICKS else row.start
        is_near = 0 <= start < MAX_YEARS * 365 * DAY
        span = is_near and ways.hours(row, way.units if way else ()).span(int(start), work)
        return clock.origin + span[1] if span else row.start + work

    kind = pa.timestamp("s", table["start"].type.tz) if clock else None
    ends = pa.array(map(end, schedule.rows()), kind)
    return replace(schedule, table=table.set_column(table.column_names.index("end"), "end", ends))
