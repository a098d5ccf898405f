"""Taking a header apart: "Order no." is an order, and "time_in_mins" a time in minutes."""

import re
from functools import lru_cache
from typing import NamedTuple

from distsched.formats.tables.vocabulary import folded, meaning

BRACKETS = re.compile(r"[(\[\uff08]([^()\[\]\uff08\uff09]*)[)\]\uff09]$")
"""Round, square or, as East Asian keyboards type them, full-width."""
ENDING = re.compile(r"(id|no|nr|number|name|code)$")
FOREIGN_NUMBER = re.compile(
    r"^(№|n[°º]|(no|nr|num[eé]ro|número|номер|код)\b)\W*(de\b|d')?|(nummer|num[eé]ro|\bnum)\W*$",
    re.IGNORECASE,
)
GAP = re.compile(r"[\W_]+|(?<=[a-z])(?=[A-Z])")
PER = re.compile(r"\s*/\s*|[\s_](?:per|pro|je|par|por|на)[\s_]", re.IGNORECASE)
FOREIGN_NAME = re.compile(
    r"^(nom|nombre|code|c[oó]digo|id|наименование|название)[\W_]+(de[\W_]+l[a']|(del?|du)\b|d')?"
    r"|bezeichnung$",
    re.IGNORECASE,
)
IN = ("in", "en", "в")

NAMED, FARFETCHED, GUESSED = 0.5, 100, 1000
"""What is added to a word's rank: "Machine ID" beats "Machine name", "Time" beats "Time min", and
all of them beat "Nom de la machine"."""


class Stem(NamedTuple):
    """A word that a header may mean."""

    word: str
    penalty: float = 0
    needs_unit: bool = False


@lru_cache(maxsize=4096)
def stems(header: str) -> list[Stem]:
    """The words that a header may mean, the likeliest first."""
    whole = word(header)
    found = [
        Stem(whole),
        Stem(ENDING.sub("", whole), NAMED * whole.endswith("name")),
        Stem(word(FOREIGN_NUMBER.sub("", header)), FARFETCHED),
        Stem(word(FOREIGN_NAME.sub("", header)), GUESSED),
    ]
    rest, suffix = _split_unit(PER.split(header)[0])
    return [*found, Stem(rest, FARFETCHED, needs_unit=True)] if suffix else found


def word(header: str) -> str:
    """A header without its case, spaces, punctuation and brackets."""
    return folded(BRACKETS.sub("", header))


def unit(header: str) -> str | None:
    """The unit of time in a header's brackets or at its end. That of min/pc is minutes."""
    match = BRACKETS.search(header)
    return _split_unit(PER.split(match[1] if match else header)[0])[1]


def is_per_piece(header: str) -> bool:
    """Whether a header gives a time for each piece, as in "Time (min/pc)"."""
    match = BRACKETS.search(header)
    return unit(header) is not None and PER.search(match[1] if match else header) is not None


def _split_unit(text: str) -> tuple[str, str | None]:
    *others, last = [part for part in GAP.split(text) if part] or [""]
    if others and others[-1].casefold() in IN:
        others.pop()
    return folded("".join(others)), meaning("units", last)
