"""What a search tells its progress callback."""

from collections.abc import Callable
from dataclasses import dataclass, field

from distsched.model.input.instance import Time
from distsched.model.result import Result


@dataclass(frozen=True)
class Progress:
    seconds: float
    iterations: int
    makespan: Time
    lower_bound: Time
    cost: Time = field(kw_only=True)
    """What the best schedule so far costs under the instance's objective."""
    cost_bound: Time = field(kw_only=True)
    then_gain: float = field(default=0, kw_only=True)
    """What the search for `then` has gained so far, as in a `Result`."""
    result: Callable[[], Result] = field(repr=False, kw_only=True)
    """Call it, now or later and from any thread, for the best schedule at this moment."""
