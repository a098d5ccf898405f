"""CSV and TSV."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import partial
from itertools import chain

import pyarrow as pa

from distsched.formats.delimited_scan import scan_column
from distsched.formats.headers import Layout
from distsched.formats.problems import Problems, quoted, warn
from distsched.formats.sheet import PADDING, Cell, Line, Sheet
from distsched.formats.table import Header, find_header
from distsched.formats.text import Text
from distsched.model.errors import InputError
from distsched.model.instance import Time, plain

DELIMITERS = ",;\t|"
END = "\0"
"""Fed to the parser after the last line. If it ends up inside a cell, a quote was left open."""

FORMULA = re.compile(r"'*[-=+@]")
"""A name that a spreadsheet would run, or that would look like one of those once guarded."""


def open_delimited(text: Text, layout: Layout) -> tuple[Sheet, Header]:
    """The rows below the header. The delimiter is the one that makes a row into a header."""

    def trial(delimiter: str) -> Iterator[Line]:
        with suppress(InputError):
            yield from _records(text, delimiter, wary=False)

    headers = {delimiter: find_header(trial(delimiter), layout) for delimiter in DELIMITERS}
    delimiter = min(headers, key=lambda delimiter: headers[delimiter].rank)
    header = headers[delimiter]
    lines = (line for line in _records(text, delimiter, wary=True) if line[0] > header.row)
    below = _within(len(header.cells), lines, text.name, delimiter)
    skim = partial(_skim, text, delimiter)
    return Sheet(text.name, below, skim, decimal_point=delimiter == ","), header


def write_delimited(table: pa.Table, delimiter: str = ",") -> bytes:
    """UTF-8 with decimal points. A name that could run as a formula gets an apostrophe."""
    columns = []
    for column in table.columns:
        values = column.to_numpy().tolist()
        if not pa.types.is_integer(column.type):
            texts = {value: _written(value) for value in set(values)}
            values = [texts[value] for value in values]
        columns.append(values)
    file = io.StringIO()
    writer = csv.writer(file, delimiter=delimiter, lineterminator="\n")
    writer.writerows(chain([table.column_names], zip(*columns, strict=True)))
    return file.getvalue().encode()


def _written(value: str | Time) -> str:
    if isinstance(value, str):
        return f"'{value}" if FORMULA.match(value) else value
    text = str(value)
    return plain(value) if "e" in text else text.removesuffix(".0")  # `plain` is slow.


def _records(text: Text, delimiter: str, *, wary: bool) -> Iterator[Line]:
    """Rows as a spreadsheet counts them: a quoted cell may hold line ends."""
    reader = csv.reader(chain(text.lines(), [END]), delimiter=delimiter, skipinitialspace=True)
    row = line = 0
    with suppress(csv.Error):  # A cell has outgrown the parser's limit.
        for fields in reader:
            if fields == [END]:
                return
            if reader.line_num > text.line_count and fields and END in fields[-1]:
                break
            row += 1
            if wary and reader.line_num > line + 1:
                _warn_of_swallowed_rows(text.name, row, fields, delimiter)
            line = reader.line_num
            yield row, _cells(fields)
    Problems(text.name).fail(
        row + 1, 'a cell does not end. Close its quotation mark ("), or shorten it.'
    )


def _skim(text: Text, delimiter: str, place: int) -> Iterator[set[Cell]]:
    with suppress(csv.Error):
        for fields in scan_column(text, delimiter, place):
            yield set(_cells(fields))


def _cells(fields: Iterable[str]) -> list[str]:
    cells = [field.strip(PADDING) for field in fields]
    return [cell[1:] if cell[:1] == "'" and FORMULA.match(cell) else cell for cell in cells]


def _warn_of_swallowed_rows(name: str, row: int, fields: list[str], delimiter: str) -> None:
    for field in fields:
        if "\n" in field and field.count(delimiter) >= max(len(fields) - 1, 2):
            warn(
                f"{name}, row {row}: several lines were read as the one cell {quoted(field)}. "
                "If they are rows, remove the stray quotation marks."
            )


def _within(width: int, lines: Iterator[Line], name: str, delimiter: str) -> Iterator[Line]:
    """A row that is wider than the header has had a cell split in two."""
    problems = Problems(name)
    for row, cells in lines:
        if len(cells) > width and any(cells[width:]):
            extra = next(filter(None, cells[width:]))
            problems.add(
                row,
                f"{quoted(extra)} stands beyond the header's {width} columns. Put quotation marks "
                f"round a name or number that holds {quoted(delimiter)}, or add a header.",
            )
        yield row, cells
    problems.check()
