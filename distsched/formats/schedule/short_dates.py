"""Moments as people book them, with no date or no year: 6:05, "4.1." or "Jan 4 6:05"."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime, time, timedelta
from functools import lru_cache

from distsched.formats.files.sheet import Cell
from distsched.formats.tables.dates import ORDERS, TIME_AT_END, CellError, is_date, read_date
from distsched.formats.tables.day_times import time_of_day
from distsched.formats.tables.numerals import LONGEST, is_clock, is_number
from distsched.model.clock import EPOCH

LEAP_YEARS = 8
"""A 29 February comes within so many years."""


@lru_cache(maxsize=4096)
def is_short(cell: Cell) -> bool:
    """Whether a cell gives a clock time alone, or a day and month with no year."""
    if not isinstance(cell, str) or len(cell) > LONGEST or (is_number(cell) and not is_clock(cell)):
        return False
    return not is_date(cell) and any(_near(cell, datetime(2028, 1, 1)))


def completed(text: str, now: datetime, *, is_ahead: bool) -> datetime:
    """The last moment up to `now` that a short date can mean, or the next one from `now`."""

    def distance(moment: datetime) -> tuple[bool, timedelta]:
        # Two dates in one zone are subtracted by the wall clock, so a third is put between.
        ahead = (moment - EPOCH) - (now - EPOCH) if now.tzinfo else moment - now
        return bool(ahead) and (ahead > timedelta(0)) != is_ahead, abs(ahead)

    moments = (m.replace(tzinfo=now.tzinfo, fold=f) for m in _near(text, now) for f in (0, 1))
    return min(moments, key=distance)


def _near(text: str, now: datetime) -> Iterator[datetime]:
    """What a short date can mean in the days or years around `now`."""
    if (seconds := time_of_day(text)) is not None:
        midnight = datetime.combine(now.date(), time.min)
        yield from (midnight + timedelta(days, seconds) for days in range(-2, 2))
        return
    clock = TIME_AT_END.search(text)
    cut = clock.start() if clock and (clock["minute"] or clock["half"]) else len(text)
    day, orders = text[:cut].strip(), ["dmy"] if "." in text[:cut] else ORDERS
    for year in range(now.year - LEAP_YEARS, now.year + LEAP_YEARS):
        for order in orders:
            with suppress(CellError):
                yield read_date(f"{day} {year} {text[cut:]}".strip(), order)[0]
