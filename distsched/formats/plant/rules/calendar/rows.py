"""The days and hours that each row of shifts gives."""

import re
from collections import defaultdict
from datetime import date, time, timedelta
from functools import cache, partial
from itertools import chain

from distsched.formats.files.sheet import as_text
from distsched.formats.plant.rules.calendar.extras import if_readable
from distsched.formats.plant.rules.calendar.grid import WEEK, WEEK_ENDS, mark
from distsched.formats.problems import quoted, warn
from distsched.formats.tables.dates import CellError, date_range, is_date, is_serial, read_date
from distsched.formats.tables.day_times import (
    HOUR,
    Stretch,
    is_twelve_hour,
    stretches_in,
    times_of_day,
)
from distsched.formats.tables.table import Table
from distsched.formats.tables.weekdays import weekdays
from distsched.model.clock import DAY

LONGEST_OVERTIME = 366
"""The days that a range of dates may span."""
EARLIEST_SHIFT = 4 * HOUR
"""In a table with no time from 13:00 on, an earlier beginning is likelier to be the afternoon."""
AFTERNOON = "For the afternoon, write a time such as 17:00."

Days = frozenset[int] | date
Worked = list[tuple[Days, list[Stretch]]]
"""Some days, each with its hours. A day off has none."""


class RowReader:
    """Reads a table of shifts row by row. Faults go to the table's problems."""

    def __init__(self, table: Table, order: str | None) -> None:
        self._table = table
        read = partial(_dated, weekly=_days(table, "days", order), order=order)
        self._days = if_readable(table, read, "date") if table.has("days") else read(table)
        self._grid = [day for day in range(7) if table.columns.keys() & {WEEK[day], WEEK_ENDS[day]}]
        pairs = [("from", "to"), *zip(WEEK, WEEK_ENDS, strict=True)]
        timed = [column for pair in pairs if pair[1] in table.columns for column in pair]
        self._times = times_of_day(chain(*map(table.cells, {"from", "to", *timed})))
        self._is_twelve_hour = is_twelve_hour(self._times)
        self._stretches_in = cache(stretches_in)
        self._doubts: dict[str, str] = {}
        """For each remedy, a message about the first row that may need it."""
        self._has_hours = any(self._times.values()) or table.has("hours") or bool(self._grid)
        """Whether 00:00 to 00:00 may stand beside other hours, and so mean a day off."""

    def worked(self, index: int) -> Worked:
        """The days and hours of the row at this index."""
        days = self._days[index]
        is_ticked = any(mark(self._text(WEEK[day], index)) == "yes" for day in self._grid)
        # Beside a grid of hours, a column "Hours" only sums them up.
        hours = self._hours(index) if days or is_ticked or not self._grid else None
        if days and hours is not None:
            return [(each, hours) for each in days]
        week = {day: own for day in self._grid if (own := self._under(day, index, hours))}
        if not days:
            return self._week(index, week)
        if not week:
            self._doubt(index, "it has no times, so it is a day off.", "Otherwise fill them in.")
            return [(each, []) for each in days]
        dates = [each for each in days if isinstance(each, date)]
        if week.keys() != {each.weekday() for each in dates}:
            self._table.fault(index, "it names its days, but has hours under others. Mend one.")
        return [(each, week.get(each.weekday(), [])) for each in dates]

    def warn_of_doubts(self) -> None:
        for remedy, message in self._doubts.items():
            warn(f"{message} {remedy}")

    def _week(self, index: int, week: dict[int, list[Stretch]]) -> Worked:
        """A row of a grid, in which days with the same hours are put together."""
        if not self._grid and not (self._text("days", index) or self._text("date", index)):
            self._table.fault(index, "the days are blank. Fill them in, or delete the row.")
        alike = defaultdict(set)
        for day, hours in week.items():
            alike[tuple(hours)].add(day)
        worked: Worked = [(frozenset(days), list(hours)) for hours, days in alike.items()]
        return worked or [(frozenset(), [])]

    def _hours(self, index: int) -> list[Stretch] | None:
        """A row's hours, from "from" and "to" or from one cell. None if it gives none."""
        if self._text("from", index) or self._text("to", index):
            return self._between("from", "to", index)
        return self._in_cell("hours", index) if self._text("hours", index) else None

    def _between(self, begins: str, ends: str, index: int) -> list[Stretch]:
        """The hours from one column's time to another's."""
        since, until = self._text(begins, index), self._text(ends, index)
        if since != "0" and mark(since or "-") == mark(until or "-") == "no":
            return []
        if not until and self._stretches_in(since):
            return self._in_cell(begins, index)
        begin, end = self._time(begins, index), self._time(ends, index)
        if begin is None or end is None:
            return []
        if self._is_twelve_hour and begin < min(end, EARLIEST_SHIFT):
            self._doubt(index, f'"{since} to {until}" begins in the night.', AFTERNOON)
        return [self._checked(index, Stretch.of(begin, end), until, f"{since} to {until}")]

    def _under(self, day: int, index: int, hours: list[Stretch] | None) -> list[Stretch]:
        """The hours in a grid's cell. A tick stands for the row's own."""
        if WEEK_ENDS[day] in self._table.columns:
            return self._between(WEEK[day], WEEK_ENDS[day], index)
        if mark(self._text(WEEK[day], index)) == "yes" and hours is not None:
            return hours
        return self._in_cell(WEEK[day], index)

    def _in_cell(self, column: str, index: int) -> list[Stretch]:
        text = self._text(column, index)
        found = self._stretches_in(text)
        if text and not found and mark(text) != "no":
            self._table.fault(
                index,
                f"{quoted(text)} under {quoted(self._table.headers[column])} does not say from "
                'when to when. Write hours such as 06:00-14:00, or "off".',
            )
        return [self._checked(index, stretch, until, text) for stretch, until in found.items()]

    def _time(self, column: str, index: int) -> int | None:
        if (seconds := self._times[self._table.cells(column)[index]]) is None:
            text = self._text(column, index)
            found = f"{quoted(text)} is not a time of day" if text else "is blank"
            self._table.fault(index, f"{column} {found}. Write one such as 06:00 or 22:30.")
        return seconds

    def _checked(self, index: int, stretch: Stretch, until: str, written: str) -> Stretch:
        """Doubt a likely slip: people write 9 to 5 for a day, and exports 0 to 0 for a day off."""
        if stretch.may_end_in_the_afternoon(until):
            remedy = AFTERNOON
        elif stretch == (0, DAY) and self._has_hours and not until.strip("0:."):
            remedy = 'For a day off, write "off"; otherwise write 24:00.'
        else:
            return stretch
        hours = (stretch.end - stretch.begin) / HOUR
        found = f"the shift {quoted(written)} ends the next day, after {hours:.3g} hours."
        self._doubt(index, found, remedy)
        return stretch

    def _doubt(self, index: int, found: str, remedy: str) -> None:
        table = self._table
        self._doubts.setdefault(remedy, f"{table.name}, row {table.rows[index]}: {found}")

    def _text(self, column: str, index: int) -> str:
        return as_text(self._table.columns[column][index]) if column in self._table.columns else ""


def _dated(table: Table, weekly: list[list[Days]], order: str | None) -> list[list[Days]]:
    """Each row's days: those under "date" if it has any, and else its `weekly` ones."""
    dates = _days(table, "date", order)
    for index, (own, named) in enumerate(zip(dates, weekly, strict=True)):
        days = frozenset(each.weekday() for each in own if isinstance(each, date))
        if own and named and named not in (own, [days]):
            table.fault(index, 'its date and its days disagree. Mend one, or use "valid from".')
    return [own or named for own, named in zip(dates, weekly, strict=True)]


def _days(table: Table, column: str, order: str | None) -> list[list[Days]]:
    """Each row's days of the week, or its dates."""
    texts = table.names(column, required=False)
    weekly, dates = weekdays(texts), cache(_dates)
    found: list[list[Days]] = [[weekly[text]] if text in weekly else [] for text in texts]
    for index, text in enumerate(texts):
        if text and text not in weekly:
            try:
                found[index] += dates(text, order)
            except CellError as error:
                table.fault(index, f"{column} {quoted(text)} {error}")
    return found


def _dates(text: str, order: str | None) -> list[date]:
    """The days of a date, a range of dates, or a list of these."""
    parts = [text] if is_date(text) or date_range(text) else re.split("[,;]", text)
    found = []
    for part in map(str.strip, parts):
        ends = date_range(part) or (part, part)
        if not all(is_date(end) or is_serial(end) for end in ends):
            raise CellError(
                "is not clear. Write a day such as Saturday, a range such as Mon-Fri, a list such "
                'as "Mon, Wed", or a date such as 2027-01-09.'
            )
        first, last = (read_date(end, order)[0] for end in ends)
        if first.time() != time.min or last.time() != time.min:
            raise CellError('holds a time. Give the date alone, and the times in "from" and "to".')
        if not 0 <= (days := (last.date() - first.date()).days) < LONGEST_OVERTIME:
            raise CellError('runs backwards or over a year. Mend it, or use "valid from".')
        found += [first.date() + timedelta(number) for number in range(days + 1)]
    return found
