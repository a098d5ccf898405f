"""Warnings about shifts and closures that can be read, but seldom mean what they do."""

from bisect import bisect_left
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime, time, timedelta
from functools import cache
from itertools import product, starmap

from distsched.formats.files.sheet import as_text
from distsched.formats.plant.rules.calendar.entries import (
    Entry,
    grouped,
    is_worked_on,
    meet,
    scope_name,
    scope_of,
    within,
)
from distsched.formats.plant.rules.calendar.grid import WEEK
from distsched.formats.problems import SHOWN, quoted_list, warn
from distsched.formats.tables.dates import ONE_DAY
from distsched.formats.tables.table import Table
from distsched.model.clock import DAY
from distsched.model.input.rules import Closure, Shift, by_scope, scopes

FEW_DAYS = 2
"""A machine's own week of no more days is likelier to be meant as an addition."""


def warn_of_lost_weeks(name: str, entries: Iterable[Entry]) -> None:
    """Own weekly rows replace the wider ones, though a Saturday is mostly meant to add to them."""
    weekly = grouped(entry for entry in entries if not isinstance(entry.shift.days, date))
    factories = [scope for scope in weekly if scope[0] and not scope[1]]
    messages = []
    for scope, own in weekly.items():
        wider = [
            each for each in scopes(*scope) if each in weekly and each[1] is None and each != scope
        ]
        nearest = (factories if scope[1] and not scope[0] else []) or wider[:1]
        ours, theirs = _week(own), _week(entry for each in nearest for entry in weekly[each])
        days, lost = ({day for day, _, _ in week} for week in (ours, theirs))
        is_apart = not any(
            day == other and begin < until and since < end
            for (day, begin, end), (other, since, until) in product(ours, theirs)
        )
        if theirs and (is_apart or len(days) <= FEW_DAYS < len(lost)):
            named = ", ".join(WEEK[day][:3].title() for day in sorted(days)) or "no day"
            messages.append(
                f"{name}, row {own[0].row}: {scope_name(scope)} follows only its own weekly rows, "
                f"which work on {named}, and not row {weekly[nearest[0]][0].row}. If they should "
                "add to that, repeat it for them, or give overtime by its dates."
            )
    for message in messages[:SHOWN]:
        warn(message)


def warn_of_idle_rows(name: str, entries: Iterable[Entry]) -> None:
    """Rows add up, so a short day or short summer hours within the usual ones change nothing."""
    for own in grouped(entries).values():
        usual = [e for e in own if isinstance(e.shift.days, frozenset) and _is_lasting(e.shift)]
        special = [e for e in own if isinstance(e.shift.days, date) or not _is_lasting(e.shift)]
        for (row, shift, _), other in product(special, {e.shift: e for e in usual}.values()):
            hours = other.shift.begin <= shift.begin and shift.end <= other.shift.end
            is_full = other.shift.units is None
            if hours and is_full and shift.days and _weekdays(shift) <= _weekdays(other.shift):
                warn(
                    f"{name}, row {row}: its hours lie within those of row {other.row}, and rows "
                    "add up. To work less, use a closure, or say until when that row is valid."
                )
                return


def warn_of_worked_days_off(name: str, work: Iterable[Entry], free: Iterable[Entry]) -> None:
    """Rows add up, so "Sun, closed" takes nothing from a row for every day of the week."""
    weekly = grouped(entry for entry in work if not isinstance(entry.shift.days, date))
    for row, off, _ in (e for e in free if e.shift.days and not isinstance(e.shift.days, date)):
        for other in weekly.get(scope_of(off), ()):
            is_meanwhile = off.first <= other.shift.last and other.shift.first <= off.last
            if is_meanwhile and _weekdays(off) < _weekdays(other.shift):
                warn(
                    f"{name}, row {row}: this day off changes nothing, since rows add up and "
                    f"row {other.row} works on it. Leave the day out of that row."
                )
                return


def warn_of_merged_calendars(table: Table) -> None:
    """An export may hold several calendars, or two weeks that alternate, for the same machines."""
    calendars: dict[tuple[object, object], dict[str, None]] = {}
    for *scope, calendar in zip(*map(table.cells, ("factory", "machine", "calendar")), strict=True):
        if calendar != "":
            calendars.setdefault((scope[0], scope[1]), {})[as_text(calendar)] = None
    if merged := next((list(names) for names in calendars.values() if len(names) > 1), None):
        warn(
            f"{table.name}: the rows of the calendars {quoted_list(merged)} are added up, for "
            "the same machines. Keep one calendar, or give each row its machine or factory."
        )


def warn_of_closed_overtime(
    name: str, rows: Mapping[Closure, int], shifts: Sequence[Shift]
) -> None:
    """A closure also takes away overtime, which is often meant to be worked on that very day."""
    dated = by_scope(shift for shift in shifts if isinstance(shift.days, date))
    if sum(map(len, dated.values())) == len(shifts):  # With no weekly rows, nothing is overtime.
        return
    covered = within(dated)
    overtime = {scope: sorted(map(_moments, own)) for scope, own in dated.items()}
    for closure, row in rows.items():
        since, until = (moment.replace(tzinfo=None) for moment in closure[:2])
        for own in map(overtime.__getitem__, covered.get(scope_of(closure), ())):
            first, stop = (bisect_left(own, (at,)) for at in (since - 2 * ONE_DAY, until))
            if begin := next((begin for begin, end in own[first:stop] if end > since), None):
                warn(
                    f"{name}, row {row}: this closure also takes away overtime on {begin:%Y-%m-%d}."
                    " If that is to be worked, close only the other hours or machines."
                )
                return


def warn_of_cut_nights(name: str, rows: Mapping[Closure, int], shifts: Sequence[Shift]) -> None:
    """A closure of whole days begins and ends at midnight, in the middle of a night shift."""
    nights = by_scope({shift for shift in shifts if shift.begin < DAY < shift.end})
    met = cache(lambda own: [shift for each in nights if meet(each, own) for shift in nights[each]])
    for closure, row in rows.items():
        eves = [moment.date() - ONE_DAY for moment in closure[:2]]
        if any(starmap(is_worked_on, product(met(scope_of(closure)), eves))):
            warn(
                f"{name}, row {row}: whole days are closed from midnight to midnight, which cuts a "
                'night shift in two. To close whole shifts, give times in "from" and "to".'
            )
            return


def _week(entries: Iterable[Entry]) -> set[tuple[int, int, int]]:
    """Each day of the week that is worked, with a beginning and an end."""
    return {(day, shift.begin, shift.end) for _, shift, _ in entries for day in _weekdays(shift)}


def _weekdays(shift: Shift) -> frozenset[int]:
    return frozenset({shift.days.weekday()}) if isinstance(shift.days, date) else shift.days


def _is_lasting(shift: Shift) -> bool:
    return (shift.first, shift.last) == (date.min, date.max)


def _moments(overtime: Shift) -> tuple[datetime, datetime]:
    assert isinstance(overtime.days, date)
    midnight = datetime.combine(overtime.days, time.min)
    return midnight + timedelta(seconds=overtime.begin), midnight + timedelta(seconds=overtime.end)
