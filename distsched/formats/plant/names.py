"""Matching the names in a plant's rules to those that its operations use."""

from collections.abc import Callable, Collection, Mapping
from difflib import get_close_matches
from itertools import islice
from types import MappingProxyType
from typing import NamedTuple

from distsched.formats.problems import SHOWN, quoted, warn
from distsched.formats.tables.numerals import narrowed
from distsched.formats.tables.table import Table
from distsched.formats.tables.vocabulary import meaning

MOST_COMPARED = 20_000


class Names(NamedTuple):
    """The names that a rule may speak of. Where they are not known, any name passes."""

    factories: Collection[str] | None = None
    machines: Collection[str] | None = None
    families: Collection[str] | None = None
    values: Mapping[str, Collection[str]] = MappingProxyType({})
    """For each attribute that the operations or the orders have a column for, its values."""
    resources: Collection[str] = ()
    """The people and tools that a rule of working time may name in a machine's place."""

    @property
    def workers(self) -> Collection[str] | None:
        """The machines and the `resources`."""
        return {*(self.machines or ()), *self.resources} if self.resources else self.machines


def scopes(table: Table, names: Names) -> list[tuple[str | None, str | None]]:
    """Each row's machine and factory, in the known spelling. None stands for all of them."""
    kind = "machine or resource" if names.resources else "machine"
    machines = matched(table, "machine", names.workers, kind)
    return list(zip(machines, matched(table, "factory", names.factories, "factory"), strict=True))


def matched(
    table: Table, column: str, known: Collection[str] | None, kind: str | None
) -> list[str | None]:
    """A column's names, in the known spelling. A blank, or a word such as "all", is None.

    A name that matches nothing is kept, with a warning if the `kind` of name is given.
    """
    typed, spell = table.names(column, required=False), speller(known or ())
    meant: dict[str, str | None] = {"": None}
    strays = []
    for row, name in zip(table.rows, typed, strict=True):
        if name in meant:
            continue
        meant[name] = spell(name)
        if not (meant[name] or name in ("*", ".*") or meaning("scope", name, "machines")):
            meant[name] = name
            strays.append((row, name))
    if known is not None and kind:
        _warn_of_strays(table, strays, known, kind)
    return [meant[name] for name in typed]


def speller(known: Collection[str]) -> Callable[[str], str | None]:
    """A function from a name to the one known name that differs at most in case and spacing."""
    exact, spellings = set(known), dict[str, str | None]()
    for name in exact:
        spellings[unspelt(name)] = None if unspelt(name) in spellings else name
    return lambda name: name if name in exact else spellings.get(unspelt(name))


def nearest(name: str, known: Collection[str]) -> str:
    """A sentence that offers the most similar known name, to end a message about a stray one."""
    plain = {unspelt(each): each for each in islice(known, MOST_COMPARED)}
    near = get_close_matches(unspelt(name), plain, 1, cutoff=0)
    return f" The nearest is {quoted(plain[near[0]])}." if near else ""


def _warn_of_strays(
    table: Table, strays: list[tuple[int, str]], known: Collection[str], kind: str
) -> None:
    for row, name in strays[:SHOWN]:
        warn(
            f"{table.name}, row {row}: {quoted(name)} matches no {kind} in the plan."
            + nearest(name, known)
        )
    if len(strays) > SHOWN:
        warn(f"{table.name}: {len(strays) - SHOWN:,} more names match no {kind}.")


def unspelt(name: str) -> str:
    """What all spellings of a name share, if they differ only in case and spacing."""
    return " ".join(narrowed(name[:200]).casefold().split()).rstrip(".")
