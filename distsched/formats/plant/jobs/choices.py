"""Cells that list machines, and names that look alike."""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Iterable

from distsched.formats.problems import SHOWN, quoted, warn

SEPARATOR = re.compile(r"\s*[,;|]\s*")
JOINER = re.compile(r"\s*[/+&]\s*|\s+(?:or|oder|ou|o|или)\s+")
"""These may mean "either" or "both", so they make no choice."""


def listed_choices(
    name: str, cells: Iterable[str], others: Collection[str]
) -> dict[str, list[str]]:
    """The cells, such as "M1, M2", whose parts are all machines in other cells or in `others`."""
    distinct = dict.fromkeys(cells)
    choices, doubts = {}, []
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
        more = f" and {len(choices) - 1:,} more like it" * (len(choices) > 1)
        warn(
            f"{name}: {quoted(next(iter(choices)))}{more} is read as a choice of machines. "
            "--same-step in-order reads it as one name."
        )
    if doubts:
        warn(f"{name}: {doubts[0]}")
    return choices


def _joins_machines(cell: str, cells: Collection[str], others: Collection[str]) -> bool:
    return cell not in others and all(
        part != cell and (part in cells or part in others) for part in JOINER.split(cell)
    )


def warn_of_twins(name: str, kind: str, names: Iterable[str]) -> None:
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
