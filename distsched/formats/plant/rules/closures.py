"""The table of closures: holidays, maintenance and breakdowns."""

from datetime import datetime, time, timedelta

from distsched.formats.files.sheet import Cell, as_text
from distsched.formats.limits import check_limit
from distsched.formats.plant.names import Names, scopes
from distsched.formats.problems import quoted, warn
from distsched.formats.tables.dates import ONE_DAY, read_dates, time_of_day
from distsched.formats.tables.spec import Spec
from distsched.formats.tables.table import Table
from distsched.model.input.plant import Closure

CLOSURES = Spec("closures", required=("from",), optional=("to", "machine", "factory"))
MAX_CLOSURES = 100_000


def read_closures(table: Table, names: Names, order: str | None = None) -> list[Closure]:
    """`order` is that of day and month."""
    check_limit(table.name, len(table.rows), MAX_CLOSURES, "closures")
    begins = read_dates(table, "from", order=order)
    columns = begins, _ends(table, begins, order), scopes(table, names)
    closures = []
    for index, (begin, end, scope) in enumerate(zip(*columns, strict=True)):
        since, until = (as_text(table.cells(column)[index]) for column in ("from", "to"))
        if not since:
            table.fault(index, "from is blank. Give the date on which the closure begins.")
        elif begin and not until:
            if begin.time() != time.min:
                warn(
                    f"{table.name}, row {table.rows[index]}: from {quoted(since)} has no "
                    '"to", so that whole day is closed.'
                )
            closures.append(Closure(_midnight(begin), _midnight(begin) + ONE_DAY, *scope))
        elif begin and end:
            if _is_reversed(begin, end):
                table.fault(
                    index, f"to {quoted(until)} is not after from {quoted(since)}. Mend one."
                )
            closures.append(Closure(begin, end, *scope))
    table.problems.check()
    return closures


def _ends(table: Table, begins: list[datetime | None], order: str | None) -> list[datetime | None]:
    """A time alone is on the day of the beginning."""
    times = [_time_alone(cell) for cell in table.cells("to")]
    dated = table.part("to", lambda cell: _time_alone(cell) is None)
    ends = read_dates(dated, "to", order=order, end_of_day=True)
    return [
        end if seconds is None or not begin else _midnight(begin) + timedelta(seconds=seconds)
        for begin, end, seconds in zip(begins, ends, times, strict=True)
    ]


def _time_alone(cell: Cell) -> int | None:
    return time_of_day(cell) if ":" in str(cell) else None


def _midnight(moment: datetime) -> datetime:
    return datetime.combine(moment, time.min, moment.tzinfo)


def _is_reversed(begin: datetime, end: datetime) -> bool:
    if begin.tzinfo and end.tzinfo:
        return end <= begin
    return end.replace(tzinfo=None) <= begin.replace(tzinfo=None)
