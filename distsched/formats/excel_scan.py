"""Quick passes over a workbook's XML as plain bytes, for what openpyxl would tell late or never."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from html import unescape
from string import digits
from zipfile import ZipFile

from openpyxl.utils.cell import column_index_from_string, coordinate_to_tuple, get_column_letter

from distsched.formats.limits import MAX_CELLS, MAX_ROWS, MAX_UNPACKED_BYTES, check_limit
from distsched.formats.source import CHUNK
from distsched.model.errors import InputError

MERGE = re.compile(rb"""mergeCell ref=["']([A-Z]+\d+):([A-Z]+\d+)""")
UNCALCULATED = re.compile(
    rb'<c r="([A-Z]+\d+)"(?![^<>]*t="str")[^<>]*><f[^<>]*>(?:[^<]*</f>)?(?:<v ?/>|<v></v>)?</c>'
)
# These two begin with a rare byte and look back from it, which is far quicker than from each "<".
FORMULA = re.compile(rb"f(?<=<f)[^<>]*>(?:[^<]*</f>)?<")
VALUE = rb'%s(?<=<c r="%s)\d+"([^>]*><(?:v|is><t[^<>]*)>[^<]*)<'
OVERLAP = 10_000
"""Longer than any formula, so that no tag is lost between two chunks."""


@dataclass
class Marks:
    """What openpyxl does not tell when it streams a sheet. Both go by row, then column."""

    merged_until: dict[int, dict[int, int]] = field(default_factory=lambda: defaultdict(dict))
    uncalculated: dict[int, set[int]] = field(default_factory=lambda: defaultdict(set))


def survey(name: str, archive: ZipFile) -> dict[str, Marks]:
    """Check the workbook's size and gather each sheet's marks."""
    paths = archive.namelist()
    if "[Content_Types].xml" not in paths or "xl/workbook.bin" in paths:
        raise InputError(
            f"{name} is a zip archive, but not an .xlsx workbook. Save its table as .xlsx or .csv."
        )
    size = sum(member.file_size for member in archive.infolist())
    check_limit(name, size, MAX_UNPACKED_BYTES, "bytes when unpacked")
    sheets = {path: Marks() for path in paths if "worksheets/" in path and path.endswith(".xml")}
    count = -len(sheets)
    for path, marks in sheets.items():
        cells = 0
        for xml, chunk in _chunks(archive, path):
            count += chunk.count(b"</row>")
            if _width(chunk[:OVERLAP]) > MAX_CELLS / MAX_ROWS * chunk.count(b"</row>", 0, OVERLAP):
                cells += _width(chunk)  # This is slow, and narrow rows cannot pass the limit.
            check_limit(name, count, MAX_ROWS, "rows")
            check_limit(name, cells, MAX_CELLS, "cells")
            if b"f" in xml:  # Both kinds of mark hold one, and one byte is quickly found.
                _gather(xml, marks)
    return sheets


def skim(archive: ZipFile, path: str, text: Callable[[int], str], place: int) -> Iterator[set[str]]:
    """A column's values as they are stored, in batches. `text` looks up a shared string."""

    def value(xml: bytes) -> str:
        tags, _, content = xml.decode().rpartition(">")
        return text(int(content)) if 't="s"' in tags else unescape(content)

    column = get_column_letter(place + 1).encode()
    pattern = re.compile(VALUE % (column, column))
    seen: set[bytes] = set()
    for xml, _ in _chunks(archive, path):
        new = set(pattern.findall(FORMULA.sub(b"", xml))) - seen
        seen |= new
        yield set(map(value, new))


def _chunks(archive: ZipFile, path: str) -> Iterator[tuple[bytes, bytes]]:
    """Each chunk with the end of the one before it, and alone."""
    with archive.open(path) as file:
        xml = b""
        while chunk := file.read(CHUNK):
            xml = xml[-OVERLAP:] + chunk
            yield xml, chunk


def _width(xml: bytes) -> int:
    """Of all rows together, each as far as its last cell."""
    rows = xml.split(b"</row>")[:-1]
    ends = Counter([row[(at := row.rfind(b'<c r="') + 6) : at + 3] for row in rows])
    letters = ((end.decode("latin-1").rstrip(digits + '"'), count) for end, count in ends.items())
    return sum(
        column_index_from_string(column) * count
        for column, count in letters
        if re.fullmatch("[A-Z]+", column)
    )


def _gather(xml: bytes, marks: Marks) -> None:
    for first, last in MERGE.findall(xml) if b"mergeCell" in xml else ():
        row, column = coordinate_to_tuple(first.decode())
        marks.merged_until[row][column - 1] = coordinate_to_tuple(last.decode())[0]
    for place in UNCALCULATED.findall(xml) if FORMULA.search(xml) else ():
        row, column = coordinate_to_tuple(place.decode())
        marks.uncalculated[row].add(column - 1)
