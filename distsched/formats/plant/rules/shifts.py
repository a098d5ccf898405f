"""The table of shifts: weekly working times, and overtime on single dates."""

from collections.abc import Iterator
from datetime import date
from functools import cache

from distsched.formats.files.sheet import as_text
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
from distsched.formats.plant.rules.calendar.grid import WEEK, WEEK_ENDS, WeekSpec
from distsched.formats.plant.rules.calendar.resource_rows import (
    merge_resources,
    read_units,
    warn_of_odd_weeks,
)
from distsched.formats.plant.rules.calendar.rows import RowReader
from distsched.formats.tables.day_times import Stretch
from distsched.formats.tables.table import Table
from distsched.formats.tables.vocabulary import meaning
from distsched.model.clock import DAY
from distsched.model.input.rules import Shift

SHIFTS = WeekSpec(
    "shifts",
    required=("days", "from", "to"),
    optional=("machine", "factory"),
    lenient=(
        *("date", "hours", *WEEK, *WEEK_ENDS, *COLUMNS, "valid from", "valid to"),
        *("enabled", "disabled", "kind", "value", "priority", "calendar"),
    ),
    spare=("resource", "count"),
    timed=("break",),
    stand_ins={"days": ("date", *WEEK), "from": ("hours", *WEEK), "to": ("hours", *WEEK)},
)
MAX_SHIFTS = 100_000
NO_DAYS = frozenset[int]()
"""A shift of no days gives no working time, but keeps a machine from following wider rows."""


def read_shifts(table: Table, names: Names, order: str | None = None) -> list[Shift]:
    """The working time that a table gives. `order` says whether dates have the day first.

    A resource's shifts have its name for their machine.
    """
    check_limit(table.name, len(table.rows), MAX_SHIFTS, "shifts")
    names = merge_resources(table, names)
    _drop_totals(table)
    off, places = switched_off(table), scopes(table, names)
    stopped = [Entry(table.rows[at], Shift(NO_DAYS, 0, DAY, *places[at])) for at in sorted(off)]
    table.drop_rows(off, "being switched off")
    work, breaks = _entries(table, names, order)
    doubts.warn_of_merged_calendars(table)

    def part(*, are_resources: bool) -> Iterator[list[Entry]]:
        for entries in (work, breaks, stopped):
            yield [e for e in entries if (e.shift.machine in names.resources) == are_resources]

    warn_of_odd_weeks(table.name, next(part(are_resources=True)))
    return [
        *_shifts(table.name, *part(are_resources=False)),
        *_shifts(table.name, *part(are_resources=True)),
    ]


def _shifts(name: str, work: list[Entry], breaks: list[Entry], stopped: list[Entry]) -> list[Shift]:
    """The shifts of the machines, or of the resources: the rows of one say nothing of the other."""
    # With no row at all, a machine whose rows are switched off would always work.
    worked = {scope_of(entry.shift) for entry in work}
    is_covered = cache(lambda scope: any(meet(scope, each) for each in worked))
    work += [entry for entry in stopped if not is_covered(scope_of(entry.shift))]
    doubts.warn_of_idle_rows(name, work)
    doubts.warn_of_lost_weeks(name, work)
    return less_break_rows(name, work, breaks)


def _drop_totals(table: Table) -> None:
    """Leave out the rows that sum up the hours of those above."""
    rows = zip(*map(table.cells, ("from", "days", "kind", "machine", "factory")), strict=True)
    is_total = cache(lambda cell: meaning("labels", as_text(cell)) == "total")
    totals = [at for at, row in enumerate(rows) if row[0] == "" and any(map(is_total, row))]
    table.drop_rows(totals, "being a total")


def _entries(table: Table, names: Names, order: str | None) -> tuple[list[Entry], list[Entry]]:
    """The stretches of work, and those of time off."""
    work, breaks, free = list[Entry](), list[Entry](), list[Entry]()
    if not (pauses := break_rows(table)):
        table.drop_column("priority")
    for index, entry, is_off in _stretches(table, names, order):
        (free if is_off else breaks if index in pauses else work).append(entry)
        check_limit(table.name, len(work) + len(breaks) + len(free), 10 * MAX_SHIFTS, "shifts")
    doubts.warn_of_worked_days_off(table.name, work, free)
    # A day off says nothing beside other rows for the same dates: only one shift may be off.
    worked = {_dates_and_scope(entry.shift) for entry in work}
    for entry in (each for each in free if _dates_and_scope(each.shift) not in worked):
        if isinstance(entry.shift.days, date):
            breaks.append(entry)
        else:
            work.append(entry._replace(shift=entry.shift._replace(days=NO_DAYS)))
    return work, breaks


def _dates_and_scope(shift: Shift) -> tuple[object, ...]:
    dates = shift.days if isinstance(shift.days, date) else (shift.first, shift.last)
    return dates, scope_of(shift)


def _stretches(table: Table, names: Names, order: str | None) -> Iterator[tuple[int, Entry, bool]]:
    """Each stretch with its row's index, and whether it is a day off, which takes the whole day."""
    reader = RowReader(table, order)
    rows = [reader.worked(index) for index in range(len(table.rows))]
    hours = less_own_breaks(table, [[own for _, own in worked] for worked in rows])
    places, dates = scopes(table, names), validities(table, order)
    priorities = numbers(table, "priority")
    units = read_units(table, [machine in names.resources for machine, _ in places])
    table.problems.check()
    reader.warn_of_doubts()
    for index, (row, worked) in enumerate(zip(table.rows, rows, strict=True)):
        for (days, _), own in zip(worked, hours[index], strict=True):
            for begin, end in own or [Stretch(0, DAY)]:
                shift = Shift(days, begin, end, *places[index], *dates[index], units[index])
                yield index, Entry(row, shift, priorities[index] or 0), not own
