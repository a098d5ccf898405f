"""Reading Excel workbooks, a row at a time."""

import io
import re
import warnings
from collections.abc import Iterator
from datetime import datetime, timedelta
from functools import partial
from itertools import islice
from typing import Any
from zipfile import ZipFile

from openpyxl.reader.excel import ExcelReader
from openpyxl.utils.datetime import to_excel
from openpyxl.xml.constants import SHARED_STRINGS

from distsched.formats.excel_scan import Marks, skim, survey
from distsched.formats.excel_strings import SharedStrings
from distsched.formats.limits import MAX_CELLS, MAX_ROWS, check_limit
from distsched.formats.problems import quoted, unreadable
from distsched.formats.sheet import Cell, Line, Sheet, Unusable, cell
from distsched.formats.source import Source

KIND = "an Excel workbook"
ESCAPE = re.compile(r"_x(00[01][0-9A-F]|005F|FFF[EF])_")
DATE_CODE = re.compile(r"[dy](?![^\[]*\])", re.IGNORECASE)


class Reader(ExcelReader):  # type: ignore[misc]
    def read_strings(self) -> None:
        if (part := self.package.find(SHARED_STRINGS)) is not None:
            self.shared_strings = SharedStrings(self.archive.read(part.PartName[1:]))


def open_workbook(source: Source) -> list[Sheet]:
    """Every worksheet, hidden ones too. No cell is read until its sheet is."""
    with unreadable(source.name, KIND), warnings.catch_warnings(action="ignore"):
        marks = survey(source.name, ZipFile(io.BytesIO(source.data)))
        reader = Reader(io.BytesIO(source.data), read_only=True, data_only=True, keep_links=False)
        reader.read()
    sheets = []
    for sheet in reader.wb.worksheets:
        name, path = f"{source.name}, sheet {quoted(sheet.title)}", sheet._worksheet_path
        lines = _lines(name, sheet, marks.get(path, Marks()))
        sheets.append(Sheet(name, lines, partial(_skim, name, reader, path), sheet.title))
    return sheets


def _skim(name: str, reader: Reader, path: str, place: int) -> Iterator[set[Cell]]:
    with unreadable(name, KIND):
        for batch in skim(reader.archive, path, reader.shared_strings.__getitem__, place):
            yield {cell(_unescaped(text)) for text in batch}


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
    if isinstance(value, str):
        value = _unescaped(value)
    elif isinstance(value, datetime) and not DATE_CODE.search(raw.number_format):
        value = timedelta(days=to_excel(value, raw.parent.parent.epoch))  # Past 24:00, as h:mm
    elif type(value) is int and raw.number_format.startswith("00"):
        shown = raw.number_format
        value = f"{value:0{len(shown)}}" if not shown.strip("0") else value  # 7 shown as 007
    return cell(value)


def _unescaped(text: str) -> str:
    return ESCAPE.sub(lambda match: chr(int(match[1], 16)), text) if "_x" in text else text
