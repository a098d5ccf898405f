"""A workbook's shared strings, parsed only when cells ask for them.

Parsing them all before the first row can take longer than a refusal may.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from xml.etree.ElementTree import Element, ParseError, fromstringlist

import numpy as np
from openpyxl.xml.constants import SHEET_MAIN_NS

from distsched.formats.excel.tags import pieces
from distsched.model.routes import Ints

MAIN = f"{{{SHEET_MAIN_NS}}}"
ITEM, TEXT, RUN = f"{MAIN}si", f"{MAIN}t", f"{MAIN}r"


class SharedStrings(dict[int, str]):
    def __init__(self, chunks: Callable[[], Iterator[bytes]]) -> None:
        self._chunks = chunks

    def __missing__(self, index: int) -> str:
        reach = 2 * len(self) + 100  # Each pass at least doubles what is known, so there are few.
        self.fetch(range(max(index - reach, 0), index + reach))
        if index not in self:
            raise IndexError(f"there is no shared string {index}")
        return self[index]

    def fetch(self, indices: Iterable[int]) -> None:
        """Parse these strings, in one pass."""
        wanted = np.array(sorted(set(indices) - self.keys()), np.int64)
        if not len(wanted):
            return
        with suppress(ParseError, ValueError):
            if self._pick(wanted):
                return
        items = fromstringlist(list(self._chunks())).iterfind(ITEM)
        self.update(enumerate(map(plain_text, items)))

    def _pick(self, wanted: Ints) -> bool:
        """False if a comment, CDATA or a second prefix could mislead the count."""
        first = bindings = 0
        for piece in pieces(self._chunks(), b"si"):
            bindings += piece.xml.count(SHEET_MAIN_NS.encode())
            if bindings != 1 or (b"!" in piece.xml and b"<!" in piece.xml):
                return False
            tags = piece.tags(b"si")
            here = wanted[(first <= wanted) & (wanted < first + len(tags))]
            items = piece.parsed(tags[here - first].tolist(), b"si")
            self.update(zip(here.tolist(), map(plain_text, items), strict=True))
            first += len(tags)
            if first > wanted[-1]:
                break
        return bool(bindings)


def plain_text(item: Element) -> str:
    """A string without its formatting and its phonetic guide."""
    return "".join([run.findtext(TEXT, "") for run in (item, *item.findall(RUN))])
