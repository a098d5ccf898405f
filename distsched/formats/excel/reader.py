"""Opening an Excel workbook, and holding it to the limits on size."""

from collections.abc import Iterator
from contextlib import suppress
from xml.etree.ElementTree import fromstring

from openpyxl.xml.constants import ARC_CONTENT_TYPES, ARC_STYLE

from distsched.formats.excel.archive import CHUNK, Archive
from distsched.formats.excel.cells import Cells, number_formats
from distsched.formats.excel.package import Package
from distsched.formats.excel.strings import SharedStrings
from distsched.formats.excel.survey import survey
from distsched.formats.excel.tags import as_utf8
from distsched.formats.excel.worksheet import KIND, Worksheet
from distsched.formats.headers import Layout
from distsched.formats.limits import MAX_ROWS, MAX_UNPACKED_BYTES, check_limit
from distsched.formats.problems import quoted, unreadable
from distsched.formats.source import Source
from distsched.formats.tabs import Tab
from distsched.model.errors import InputError


def open_workbook(source: Source, layout: Layout) -> list[Tab]:
    """Every worksheet. Their rows are counted now, and parsed as they are read."""
    sheets, tabs, rows = [], [], 0
    with unreadable(source.name, KIND):
        archive, paths, cells = _unpack(source)
        for title, path in paths:
            sheet = Worksheet(f"{source.name}, sheet {quoted(title)}", archive, path, cells, layout)
            sheets.append(sheet)
            tabs.append(Tab(sheet.open, title, sheet.size))
        size = sum(tab.size for tab in tabs)  # Many sheets may name the same part.
        check_limit(source.name, size, MAX_UNPACKED_BYTES, "bytes when unpacked")
        for batch in _batches(sheets):
            rows += max(_filled_rows(batch) - len(batch), 0)
            check_limit(source.name, rows, MAX_ROWS, "rows")
    if not tabs:
        raise InputError(f"{source.name} has no worksheet. Save it again from Excel.")
    return tabs


def _unpack(source: Source) -> tuple[Archive, list[tuple[str, str]], Cells]:
    """The archive, each worksheet's title and path in it, and the reader of their cells."""
    archive = Archive(source.data)
    paths = set(archive.namelist())
    if ARC_CONTENT_TYPES not in paths or "xl/workbook.bin" in paths:
        raise InputError(
            f"{source.name} is a zip archive, but not an .xlsx workbook. "
            "Save its table as .xlsx or .csv."
        )
    size = sum(member.file_size for member in archive.infolist())
    check_limit(source.name, size, MAX_UNPACKED_BYTES, "bytes when unpacked")
    package = Package.of(archive)
    strings = SharedStrings(lambda: archive.chunks(package.strings))
    formats = number_formats(fromstring(archive.read(ARC_STYLE))) if ARC_STYLE in paths else {}
    return archive, package.sheets, Cells(strings, formats, package.epoch)


def _batches(sheets: list[Worksheet]) -> Iterator[list[Worksheet]]:
    """The largest first. Small ones share a chunk."""
    batch: list[Worksheet] = []
    size = 0
    for sheet in sorted(sheets, key=lambda sheet: -sheet.size):
        if batch and size + sheet.size > CHUNK:
            yield batch
            batch, size = [], 0
        batch.append(sheet)
        size += sheet.size
    yield batch


def _filled_rows(batch: list[Worksheet]) -> int:
    """Small sheets are surveyed as one, since starting a survey costs more than they do."""
    if len(batch) > 1:
        xml = b"".join(chunk for sheet in batch for chunk in as_utf8(sheet.chunks()))
        with suppress(InputError):  # Together they may pass a limit that holds for each.
            return survey("", iter([xml]), None).filled_rows
    return sum(sheet.surveyed.filled_rows for sheet in batch)
