"""The table of operations once it is read: routings, whose times are still as they were written."""

from collections.abc import Sequence
from typing import NamedTuple

from distsched.formats.plant.jobs.cells.columns import Moment
from distsched.formats.plant.rules.attributes import AttributeValues
from distsched.formats.tables.lengths import Length
from distsched.formats.tables.numerals import Number
from distsched.model.input.jobs import Step


class PieceCounts(NamedTuple):
    """How a row's time depends on the order's quantity. None is a blank."""

    per: Number | None
    """The number of pieces that its time is for, pro rata."""
    batch: Number | None
    """The number of pieces that are worked at once."""
    done: Number | None


class RowTies(NamedTuple):
    """The fields of a `Mode` that go beyond a chain of steps on machines. None is a blank."""

    after: tuple[Step, ...] | None = None
    needs: tuple[str, ...] | None = None
    pause: bool | None = None
    ahead: Number | None = None


class OperationRow(NamedTuple):
    """One way to do a step. None is a blank."""

    step: Step
    machine: str
    setup: Length | None
    duration: Length | None
    piece_time: Length | None
    wait: Length | None
    move: Length | None
    pieces: PieceCounts | None
    earliest: Moment | None
    ties: RowTies
    values: AttributeValues
    family: str | None
    description: str | None
    spread: Number | None

    @property
    def counts_pieces(self) -> bool:
        """Whether its time grows with the quantity."""
        return bool(self.piece_time or (self.pieces and (self.pieces.per or self.pieces.batch)))

    @property
    def pieces_done(self) -> Number:
        return (self.pieces and self.pieces.done) or 0

    def unlike(self, other: "OperationRow") -> str | None:
        """A column in which two rows differ, of those that a step has once for each machine."""

        def cells(row: OperationRow) -> dict[str, object]:
            wait, move = (time if time and time.value else None for time in (row.wait, row.move))
            own = {"wait": wait, "move": move, "family": row.family, "pause": row.ties.pause}
            return {**dict(row.values), **own}

        ours, theirs = cells(self), cells(other)
        return next((name for name in ours | theirs if ours.get(name) != theirs.get(name)), None)


class DoneRow(NamedTuple):
    """What still matters of a step that is done."""

    step: Step
    machine: str
    family: str
    waits: Sequence[Length | None]
    values: AttributeValues


class Routing(NamedTuple):
    """A way through `factory`, or through every other one if that is None."""

    factory: str | None
    rows: list[OperationRow]
    release: Moment | None
    shipping: Length | None
    done: Sequence[DoneRow]
