"""The table of closures: holidays, maintenance and breakdowns."""

import re
from copy import copy
from datetime import datetime, time, timedelta
from typing import NamedTuple

from distsched.formats.files.sheet import Cell, as_text
from distsched.formats.limits import check_limit
from distsched.formats.plant.names import Names
from distsched.formats.plant.rules.calendar import doubts
from distsched.formats.plant.rules.calendar.resource_rows import merge_resources
from distsched.formats.plant.rules.closed_stations import closed_places
from distsched.formats.problems import quoted, warn
from distsched.formats.tables.dates import date_range, is_date, read_dates
from distsched.formats.tables.day_times import Stretch, stretches_in, time_of_day
from distsched.formats.tables.spec import Spec
from distsched.formats.tables.table import Table
from distsched.model.clock import DAY
from distsched.model.input.plant import Plant
from distsched.model.input.rules import Closure

CLOSURES = Spec(
    "closures",
    required=("from",),
    optional=("to", "machine", "factory"),
    lenient=("date", "end date", "hours"),
    spare=("station", "resource"),
    stand_ins={"from": ("date",)},
)
MAX_CLOSURES = 100_000
LONGEST = 200
PROGRAMS_TIME = re.compile(r"\dT\d|:\d\d:\d\d(?:\.\d+)?-\d\d:?\d\d$")
"""A time as programs write it, after which -06:00 is an offset and not the end of a range."""


class Closed(NamedTuple):
    """A closure as its row gives it: two cells with dates, and any times that stand apart."""

    place: int
    """The index of the row."""
    since: Cell
    begin: int | None
    until: Cell
    end: int | None


def read_closures(
    table: Table, names: Names, order: str | None = None, plant: Plant | None = None
) -> list[Closure]:
    """The closures of a table. `order` says whether dates have the day first.

    There is a warning if they do to the `plant`'s shifts or stations what is seldom meant.
    A resource's closures have its name for their machine.
    """
    plant, names = plant or Plant(), merge_resources(table, names)
    check_limit(table.name, len(table.rows), MAX_CLOSURES, "closures")
    spans = [span for index in range(len(table.rows)) for span in _closed(table, index)]
    dated = copy(table)
    dated.rows = [table.rows[span.place] for span in spans]
    dated.columns = {
        "from": [span.since for span in spans],
        "to": [span.until if span.end is None else "" for span in spans],
        "end date": [span.until if span.end is not None else "" for span in spans],
    }
    dates = [
        read_dates(dated, column, order=order, end_of_day=column == "to", optional=column != "from")
        for column in dated.columns
    ]
    places = closed_places(table, names, plant)
    rows: dict[Closure, int] = {}
    whole_days: dict[Closure, int] = {}
    for row, span, begin, end, last in zip(dated.rows, spans, *dates, strict=True):
        if begin:
            closure = Closure(*_moments(table, span, begin, end or last), *places[span.place])
            rows.setdefault(closure, row)
            if span.begin is span.end is None and ":" not in f"{span.since}{span.until}":
                whole_days.setdefault(closure, row)
    table.problems.check()
    doubts.warn_of_closed_overtime(table.name, rows, plant.shifts)
    doubts.warn_of_cut_nights(table.name, whole_days, plant.shifts)
    return list(rows)


def _closed(table: Table, index: int) -> list[Closed]:
    """What a row closes, however it is spread over the columns."""
    since, until, day, last, hours = (
        table.columns[column][index] if column in table.columns else ""
        for column in ("from", "to", "date", "end date", "hours")
    )
    begin = time_of_day(since) if day != "" else None
    is_time = begin is not None or re.search("[:hm]", str(until).lower())  # 2027 is not 20:27.
    end = time_of_day(until) if is_time else None
    since = day if since == "" or begin is not None else since
    until = last if until == "" or end is not None else until
    if since == "":
        table.fault(index, "from is blank. Give the date on which the closure begins.")
    if until == "" and begin is end is None:
        if ends := date_range(as_text(since)):
            return [Closed(index, ends[0], None, ends[1], None)]
        since, hours = _date_and_hours(as_text(since)) or (since, hours)
        if stretches := stretches_in(as_text(hours)):
            return [
                Closed(
                    index, since, each.begin, "", each.end - DAY * each.may_end_in_the_afternoon(to)
                )
                for each, to in stretches.items()
            ]
    if hours != "":
        table.unused[table.headers["hours"]] = "it is for hours such as 09:00-14:00 on one date"
    return [Closed(index, since, begin, until, end)]


def _date_and_hours(text: str) -> tuple[str, str] | None:
    """The two parts of a text such as "2027-05-03 09:00-14:00"."""
    if len(text) <= LONGEST and not (PROGRAMS_TIME.search(text) and is_date(text)):
        for gap in re.finditer(r",?\s+|T", text):
            if is_date(day := text[: gap.start()]) and stretches_in(text[gap.end() :]):
                return day, text[gap.end() :]
    return None


def _moments(
    table: Table, span: Closed, begin: datetime, end: datetime | None
) -> tuple[datetime, datetime]:
    """When a closure begins and ends, given what its two dates were read as."""
    if span.begin is not None:
        begin = _at(begin, span.begin)
    if span.end is not None and end:
        end = _at(end, span.end)
    elif span.end is not None:
        night = Stretch.of((begin - _at(begin, 0)).seconds, span.end)
        is_slip = night.end - night.begin == DAY or night.may_end_in_the_afternoon("")
        end = _at(begin, span.end if span.end >= DAY or is_slip else night.end)
    elif not end:
        if begin.time() != time.min:
            warn(
                f'{table.name}, row {table.rows[span.place]}: from "{begin:%Y-%m-%d %H:%M}" has no '
                '"to", so that whole day is closed.'
            )
        return _at(begin, 0), _at(begin, DAY)
    if end.time() >= time(23, 59):  # Many systems cannot write 24:00.
        end = _at(end, DAY)
    is_local = not (begin.tzinfo and end.tzinfo)
    if end.replace(tzinfo=None) <= begin.replace(tzinfo=None) if is_local else end <= begin:
        since = quoted(span.since if span.begin is None else f"{begin:%Y-%m-%d %H:%M}")
        until = quoted(span.until if span.end is None else f"{end:%H:%M}")
        table.fault(span.place, f"to {until} is not after from {since}. Mend one.")
    return begin, end


def _at(day: datetime, seconds: int) -> datetime:
    """So many seconds after that day's midnight."""
    return datetime.combine(day, time.min, day.tzinfo) + timedelta(seconds=seconds)
