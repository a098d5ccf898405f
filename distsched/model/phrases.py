"""Names and numbers as messages write them."""

from collections.abc import Callable, Sequence
from typing import TypeVar

import numpy as np

T = TypeVar("T")


def counted(count: int, one: str, many: str = "") -> str:
    return f"{count:,} {one if count == 1 else many or one + 's'}"


def listing(names: Sequence[str], most: int = 10) -> str:
    """Names for a message: quoted, and cut short if there are many."""
    return first_few(names, most, '"{}"'.format)


def first_few(values: Sequence[T], most: int, show: Callable[[T], str] = str) -> str:
    """Such as "A, B and 3 more"."""
    shown = ", ".join(map(show, values[:most]))
    return shown if len(values) <= most else f"{shown} and {len(values) - most:,} more"


def plain(number: float) -> str:
    """A time or a step as people write it: all its digits, no exponent and no ".0"."""
    if isinstance(number, float):
        return np.format_float_positional(number, trim="-")
    return str(number)
