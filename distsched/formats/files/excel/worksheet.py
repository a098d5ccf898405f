"""Reading one worksheet, a row at a time."""

import re
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from string import digits
from typing import NamedTuple

from openpyxl.utils.cell import column_index_from_string

from distsched.formats.files.excel.archive import Archive
from distsched.formats.files.excel.cells import Cells
from distsched.formats.files.sheet import Cell, Line
from distsched.formats.limits import MAX_CELLS, MAX_ROWS, check_limit

MERGE = re.compile(rb"""mergeCell\s+ref\s*=\s*["']([A-Z]{1,3})(\d{1,9}):[A-Z]+(\d{1,9})["']""")
LONGEST_TAG = 200


class Merge(NamedTuple):
    """Merged cells that span several rows. `place` is their first column, from 0."""

    first_row: int
    place: int
    last_row: int


@dataclass(frozen=True)
class Worksheet:
    name: str
    archive: Archive
    path: str
    cells: Cells

    def lines(self) -> Iterator[Line]:
        """The rows that hold something. A merged cell's value holds for every row that it spans."""
        merged: dict[int, tuple[int, Cell]] = {}
        area, waiting = 0, deque(self._merges)
        for row, values in self._rows():
            area += len(values) + len(merged)
            check_limit(self.name, area, MAX_CELLS, "cells")
            while waiting and waiting[0].first_row <= row:
                first, place, last = waiting.popleft()
                is_stored = first == row and place < len(values)
                merged[place] = last, values[place] if is_stored else ""
            if values.count("") < len(values):
                merged = {place: span for place, span in merged.items() if span[0] >= row}
                for place, (_, value) in merged.items():
                    _put(values, place, value)
                yield row, values

    @cached_property
    def _merges(self) -> list[Merge]:
        """The merged cells. The XML lists them after the rows, so they take a pass of their own."""
        found, xml = set(), b""
        for chunk in self.archive.chunks(self.path):
            xml = xml[-LONGEST_TAG:] + chunk.replace(b"\0", b"")  # It may be in UTF-16.
            found.update(MERGE.findall(xml))
        return sorted(
            Merge(int(first), column_index_from_string(letters.decode()) - 1, int(last))
            for letters, first, last in found
            if first != last
        )

    def _rows(self) -> Iterator[tuple[int, list[Cell]]]:
        """Each row's number and cells. One that does not state its place follows the one before."""
        row, parsed = 0, self.archive.parsed
        for element in self.archive.elements(self.path, f"{self.cells.package.namespace}row"):
            stated = element.get("r", "").partition(".")[0]
            row = parsed(int, stated) if stated else row + 1
            check_limit(self.name, row - 1, MAX_ROWS, "rows")
            values: list[Cell] = []
            column = 0
            for each in element:
                letters = each.get("r", "").rstrip(digits)
                column = parsed(column_index_from_string, letters) if letters else column + 1
                _put(values, column - 1, self.cells.read(each))
            yield row, values


def _put(values: list[Cell], place: int, value: Cell) -> None:
    if place > len(values):
        values += [""] * (place - len(values))
    values[place : place + 1] = [value]
