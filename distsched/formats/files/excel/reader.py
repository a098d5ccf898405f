"""Opening an Excel workbook.

The libraries would misread in silence: python-calamine turns #N/A and uncalculated formulas into
blanks, and openpyxl's read-only mode loses merged cells.
"""

from distsched.formats.files.excel.archive import Archive
from distsched.formats.files.excel.cells import Cells
from distsched.formats.files.excel.package import CONTENT_TYPES, Package
from distsched.formats.files.excel.worksheet import Worksheet
from distsched.formats.files.sheet import Sheet
from distsched.formats.files.source import Source
from distsched.formats.limits import MAX_PARTS, MAX_SHEETS, MAX_UNPACKED_BYTES, check_limit
from distsched.formats.problems import quoted
from distsched.model.errors import InputError


def open_workbook(source: Source) -> list[Sheet]:
    """Every worksheet, with its rows yet to be parsed."""
    archive = Archive(source)
    check_limit(source.name, len(archive.sizes), MAX_PARTS, "sheets and other parts")
    if CONTENT_TYPES not in archive.sizes or "xl/workbook.bin" in archive.sizes:
        raise InputError(
            f"{source.name} is a zip archive, but not an .xlsx workbook. "
            "Save its table as .xlsx or .csv."
        )
    check_limit(source.name, sum(archive.sizes.values()), MAX_UNPACKED_BYTES, "bytes when unpacked")
    package = Package.of(archive)
    if not package.sheets:
        raise InputError(f"{source.name} has no worksheet. Save it again from Excel.")
    check_limit(source.name, len(package.sheets), MAX_SHEETS, "sheets")
    size = sum(archive.sizes[path] for _, path in package.sheets)  # Many may name the same part.
    check_limit(source.name, size, MAX_UNPACKED_BYTES, "bytes when unpacked")
    cells, sheets = Cells(archive, package), []
    for title, path in package.sheets:
        name = f"{source.name}, sheet {quoted(title)}"
        sheets.append(Sheet(name, Worksheet(name, archive, path, cells).lines, title))
    return sheets
