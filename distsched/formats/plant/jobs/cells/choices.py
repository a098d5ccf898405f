"""Cells that list machines, and names that look alike."""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Iterable

from distsched.formats.problems import SHOWN, quoted, warn

SEPARATOR = re.compile(r"\s*[,;|]\s*")
JOINER = re.compile(r"\s*[/+&]\s*|\s+(?:or|oder|ou|o|или)\s+")
"""Signs between machines that may mean "either" or "both", so they make no choice."""
BRACKETED = re.compile(r"\[[^][]*\]|\{[^{}]*\}")
QUOTED = re.compile(r"""(?:^|(?<=[\s,;|]))(['"])(.*?)\1""")


def listed_choices(
    name: str, cells: Iterable[str], others: Collection[str]
) -> dict[str, list[str]]:
    """The cells that list machines, each with its machines.

    A list stands in brackets, or else its parts are all machines in other cells or in `others`.
    """
    distinct = dict.fromkeys(cells)
    lists = {c: parts for c in distinct if c not in others and (parts := _bracketed(c, distinct))}
    # Beside a list of several, [1] is a list too. On its own, it is a name.
    choices = lists if any(len(parts) > 1 for parts in lists.values()) else {}
    distinct = dict.fromkeys(part for cell in distinct for part in choices.get(cell, [cell]))
    doubts = []
    mentions = Counter(part for cell in distinct for part in set(SEPARATOR.split(cell)))
    for cell in distinct:
        parts = list(dict.fromkeys(filter(None, SEPARATOR.split(cell))))
        if len(parts) > 1 and cell not in others:
            unknown = [part for part in parts if part not in distinct and part not in others]
            if not unknown:
                choices[cell] = parts
            elif len(unknown) < len(parts) or "|" in cell or any(mentions[p] > 1 for p in parts):
                doubts.append(
                    f"{quoted(cell)} is read as one machine, since {quoted(unknown[0])} is not a "
                    "machine elsewhere. For a choice, list each one in a table of machines. "
                    "For a route, give --layout wide."
                )
        elif _joins_machines(cell, distinct, others):
            doubts.append(
                f"{quoted(cell)} is read as a machine of its own. "
                f"For a choice, write {quoted(JOINER.sub('|', cell))}."
            )
    if choices:
        more = f", and likewise {len(choices) - 1:,} more" * (len(choices) > 1)
        warn(
            f"{name}: {quoted(next(iter(choices)))} is read as a choice of machines{more}. "
            "--same-step in-order reads it as one name."
        )
    if doubts:
        warn(f"{name}: {doubts[0]}")
    return choices


def _bracketed(cell: str, cells: Collection[str]) -> list[str]:
    """The machines in [1 2], {Saw, Drill} or ['Saw 1', 'Saw 2']. [Saw 1] holds only one."""
    if not BRACKETED.fullmatch(cell):
        return []
    inner = cell[1:-1].strip()
    parts = [text for _, text in QUOTED.findall(inner)] or SEPARATOR.split(inner)
    words = inner.split()
    if parts == [inner] and all(word in cells or re.search(r"\d", word) for word in words):
        parts = words
    return list(dict.fromkeys(filter(None, parts)))


def _joins_machines(cell: str, cells: Collection[str], others: Collection[str]) -> bool:
    return cell not in others and all(
        part != cell and (part in cells or part in others) for part in JOINER.split(cell)
    )


def warn_of_twins(name: str, kind: str, names: Iterable[str]) -> None:
    """Warn of names that are probably one, but are spelt in two ways."""
    first: dict[str, str] = {}
    twins = [
        f"{quoted(twin)} and {quoted(spelling)}"
        for spelling in dict.fromkeys(names)
        if (twin := first.setdefault(_likeness(spelling), spelling)) != spelling
    ]
    if twins:
        warn(
            f"{name}: the {kind} {'; '.join(twins[:SHOWN])} differ only in letter case, spacing "
            f"or a full stop. They count as different {kind}; if they are not, spell them alike."
        )


def _likeness(name: str) -> str:
    return "".join(unicodedata.normalize("NFKC", name).casefold().split()).rstrip(".")
