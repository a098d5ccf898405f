"""Stopping long work from another thread, as Ctrl-C stops it in the main one.

The caller hands in a `threading.Event`. It holds for all that the calling thread then does, so a
phase needs no argument for it: it calls `heed_stop` wherever it waits or loops.
"""

from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from contextvars import ContextVar
from threading import Event

INTERRUPTIONS = (KeyboardInterrupt, CancelledError)
"""What Ctrl-C and `heed_stop` raise. Work that has an answer by then catches both, and gives it."""

_stop: ContextVar[Event | None] = ContextVar("stop", default=None)


@contextmanager
def stopped_by(stop: Event | None) -> Iterator[None]:
    """Let an event stop this thread's work. With None, that of an enclosing call still does."""
    token = _stop.set(stop or _stop.get())
    try:
        yield
    finally:
        _stop.reset(token)


def is_stopped() -> bool:
    return (stop := _stop.get()) is not None and stop.is_set()


def heed_stop() -> None:
    if is_stopped():
        raise CancelledError("The work was stopped before it had an answer.")
