"""Ctrl-C and SIGTERM end a command in the same way, and never in the middle of saving."""

import math
import signal
import time
from types import FrameType

WINDING_UP_SECONDS = 3.0
"""A second signal within this time is ignored, so that it does not cost the best schedule."""


class Signals:
    def __init__(self) -> None:
        self.received: int | None = None
        self._held_until = 0.0

    def catch(self) -> None:
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, self._handle)

    def hold(self) -> None:
        """From now on, only note a signal: the command is about to end anyway."""
        self._held_until = math.inf

    def _handle(self, number: int, _: FrameType | None) -> None:
        self.received = self.received or number
        if time.monotonic() > self._held_until:
            self._held_until = time.monotonic() + WINDING_UP_SECONDS
            raise KeyboardInterrupt


signals = Signals()
