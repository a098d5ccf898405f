"""Rows of cells: what every table format is read into, before anything is understood."""

import math
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import NamedTuple
from uuid import UUID

from distsched.model.phrases import plain

PADDING = " \0\t\n\r\x0b\x0c\x1a\xa0\u2007\u2009\u200b\u200e\u200f\u202f\u3000\ufeff"


@dataclass(frozen=True)
class Unusable:
    """A cell that is neither blank nor a value, such as #N/A. It matters only in a used column."""

    what: str
    remedy: str = "Type its value there."

    def __str__(self) -> str:
        return self.what


@dataclass(frozen=True)
class ListCell(Unusable):
    """A list in JSON, Parquet or a frame. Only a column of lists, such as `after`, can use it."""

    items: tuple["Cell", ...] = ()


@dataclass(frozen=True)
class Measure:
    """A workbook's number whose format shows a word after it, as in 2 h."""

    value: int | float
    label: str

    def __str__(self) -> str:
        return as_text(self.value)


class DateCell(str):
    """A date cell or a timestamp, as ISO text. At midnight, it does not show its time."""


Cell = str | int | float | Decimal | Measure | Unusable
"""What a cell holds. Text has no padding, a blank is "", and numbers are finite."""

Line = tuple[int, Sequence[Cell]]
"""A row's number, as the user counts it, and its cells."""


class Sheet(NamedTuple):
    """One table's rows, the header and anything above it included."""

    name: str
    """What messages call it."""
    lines: Callable[[], Iterator[Line]]
    """Parses the rows from the top, as far as they are asked for."""
    title: str = ""
    """Its name in a workbook."""
    decimal_point: bool = False
    """Whether the format tells that text such as 1.125 has a decimal point."""
    delimiter: str = ""


def cell(value: object) -> Cell:
    """A value from a typed source. A length of time becomes text, as a planner would type it."""
    match value:
        case str():
            return value.strip(PADDING)
        case None:
            return ""
        case bool():
            return str(value).upper()
        case int():
            return value
        case float() | Decimal():
            return value if math.isfinite(value) else "" if math.isnan(value) else str(value)
        case timedelta():
            return _clock(value)
        case time():
            return _clock(datetime.combine(date.min, value, None) - datetime.min)
        case date():
            return DateCell(str(value).removesuffix(" 00:00:00"))
        case UUID():
            return str(value)
        case list() if not any(isinstance(item, list) for item in value):
            return ListCell("a list", items=tuple(map(cell, value)))
    return Unusable(f"a {type(value).__name__}")


def as_text(value: Cell) -> str:
    """A cell as a name: the number 7.0 is "7", and accents and spaces have one spelling."""
    if isinstance(value, float):
        return plain(value if value.is_integer() else float(f"{value:.15g}"))
    text = unicodedata.normalize("NFC", str(value))
    return text.replace("\xa0", " ").replace("\r\n", "\n").replace("\r", "\n")


def _clock(length: timedelta) -> str:
    minutes, milliseconds = divmod(round(abs(length) / timedelta(milliseconds=1)), 60_000)
    seconds = f":{milliseconds / 1000:06.3f}".removesuffix(".000") if milliseconds else ""
    return f"{'-' * (length.days < 0)}{minutes // 60}:{minutes % 60:02}{seconds}"
