"""How long a task may take."""

import math
import time
from collections import deque
from statistics import median_low

from distsched.model.plan.assessment import StopReason
from distsched.runtime.messages import SearchRequest

ROUND_SECONDS = 0.1
LONGEST_ROUND = 2.0
FEWEST_ROUNDS = 20
"""A long search may have rounds over `LONGEST_ROUND`, as long as it has this many."""
WORK_PER_WAIT = 8
"""A task works this many times as long as its worker waits for the next."""
HANDLING_SECONDS = 0.003
"""What a task costs the Coordinator, as a guess until the wait has been measured."""


class Delay:
    """A time that is measured again and again. One hiccup does not change it."""

    def __init__(self, guess: float = 0.0) -> None:
        self.seconds = guess
        self._latest = deque([guess], maxlen=3)

    def note(self, seconds: float) -> None:
        self._latest.append(max(seconds, 0.0))
        self.seconds = median_low(self._latest)


class Pace:
    """The search's clock and its count of iterations, against the user's limits."""

    def __init__(self, request: SearchRequest) -> None:
        self.settings = request.settings
        self.limit = request.settings.seconds_for_cost
        """The second at which the phase in hand is to end."""
        self.iterations = request.iterations
        self.wait = Delay(min(request.workers * HANDLING_SECONDS, LONGEST_ROUND / WORK_PER_WAIT))
        """How long a worker idles between its tasks, for messages and for the Coordinator."""
        self._began = time.perf_counter() - request.seconds

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._began

    @property
    def seconds_left(self) -> float:
        """The time that a factory can still use, and answer within the limit."""
        return self.limit - self.seconds - self.wait.seconds

    @property
    def progress(self) -> float:
        """How far the search has come, from 0 at the start to 1 at the limit."""
        if self.settings.repeatable:
            return self.iterations / self.settings.most_iterations
        return min(1.0, self.seconds / self.limit)

    @property
    def rounds_left(self) -> float:
        if self.settings.repeatable:
            return self.settings.most_iterations - self.iterations
        return self.seconds_left / (self.round_seconds + self.wait.seconds)

    @property
    def round_seconds(self) -> float:
        return ROUND_SECONDS if self.settings.repeatable else self.worth(self.wait.seconds)

    @property
    def stop_reason(self) -> StopReason | None:
        if self.iterations >= self.settings.most_iterations:
            return "iterations"
        return "time_limit" if self.seconds_left <= 0 else None

    def share(self, part: float) -> float:
        """A part of the seconds left, or infinity in a search that the clock must not steer."""
        return math.inf if self.settings.repeatable else part * self.seconds_left

    def worth(self, wait: float) -> float:
        """How long a task must be, so that little of the time goes on such a wait."""
        longest = max(LONGEST_ROUND, self.settings.most_seconds / FEWEST_ROUNDS)
        return min(max(ROUND_SECONDS, WORK_PER_WAIT * wait), longest)
