"""Names and numbers as messages write them."""

from collections.abc import Sequence

import numpy as np


def listing(names: Sequence[str], most: int = 10) -> str:
    """Names for a message: quoted, and cut short if there are many."""
    shown = ", ".join(f'"{name}"' for name in names[:most])
    return shown if len(names) <= most else f"{shown} and {len(names) - most:,} more"


def plain(number: float) -> str:
    """A time or a step as people write it: all its digits, no exponent and no ".0"."""
    if isinstance(number, float):
        return np.format_float_positional(number, trim="-")
    return str(number)
