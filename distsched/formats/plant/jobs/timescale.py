"""From the times of all tables to one unit, and from that to whole ticks."""

import math
from collections import Counter
from collections.abc import Sequence
from datetime import datetime
from fractions import Fraction
from itertools import product
from typing import NamedTuple

from distsched.formats.files.sheet import as_text
from distsched.formats.plant.jobs.cells.columns import PLAIN_TIMES, WORK, Moment
from distsched.formats.problems import quoted, warn
from distsched.formats.tables.lengths import SECONDS, Length, length
from distsched.formats.tables.numerals import MARKS, Number, is_clock, simple_fraction
from distsched.formats.tables.table import Sample, Table
from distsched.model.clock import Clock
from distsched.model.errors import InputError
from distsched.model.input.limits import MAX_TICKS

FEWEST_DECIMALS = 9
"""Times are rounded to fit only if this many decimals remain."""
ENDLESS_DECIMALS = 6
"""To how many decimals a time is rounded up if a division has made it endless."""
MOST_SIMPLE_TICKS = 10**10
"""If all times come to more ticks as simple fractions, those have too little in common to help."""


class TooManyDigitsError(InputError):
    """The times add up to more ticks than 64 bits can hold."""


class Timescale(NamedTuple):
    """How an input's times become numbers in one unit, and those become ticks."""

    unit: str | None
    """The unit of the results."""
    plain: str | None
    """The unit of numbers that name none."""
    clock: Clock | None = None
    scale: int = 1
    """Ticks in one `unit`."""
    simplifies: bool = False
    """Whether 0.333333333333333 is a third. A dated plan rounds up to seconds instead."""

    @classmethod
    def of(cls, tables: Sequence[Table], unit: str | None, clock: Clock | None) -> "Timescale":
        """The timescale of `tables` that have been read, of which the operations are the first."""
        plain = unit
        if unit is None:
            named = {u for table in tables for samples in table.times.values() for u in samples}
            named.discard(None)
            unit = "minutes" if len(named) > 1 else next(iter(named), None)
            plain = unit and _plain_unit(tables, unit, is_mixed=len(named) > 1)
        if clock is None:
            return cls(unit, plain, simplifies=True)
        if unit is None or SECONDS[unit] < 1:
            raise InputError(
                "A plan with a start needs a unit for its times, of a second or more. "
                "Give one, as in --unit minutes."
            )
        return cls(unit, plain, clock, int(SECONDS[unit]))

    def value(self, time: Moment | None) -> Number:
        """A time in the results' unit. A blank is 0."""
        if time is None:
            return 0
        if isinstance(time, datetime):
            assert self.clock, "Dates are read only where there is a start."
            return Fraction(self.clock.ticks(time), self.scale)
        value = simple_fraction(time.value) if self.simplifies else time.value
        return Length(value, time.unit or self.plain).to(self.unit)

    def rounded(self, value: Number) -> Number:
        """A `value` whose decimals end. A dated plan leaves that to `ticks`."""
        if self.clock or not pow(10, value.denominator.bit_length(), value.denominator):
            return value
        return Fraction(math.ceil(value * 10**ENDLESS_DECIMALS), 10**ENDLESS_DECIMALS)

    def suits(self, counts: Counter[Number]) -> bool:
        """Whether simple fractions, if it reads them, keep the ticks of these times few."""
        return not self.simplifies or self._exact(counts)[1] <= MOST_SIMPLE_TICKS

    def fitting(self, name: str, counts: Counter[Number], changeovers: Number) -> "Timescale":
        """This timescale, with ticks that keep the counted times exact. A dated plan's are seconds.

        If the times add up to more than 64 bits, their last digits are given up, with a warning.
        `changeovers` is the most that those could add up to, and may take half as many ticks.
        """
        scale, total = self._exact(counts)
        if max(total, scale, 2 * changeovers * scale) <= MAX_TICKS:
            return self._replace(scale=scale)
        decimals = min(len(str(MAX_TICKS * scale // (2 * max(total, changeovers * scale)))) - 1, 18)
        vanishes = any(value and not round(value * 10**decimals) for value in counts)
        if self.clock or decimals < FEWEST_DECIMALS or vanishes:
            is_whole = self.clock or scale == 1
            remedy = "Use a larger unit." if is_whole else "Round them to fewer decimals."
            raise TooManyDigitsError(f"{name}: the times add up to more than 18 digits. {remedy}")
        warn(f"{name}: times are rounded to {decimals} decimals, so that their sum is exact.")
        return self._replace(scale=10**decimals)

    def warn_of_days(self, tables: Sequence[Table]) -> None:
        """Warn of work that is given in days: beside shifts, a planner seldom means 24 hours."""
        for table, column in product(tables, WORK):
            for unit, (row, cell) in table.times.get(column, {}).items():
                if (named := unit or self.plain) in ("days", "weeks"):
                    warn(
                        f"{table.name}, row {row}: {column} {quoted(as_text(cell))} is in {named}, "
                        "and a day counts as 24 hours of work within the shifts. "
                        "For working days, give hours."
                    )
                    return

    def ticks(self, value: Number) -> int:
        """A `value` in whole ticks, which a dated plan rounds up."""
        if isinstance(value, int):
            return value * self.scale
        whole, rest = divmod(value.numerator * self.scale, value.denominator)
        if not rest:
            return whole
        return whole + 1 if self.clock else round(value * self.scale)

    def _exact(self, counts: Counter[Number]) -> tuple[int, int]:
        """The ticks in a unit that keep the counted times exact, and their sum in those ticks."""
        scale = self.scale if self.clock else math.lcm(*{value.denominator for value in counts})
        return scale, sum(abs(v.numerator) * scale // v.denominator * n for v, n in counts.items())


def _plain_unit(tables: Sequence[Table], unit: str, *, is_mixed: bool) -> str:
    """The unit of plain numbers. Unless the headers agree on one, it is refused or warned of."""
    operations = tables[0]
    own = set(operations.times.get("duration", ())) - {None}
    guess = str(own.pop()) if len(own) == 1 else unit
    stated = [s for t in tables for ss in t.times.values() for s in ss.values() if _has_unit(s)]
    strict = [column for column in PLAIN_TIMES if column not in operations.loose - {"duration"}]
    clocks = [s for c in strict for s in operations.times.get(c, {}).values()]
    clocks = [sample for sample in clocks if is_clock(sample.cell)]
    for table in tables:
        for column, samples in table.times.items():
            if None not in samples or not (is_mixed or stated):
                continue
            row, cell = samples[None]
            found = f"{column} {quoted(as_text(cell))} is a plain number"
            rivals = clocks or (list(filter(_has_unit, samples.values())) if is_mixed else [])
            if rivals and table is operations and column in strict:
                table.problems.fail(
                    row,
                    f"{found}, but other times are written as {quoted(rivals[0].cell)}. "
                    "Write all times in one way, or give the unit of plain ones with --unit.",
                )
            warn(f"{table.name}, row {row}: {found}, and is read as {guess}. --unit changes that.")
    return guess


def _has_unit(sample: Sample) -> bool:
    return any((found := length(sample.cell, mark)) and found.unit for mark in MARKS)
