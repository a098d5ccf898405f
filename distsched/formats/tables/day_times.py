"""Times of day as people write them: 06:00, 2 PM or 12.5, and hours such as "7-12, 13-16"."""

import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from distsched.formats.files.sheet import Cell, as_text
from distsched.formats.tables.numerals import LONGEST, narrowed
from distsched.formats.tables.vocabulary import folded, meaning
from distsched.formats.tables.weekdays import link
from distsched.model.clock import DAY

HOUR = 3_600
NOON = 12 * HOUR
TIME = (
    r"(?P<hour>\d\d?)"
    r"(?:\s?[:h]\s?(?P<minute>[0-5]\d)(?::(?P<second>[0-5]\d)(?:[.,]\d+)?)?)?"
    r"\s*(?:(?P<half>[ap])\.?\s?m\b\.?|(?P<word>h|uhr|ч)\b\.?)?"
)
TIME_ALONE = re.compile(TIME, re.IGNORECASE)
TERSE_TIME = re.compile(r"(\d\d?)[.,](00|15|30|45)(?= ?uhr$|$)|(\d\d?)([0-5]\d)$", re.IGNORECASE)
"""As 6.30 or 0630. Other decimals, such as 6.50, could be parts of an hour."""
NUMBER = re.compile(r"\d\d?(?:[.,]\d+)?")
DECIMAL_HOURS = re.compile(r"0?0[.,]0|(?!0?0[.,])\d\d?[.,](?:0|5|[6-9]\d*|\d{3,})")
"""As 12.5 or 8.333, where the decimals cannot be minutes. A spreadsheet shows 12.30 as 12.3."""
NO_DAY = re.compile(r"^(?:0001|175[34]|1899|190[04]|1970|2000)-(?:01-0[12]|12-3[01])[T ]")
"""The days that databases put before a time that has none."""
PAST_MIDNIGHT = re.compile(r"(2[4-9]|[34]\d)(:.+)")
IN_A_RANGE = re.compile(
    r"(\d{1,4}(?:[:.]\d+){0,2}(?:h\d\d| h \d\d)?(?:\s?(?:[ap]\.?\s?m|h|uhr|ч)\b\.?)?)",
    re.IGNORECASE,
)
SURELY_NIGHT = re.compile(r"0[0-3]\D?\d\d.*|2[4-9]:.*|3\d:.*|.*a\.?\s?m\.?", re.IGNORECASE)
"""An end that is not meant for the afternoon: 02:00, 29:00 or 5 am. But 05:00 may be."""


class Stretch(NamedTuple):
    """Seconds from a day's midnight. A stretch that runs into the next day ends past 86,400."""

    begin: int
    end: int

    @classmethod
    def of(cls, begin: int, end: int) -> "Stretch":
        """From one time of day until the clock next shows the other."""
        if begin < DAY - 60 <= end:  # Many systems cannot write 24:00.
            end = DAY
        return cls(begin, begin + ((end - begin) % DAY or DAY))

    def may_end_in_the_afternoon(self, written_end: str) -> bool:
        """Whether it runs into the next morning only because 17:00 was written as 5."""
        is_long = max(DAY, self.begin + NOON) < self.end < self.begin + DAY
        return is_long and self.begin < NOON + HOUR and not SURELY_NIGHT.fullmatch(written_end)

    def as_break(self) -> "Stretch":
        """No break lasts all night, so one from 12 to 1 ends at 13:00."""
        return self._replace(end=self.end - NOON) if self.may_end_in_the_afternoon("") else self


def time_of_day(cell: Cell) -> int | None:
    """Seconds from midnight, up to 24:00. A whole number is an hour."""
    text = NO_DAY.sub("", _text(cell))
    if terse := TERSE_TIME.match(text):
        text = ":".join(filter(None, terse.groups()))
    elif DECIMAL_HOURS.fullmatch(text):
        text = "{}:{:02}".format(*divmod(round(60 * _value(text)), 60))
    return seconds_of(match) if (match := TIME_ALONE.fullmatch(text)) else None


def times_of_day(cells: Iterable[Cell]) -> dict[Cell, int | None]:
    """The times of one table, where some tell how to read the others.

    Beside 12.5, 8.25 is in hours too. Numbers that are all below 2 are a spreadsheet's parts of a
    day. A formula such as 22:00 + 8 h gives 30:00, which the sheet shows as 06:00.
    """
    texts = {cell: _text(cell) for cell in set(cells)}
    times = {cell: time_of_day(cell) for cell in texts}
    numbers = {cell: _value(text) for cell, text in texts.items() if NUMBER.fullmatch(text)}
    unread = {cell: value for cell, value in numbers.items() if times[cell] is None}
    if min(unread.values(), default=1) < 1 and max(numbers.values()) < 2:
        minutes = {cell: round(value * 24 * 60) for cell, value in numbers.items()}
        times |= {cell: 60 * count % DAY for cell, count in minutes.items() if count % 5 == 0}
    elif any(DECIMAL_HOURS.fullmatch(text) for text in texts.values()):
        times |= {cell: round(HOUR * v) for cell, v in unread.items() if v < 24 and v % 0.25 == 0}
    for cell, text in texts.items():
        if times[cell] is None and (late := PAST_MIDNIGHT.fullmatch(text)):
            times[cell] = time_of_day(f"{int(late[1]) - 24}{late[2]}")
    return times


def stretches_in(text: str) -> dict[Stretch, str]:
    """The hours in a text such as "7-12, 13:00 to 16:00", each with its end as it is written.

    It is empty unless the whole text is understood.
    """
    if meaning("marks", text, "shifts") == "all_day":
        return {Stretch(0, DAY): "24:00"}
    parts = IN_A_RANGE.split(narrowed(text)) if len(text) <= 4 * LONGEST else []
    gaps = [link(gap.strip()) or ("unknown" if folded(gap) else "and") for gap in parts[::2]]
    if gaps != [*["and", "to"] * (len(parts) // 4), "and"]:
        return {}
    found: dict[Stretch, str] = {}
    times = times_of_day(parts[1::2])
    has_halves, last = len(parts) > 5 and is_twelve_hour(times), 0
    for since, until in zip(parts[1::4], parts[3::4], strict=True):
        if (begin := times[since]) is None or (end := times[until]) is None:
            return {}
        if "p" in until.lower() and not re.search("^0|m", since.lower()) and begin + NOON < end:
            begin += NOON  # 1-5 pm
        stretch = Stretch.of(begin, end)
        if has_halves:  # In 8-12, 1-5, each time is the next that the clock's face shows.
            if found and (pause := (begin - last) % NOON) <= NOON // 2:
                begin = last + pause
            stretch = Stretch(begin, last := begin + ((end - begin) % NOON or NOON))
        if found and stretch.end + DAY <= next(iter(found)).begin + NOON:  # 22-2, 2:30-6
            stretch = Stretch(stretch.begin + DAY, stretch.end + DAY)
        found[stretch] = until
    return found


def is_twelve_hour(times: Mapping[Cell, int | None]) -> bool:
    """Whether the times could be those of a 12-hour clock, written without am and pm."""
    known = {_text(cell): seconds for cell, seconds in times.items() if seconds is not None}
    is_plain = not any(map(str.isalpha, "".join(known)))
    return is_plain and all(HOUR <= seconds < NOON + HOUR for seconds in known.values())


def seconds_of(match: re.Match[str]) -> int | None:
    """The seconds from midnight that a match of `TIME` stands for, if it is a time of day."""
    hour, minute, second = (int(match[part] or 0) for part in ("hour", "minute", "second"))
    if match["half"]:
        if not 1 <= hour <= 12:
            return None
        hour = hour % 12 + 12 * (match["half"].lower() == "p")
    seconds = HOUR * hour + 60 * minute + second
    return seconds if seconds <= DAY else None


def _text(cell: Cell) -> str:
    return narrowed(as_text(cell)[:LONGEST])


def _value(text: str) -> float:
    return float(text.replace(",", "."))
