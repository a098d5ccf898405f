"""Numbers as people write them, read exactly."""

import math
import re
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

from distsched.formats.files.sheet import Cell, Measure, Unusable

Number = int | Fraction

MARKS = {".": "point", ",": "comma"}
LONGEST = 60
MOST_DENOMINATOR = 86_400
"""The largest denominator of a simple fraction: the seconds in a day."""
CLOCK = re.compile(r"([-−]?)(\d+):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?")
SPACING = "[ \xa0\u2009\u202f'’]"
NARROW = {wide: wide - 0xFEE0 for wide in range(0xFF01, 0xFF5F)}


def _numeral(mark: str, grouping: str) -> re.Pattern[str]:
    thousands = rf"[1-9]\d{{0,2}}(?:(?:{SPACING}\d{{3}})+|(?:[{grouping}]\d{{3}})+)"
    lakhs = rf"[1-9]\d?(?:[{grouping}]\d\d)+[{grouping}]\d{{3}}"
    return re.compile(
        rf"(?P<sign>[-−+]?)(?=[{mark}]?\d)(?P<whole>\d*|{thousands}|{lakhs})"
        rf"(?:[{mark}](?P<part>\d*))?(?P<power>[eE][-+]?\d\d?)?"
    )


NUMERALS = {".": _numeral(".", ","), ",": _numeral(",", ".")}


def number(cell: Cell, mark: str) -> Number | None:
    """A cell's value if `mark` is the decimal mark, or None if it then has none.

    Hours and minutes come in minutes. A float counts to 15 digits, as Excel shows it.
    """
    match cell:
        case int():
            return cell
        case float():
            return int(cell) if cell.is_integer() else _exact(Decimal(f"{cell:.15g}"))
        case Decimal():
            return _exact(cell)
        case Measure():
            return number(cell.value, mark)
        case Unusable():
            return None
    if len(cell) > LONGEST:
        return None
    cell = narrowed(cell)
    if cell.isdecimal():
        return int(cell)
    if cell.replace(mark, "", 1).isdecimal():
        return _exact(Decimal(cell.replace(",", ".")))
    if parts := NUMERALS[mark].fullmatch(cell):
        whole = re.sub(r"\D", "", parts["whole"])
        size = _exact(Decimal(f"0{whole}.{parts['part'] or 0}{parts['power'] or ''}"))
        return -size if parts["sign"] in ("-", "−") else size
    if parts := CLOCK.fullmatch(cell):
        sign, hours, minutes, seconds = parts.groups("0")
        size = _exact(60 * int(hours) + int(minutes) + Fraction(seconds.replace(",", ".")) / 60)
        return -size if sign else size
    return None


@lru_cache(maxsize=4096)
def simple_fraction(value: Number) -> Number:
    """The fraction that a spreadsheet has rounded to 15 digits: 0.333333333333333 is a third.

    Its denominator must be so small that only one number in 10,000 would lie as near by chance.
    Any other value stays as it is.
    """
    if value.denominator <= MOST_DENOMINATOR:
        return value
    magnitude = (Decimal(value.numerator) / value.denominator).adjusted()
    # Half of the last digit, and an eighth for the rounding to a float that came before.
    rounding = Fraction(10) ** (magnitude - 14) * 5 / 8
    most = min(MOST_DENOMINATOR, math.isqrt(1 // (10_000 * rounding)))
    near = Fraction(value).limit_denominator(max(most, 1))
    return _exact(near) if most and abs(near - value) <= rounding else value


def is_number(cell: Cell) -> bool:
    """Whether a cell is a number with either decimal mark."""
    return any(number(cell, mark) is not None for mark in MARKS)


def narrowed(text: str) -> str:
    """A text with full-width digits and signs made ASCII. NFKC would also make 2² into 22."""
    return text if text.isascii() else text.translate(NARROW)


def is_clock(cell: Cell) -> bool:
    return isinstance(cell, str) and CLOCK.fullmatch(narrowed(cell)) is not None


def decimal_mark(cells: Iterable[Cell], *, decimal_point: bool) -> tuple[str, str | None]:
    """The decimal mark that the cells show, and one that stays open to both readings, if any.

    1,5 and 1,234.5 can be read in only one way, and so tell how to read 1,500.
    """
    votes = dict.fromkeys(MARKS, 0)
    doubtful = []
    for cell in dict.fromkeys(cells):
        text = narrowed(cell[: LONGEST + 1]) if isinstance(cell, str) else ""
        if "." in text or "," in text:
            fitting = [mark for mark in MARKS if NUMERALS[mark].fullmatch(text)]
            if len(fitting) == 1:
                votes[fitting[0]] += 1
            elif fitting and ("," in text or not decimal_point):
                doubtful.append(str(cell))
    if any(votes.values()) or not doubtful:
        return max(votes, key=votes.__getitem__), None
    return ".", doubtful[0]


def both_readings(cell: str) -> str:
    """A number's values with either decimal mark, for a message."""
    small, large = sorted(number(cell, mark) or 0 for mark in MARKS)
    return f'"{cell}" could be {float(small):g} or {float(large):g}'


def _exact(value: Decimal | Fraction) -> Number:
    numerator, denominator = value.as_integer_ratio()
    return numerator if denominator == 1 else Fraction(numerator, denominator)
