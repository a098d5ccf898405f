"""Times that are given as an option or a keyword, such as --now, in the instance's ticks."""

from datetime import date, datetime, timedelta
from fractions import Fraction

from distsched.formats.problems import quoted, warn
from distsched.formats.tables.dates import CellError, is_date, read_date
from distsched.formats.tables.lengths import Length, length
from distsched.formats.tables.numerals import is_clock
from distsched.model.clock import DAY, SECOND
from distsched.model.errors import InputError
from distsched.model.input.instance import Instance
from distsched.model.input.limits import MAX_TICKS
from distsched.model.time.calendars import MAX_DAYS

LengthLike = float | str | timedelta
MomentLike = LengthLike | date


def read_moment(option: str, value: MomentLike, instance: Instance) -> Fraction:
    """The tick of a time from the start, or of a date: in the plan's zone, if it has no offset."""
    clock, given = instance.clock, f"{option} {quoted(value)}"
    if not (isinstance(value, date) or (isinstance(value, str) and is_date(value))):
        if clock and isinstance(value, str) and (is_clock(value) or not _length(value)):
            raise InputError(f"{given} is not a date. {_write_a_date(instance)}")
        return read_length(option, value, instance)
    if clock is None:
        raise InputError(
            f"{given} is a date, but the input has no start. Give a number, or set --start."
        )
    try:
        moment = value if isinstance(value, datetime) else read_date(str(value))[0]
    except CellError:
        raise InputError(
            f"{given} could be either of two days. {_write_a_date(instance)}"
        ) from None
    if abs(ticks := clock.ticks(moment)) > MAX_DAYS * DAY:
        raise InputError(
            f"{given} is over {MAX_DAYS:,} days from the plan's start, {instance.when(0)}. "
            "Check its year."
        )
    if isinstance(value, str) and clock.ticks(moment.replace(fold=1)) > ticks:
        warn(
            f"{given} comes twice, since the clocks go back, and is read as the first. "
            f'For the second, write "{clock.moment(clock.ticks(moment.replace(fold=1)))}".'
        )
    return Fraction(ticks)


def read_length(option: str, value: LengthLike, instance: Instance) -> Fraction:
    """A length of time in ticks. A plain number is in the plan's unit."""
    given, found = f"{option} {quoted(value)}", _length(value)
    if found is None or found.value < 0:
        example = "90, or a time such as 2h or 1h 30m" if instance.unit else "90"
        raise InputError(f"{given} cannot be used. Write a number from 0, such as {example}.")
    if found.unit and found.value and not instance.unit:
        raise InputError(
            f"{given} has a unit, but the input's times have none. Give a number, or set --unit."
        )
    ticks = Fraction(found.to(instance.unit) * instance.scale)
    if ticks > (MAX_DAYS * DAY if instance.clock else MAX_TICKS // 2):
        raise InputError(f"{given} is longer than any plan can be. Check its unit.")
    return ticks


def _length(value: LengthLike) -> Length | None:
    if isinstance(value, timedelta):
        return Length(Fraction(str(value / SECOND)), "seconds")
    return length(str(value), ".") or length(str(value), ",")


def _write_a_date(instance: Instance) -> str:
    assert instance.clock
    return f'Write one such as "{instance.clock.moment(0):%Y-%m-%d %H:%M}".'
