"""Reading Excel workbooks, a row at a time."""

import io
import re
import warnings
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from itertools import islice
from typing import Any
from zipfile import ZipFile

from openpyxl import load_workbook
from openpyxl.utils.cell import coordinate_to_tuple
from openpyxl.utils.datetime import to_excel

from distsched.formats.limits import MAX_CELLS, MAX_ROWS, MAX_UNPACKED_BYTES, check_limit
from distsched.formats.problems import quoted, unreadable
from distsched.formats.sheet import Cell, Line, Sheet, Unusable, cell
from distsched.formats.source import CHUNK, Source
from distsched.model.errors import InputError

KIND = "an Excel workbook"
MERGE = re.compile(rb"""mergeCell ref=["']([A-Z]+\d+):([A-Z]+\d+)""")
UNCALCULATED = re.compile(
    rb'<c r="([A-Z]+\d+)"(?![^<>]*t="str")[^<>]*><f[^<>]*>(?:[^<]*</f>)?(?:<v ?/>|<v></v>)?</c>'
)
ESCAPE = re.compile(r"_x(00[01][0-9A-F]|005F|FFF[EF])_")
DATE_CODE = re.compile(r"[dy](?![^\[]*\])", re.IGNORECASE)
OVERLAP = 10_000
"""Longer than any formula, so that no tag is lost between two chunks."""


@dataclass
class Marks:
    """What openpyxl does not tell when it streams a sheet. Both go by row, then column."""

    merged_until: dict[int, dict[int, int]] = field(default_factory=lambda: defaultdict(dict))
    uncalculated: dict[int, set[int]] = field(default_factory=lambda: defaultdict(set))


def open_workbook(source: Source) -> list[Sheet]:
    """Every worksheet, hidden ones too. No cell is read until its sheet is."""
    with unreadable(source.name, KIND), warnings.catch_warnings(action="ignore"):
        marks = _survey(source)
        book = load_workbook(
            io.BytesIO(source.data), read_only=True, data_only=True, keep_links=False
        )
    sheets = []
    for sheet in book.worksheets:
        name = f"{source.name}, sheet {quoted(sheet.title)}"
        lines = _lines(name, sheet, marks.get(sheet._worksheet_path, Marks()))
        sheets.append(Sheet(name, lines, sheet.title))
    return sheets


def _survey(source: Source) -> dict[str, Marks]:
    """Check the workbook's size and gather each sheet's marks, without parsing any XML."""
    archive = ZipFile(io.BytesIO(source.data))
    paths = archive.namelist()
    if "[Content_Types].xml" not in paths or "xl/workbook.bin" in paths:
        raise InputError(
            f"{source.name} is a zip archive, but not an .xlsx workbook. "
            "Save its table as .xlsx or .csv."
        )
    size = sum(member.file_size for member in archive.infolist())
    check_limit(source.name, size, MAX_UNPACKED_BYTES, "bytes when unpacked")
    sheets = {path: Marks() for path in paths if "worksheets/" in path and path.endswith(".xml")}
    rows = -len(sheets)
    for path, marks in sheets.items():
        with archive.open(path) as file:
            xml = b""
            while chunk := file.read(CHUNK):
                rows += chunk.count(b"</row>")
                check_limit(source.name, rows, MAX_ROWS, "rows")
                xml = xml[-OVERLAP:] + chunk
                _gather(xml, marks)
    return sheets


def _gather(xml: bytes, marks: Marks) -> None:
    for first, last in MERGE.findall(xml):
        row, column = coordinate_to_tuple(first.decode())
        marks.merged_until[row][column - 1] = coordinate_to_tuple(last.decode())[0]
    for place in UNCALCULATED.findall(xml) if b"<f" in xml else ():
        row, column = coordinate_to_tuple(place.decode())
        marks.uncalculated[row].add(column - 1)


def _lines(name: str, sheet: Any, marks: Marks) -> Iterator[Line]:
    """The rows that hold something. A merged cell's value holds for every row that it spans."""
    sheet.reset_dimensions()  # Some programs state a wrong size, which would cut rows off.
    merged: dict[int, tuple[int, Cell]] = {}
    count = 0
    with unreadable(name, KIND):
        for row, raw in enumerate(_quietly(sheet.iter_rows()), 1):
            count += len(raw) + len(merged)
            check_limit(name, row - 1, MAX_ROWS, "rows")
            check_limit(name, count, MAX_CELLS, "cells")
            cells = ["" if each.value is None else _cell(each) for each in raw]
            for column in marks.uncalculated.get(row, ()):
                _put(cells, column, Unusable("a formula that Excel has not yet calculated"))
            for column, last in marks.merged_until.get(row, {}).items():
                merged[column] = last, cells[column] if column < len(cells) else ""
            if cells.count("") < len(cells):
                merged = {column: span for column, span in merged.items() if span[0] >= row}
                for column, (_, value) in merged.items():
                    _put(cells, column, value)
                yield row, cells


def _quietly(rows: Iterator[Any]) -> Iterator[Any]:
    """Without openpyxl's warnings of what it would lose if it saved the workbook."""
    while True:
        with warnings.catch_warnings(action="ignore"):
            batch = list(islice(rows, 100))
        if not batch:
            return
        yield from batch


def _put(cells: list[Cell], column: int, value: Cell) -> None:
    cells += [""] * (column + 1 - len(cells))
    cells[column] = value


def _cell(raw: Any) -> Cell:
    value = raw.value
    if raw.data_type == "e":
        return Unusable(value)
    if isinstance(value, str) and "_x" in value:
        value = ESCAPE.sub(lambda match: chr(int(match[1], 16)), value)
    elif isinstance(value, datetime) and not DATE_CODE.search(raw.number_format):
        value = timedelta(days=to_excel(value, raw.parent.parent.epoch))  # Past 24:00, as h:mm
    elif type(value) is int and raw.number_format.startswith("00"):
        shown = raw.number_format
        value = f"{value:0{len(shown)}}" if not shown.strip("0") else value  # 7 shown as 007
    return cell(value)
