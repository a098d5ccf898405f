"""The columns `needs` and `pause`, which both the operations and the machines may have."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache, partial

from distsched.formats.files.sheet import as_text
from distsched.formats.plant.names import unspelt
from distsched.formats.plant.rules.calendar.grid import mark
from distsched.formats.problems import quoted, quoted_list, warn
from distsched.formats.tables.lists import items, list_text, list_texts
from distsched.formats.tables.numerals import is_number
from distsched.formats.tables.table import Table
from distsched.model.input.resources import MAX_NEEDS

Needs = tuple[str, ...]
"""A resource or a skill for each unit."""

COUNTED = re.compile(r"(?P<count>\d{1,9}(?:\.\d+)?) ?(?P<times>[xXхХ×*])? ?(?P<name>\S.*)")
COUNTED_BEHIND = re.compile(r"(?P<name>.{1,200}?) ?[xXхХ×*] ?(?P<count>\d{1,9})")
JOINER = re.compile(r"[|+&]| / | (?:or|and|oder|und|ou|et|o|y|или|и) ")
"""Signs between names that may mean "either" or "both", so they make no list."""


class _NeedError(ValueError):
    """What is wrong with a cell, to follow its text in a message."""


class NeedReader:
    """Reads needs, and gives each name one spelling: that of the resources, or else the first."""

    def __init__(self, known: Sequence[str] = ()) -> None:
        self._known = {unspelt(name): name for name in reversed(known) if name}
        self._others: dict[str, str] = {}
        self._numbered: dict[tuple[str, str], str] = {}
        self.met: set[str] = set()
        """All that the tables read so far need."""

    def tell_numbers_apart(self, tables: Iterable[Table]) -> None:
        """Name a number after its header, as in "Tool 1", if it stands under another too.

        Operator 1 and tool 1 are two things, unless the table of resources has a "1".
        """
        headers: dict[str, dict[str, str]] = defaultdict(dict)
        for table, column in ((t, c) for t in tables for c in t.repeats("needs")):
            cells, kind = dict.fromkeys(table.cells(column)), _kind(table, column)
            for cell in () if table.is_guessed(column) else cells:
                for name in items(list_text(cell) or "", self._spelt):
                    if is_number(name) and not self._spelt(name):
                        headers[name].setdefault(unspelt(kind), kind)
        self._numbered = {
            (key, number): f"{kind} {number}"
            for number, kinds in headers.items()
            if len(kinds) > 1
            for key, kind in kinds.items()
        }
        if self._numbered:
            warn(
                "A number that stands in unlike columns of needs is another resource in each: "
                f"{quoted_list([*self._numbered.values()])}. Use these names in the other tables."
            )

    def spelling(self, name: str) -> str:
        return self._spelt(name) or self._others.setdefault(unspelt(name), name)

    def read(self, table: Table) -> list[Needs | None]:
        """Each row's needs, from all such columns."""
        columns = [
            table.if_usable(column, partial(self._column, table, column), list[Needs]())
            for column in table.repeats("needs")
        ]
        if not any(columns):
            return [None] * len(table.rows)
        self.met.update(*{needs for column in columns for needs in column})
        total = cache(lambda *own: sum(own, ()) or None)
        return list(map(total, *filter(None, columns)))

    def _column(self, table: Table, column: str) -> list[Needs]:
        texts, found = list_texts(table, column), dict[str, Needs]()
        kind = unspelt(_kind(table, column))
        for index, text in enumerate(texts):
            if text not in found:
                try:
                    found[text] = self._needs(text, kind, may_count=table.is_guessed(column))
                except _NeedError as error:
                    found[text] = ()
                    table.fault(index, f"{quoted(text)} {error}")
        names = dict.fromkeys(name for needs in found.values() for name in needs)
        if doubt := next((n for n in names if JOINER.search(n) and not self._spelt(n)), None):
            warn(
                f"{table.name}: {quoted(doubt)} is read as one resource. If all are needed, put "
                "commas between them. If any will do, give them a skill in the table of resources."
            )
        return [found[text] for text in texts]

    def _needs(self, text: str, kind: str, *, may_count: bool) -> Needs:
        """`may_count` says that the header, such as "Operators", may ask how many there are."""
        needs: list[str] = []
        for item in items(text, lambda part: self._spelt(self._counted(part)[1])):
            count, name = self._counted(item)
            if not self._spelt(name):
                if is_nothing(name):
                    continue
                if (name[1:] and mark(name) == "yes") or (may_count and is_number(name)):
                    raise _NeedError('names nobody. Write a name or a skill, as in "2 x Fitter".')
            if not count.isdecimal():
                raise _NeedError("needs a part of a unit. A step holds whole ones, so round it.")
            if len(needs) + int(count) > MAX_NEEDS:
                raise _NeedError(f"is more than the {MAX_NEEDS} units that a step may need.")
            needs += [self.spelling(self._numbered.get((kind, name), name))] * int(count)
        return tuple(needs)

    def _counted(self, item: str) -> tuple[str, str]:
        """An item's count and name. "10 x 20 die" and "Tap M8 x 1" are names."""
        if not self._spelt(item):
            for match in filter(None, (COUNTED.fullmatch(item), COUNTED_BEHIND.fullmatch(item))):
                is_clear = match.groupdict().get("times") and match["name"][0].isalpha()
                if is_clear or (self._spelt(match["name"]) and not item.isdecimal()):
                    return match["count"], match["name"]
        return "1", item

    def _spelt(self, name: str) -> str | None:
        return self._known.get(unspelt(name))


def _kind(table: Table, column: str) -> str:
    """What a column lists: "Tool" for "Tool 2", and for "Tool 1, Tool 2" in a row per job."""
    return table.headers[column].partition(",")[0].rstrip(" _#0123456789")


def is_nothing(text: str) -> bool:
    """Whether a text such as "-" or "none" stands for a blank. "0" and "N" may be names."""
    return text.casefold() == "n/a" or (
        mark(text) == "no" and not (text.isalnum() and not text[1:])
    )


def read_pauses(table: Table) -> list[bool | None]:
    """Whether each row's work may pause. None is a blank."""

    def read() -> list[bool | None]:
        return table.values(
            "pause",
            lambda cell: {"yes": True, "no": False}.get(mark(as_text(cell)) or ""),
            lambda _, cell: f"pause {quoted(as_text(cell))} is not clear. Write yes or no.",
        )

    return table.if_usable("pause", read, [None] * len(table.rows))
