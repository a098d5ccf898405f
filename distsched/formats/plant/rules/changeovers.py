"""The table of changeovers: the time that a station needs between two families."""

from collections.abc import Callable
from typing import NamedTuple

from distsched.formats.plant.names import Names, matched, scopes
from distsched.formats.tables.lengths import Length, read_lengths, settle_mark
from distsched.formats.tables.spec import Spec
from distsched.formats.tables.table import Table
from distsched.model.input.plant import Changeover

CHANGEOVERS = Spec(
    "changeovers",
    required=("from", "to", "duration"),
    optional=("machine", "factory"),
    timed=("duration",),
)


class ChangeoverRow(NamedTuple):
    """A rule whose time is not yet in ticks."""

    earlier: str | None
    later: str | None
    duration: Length
    machine: str | None
    factory: str | None

    def rule(self, ticks: Callable[[Length], int]) -> Changeover:
        return Changeover(*self[:2], ticks(self.duration), *self[3:])


def read_changeovers(table: Table, names: Names, mark: str | None = None) -> list[ChangeoverRow]:
    mark = mark or settle_mark(table, ["duration"])
    durations = read_lengths(table, "duration", mark, lambda index: "the changeover")
    table.require("duration", "Fill it in, with 0 for no changeover.")
    earlier, later = (matched(table, column, names.families, "family") for column in ("from", "to"))
    columns = earlier, later, durations, scopes(table, names)
    table.problems.check()
    return [
        ChangeoverRow(one, other, duration, *scope)
        for one, other, duration, scope in zip(*columns, strict=True)
        if duration
    ]
