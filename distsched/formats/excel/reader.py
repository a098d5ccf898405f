"""Reading Excel workbooks, a row at a time."""

import io
import warnings
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import islice
from string import digits
from typing import IO, NamedTuple
from xml.etree.ElementTree import ParseError, fromstring, iterparse

import numpy as np
from openpyxl.reader.excel import ExcelReader
from openpyxl.utils.cell import column_index_from_string
from openpyxl.xml.constants import ARC_STYLE, SHARED_STRINGS

from distsched.formats.excel.archive import Archive
from distsched.formats.excel.cells import Cells, number_formats
from distsched.formats.excel.strings import MAIN, SharedStrings
from distsched.formats.excel.survey import Survey, survey
from distsched.formats.headers import Layout
from distsched.formats.limits import MAX_CELLS, MAX_ROWS, MAX_UNPACKED_BYTES, check_limit
from distsched.formats.problems import quoted, unreadable
from distsched.formats.sheet import Cell, Line, Sheet
from distsched.formats.source import Source
from distsched.formats.table import find_header
from distsched.model.errors import InputError
from distsched.model.routes import Ints

KIND = "an Excel workbook"
ROW = f"{MAIN}row"
HEAD = 2**21
"""The bytes of a sheet in which its header is looked for before the survey."""


class Worksheet(NamedTuple):
    name: str
    archive: Archive
    path: str
    cells: Cells

    @property
    def is_short(self) -> bool:
        """Then its rows are soon read, and it needs no skim."""
        return self.archive.getinfo(self.path).file_size <= HEAD

    def survey(self, place: int | None) -> Survey:
        return survey(self.name, self.archive.chunks(self.path), place)


def open_workbook(source: Source, layout: Layout) -> list[Sheet]:
    """Every worksheet, hidden ones too. Each is surveyed now, and parsed as it is read."""
    sheets, rows = [], 0
    with unreadable(source.name, KIND):
        archive, paths, cells = _unpack(source)
        for title, path in paths:
            sheet = Worksheet(f"{source.name}, sheet {quoted(title)}", archive, path, cells)
            found = sheet.survey(None if sheet.is_short else _factory_place(sheet, layout))
            rows += max(found.filled_rows - 1, 0)
            check_limit(source.name, rows, MAX_ROWS, "rows")
            lines = _batched(_lines(sheet, found.merges))
            sheets.append(Sheet(sheet.name, lines, partial(_skim, sheet, found), title))
    return sheets


def _unpack(source: Source) -> tuple[Archive, list[tuple[str, str]], Cells]:
    """The archive, each worksheet's title and path in it, and the reader of their cells."""
    archive = Archive(source.data)
    paths = set(archive.namelist())
    if "[Content_Types].xml" not in paths or "xl/workbook.bin" in paths:
        raise InputError(
            f"{source.name} is a zip archive, but not an .xlsx workbook. "
            "Save its table as .xlsx or .csv."
        )
    size = sum(member.file_size for member in archive.infolist())
    check_limit(source.name, size, MAX_UNPACKED_BYTES, "bytes when unpacked")
    reader = ExcelReader(io.BytesIO(source.data), keep_links=False)
    with warnings.catch_warnings(action="ignore"):
        reader.read_manifest()
        reader.read_workbook()
        sheets = [
            (sheet.name, link.target)
            for sheet, link in reader.parser.find_sheets()
            if link.target in paths and "chartsheet" not in link.Type
        ]
    part = reader.package.find(SHARED_STRINGS)
    strings = SharedStrings(lambda: archive.chunks(part.PartName[1:]))
    formats = number_formats(fromstring(archive.read(ARC_STYLE))) if ARC_STYLE in paths else {}
    return archive, sheets, Cells(strings, formats, reader.wb.epoch)


def _factory_place(sheet: Worksheet, layout: Layout) -> int | None:
    """As far as the sheet's head tells."""
    with sheet.archive.open(sheet.path) as file, suppress(ParseError):
        header = find_header(_rows(sheet, io.BytesIO(file.read(HEAD))), layout)
        for titles in (header.cells, *reversed(header.above)):  # It may be merged from above.
            if places := layout.candidates(titles).get("factory"):
                return places[0]
    return None


def _skim(sheet: Worksheet, found: Survey, place: int) -> Iterator[set[Cell]]:
    """If the head did not tell the right place, it takes a second survey."""
    if not sheet.is_short:
        with unreadable(sheet.name, KIND):
            samples = (found if found.place == place else sheet.survey(place)).samples
            yield set(sheet.cells.read_all(samples))


def _batched(lines: Iterator[Line]) -> Iterator[Line]:
    """So a short sheet has let go of its parser while thousands of others are opened."""
    while batch := list(islice(lines, 100)):
        yield from batch


def _lines(sheet: Worksheet, merges: Ints) -> Iterator[Line]:
    """The rows that hold something. A merged cell's value holds for every row that it spans."""
    waiting = merges[np.argsort(merges[:, 0])]
    merged: dict[int, tuple[int, Cell]] = {}
    area = done = 0
    with unreadable(sheet.name, KIND), sheet.archive.open(sheet.path) as file:
        for row, values in _rows(sheet, file):
            area += len(values) + len(merged)
            check_limit(sheet.name, area, MAX_CELLS, "cells")
            while done < len(waiting) and waiting[done, 0] <= row:
                first, place, last = waiting[done].tolist()
                merged[place] = last, values[place] if first == row and place < len(values) else ""
                done += 1
            if values.count("") < len(values):
                merged = {place: span for place, span in merged.items() if span[0] >= row}
                for place, (_, value) in merged.items():
                    _put(values, place, value)
                yield row, values


def _rows(sheet: Worksheet, file: IO[bytes]) -> Iterator[tuple[int, list[Cell]]]:
    """A row or cell that does not state its place follows the one before it."""
    row = 0
    for _, element in iterparse(file):
        if element.tag == ROW:
            row = int(float(element.get("r") or row + 1))
            check_limit(sheet.name, row - 1, MAX_ROWS, "rows")
            values: list[Cell] = []
            column = 0
            for each in element:
                letters = each.get("r", "").rstrip(digits)
                column = column_index_from_string(letters) if letters else column + 1
                _put(values, column - 1, sheet.cells.read(each))
            element.clear()
            yield row, values


def _put(values: list[Cell], place: int, value: Cell) -> None:
    if place > len(values):
        values += [""] * (place - len(values))
    values[place : place + 1] = [value]
