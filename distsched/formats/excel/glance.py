"""Which of a workbook's long sheets has our header, told from a few rows of each.

Searching them all in full takes longer than a refusal may. A miss only delays the refusal.
"""

import re
from contextlib import suppress
from xml.etree.ElementTree import Element, ParseError

import numpy as np

from distsched.formats.excel.cells import Cells
from distsched.formats.excel.tags import pieces
from distsched.formats.excel.worksheet import Worksheet
from distsched.formats.headers import Layout
from distsched.formats.limits import MAX_ROWS
from distsched.model.instance import MAX_FACTORIES

SHORT = len("<row><c><v>1</v></c></row>") * MAX_FACTORIES
"""The bytes of a sheet that cannot hold too many factories."""
SHEETS = MAX_ROWS // MAX_FACTORIES
"""No more can each have a row for every factory."""
TOP_BYTES, TOP_ROWS = 2**15, 5
TEXT_CELL = re.compile(rb"""t=["'](?:s|str|inlineStr)["']""")


def likely_sheet(sheets: list[Worksheet], cells: Cells, layout: Layout) -> Worksheet | None:
    """The largest that seems to have the header."""
    long = sorted((s for s in sheets if s.size > SHORT), key=lambda sheet: -sheet.size)[:SHEETS]
    tops = [_wordy_rows(sheet, len(layout.required)) for sheet in long]
    with suppress(ParseError, ValueError, IndexError):  # Parsing the rows will name the fault.
        cells.fetch(cell for rows in tops for row in rows for cell in row)
        for sheet, rows in zip(long, tops, strict=True):
            if any(not layout.missing(list(map(cells.read, row))) for row in rows):
                return sheet
    return None


def _wordy_rows(sheet: Worksheet, least: int) -> list[Element]:
    """The first rows with so many cells of text, unless they stand between two with as many."""
    with sheet.archive.open(sheet.path) as file, suppress(ParseError, ValueError):
        for piece in pieces(iter([file.read(TOP_BYTES)]), b"row"):
            rows = piece.tags(b"row")
            texts = [match.start() for match in TEXT_CELL.finditer(piece.xml)]
            counts = np.diff(np.searchsorted(texts, rows))  # Not of the last, which may be cut.
            changes = np.diff(counts, prepend=0, append=0) != 0
            wordy = rows[:-1][(counts >= least) & (changes[:-1] | changes[1:])]
            return piece.parsed(wordy[:TOP_ROWS].tolist(), b"row")
    return []
