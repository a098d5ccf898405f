"""Taking breaks out of shifts. A break is a row of its own, or stands in its shift's row."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from functools import partial

from distsched.formats.files.sheet import Cell, as_text
from distsched.formats.plant.rules.calendar.entries import (
    Entry,
    grouped,
    is_worked_on,
    scope_name,
    scope_of,
    within,
)
from distsched.formats.plant.rules.calendar.extras import if_readable
from distsched.formats.plant.rules.calendar.grid import mark
from distsched.formats.problems import quoted, warn
from distsched.formats.tables.day_times import HOUR, Stretch, stretches_in, times_of_day
from distsched.formats.tables.lengths import Length, length
from distsched.formats.tables.numerals import is_clock
from distsched.formats.tables.table import Table
from distsched.model.clock import DAY
from distsched.model.input.rules import Scope, Shift

FEWEST_MINUTES = 5
"""A break that is a smaller number, with no unit, is in hours."""
LONGEST_BY_CLOCK = 4 * HOUR
"""A break of 0:30 is a length, but one of 11:30 is the time of day at which it begins."""
COLUMNS = ("break from", "break to", "break")


def less_own_breaks(table: Table, hours: list[list[list[Stretch]]]) -> list[list[list[Stretch]]]:
    """The hours of each row's days, without the breaks that the row itself states."""
    if not any(map(table.has, COLUMNS)):
        return hours
    return if_readable(table, partial(_less_own_breaks, hours=hours), *COLUMNS)


def less_break_rows(name: str, work: list[Entry], breaks: list[Entry]) -> list[Shift]:
    """The shifts that remain. `name` is the table's.

    A weekly break interrupts the shifts of its own machine and factory, or if there are none, all
    that it covers. One on a date always interrupts all that it covers.
    """
    days: dict[Scope, dict[date | None, list[Entry]]] = {}
    for scope, entries in grouped(work).items():
        days[scope] = defaultdict(list)
        for entry in entries:
            days[scope][_date(entry.shift)].append(entry)
    covered = within(days)
    for pause in breaks:
        scope, day = scope_of(pause.shift), _date(pause.shift)
        if scope not in covered:
            warn(
                f"{name}, row {pause.row}: {scope_name(scope)} has no shifts of its own to take "
                "this time off from, so it is left out. Give it some, or use a closure."
            )
        for own in map(
            days.__getitem__, [scope] if scope in days and not day else covered.get(scope, ())
        ):
            for key in [None, *(_moved(day, by) for by in (-1, 0, 1))] if day else list(own):
                own[key] = [part for entry in own[key] for part in _interrupted(entry, pause)]
    left = (entry for own in days.values() for entries in own.values() for entry in entries)
    return [entry.shift for entry in sorted(left, key=lambda entry: entry.row)]


def _less_own_breaks(table: Table, hours: list[list[list[Stretch]]]) -> list[list[list[Stretch]]]:
    times = times_of_day([*table.cells("break from"), *table.cells("break to")])
    found, guessed, missed = [], False, False
    for index, (since, until, cell) in enumerate(zip(*map(table.cells, COLUMNS), strict=True)):
        text, begin, end = as_text(cell), times[since], times[until]
        breaks, seconds = list(stretches_in(text)), _seconds(cell, table.units.get("break"))
        if begin is not None and (end is not None or seconds) and begin != end:
            breaks = [Stretch.of(begin, (begin + (seconds or 0)) % DAY if end is None else end)]
        elif (since != "" or until != "") and (begin is None or begin != end):
            table.fault(index, "the break needs two times, such as 12:00 and 12:30.")
        spans = [max(b - a for a, b in own) for own in hours[index] if own]
        longest = min([*spans, LONGEST_BY_CLOCK if is_clock(text) else DAY])
        if not breaks and (seconds is None or seconds >= longest):
            table.fault(
                index,
                f"break {quoted(text)} is neither a length within the shift, such as 30 min, "
                "nor hours such as 12:00-12:30.",
            )
        elif not breaks and seconds and spans and not guessed:
            guessed = True
            warn(
                f"{table.name}, row {table.rows[index]}: the break of {seconds / 60:g} minutes is "
                "taken in the middle of the shift. For another time, write it as 12:00-12:30."
            )
        breaks = [each.as_break() for each in breaks]
        found.append([_less(own, breaks or _middle(own, seconds or 0)) for own in hours[index]])
        if breaks and spans and found[-1] == hours[index] and not missed:
            missed = True
            warn(
                f"{table.name}, row {table.rows[index]}: the break lies outside the row's hours, "
                "so it changes nothing. For the afternoon, write a time such as 13:00."
            )
    return found


def _seconds(cell: Cell, unit: str | None) -> int | None:
    """How long a break is, if the cell gives a length."""
    if cell == "" or mark(as_text(cell)) == "no":
        return 0
    found = length(cell, ".") or length(cell, ",")
    if found is None or found.value < 0:
        return None
    unit = found.unit or unit or ("hours" if found.value < FEWEST_MINUTES else "minutes")
    return round(Length(found.value, unit).to("seconds"))


def _middle(hours: list[Stretch], seconds: int) -> list[Stretch]:
    """A break of this length in the middle of the longest stretch."""
    if not (hours and seconds):
        return []
    begin, end = max(hours, key=lambda stretch: stretch.end - stretch.begin)
    begin += (end - begin - seconds) // 120 * 60
    return [Stretch(begin, begin + seconds)]


def _less(hours: list[Stretch], breaks: Iterable[Stretch]) -> list[Stretch]:
    """A break at 02:00 lies in the next day of a night shift."""
    for begin, end in breaks:
        for later in (0, DAY):
            hours = [part for own in hours for part in _around(own, begin + later, end + later)]
    return hours


def _around(stretch: Stretch, begin: int, end: int) -> Iterator[Stretch]:
    """The parts of a stretch before and after a break."""
    before = Stretch(stretch.begin, min(begin, stretch.end))
    after = Stretch(max(end, stretch.begin), stretch.end)
    return (part for part in (before, after) if part.begin < part.end)


def _interrupted(entry: Entry, pause: Entry) -> list[Entry]:
    shifts = [entry.shift]
    for later in (-1, 0, 1) if pause.priority <= entry.priority else ():
        shifts = [part for shift in shifts for part in _cut(shift, _earlier(pause.shift, later))]
    return [entry._replace(shift=shift) for shift in shifts]


def _earlier(pause: Shift, days: int) -> Shift:
    """The same break as a weekly one, counted from the midnight so many days before its own."""
    if isinstance(day := pause.days, date):
        return _earlier(pause._replace(days=frozenset({day.weekday()}), first=day, last=day), days)
    return Shift(
        frozenset((each - days) % 7 for each in day),
        pause.begin + days * DAY,
        pause.end + days * DAY,
        first=_moved(pause.first, -days),
        last=_moved(pause.last, -days),
    )


def _cut(shift: Shift, pause: Shift) -> list[Shift]:
    """What a weekly break leaves of a shift, where both count from the same midnight."""

    def parts(whole: Shift) -> list[Shift]:
        left = _around(Stretch(whole.begin, whole.end), pause.begin, pause.end)
        return [whole._replace(begin=begin, end=end) for begin, end in left]

    if pause.end <= shift.begin or shift.end <= pause.begin:
        return [shift]
    if isinstance(shift.days, date):
        return parts(shift) if is_worked_on(pause, shift.days) else [shift]
    assert isinstance(pause.days, frozenset)
    both = shift._replace(first=max(shift.first, pause.first), last=min(shift.last, pause.last))
    if both.last < both.first or not shift.days & pause.days:
        return [shift]
    cut = parts(both._replace(days=shift.days & pause.days))
    # With nothing left, a shift of no days still keeps wider rows from holding on these dates.
    spared = [both._replace(days=shift.days - pause.days)] * bool(
        shift.days - pause.days or not cut
    )
    return [*shift.outside(pause.first, pause.last), *spared, *cut]


def _date(shift: Shift) -> date | None:
    return shift.days if isinstance(shift.days, date) else None


def _moved(day: date, days: int) -> date:
    """The first and last days of the calendar stand for no limit, and stay."""
    return day if day in (date.min, date.max) else day + timedelta(days)
