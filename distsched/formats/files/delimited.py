"""CSV and TSV."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import partial
from itertools import chain

import pyarrow as pa

from distsched.formats.files.columns import values_of
from distsched.formats.files.sheet import PADDING, Line, Sheet
from distsched.formats.files.text import Text
from distsched.formats.limits import MAX_ROWS, check_limit
from distsched.formats.problems import Problems, quoted, warn
from distsched.model.errors import InputError
from distsched.model.input.instance import Time
from distsched.model.phrases import plain

DELIMITERS = ",;\t|"
END = "\0"
"""Fed to the parser after the last line. If it ends up inside a cell, a quote was left open."""

FORMULA = re.compile(r"'*[-=+@]")
"""A name that a spreadsheet would run, or that would look like one of those once guarded."""

Rank = Callable[[Iterator[Line]], tuple[int, ...]]
"""Judges a way of splitting a text into cells. Less is better."""


def open_delimited(text: Text, rank: Rank) -> Sheet:
    """A text as a sheet, split by the delimiter that `rank` likes best."""
    check_limit(text.name, text.line_count - 1, MAX_ROWS, "rows")

    def trial(delimiter: str) -> Iterator[Line]:
        with suppress(InputError):
            yield from _records(text, delimiter, wary=False)

    delimiter = min(DELIMITERS, key=lambda delimiter: rank(trial(delimiter)))
    lines = partial(_records, text, delimiter, wary=True)
    return Sheet(text.name, lines, decimal_point=delimiter == ",", delimiter=delimiter)


def write_delimited(table: pa.Table, delimiter: str = ",", *, for_excel: bool = False) -> bytes:
    """UTF-8 with decimal points. A name that could run as a formula gets an apostrophe.

    Excel on Windows takes a file for UTF-8 only if it has a byte-order mark.
    """
    columns = []
    for column in table.columns:
        values = values_of(column)
        if not pa.types.is_integer(column.type):
            texts = {value: _written(value) for value in set(values)}
            values = [texts[value] for value in values]
        columns.append(values)
    file = io.StringIO()
    writer = csv.writer(file, delimiter=delimiter, lineterminator="\r\n" if for_excel else "\n")
    writer.writerows(chain([table.column_names], zip(*columns, strict=True)))
    return file.getvalue().encode("utf-8-sig" if for_excel else "utf-8")


def _written(value: str | Time | None) -> str:
    if value is None:
        return ""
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


def _cells(fields: Iterable[str]) -> list[str]:
    cells = [field.strip(PADDING) for field in fields]
    if "'" not in "".join(cells):
        return cells
    return [cell[1:] if cell[:1] == "'" and FORMULA.match(cell) else cell for cell in cells]


def _warn_of_swallowed_rows(name: str, row: int, fields: list[str], delimiter: str) -> None:
    for field in fields:
        if "\n" in field and field.count(delimiter) >= max(len(fields) - 1, 2):
            warn(
                f"{name}, row {row}: several lines were read as the one cell {quoted(field)}. "
                "If they are rows, remove the stray quotation marks."
            )
