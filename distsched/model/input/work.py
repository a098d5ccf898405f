"""What a step's working time is made of, so that a part of its pieces can be timed."""

from fractions import Fraction
from typing import NamedTuple

Exact = int | Fraction


class Work(NamedTuple):
    """The parts of a step's working time on one machine. Its duration is `setup + rest(done)`,
    rounded up.

    An instance keeps it in the user's unit and for no quantity, so that like steps of all orders
    share one. `Instance.steps_in` fills in `quantity` and `scale`.
    """

    fixed: Exact
    """The time before the first piece: the setup, and a `duration` beside a piece time."""
    per_lot: Exact
    """The time for a lot. Without a piece time, that is the `duration`."""
    lot: Exact | None
    """The pieces in a lot, or None for all of them."""
    done: Exact = 0
    """The pieces that the input calls done."""
    is_batch: bool = False
    """Whether a lot is worked at once, so that a part of one takes as long as a whole one."""
    quantity: Exact = 1
    """All of the step's pieces, also those that are done."""
    scale: int = 1
    """The ticks in one unit of its times."""

    @property
    def setup(self) -> Exact:
        """The ticks of working time before the first piece. They need not be whole."""
        return self.fixed * self.scale

    def rest(self, done: Exact) -> Exact:
        """The ticks of working time, without the setup, for the pieces left after so many."""
        left, lot = max(self.quantity - done, 0), self.lot or self.quantity or 1
        lots = -(-left // lot) if self.is_batch else Fraction(left, lot)
        return lots * self.per_lot * self.scale

    def of_order(self, quantity: Exact | None, scale: int = 1) -> "Work":
        """The same for an order's quantity, which is 1 by default, and in those ticks."""
        return self._replace(quantity=1 if quantity is None else quantity, scale=scale)
