"""The table of shifts: weekly working times, and overtime on single dates."""

import re
from datetime import date, time

from distsched.formats.files.sheet import as_text
from distsched.formats.limits import check_limit
from distsched.formats.plant.names import Names, scopes
from distsched.formats.problems import quoted, warn
from distsched.formats.tables.dates import CellError, is_date, read_date, time_of_day
from distsched.formats.tables.spec import Spec
from distsched.formats.tables.table import Table
from distsched.formats.tables.weekdays import weekdays
from distsched.model.clock import DAY
from distsched.model.input.plant import Shift

SHIFTS = Spec("shifts", required=("days", "from", "to"), optional=("machine", "factory"))
MAX_SHIFTS = 100_000

Days = frozenset[int] | date


def read_shifts(table: Table, names: Names, order: str | None = None) -> list[Shift]:
    """`order` is that of day and month."""
    check_limit(table.name, len(table.rows), MAX_SHIFTS, "shifts")
    columns = _days(table, order), _times(table, "from"), _times(table, "to"), scopes(table, names)
    table.problems.check()
    _warn_of_long_shifts(table, *columns[1:3])
    return [
        Shift(each, begin, end if end > begin else end + DAY + DAY * (begin - end == DAY), *scope)
        for days, begin, end, scope in zip(*columns, strict=True)
        for each in days
    ]


def _warn_of_long_shifts(table: Table, begins: list[int], ends: list[int]) -> None:
    """People write 9 to 5 for a day's work, and exports 00:00 to 00:00 for a day off."""
    for index, (begin, end) in enumerate(zip(begins, ends, strict=True)):
        if 0 < end < begin <= DAY // 2:
            remedy = "For the afternoon, write a time such as 17:00."
        elif begin == end == 0 and begins != ends:
            remedy = "For a day off, delete the row; otherwise write 24:00."
        else:
            continue
        since, until = (quoted(as_text(table.columns[column][index])) for column in ("from", "to"))
        warn(
            f"{table.name}, row {table.rows[index]}: the shift from {since} to {until} ends the "
            f"next day, after {(DAY + end - begin) / 3600:.3g} hours. {remedy}"
        )
        return


def _times(table: Table, column: str) -> list[int]:
    times = [time_of_day(cell) for cell in table.cells(column)]
    for index, cell in enumerate(table.cells(column)):
        if times[index] is None:
            found = "is blank" if cell == "" else f"{quoted(as_text(cell))} is not a time of day"
            table.fault(index, f"{column} {found}. Write one such as 06:00 or 22:30.")
    return [seconds or 0 for seconds in times]


def _days(table: Table, order: str | None) -> list[list[Days]]:
    texts = table.names("days")
    weekly = weekdays(texts)
    found: list[list[Days]] = [[weekly[text]] if text in weekly else [] for text in texts]
    for index, text in enumerate(texts):
        if text and text not in weekly:
            try:
                found[index] += _dates(text, order)
            except CellError as error:
                table.fault(index, f"days {quoted(text)} {error}")
    return found


def _dates(text: str, order: str | None) -> list[date]:
    parts = [text] if is_date(text) else [part.strip() for part in re.split("[,;]", text)]
    if not all(map(is_date, parts)):
        raise CellError(
            "is not clear. Write a day such as Saturday, a range such as Mon-Fri, a list such as "
            '"Mon, Wed", or a date such as 2027-01-09.'
        )
    moments = [read_date(part, order)[0] for part in parts]
    if any(moment.time() != time.min for moment in moments):
        raise CellError('holds a time. Give the date alone, and the times in "from" and "to".')
    return [moment.date() for moment in moments]
