"""Settling which header is which column, where several could be."""

import re
from typing import NamedTuple

from distsched.formats.files.sheet import Line, as_text
from distsched.formats.problems import quoted
from distsched.formats.tables.finding import Header
from distsched.formats.tables.headers import stems, word
from distsched.formats.tables.numerals import is_number
from distsched.formats.tables.spec import CHOSEN, LOOSE, OWN_NAME, Candidate, Spec, attribute_column
from distsched.model.errors import InputError

UNIT_OF = re.compile("unit|uom|einheit|unidad|един")


class Placing(NamedTuple):
    places: dict[str, int]
    reasons: dict[int, str]
    """Why other places that fit a column are not used."""
    ranks: dict[str, float]
    """How well each column's header fits. Less is better."""


def place_columns(name: str, header: Header, spec: Spec, first: list[Line]) -> Placing:
    """Give each column its place. `first` holds the first rows below the header."""
    places: dict[str, int] = {}
    reasons: dict[int, str] = {}
    ranks, found = {}, spec.candidates(header.cells)
    for column, candidates in found.items():
        free = [c for c in candidates if c.rank == CHOSEN or c.place not in places.values()]
        if column == "step" and free[0:1] and free[0].rank > OWN_NAME:
            free = _numbered(free, first)
        if not free:
            continue
        best = [place for rank, place in free if rank == free[0].rank]
        if column in spec.repeated:
            for count, (rank, place) in enumerate(_distinct(free, header), 1):
                own = f"{column} {count}" if count > 1 else column
                places[own], ranks[own] = place, rank
            reason = "another column names the same"
        elif len(best) == 1:
            places[column], ranks[column] = best[0], free[0].rank
            reason = f"{quoted(header.cells[best[0]])} is the {column}"
        else:
            reason = f"it could be the {column}: say so with {spec.option(column)}"
            is_needed = column in spec.required or free[0].rank == CHOSEN
            if is_needed or (column in spec.optional and free[0].rank < LOOSE):
                raise _ambiguity(name, header, spec, column, best)
        reasons = dict.fromkeys((place for _, place in free), reason) | reasons
    if "unit" in spec.columns and "unit" not in spec.chosen:
        places |= _unit_columns(header, spec, places, {place for _, place in found.get("unit", [])})
    places |= {attribute_column(name): places[name] for name in spec.attributes if name in places}
    return Placing(places | spec.attribute_places(header.cells), reasons, ranks)


def _distinct(candidates: list[Candidate], header: Header) -> list[Candidate]:
    """The candidates that speak of different things: "Tool name" only explains "Tool no."."""
    firsts: dict[str, str] = {}

    def is_distinct(candidate: Candidate) -> bool:
        text = as_text(header.cells[candidate.place])
        subject = min((stem.word for stem in stems(text) if stem.word), key=len, default="")
        return firsts.setdefault(subject, text) == text

    return list(filter(is_distinct, candidates))


def _unit_columns(
    header: Header, spec: Spec, places: dict[str, int], general: set[int]
) -> dict[str, int]:
    """The places of single times' units: "Run Time Unit", or in SAP a "Unit" after the time."""
    titles = [word(as_text(cell)) for cell in header.cells]
    found = {}
    for column in filter(places.__contains__, spec.timed):
        own = titles[places[column]]
        for place, title in enumerate(titles):
            is_named = own and title.startswith(own) and UNIT_OF.match(title, len(own))
            is_next = place == places[column] + 1 and place in general and len(general) > 1
            if is_named or is_next:
                found[f"{column} unit"] = place
    return found


def _numbered(candidates: list[Candidate], first: list[Line]) -> list[Candidate]:
    """The step's candidates that hold numbers: "Operation" may hold descriptions instead."""

    def holds_numbers(place: int) -> bool:
        return any(is_number(cells[place]) for _, cells in first if place < len(cells))

    return [each for each in candidates if holds_numbers(each.place)] or candidates[:1]


def _ambiguity(name: str, header: Header, spec: Spec, column: str, places: list[int]) -> InputError:
    one, other = (str(header.cells[place]) for place in places[:2])
    choices = (one, other) if one != other else (str(place + 1) for place in places[:2])
    options = " or ".join(spec.option(column, choice) for choice in choices)
    return InputError(
        f"{name}, row {header.row}: both {quoted(one)} and {quoted(other)} could be the {column}. "
        + (spec.remedy or f"Choose with {options}.")
    )
