"""The table of transport: how long a component takes from one factory to another."""

from collections.abc import Callable
from typing import NamedTuple

from distsched.formats.plant.names import Names, matched
from distsched.formats.tables.lengths import Length, read_lengths, settle_mark
from distsched.formats.tables.spec import Spec
from distsched.formats.tables.table import Table
from distsched.model.input.rules import Transport

TRANSPORT = Spec("transport", required=("from", "to", "duration"), timed=("duration",))


class TransportRow(NamedTuple):
    """A row of the table of transport, whose time is not yet in ticks. None is any factory."""

    source: str | None
    goal: str | None
    duration: Length

    def rule(self, ticks: Callable[[Length], int]) -> Transport:
        return Transport(self.source, self.goal, ticks(self.duration))


def read_transport(table: Table, names: Names, mark: str | None = None) -> list[TransportRow]:
    mark = mark or settle_mark(table, ["duration"])
    durations = read_lengths(table, "duration", mark, lambda index: "the transport")
    table.require("duration", "Fill it in, or delete the row if nothing can go that way.")
    ends = (matched(table, column, names.factories, "factory") for column in ("from", "to"))
    rows = [TransportRow(a, b, time) for a, b, time in zip(*ends, durations, strict=True) if time]
    table.problems.check()
    inside = [at for at, (a, b, time) in enumerate(rows) if a and a == b and time.value]
    table.drop_rows(inside, 'since within a factory only a step\'s "move" counts')
    return [row for row in rows if not row.source or row.source != row.goal]
