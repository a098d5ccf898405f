"""Dates and times of day as people write them: 2027-01-04T08:00, 4.1.2027 or Jan 4, 2027 8 AM."""

import re
from collections.abc import Callable, Iterable, Set
from contextlib import suppress
from datetime import datetime, time, timedelta, timezone
from functools import lru_cache
from typing import NamedTuple

from distsched.formats.files.sheet import Cell, DateCell, Measure, Unusable, as_text
from distsched.formats.problems import quoted, warn
from distsched.formats.tables.day_times import TIME, seconds_of
from distsched.formats.tables.numerals import LONGEST, Number, is_clock, is_number, narrowed
from distsched.formats.tables.table import Table
from distsched.formats.tables.vocabulary import meaning
from distsched.formats.tables.weekdays import DASH, is_weekday, link

ORDERS = {"dmy": "day first", "mdy": "month first"}
FIRST_YEAR = 1900
NEVER = datetime(9999, 1, 1)
"""ERP systems write the calendar's last day for "never". This leaves room for zones."""
ONE_DAY = timedelta(days=1)

ISO = re.compile(r"\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d.*)?|\d{8}(?:T\d{4}.*)?")
TIME_AT_END = re.compile(
    rf"(?<![\d:.+/-]){TIME}\s*(?P<utc>z|utc|gmt)?(?P<offset>[-+](?:[01]\d|\d)(?::?[0-5]\d)?)?$",
    re.IGNORECASE,
)
WESTMOST = timedelta(hours=-12)
"""No offset is lower, so 09:00-14:00 is a range of hours."""
DAY_ZERO = datetime(1899, 12, 30)
SERIAL = re.compile(r"(?:[3-6]\d{4}|73050|401768|2958465)(?:[.,]\d+)?")
"""A spreadsheet's count of days from `DAY_ZERO`: 1982 to 2091, or the end of 2099, 2999 or 9999."""
NO_DATE = re.compile(
    r"(?:[0./-]+|0?0?0?1-01-01|175[34]-01-01|1899-12-3[01]|1900-01-0[01]|3[01][./]12[./]1899|"
    r"12/3[01]/1899|0?[01][./]0?[01][./](?:0001|175[34]|1900))(?:[T ](?:12:00:00 AM|[0:.]+))?"
)
"""What systems and spreadsheets write where there is no date: 00.00.0000 or 1/0/1900."""
GAP = re.compile(rf"\s*({DASH.pattern})\s*|\s([^\W\d_]+)(?=\s)")
AS_SHOWN = re.compile(r"[^\W\d_]+\.? \d{4}-\d\d-\d\d")
"""Our workbooks show the weekday first, which a spreadsheet saves in any language."""
TOKEN = re.compile(r"\d+|[^\W\d_]+")


class Written(NamedTuple):
    """What a cell says, before it is known whether its day or its month comes first."""

    readings: dict[str, datetime]
    """The moment for each of `ORDERS` that fits. A form that leaves no doubt has one for both."""
    has_time: bool
    is_dotted: bool = False


class CellError(ValueError):
    """Why a value cannot be read. A message puts its place and the value before this."""


def is_date(cell: Cell) -> bool:
    """Whether a cell is surely a date. A number such as 20270104 is one only where it must be."""
    return isinstance(cell, str) and not is_number(cell) and _written(cell) is not None


def is_serial(cell: Cell) -> bool:
    """Whether a cell could be a spreadsheet's number for a day, such as 46510."""
    return not isinstance(cell, Measure) and SERIAL.fullmatch(as_text(cell)) is not None


def read_date(cell: Cell, order: str | None = None) -> tuple[datetime, bool]:
    """A cell's moment, and whether it gives a time. Only one with an offset has a zone."""
    if isinstance(cell, Unusable):
        raise CellError(f"is not a date. {cell.remedy}")
    if (written := _written(as_text(cell))) is None:
        raise CellError("is not a date. Write one such as 2027-01-04 or 2027-01-04 08:00.")
    readings = written.readings
    if order and order not in readings:
        raise CellError(
            f"is not a date with the {ORDERS[order]}. Write all dates in one way, or set --dates."
        )
    if not order and len(set(readings.values())) > 1 and not written.is_dotted:
        one, other = (f"{each.day} {each:%B}" for each in readings.values())
        raise CellError(
            f"could be {one} or {other}, and no other date tells which. "
            "Give --dates dmy or --dates mdy."
        )
    moment = readings[order or min(readings)]
    return NEVER if moment.year == NEVER.year else moment, written.has_time


def read_dates(
    table: Table,
    column: str,
    *,
    order: str | None = None,
    end_of_day: bool = False,
    optional: bool = False,
) -> list[datetime | None]:
    """Each row's moment. A blank is None, and so is a fault, which goes to the table's problems.

    With `end_of_day`, a date alone means the midnight after it. A timestamp cannot show whether
    midnight was meant, so timestamps are dates alone if the whole column is at midnight.
    In an `optional` column, what systems write for no date counts as a blank.
    """
    _warn_of_first(table, column, is_serial, "a spreadsheet's number for a date")
    if optional:
        _warn_of_first(table, column, _is_no_date, "no date, like a blank")
        table = table.part(column, lambda cell: not _is_no_date(cell))
    cells = table.cells(column)
    found: dict[tuple[bool, Cell], tuple[datetime, bool]] = {}
    keys = [(isinstance(cell, DateCell), cell) for cell in cells]
    for index, key in enumerate(keys):
        if key not in found and key[1] != "":
            try:
                found[key] = read_date(key[1], order)
            except CellError as error:
                table.fault(index, f"{column} {quoted(as_text(key[1]))} {error}")
    timed = any(moment.time() != time.min for moment, _ in found.values())
    midnights = {key for key, (moment, _) in found.items() if key[0] and moment.time() == time.min}
    if end_of_day and timed and midnights:
        index = next(index for index, key in enumerate(keys) if key in midnights)
        warn(
            f"{table.name}, row {table.rows[index]}: {column} {quoted(cells[index])} is read as "
            "that day's start, since other rows give a time. For its end, give the time too."
        )
    moments = {
        (typed, cell): moment + ONE_DAY if end_of_day and not (timed if typed else own) else moment
        for (typed, cell), (moment, own) in found.items()
    }
    return list(map(moments.get, keys))


def _warn_of_first(table: Table, column: str, fits: Callable[[Cell], bool], meant: str) -> None:
    """Say what the first cell that `fits` is read as, with its date if it is a day number."""
    cells = table.cells(column)
    if (cell := next(filter(fits, dict.fromkeys(cells)), None)) is not None:
        day = f": {read_date(cell)[0]:%Y-%m-%d}" if is_serial(cell) else ""
        row = table.rows[cells.index(cell)]
        warn(f"{table.name}, row {row}: {column} {quoted(as_text(cell))} is read as {meant}{day}.")


def _is_no_date(cell: Cell) -> bool:
    return NO_DATE.fullmatch(as_text(cell)[:LONGEST]) is not None


def shown_order(cells: Iterable[Cell]) -> str | None:
    """The order of day and month that dates such as 25/12/2027 show, if they agree."""
    texts = (cell for cell in set(cells) if isinstance(cell, str))
    dates = [written for text in texts if (written := _written(text))]
    shown = {min(written.readings) for written in dates if len(written.readings) == 1}
    if "mdy" in shown and any(w.is_dotted and "dmy" in w.readings for w in dates):
        return None  # A European plant's dates stand beside an American one's.
    return shown.pop() if len(shown) == 1 else None


def date_range(text: str) -> tuple[str, str] | None:
    """The two dates of a text such as "2027-08-02 - 2027-08-13" or "2.8.27 bis 13.8.27"."""
    for gap in GAP.finditer(text) if len(text) <= 2 * LONGEST else ():
        ends = text[: gap.start()].strip(), text[gap.end() :].strip()
        if link(gap[1] or gap[2]) == "to" and all(map(is_date, ends)):
            return ends
    return None


def serial_dates(cells: Set[Cell], start: datetime) -> set[Cell]:
    """A column's plain numbers, if they are dates that have lost their format.

    They are if all could be, but for the zeros that a formula makes of blanks, and most are near
    the start. An order may be years overdue.
    """
    numbers = {cell for cell in cells if is_number(cell) and not is_clock(cell)}
    days = {cell for cell in numbers if not _is_no_date(cell)}
    if not all(map(is_serial, days)) or not (days or any(map(is_date, cells))):
        return set()
    moments = {read_date(cell)[0] for cell in days} - {NEVER}
    near = [each for each in moments if is_near((each - DAY_ZERO).days, start)]
    return numbers if 2 * len(near) > len(moments) or not moments else set()


def is_near(serial: Number, start: datetime) -> bool:
    """Whether a spreadsheet's day number is between a year before the start and five after it."""
    return -400 < serial - (start.date() - DAY_ZERO.date()).days < 2000


@lru_cache(maxsize=4096)
def _written(text: str) -> Written | None:
    if len(text) > LONGEST:
        return None
    text = narrowed(text)
    if SERIAL.fullmatch(text):
        seconds = round(float(text.replace(",", ".")) * 24 * 60) * 60
        moment = DAY_ZERO + min(timedelta(seconds=seconds), NEVER - DAY_ZERO)
        return Written(dict.fromkeys(ORDERS, moment), moment.time() != time.min)
    if ISO.fullmatch(text):
        with suppress(ValueError):
            moment = datetime.fromisoformat(text)
            if _is_possible(moment):
                return Written(dict.fromkeys(ORDERS, moment), len(text) > len("2027-01-04"))
    clock, seconds, zone = TIME_AT_END.search(text), 0, None
    if clock and (clock["minute"] or clock["half"] or clock["word"]):
        if (stated := seconds_of(clock)) is None:
            return None
        text, seconds, zone = text[: clock.start()], stated, _offset(clock)
    else:
        clock = None
    readings = {}
    for order, (year, month, day) in _days(text).items():
        with suppress(ValueError, OverflowError):
            readings[order] = datetime(year, month, day, tzinfo=zone) + timedelta(seconds=seconds)
    if not readings or not _is_possible(min(readings.values())):
        return None
    return Written(readings, clock is not None, bool(re.search(r"\d\. ?\d+\.", text)))


def _is_possible(moment: datetime) -> bool:
    return moment.year >= FIRST_YEAR and (moment.utcoffset() or WESTMOST) >= WESTMOST


def _offset(clock: re.Match[str]) -> timezone | None:
    if not (clock["utc"] or clock["offset"]):
        return None
    return fixed_zone(clock["offset"] or "+0")


def fixed_zone(offset: str) -> timezone:
    """The zone of an offset such as +1, +01:00 or -0530."""
    digits = offset[1:].replace(":", "")
    hours, minutes = divmod(int(digits), 100) if len(digits) > 2 else (int(digits), 0)
    length = timedelta(hours=hours, minutes=minutes)
    return timezone(-length if offset[0] == "-" else length)


def _days(text: str) -> dict[str, tuple[int, int, int]]:
    """The year, month and day in a text, for each of `ORDERS`. Empty if it holds no date."""
    tokens = [word for word in TOKEN.findall(text) if not meaning("fillers", word, "calendar")]
    if len(tokens) == 4 and (is_weekday(tokens[0]) or AS_SHOWN.match(text)):
        del tokens[0]
    numbers = [token for token in tokens if token.isdecimal()]
    months = [meaning("months", word, "calendar") for word in tokens if not word.isdecimal()]
    if len(tokens) != 3 or len(numbers) < 2 or None in months:
        return {}
    if len(numbers[0]) == 4:
        month = int(months[0] or 0) if months else int(numbers[1])
        return dict.fromkeys(ORDERS, (int(numbers[0]), month, int(numbers[-1])))
    # 27-01-04 is as likely to start with its year as to end with it.
    is_short = len(numbers[-1]) == 2 and bool(months or "-" not in text)
    year, first = int(numbers[-1]) + 2000 * is_short, int(numbers[0])
    if months:
        return dict.fromkeys(ORDERS, (year, int(months[0] or 0), first))
    return {"dmy": (year, int(numbers[1]), first), "mdy": (year, first, int(numbers[1]))}
