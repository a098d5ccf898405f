"""Which columns a kind of table has, and which of the user's headers may stand for each."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from itertools import product
from string import digits
from typing import NamedTuple, Self

from distsched.formats.files.sheet import Cell, as_text
from distsched.formats.problems import quoted
from distsched.formats.tables.headers import BRACKETS, GUESSED, is_per_piece, stems, unit, word
from distsched.formats.tables.vocabulary import (
    described,
    folded,
    giving_way,
    guessed_headers,
    ranked_headers,
)
from distsched.model.errors import InputError

LONGEST = 200
NONE = "none"
"""In place of a header, it leaves a column out."""

CHOSEN, OWN_NAME, SYNONYM, LOOSE = -1, 0, 1, 2
"""The ranks of a header. Each further line in words/ adds one to `SYNONYM`."""
SIZES = ("per", "batch")
"""The columns of a lot's size, which a header with its number or name does not stand for."""
NO_TIMES = ("after", "needs", "pause")
"""The columns that a header with a unit of time does not stand for, as in "Operator (h)"."""
LINKS = ("", "s", "d", "de", "du", "del", "dela", "of", "des", "der")
"""What may stand between a column's word and the name of what it describes, folded."""


class Candidate(NamedTuple):
    """A place in a header that fits a column. The lower its rank, the better it fits."""

    rank: float
    place: int


@dataclass(frozen=True)
class Spec:
    """A kind of table. The words for its headers are in words/NAME.toml."""

    name: str
    required: tuple[str, ...]
    optional: tuple[str, ...] = ()
    lenient: tuple[str, ...] = ()
    """Further optional columns, which are left out with a warning if they cannot be used."""
    spare: tuple[str, ...] = ()
    """Like `lenient` ones, but even in a table that was asked for, unless --column names them."""
    repeated: tuple[str, ...] = ()
    """The columns that several headers may stand for at once. The second is "needs 2"."""
    timed: tuple[str, ...] = ()
    """The columns that hold times, so that their headers may end in a unit."""
    stand_ins: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """For a required column, others that will do in its place."""
    chosen: Mapping[str, str] = field(default_factory=dict)
    """The user's own header for a column, or its number from 1, or `NONE`."""
    remedy: str = ""
    """What to do about a missing header, in a table for which --column cannot help."""
    carries: bool = False
    """Whether the cells of other columns are kept, to be shown in results."""
    attributes: tuple[str, ...] = ()
    """The user's own columns that the changeovers speak of. Each becomes an `attribute_column`."""

    @property
    def columns(self) -> tuple[str, ...]:
        return self.required + self.optional + self.lenient + self.spare

    @cached_property
    def _in_use(self) -> tuple[str, ...]:
        """The columns but the spare ones that are left out, whose headers are free for others."""
        return tuple(c for c in self.columns if c not in self.spare or self.chosen.get(c) != NONE)

    def choosing(self, columns: Mapping[str, str]) -> Self:
        """This spec, with the user's --column options that are meant for its table."""
        ours, chosen = {folded(column): column for column in self.columns}, {}
        for key, header in columns.items():
            table, _, column = key.rpartition(".")
            if folded(table or "operations") != self.name:
                continue
            if folded(column) not in ours:
                raise InputError(
                    f"--column {quoted(key)} is not one of ours. Choose from "
                    f"{', '.join(self.columns)}, as in {self.option(self.columns[0])}."
                )
            chosen[ours[folded(column)]] = str(header)
        return replace(self, chosen=chosen)

    def option(self, column: str, header: str = "HEADER") -> str:
        """The option that names a column's header, as it is typed in a shell."""
        table = "" if self.name == "operations" else f"{self.name}."
        pair = f"{table}{column.replace(' ', '-')}={header}"
        return f"--column {pair if folded(header) == header.casefold() else quoted(pair, LONGEST)}"

    def candidates(self, header: Sequence[Cell]) -> dict[str, list[Candidate]]:
        """For each column that a row names, the places that fit it, the best first."""
        texts = {place: as_text(cell)[:LONGEST] for place, cell in enumerate(header) if cell != ""}
        found = {
            column: [Candidate(CHOSEN, place) for place in _places(texts, wanted, len(header))]
            for column, wanted in self.chosen.items()
        }
        taken = {place for candidates in found.values() for _, place in candidates}
        free = {place: text for place, text in texts.items() if place not in taken}
        present = {stem.word for text in free.values() for stem in stems(text)}
        outranked = {word for word, others in giving_way(self.name).items() if others & present}
        for place, text in free.items():
            for column, rank in self.meanings(text).items():
                if column not in self.chosen and (rank >= LOOSE or word(text) not in outranked):
                    found.setdefault(column, []).append(Candidate(rank, place))
        spare = {place for column in self.spare for _, place in found.get(column, ())}
        for column in found.keys() - self.spare:  # "Lot Size" is no quantity beside another
            found[column] = [c for c in found[column] if c.place not in spare] or found[column]
        return {column: sorted(found[column]) for column in self.columns if found.get(column)}

    def attribute_places(self, header: Sequence[Cell]) -> dict[str, int]:
        """Where a header has the `attributes`. One may also be a column of ours, as "Tool" is."""
        texts = {place: as_text(cell)[:LONGEST] for place, cell in enumerate(header) if cell != ""}
        found = {name: _places(texts, name, 0) for name in self.attributes}
        return {attribute_column(name): places[0] for name, places in found.items() if places}

    def missing(self, candidates: Mapping[str, list[Candidate]]) -> list[str]:
        """The columns that a row would need in order to be the header."""

        def lacks(column: str) -> bool:
            if self.chosen.get(column, NONE) != NONE:
                return column not in candidates
            others = self.stand_ins.get(column, ())
            return column in self.required and not candidates.keys() & {column, *others}

        return list(filter(lacks, self.columns))

    def meanings(self, header: str) -> dict[str, float]:
        """The columns that a header may stand for, with its rank for each."""
        ranks: dict[str, float] = {}
        for stem in reversed(stems(header)):
            for column, rank in self._word_ranks(stem.word).items():
                if column in SIZES and stem.word != word(header):  # Batch No.
                    continue
                if column in NO_TIMES and unit(header):
                    continue
                if column in self.timed or not stem.needs_unit:
                    is_own = rank == OWN_NAME and stem.word == word(header)
                    fit = rank if is_own else max(rank, SYNONYM) + stem.penalty
                    if fit < GUESSED or ranks.get(column, fit) >= fit:
                        ranks[column] = fit
        ranks = {column: rank for column, rank in ranks.items() if rank < GUESSED} or ranks
        if "duration" in ranks and "piece time" in self.columns and is_per_piece(header):
            ranks["piece time"] = ranks.pop("duration")
        if BRACKETS.search(header):  # Weight (kg), or Production capacity (pcs/h)
            ranks.pop("weight", None)
            if ranks.get("count", 0) >= GUESSED:
                del ranks["count"]
        return {column: OWN_NAME for column in ranks if ranks[column] == OWN_NAME} or ranks

    def _word_ranks(self, text: str) -> dict[str, int]:
        """The columns of a folded word, or else of two such as "jobstatus", with their ranks."""
        known = _ranks(self.name, self._in_use)
        if text in known:
            return known[text]
        numbered = known.get(text.rstrip(digits), {})  # Tool 2
        found = {column: rank for column, rank in numbered.items() if column in self.repeated}
        cuts = (cut for cut in range(2, len(text)) if text[:cut] in known)
        for cut, link in product(cuts, LINKS):
            if text.startswith(link, cut):
                pair = known[text[:cut]], known.get(text[cut + len(link) :], {})
                for subject, columns in described(self.name).items():
                    for one, other in (pair, pair[::-1]):
                        found |= {c: 2 * GUESSED for c in columns if subject in one and c in other}
        return found


def attribute_column(attribute: str) -> str:
    """The name of an attribute's column in a `Table`, which is unlike all of ours."""
    return f"[{attribute}]"


@cache
def _ranks(table: str, columns: tuple[str, ...]) -> dict[str, dict[str, int]]:
    """For each word, the columns that it may stand for, with its rank for each."""
    ranks: dict[str, dict[str, int]] = {}
    for column in columns:
        for rank, words in enumerate([{folded(column)}, *ranked_headers(table, column)]):
            for each in words:
                ranks.setdefault(each, {}).setdefault(column, rank)
        for each in guessed_headers(table, column):
            ranks.setdefault(each, {}).setdefault(column, GUESSED)
    return ranks


def _places(texts: Mapping[int, str], wanted: str, width: int) -> list[int]:
    """The places that --column names: by their header, by nearly that, or else by number."""
    if wanted == NONE:
        return []
    wanted = as_text(wanted.strip())
    for form in (str, folded, word):
        if places := [at for at, text in texts.items() if form(text) == form(wanted) != ""]:
            return places
    return [place for place in range(width) if str(place + 1) == wanted]
