"""What the checker looks at, and what it finds."""

from fractions import Fraction
from typing import NamedTuple

from distsched.model.input.instance import Time
from distsched.model.input.jobs import Mode
from distsched.model.input.resources import Unit
from distsched.model.phrases import plain
from distsched.model.plan.schedule import Row

BEGUN = ("done", "running")
"""Rows with such a status have real times, which need not be as planned."""


class RowTerms(NamedTuple):
    """A row's mode in full, and the people and tools that the row lists."""

    mode: Mode
    may_pause: bool
    needs: tuple[str, ...]
    """With its machine's."""
    units: tuple[Unit, ...]
    strangers: tuple[str, ...]
    """The listed names that are no unit of its factory."""
    is_met: bool
    """Whether what it lists is just what it needs."""


Entry = tuple[Row, int | Fraction | None, int, str | None, RowTerms | None]
"""A row, with the duration, wait, family and terms that its route gives that step on that machine.

If the route has none such, all but the wait are None. For speed it is a plain tuple, and a chain of
steps on machines has no terms.
"""


class Violation(NamedTuple):
    """One broken rule: its kind, such as "overlap", and what is wrong in the user's names."""

    kind: str
    message: str

    def __str__(self) -> str:
        return f"{self.kind}: {self.message}"


def name(row: Row) -> str:
    return f'"{row.job}" step {plain(row.step)}'


def turn(entry: Entry) -> tuple[Time, bool, str]:
    """The order in a queue. Booked work may start just when other work does, and then is first."""
    row = entry[0]
    return row.start, row.status not in BEGUN, row.job * (row.status in BEGUN)
