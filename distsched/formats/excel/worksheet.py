"""Reading one worksheet, a row at a time."""

import io
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from string import digits
from typing import IO
from xml.etree.ElementTree import ParseError, iterparse

import numpy as np
from openpyxl.utils.cell import column_index_from_string

from distsched.formats.excel.archive import Archive
from distsched.formats.excel.cells import Cells
from distsched.formats.excel.strings import MAIN
from distsched.formats.excel.survey import Survey, survey
from distsched.formats.headers import Layout
from distsched.formats.limits import MAX_CELLS, MAX_ROWS, MAX_UNPACKED_BYTES, check_limit
from distsched.formats.problems import quoted, unreadable
from distsched.formats.sheet import Cell, Line, Sheet
from distsched.formats.table import Header, find_header
from distsched.model.instance import MAX_FACTORIES

KIND = "an Excel workbook"
ROW = f"{MAIN}row"
LONG = MAX_UNPACKED_BYTES // 5
"""The bytes of a sheet that is too long to survey twice."""
HEAD = 2**21
"""The bytes of a long sheet in which its header is looked for before the survey."""


@dataclass(frozen=True)
class Worksheet:
    workbook: str
    title: str
    archive: Archive
    path: str
    cells: Cells
    layout: Layout
    _skimmed: dict[int, set[Cell]] = field(default_factory=dict, init=False)

    @cached_property
    def name(self) -> str:
        return f"{self.workbook}, sheet {quoted(self.title)}"

    @property
    def size(self) -> int:
        return self.archive.getinfo(self.path).file_size

    def chunks(self) -> Iterator[bytes]:
        return self.archive.chunks(self.path)

    @cached_property
    def surveyed(self) -> Survey:
        return survey(self.name, self.chunks(), self._factory_place() if self.size > LONG else None)

    def open(self) -> tuple[Sheet, Header]:
        lines = self._lines()
        return Sheet(self.name, lines, self._skim), find_header(lines, self.layout)

    def _factory_place(self) -> int | None:
        """As far as the sheet's head tells."""
        with self.archive.open(self.path) as file, suppress(ParseError):
            header = find_header(self._rows(io.BytesIO(file.read(HEAD))), self.layout)
            for titles in (header.cells, *reversed(header.above)):  # It may be merged from above.
                if places := self.layout.candidates(titles).get("factory"):
                    return places[0]
        return None

    def _skim(self, place: int) -> Iterator[set[Cell]]:
        """Unless the first survey looked at this place, it takes a second, but never a third."""
        if (found := self.surveyed).filled_rows <= MAX_FACTORIES:
            return
        if place not in self._skimmed:
            with unreadable(self.name, KIND):
                found = found if found.place == place else survey(self.name, self.chunks(), place)
                self._skimmed[place] = set(self.cells.read_all(found.samples))
        yield self._skimmed[place]

    def _lines(self) -> Iterator[Line]:
        """The rows that hold something. A merged cell's value holds for every row that it spans."""
        merged: dict[int, tuple[int, Cell]] = {}
        area = done = 0
        with unreadable(self.name, KIND), self.archive.open(self.path) as file:
            waiting = self.surveyed.merges[np.argsort(self.surveyed.merges[:, 0])]
            for row, values in self._rows(file):
                area += len(values) + len(merged)
                check_limit(self.name, area, MAX_CELLS, "cells")
                while done < len(waiting) and waiting[done, 0] <= row:
                    first, place, last = waiting[done].tolist()
                    is_stored = first == row and place < len(values)
                    merged[place] = last, values[place] if is_stored else ""
                    done += 1
                if values.count("") < len(values):
                    merged = {place: span for place, span in merged.items() if span[0] >= row}
                    for place, (_, value) in merged.items():
                        _put(values, place, value)
                    yield row, values

    def _rows(self, file: IO[bytes]) -> Iterator[tuple[int, list[Cell]]]:
        """A row or cell that does not state its place follows the one before it."""
        row = 0
        for _, element in iterparse(file):
            if element.tag == ROW:
                row = int(float(element.get("r") or row + 1))
                check_limit(self.name, row - 1, MAX_ROWS, "rows")
                values: list[Cell] = []
                column = 0
                for each in element:
                    letters = each.get("r", "").rstrip(digits)
                    column = column_index_from_string(letters) if letters else column + 1
                    _put(values, column - 1, self.cells.read(each))
                element.clear()
                yield row, values


def _put(values: list[Cell], place: int, value: Cell) -> None:
    if place > len(values):
        values += [""] * (place - len(values))
    values[place : place + 1] = [value]
