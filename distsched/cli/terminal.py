"""Standard error: notes, warnings and the live progress line. Results go to standard output."""

import io
import logging
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.live import Live
from rich.text import Text

from distsched.model.errors import DistschedWarning


class _Notes(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        say(record.getMessage())


def set_up() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    warnings.simplefilter("always", DistschedWarning)
    warnings.showwarning = lambda message, *_, **__: say(f"Warning: {message}")
    log = logging.getLogger("distsched")
    log.setLevel(logging.INFO)
    log.handlers = [_Notes()]


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def is_live() -> bool:
    return sys.stderr.isatty()


@contextmanager
def live_line(text: str) -> Iterator[Callable[[str], None]]:
    """A line that rewrites itself on a terminal, and is gone at the end. Elsewhere, nothing."""
    if not is_live():
        yield lambda _: None
        return
    with Live(
        Text(text), console=Console(stderr=True), transient=True, redirect_stdout=False
    ) as live:
        yield lambda text: live.update(Text(text))
