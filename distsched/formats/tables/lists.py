"""Cells that list names, as in "10, 20" or "Setter; Mould 7"."""

import re
from collections.abc import Callable

from distsched.formats.files.sheet import Cell, ListCell, Unusable, as_text
from distsched.formats.problems import quoted
from distsched.formats.tables.table import Table

SEPARATOR = re.compile(r"([,;\n])")
BRACKETED = re.compile(r"\[([^][]*)\]|\{([^{}]*)\}")
MOST_SEPARATORS = 5
"""How many commas a name within a list may have."""


def list_texts(table: Table, column: str) -> list[str]:
    """A column of lists as text. A cell such as #N/A is a fault."""

    def fault(index: int, cell: Cell) -> str:
        assert isinstance(cell, Unusable)
        return f"the cell under {quoted(table.headers[column])} is {cell}. {cell.remedy}"

    return [text or "" for text in table.values(column, list_text, fault)]


def list_text(cell: Cell) -> str | None:
    """A cell as text, with a line for each item of a typed list. None if it cannot be used."""
    parts = cell.items if isinstance(cell, ListCell) else (cell,)
    if any(isinstance(part, Unusable) for part in parts):
        return None
    return "\n".join(map(as_text, parts))


def items(text: str, is_name: Callable[[str], object] = lambda text: False) -> list[str]:
    """What a text lists. A known name, such as "Smith, Ann", is not taken apart."""
    if not is_name(text) and (match := BRACKETED.fullmatch(text)):
        text = re.sub("['\"]", "", match[1] or match[2] or "")
    parts, found, at = SEPARATOR.split(text), [], 0
    while at < len(parts):
        ends = range(min(len(parts), at + 2 * MOST_SEPARATORS + 1), at + 1, -2)
        end = next((end for end in ends if is_name("".join(parts[at:end]).strip())), at + 1)
        found.append("".join(parts[at:end]).strip())
        at = end + 1
    return list(filter(None, found))
