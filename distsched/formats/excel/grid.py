"""Where the cells of a worksheet's rows stand in its XML."""

from typing import NamedTuple

import numpy as np
from openpyxl.utils.cell import get_column_letter

from distsched.formats.excel.tags import COLUMNS, ROWS, Piece, following
from distsched.model.routes import Ints

TRIAL_ROWS = 20
"""Of the rows in which a search finds no cell, so many are looked at more closely."""


class Grid(NamedTuple):
    widths: Ints
    """Of each row that has a cell."""
    tags: Ints
    """Of the cells in the column that was asked for."""
    starts: Ints
    """Of what follows their references."""
    ends: Ints


def grid(piece: Piece, rows: Ints, place: int) -> Grid:
    bounds = np.append(rows, piece.end)
    return _looked_up(piece, bounds, place) or _walked(piece, bounds, place)


def _looked_up(piece: Piece, bounds: Ints, place: int) -> Grid | None:
    """With a few searches in each row. None unless cells start as in Excel, with <c r="B7"."""
    text, cell, usual = piece.text, piece.start_of(b"c"), piece.start_of(b"c r=" + piece.quote)
    lasts = np.strings.rfind(text, cell, bounds[:-1], bounds[1:])
    rows, ends, lasts = bounds[:-1][lasts >= 0], bounds[1:][lasts >= 0], lasts[lasts >= 0]
    if not np.strings.startswith(text, usual, lasts).all():
        return None
    tags = np.strings.find(text, usual + get_column_letter(place + 1).encode(), rows, ends)
    columns, _ = piece.numbers(tags + len(usual), COLUMNS)  # A search for B also finds BA.
    found = (tags >= 0) & (columns == place + 1)
    for row in np.flatnonzero(~found)[:TRIAL_ROWS]:  # Is it blank, or written in another way?
        xml = piece.xml[rows[row] : ends[row]]
        if xml.count(cell) > xml.count(usual):
            return None
    tags, ends = tags[found], ends[found]
    starts = np.strings.find(text, piece.quote, tags + len(usual), ends).clip(tags)
    nexts = np.strings.find(text, cell, tags + 1, ends)
    if not np.strings.startswith(text, usual, nexts[nexts >= 0]).all():
        return None
    widths, _ = piece.numbers(lasts + len(usual), COLUMNS)
    return Grid(widths, tags, starts, np.where(nexts < 0, ends, nexts))


def _walked(piece: Piece, bounds: Ints, place: int) -> Grid:
    """From every cell, however it is written.

    A cell that states no column is the first of its row, or follows the one before it. So the
    cells fall into runs, each from one whose column is known.
    """
    cells = piece.tags(b"c")
    cells = cells[np.searchsorted(cells, bounds[0]) :]
    firsts = np.searchsorted(cells, bounds)
    stating, references = piece.references(cells)
    starts, known = cells.copy(), np.zeros(len(cells) + 1, np.int64)
    known[stating], starts[stating] = piece.numbers(references, COLUMNS)
    known[firsts] = np.maximum(known[firsts], 1)
    borders = np.flatnonzero(known > 0)
    runs, lengths = borders[:-1], np.diff(borders)
    last_runs = np.searchsorted(runs, firsts[1:][firsts[:-1] < firsts[1:]]) - 1
    ahead = place + 1 - known[runs]
    chosen = (runs + ahead)[(ahead >= 0) & (ahead < lengths)]
    tags, nexts = cells[chosen], np.append(cells, piece.end)[chosen + 1]
    return Grid(
        lengths[last_runs] + known[runs[last_runs]] - 1,
        tags,
        piece.numbers(starts[chosen], ROWS)[1],
        np.minimum(nexts, following(bounds, tags, piece.end)),
    )
