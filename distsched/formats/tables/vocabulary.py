"""The words that we understand, which are kept as data in words/."""

import re
import tomllib
import unicodedata
from functools import cache
from importlib.resources import files
from typing import Any

SEPARATOR = re.compile(r",|\b(?:de|fr|es|ru):")
"""Between the words of a list: a comma, or the mark where another language begins."""


def folded(text: str) -> str:
    """A text without case, accents, spaces and punctuation."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKD", text)).casefold()


def meaning(kind: str, text: str, file: str = "values") -> str | None:
    """What a cell's word stands for under a heading of words/FILE.toml: "Std." is "hours"."""
    return _meanings(file, kind).get(folded(text))


def has_heading(kind: str, file: str) -> bool:
    return kind in _load(file)


def is_total(cell: object) -> bool:
    """Whether a cell is the label of a row or column of totals."""
    return isinstance(cell, str) and meaning("labels", cell[:40]) == "total"


def ranked_headers(table: str, column: str) -> list[set[str]]:
    """The other words for a column, the best first."""
    own, borrowed = (_load(name)["columns"] for name in (table, "operations"))
    return [_words(line) for line in own.get(column, borrowed.get(column, []))]


def guessed_headers(table: str, column: str) -> set[str]:
    """The words for a column that lose to all of its `ranked_headers`."""
    names = [table] if column in _load(table)["columns"] else [table, "operations"]
    return _words(",".join(_load(name).get("guesses", {}).get(column, "") for name in names))


def described(table: str) -> dict[str, list[str]]:
    """For a column such as the job, the columns whose headers may name it, as in "Job status"."""
    return dict(_load(table).get("described", {}))


@cache
def giving_way(table: str) -> dict[str, set[str]]:
    """For a header, the other headers beside which it does not stand for its column."""
    rules = _load(table).get("gives_way", {})
    return {folded(header): _words(others) for header, others in rules.items()}


@cache
def titles(table: str, key: str) -> set[str]:
    """The other names of a table's sheet or file, under "titles" or "guessed_titles"."""
    return _words(_load(table).get(key, ""))


@cache
def _meanings(file: str, kind: str) -> dict[str, str]:
    lists = _load(file)[kind]
    return {word: key for key, line in lists.items() for word in _words(f"{key},{line}")}


def _words(line: str) -> set[str]:
    return set(map(folded, SEPARATOR.split(line))) - {""}


@cache
def _load(name: str) -> dict[str, Any]:
    return tomllib.loads((files(__package__) / "words" / f"{name}.toml").read_text("utf-8"))
