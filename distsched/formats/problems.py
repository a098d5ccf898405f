"""Telling the user what is wrong with a file, and where."""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NoReturn

from distsched.model.errors import DistschedWarning, InputError
from distsched.model.phrases import first_few

SHOWN = 10

_notes: ContextVar[tuple[list[str], ...]] = ContextVar("notes", default=())
"""The lists of all `noting` blocks that this thread is in."""
_is_silenced = ContextVar("is_silenced", default=False)


class Problems:
    """The faults in one file's rows, gathered so that the user can mend several at once."""

    def __init__(self, name: str, unit: str = "row") -> None:
        self._name = name
        self._unit = unit
        self._first: list[tuple[int, str]] = []
        self._count = 0

    def add(self, row: int, message: str) -> None:
        self._count += 1
        if len(self._first) < SHOWN or row < self._first[-1][0]:
            self._first = sorted([*self._first, (row, message)])[:SHOWN]

    def check(self) -> None:
        """Raise the faults so far, if there are any."""
        if self._count:
            raise self._error()

    def fail(self, row: int, message: str) -> NoReturn:
        """Raise a fault past which nothing can be read, with those before it."""
        self.add(row, message)
        raise self._error()

    def _error(self) -> InputError:
        lines = [f"{self._name}, {self._unit} {row}: {message}" for row, message in self._first]
        if self._count > SHOWN:
            lines.append(f"There are {self._count - SHOWN:,} more after these.")
        return InputError("\n".join(lines))


def quoted(value: object, most: int = 60) -> str:
    """A value from a file, made fit for one line of a terminal."""
    text = str(value)
    shown = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text[:most])
    return f'"{shown}{"…" * (len(text) > most)}"'


def quoted_list(values: Sequence[object], most: int = SHOWN) -> str:
    """Values from a file, each `quoted`, and cut short if there are many."""
    return first_few(values, most, quoted)


def warn(message: str) -> None:
    """Say what was guessed or left out. Within `noting`, each thing is said once."""
    if _is_silenced.get():
        return
    gathering = _notes.get()
    is_new = not any(message in notes for notes in gathering)
    for notes in gathering:
        notes += [message] * (message not in notes)
    if is_new:
        warnings.warn(message, DistschedWarning, stacklevel=2)


@contextmanager
def noting() -> Iterator[list[str]]:
    """Gather this thread's warnings. `warnings.catch_warnings` would take other threads' too."""
    notes: list[str] = []
    token = _notes.set((*_notes.get(), notes))
    try:
        yield notes
    finally:
        _notes.reset(token)


@contextmanager
def silenced() -> Iterator[None]:
    """Drop this thread's warnings, for work that goes over the same input once more."""
    token = _is_silenced.set(True)
    try:
        yield
    finally:
        _is_silenced.reset(token)


@contextmanager
def unreadable(name: str, kind: str) -> Iterator[None]:
    """Blame the file for whatever a library raises: on damaged input, that can be anything."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        raise InputError(
            f"{name} cannot be read as {kind}: it is damaged or cut short "
            f"({quoted(error, 100)}). Save or fetch it again."
        ) from error
