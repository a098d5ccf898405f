"""Which of the user's headers stands for which of our columns."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from distsched.formats.problems import quoted
from distsched.formats.sheet import Cell, as_text
from distsched.model.errors import InputError

WORDS = {
    "job": ("order", "workorder", "productionorder"),
    "step": ("operation", "op", "sequence", "seq", "operationsequence"),
    "factory": ("plant", "site"),
    "machine": ("workcenter", "workcentre", "resource", "workstation"),
    "duration": ("processingtime", "processtime", "runtime", "time"),
    "release": ("releasetime", "earlieststart"),
    "shipping": ("shippingtime",),
    "start": ("starttime",),
    "end": ("endtime", "finish"),
}
"""Other words for each column, without spaces."""

BRACKETS = re.compile(r"[(\[\uff08]([^()\[\]\uff08\uff09]*)[)\]\uff09]$")
"""Round, square or, as East Asian keyboards type them, full-width."""
LONGEST = 200


@dataclass(frozen=True)
class Layout:
    """The columns to look for in a table."""

    required: tuple[str, ...]
    optional: tuple[str, ...] = ()
    chosen: Mapping[str, str] = field(default_factory=dict)
    """The user's own header for a column. "none" leaves the column out."""
    remedy: str = "Rename the headers."

    def __post_init__(self) -> None:
        for column in self.chosen:
            if column not in self.columns:
                raise InputError(
                    f"--column {quoted(column)} is not one of ours. "
                    f"Choose from {', '.join(self.columns)}, as in --column job=HEADER."
                )

    @property
    def columns(self) -> tuple[str, ...]:
        return self.required + self.optional

    def candidates(self, header: Sequence[Cell]) -> dict[str, list[int]]:
        """For each column that a row names, the places that fit it best."""
        texts = {place: as_text(cell)[:LONGEST] for place, cell in enumerate(header) if cell != ""}
        found = {column: _places(texts, wanted) for column, wanted in self.chosen.items()}
        taken = {place for places in found.values() for place in places}
        words = {place: word(text) for place, text in texts.items() if place not in taken}
        meanings = {place: meaning(word) for place, word in words.items()}
        for column in self.columns:
            if column not in found:
                own = [place for place, word in words.items() if word == column]
                found[column] = own or [place for place in words if meanings[place] == column]
        return {column: places for column, places in found.items() if places}

    def missing(self, header: Sequence[Cell]) -> list[str]:
        """The columns that a row would need in order to be the header."""
        needed = {
            *self.required,
            *(column for column, wanted in self.chosen.items() if wanted != "none"),
        }
        found = self.candidates(header)
        return [column for column in self.columns if column in needed and column not in found]


def word(header: str) -> str:
    """A header without its case, spaces, punctuation and unit."""
    return re.sub(r"[\W_]", "", BRACKETS.sub("", header)).casefold()


def meaning(word: str) -> str | None:
    """The column that a word stands for. "Order no." is an order."""
    return _MEANINGS.get(re.sub(r"(id|no|nr|number|name|code)$", "", word))


def unit(header: str) -> str:
    """What stands in brackets at the end of a header."""
    match = BRACKETS.search(header)
    return match[1].strip().casefold() if match else ""


def _places(texts: Mapping[int, str], wanted: str) -> list[int]:
    wanted = as_text(wanted.strip())
    exact = [place for place, text in texts.items() if text == wanted]
    key = word(wanted)
    return exact or [place for place, text in texts.items() if key and word(text) == key]


_MEANINGS = {word: column for column, words in WORDS.items() for word in (column, *words)}
