"""Opening an Excel workbook, and holding it to the limits on size."""

from collections.abc import Iterator
from contextlib import suppress
from xml.etree.ElementTree import fromstring

from openpyxl.xml.constants import ARC_CONTENT_TYPES, ARC_STYLE

from distsched.formats.excel.archive import CHUNK, Archive, count_parts
from distsched.formats.excel.cells import Cells, number_formats
from distsched.formats.excel.glance import likely_sheet
from distsched.formats.excel.package import Package
from distsched.formats.excel.strings import SharedStrings
from distsched.formats.excel.survey import survey
from distsched.formats.excel.tags import as_utf8
from distsched.formats.excel.worksheet import KIND, Worksheet
from distsched.formats.headers import Layout
from distsched.formats.limits import MAX_PARTS, MAX_ROWS, MAX_UNPACKED_BYTES, check_limit
from distsched.formats.problems import quoted, unreadable
from distsched.formats.source import Source
from distsched.formats.table import skim_factories
from distsched.formats.tabs import Tab
from distsched.model.errors import InputError
from distsched.model.instance import listing


def open_workbook(source: Source, layout: Layout, wanted: str | None) -> list[Tab]:
    """The wanted worksheet, or else every one. The rows of all are counted, but not parsed."""
    with unreadable(source.name, KIND):
        archive, paths, cells = _unpack(source)
        sheets = [
            Worksheet(source.name, title, archive, path, cells, layout) for title, path in paths
        ]
        if not sheets:
            raise InputError(f"{source.name} has no worksheet. Save it again from Excel.")
        size = sum(sheet.size for sheet in sheets)  # Many sheets may name the same part.
        check_limit(source.name, size, MAX_UNPACKED_BYTES, "bytes when unpacked")
        chosen = sheets if wanted is None else [_named(source.name, sheets, wanted)]
        if len(sheets) > 1 and (likely := likely_sheet(chosen, cells, layout)):
            skim_factories(*likely.open(), layout)  # Before the other sheets take their time.
        rows = 0
        for batch in _batches(sheets):
            rows += max(_filled_rows(batch) - len(batch), 0)
            check_limit(source.name, rows, MAX_ROWS, "rows")
    return [Tab(sheet.open, sheet.title, sheet.size) for sheet in chosen]


def _named(name: str, sheets: list[Worksheet], wanted: str) -> Worksheet:
    """By its title, or else by its number."""
    titles = [sheet.title for sheet in sheets]
    for labels in (titles, range(1, len(sheets) + 1)):
        for label, sheet in zip(labels, sheets, strict=True):
            if str(label).strip().casefold() == str(wanted).strip().casefold():
                return sheet
    raise InputError(
        f"{name} has no sheet {quoted(wanted)}. Give --sheet one of {listing(titles)}."
    )


def _unpack(source: Source) -> tuple[Archive, list[tuple[str, str]], Cells]:
    """The archive, each worksheet's title and path in it, and the reader of their cells."""
    check_limit(source.name, count_parts(source.data), MAX_PARTS, "sheets and other parts")
    archive = Archive(source.data)
    paths = set(archive.namelist())
    if ARC_CONTENT_TYPES not in paths or "xl/workbook.bin" in paths:
        raise InputError(
            f"{source.name} is a zip archive, but not an .xlsx workbook. "
            "Save its table as .xlsx or .csv."
        )
    size = sum(member.file_size for member in archive.infolist())
    check_limit(source.name, size, MAX_UNPACKED_BYTES, "bytes when unpacked")
    package = Package.of(source.name, archive)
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
