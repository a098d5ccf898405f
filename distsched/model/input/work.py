"""What a step's working time is made of, so that a part of its pieces can be timed."""

import math
from fractions import Fraction
from typing import NamedTuple

Exact = int | Fraction


class Work(NamedTuple):
    """The parts of a step's working time on one machine. Times are ticks, and need not be whole.

    The step's duration is `setup + rest(done)`, rounded up.
    """

    setup: Exact
    """The time before the first piece. A `duration` beside a piece time is part of it."""
    piece: Exact
    """The time for each piece. Without a piece time, it is a piece's share of the `duration`."""
    quantity: Exact
    """All of the step's pieces, also those that are done."""
    done: Exact = 0
    """The pieces that the input calls done."""
    batch: Exact | None = None
    """How many pieces are worked at once. A batch that is not full takes as long as a full one."""

    def rest(self, done: Exact) -> Exact:
        """The working time, without the setup, for the pieces that are left after so many."""
        left = max(self.quantity - done, 0)
        if self.batch:
            left = math.ceil(Fraction(left, self.batch)) * self.batch
        return left * self.piece

    def scaled(self, factor: Exact) -> "Work":
        """The same work, with its times multiplied."""
        return self._replace(setup=self.setup * factor, piece=self.piece * factor)
