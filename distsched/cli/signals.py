"""Ctrl-C and SIGTERM end a command in the same way, and never in the middle of saving."""

import signal
from types import FrameType


class Signals:
    def __init__(self) -> None:
        self.received: int | None = None
        self._held = False

    def catch(self) -> None:
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, self._handle)

    def hold(self) -> None:
        """From now on, only note a signal: the command is about to end anyway."""
        self._held = True

    def _handle(self, number: int, _: FrameType | None) -> None:
        self.received = self.received or number
        if not self._held:
            self.hold()
            raise KeyboardInterrupt


signals = Signals()
