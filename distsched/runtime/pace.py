"""How long a round may take."""

import time

from distsched.model.result import StopReason
from distsched.runtime.messages import Mandate

ROUND_SECONDS = 0.1
LONGEST_ROUND = 2.0
WORK_PER_WAIT = 8
"""A round works this many times as long as it waits for messages."""


class Pace:
    """The search's clock and its count of iterations, against the user's limits."""

    def __init__(self, mandate: Mandate) -> None:
        self.settings = mandate.settings
        self.iterations = mandate.iterations
        self._began = time.perf_counter() - mandate.seconds
        self._waits = [0.0]

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._began

    @property
    def seconds_left(self) -> float:
        """The time that a factory can still use, and answer within the limit."""
        return self.settings.most_seconds - self.seconds - self._wait

    @property
    def progress(self) -> float:
        """From 0 at the start to 1 at the limit."""
        if self.settings.repeatable:
            return self.iterations / self.settings.most_iterations
        return min(1.0, self.seconds / self.settings.most_seconds)

    @property
    def round_seconds(self) -> float:
        """Longer over slow links, so that little of the time goes on waiting."""
        if self.settings.repeatable:
            return ROUND_SECONDS
        return min(max(ROUND_SECONDS, WORK_PER_WAIT * self._wait), LONGEST_ROUND)

    @property
    def stop_reason(self) -> StopReason | None:
        if self.iterations >= self.settings.most_iterations:
            return "iterations"
        return "time_limit" if self.seconds_left <= 0 else None

    def waited(self, seconds: float) -> None:
        """Note how much of a round no factory was at work."""
        self._waits = [*self._waits[-2:], max(seconds, 0.0)]

    @property
    def _wait(self) -> float:
        """The middle of the last three, so that one hiccup changes nothing."""
        return sorted(self._waits)[(len(self._waits) - 1) // 2]
