"""The table of shifts: weekly working times, and overtime on single dates."""

from collections.abc import Iterator
from datetime import date

from distsched.formats.limits import check_limit
from distsched.formats.plant.names import Names, scopes
from distsched.formats.plant.rules.calendar import doubts
from distsched.formats.plant.rules.calendar.breaks import COLUMNS, less_break_rows, less_own_breaks
from distsched.formats.plant.rules.calendar.entries import Entry, meet, scope_of
from distsched.formats.plant.rules.calendar.extras import (
    break_rows,
    numbers,
    switched_off,
    validities,
)
from distsched.formats.plant.rules.calendar.grid import WEEK, WeekSpec
from distsched.formats.plant.rules.calendar.rows import RowReader
from distsched.formats.tables.day_times import Stretch
from distsched.formats.tables.table import Table
from distsched.model.clock import DAY
from distsched.model.input.plant import Shift

SHIFTS = WeekSpec(
    "shifts",
    required=("days", "from", "to"),
    optional=("machine", "factory"),
    lenient=(
        *("date", "hours", *WEEK, *COLUMNS, "valid from", "valid to"),
        *("enabled", "disabled", "kind", "value", "priority", "calendar"),
    ),
    timed=("break",),
    stand_ins={"days": ("date", *WEEK), "from": ("hours", *WEEK), "to": ("hours", *WEEK)},
)
MAX_SHIFTS = 100_000


def read_shifts(table: Table, names: Names, order: str | None = None) -> list[Shift]:
    """The working time that a table gives. `order` says whether dates have the day first."""
    check_limit(table.name, len(table.rows), MAX_SHIFTS, "shifts")
    off, places = switched_off(table), scopes(table, names)
    stopped = [Entry(table.rows[at], Shift(frozenset(), 0, DAY, *places[at])) for at in sorted(off)]
    table.drop_rows(off, "being switched off")
    work, breaks, free = _entries(table, names, order)
    doubts.warn_of_merged_calendars(table)
    doubts.warn_of_idle_rows(table.name, work)
    # With no row at all, a machine would always work. So it keeps a shift that has no days.
    worked = {scope_of(entry.shift) for entry in work}
    work += [e for e in stopped if not any(meet(scope_of(e.shift), each) for each in worked)]
    seasons = {entry.shift[3:] for entry in work}
    work += [entry for entry in free if entry.shift[3:] not in seasons]
    doubts.warn_of_lost_weeks(table.name, work)
    return less_break_rows(table.name, work, breaks)


def _entries(
    table: Table, names: Names, order: str | None
) -> tuple[list[Entry], list[Entry], list[Entry]]:
    """The stretches of work, the breaks, and a shift of no days for each weekly day off."""
    work, breaks, free = list[Entry](), list[Entry](), list[Entry]()
    pauses, closed = break_rows(table), list[Entry]()
    if not pauses:
        table.drop_column("priority")
    for index, entry, is_off in _stretches(table, names, order):
        if not is_off:
            (breaks if index in pauses else work).append(entry)
        elif isinstance(entry.shift.days, date):
            closed.append(entry)
        else:
            free.append(entry._replace(shift=entry.shift._replace(days=frozenset())))
        check_limit(table.name, len(work) + len(breaks) + len(closed), 10 * MAX_SHIFTS, "shifts")
    # Of two shifts on one date, only one may be off.
    worked = {(entry.shift.days, scope_of(entry.shift)) for entry in work}
    breaks += [e for e in closed if (e.shift.days, scope_of(e.shift)) not in worked]
    return work, breaks, free


def _stretches(table: Table, names: Names, order: str | None) -> Iterator[tuple[int, Entry, bool]]:
    """Each stretch with its row's index, and whether it is a day off, which takes the whole day."""
    reader = RowReader(table, order)
    rows = [reader.worked(index) for index in range(len(table.rows))]
    hours = less_own_breaks(table, [[own for _, own in worked] for worked in rows])
    places, dates = scopes(table, names), validities(table, order)
    priorities = numbers(table, "priority")
    table.problems.check()
    reader.warn_of_doubts()
    for index, (row, worked) in enumerate(zip(table.rows, rows, strict=True)):
        for (days, _), own in zip(worked, hours[index], strict=True):
            for begin, end in own or [Stretch(0, DAY)]:
                shift = Shift(days, begin, end, *places[index], *dates[index])
                yield index, Entry(row, shift, priorities[index] or 0), not own
