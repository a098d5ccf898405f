"""What the checker looks at, and what it finds."""

from fractions import Fraction
from typing import NamedTuple

from distsched.model.phrases import plain
from distsched.model.plan.schedule import Row

BEGUN = ("done", "running")
"""Rows with such a status have real times, which need not be as planned."""


Entry = tuple[Row, int | Fraction | None, int, str | None]
"""A row, with the duration, wait and family that its route gives that step on that machine.

If the route has none such, the duration and family are None. It is a plain tuple for speed.
"""


class Violation(NamedTuple):
    """One broken rule: its kind, such as "overlap", and what is wrong in the user's names."""

    kind: str
    message: str

    def __str__(self) -> str:
        return f"{self.kind}: {self.message}"


def name(row: Row) -> str:
    return f'"{row.job}" step {plain(row.step)}'
