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
    cell, usual = piece.start_of(b"c"), piece.start_of(b'c r="')
    text = np.frombuffer(piece.xml, f"S{len(piece.xml)}")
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
    starts = np.strings.find(text, b'"', tags + len(usual), ends).clip(tags)
    nexts = np.strings.find(text, cell, tags + 1, ends)
    if not np.strings.startswith(text, usual, nexts[nexts >= 0]).all():
        return None
    widths, _ = piece.numbers(lasts + len(usual), COLUMNS)
    return Grid(widths, tags, starts, np.where(nexts < 0, ends, nexts))


def _walked(piece: Piece, bounds: Ints, place: int) -> Grid:
    """From every cell, however it is written."""
    cells = piece.tags(b"c")
    cells = cells[np.searchsorted(cells, bounds[0]) :]
    firsts = np.searchsorted(cells, bounds)
    filled = firsts[:-1] < firsts[1:]
    stated, after = piece.numbers(piece.references(cells), COLUMNS)
    columns = _counted(stated, firsts[:-1][filled])
    chosen = np.flatnonzero(columns == place + 1)
    tags, nexts = cells[chosen], np.append(cells, piece.end)[chosen + 1]
    return Grid(
        columns[firsts[1:][filled] - 1],
        tags,
        np.where(stated[chosen], piece.numbers(after[chosen], ROWS)[1], tags),
        np.minimum(nexts, following(bounds, tags, piece.end)),
    )


def _counted(stated: Ints, firsts: Ints) -> Ints:
    """A cell that states no column is the first of its row, or follows the one before it."""
    columns, order = stated.copy(), np.arange(len(stated))
    columns[firsts] = np.maximum(columns[firsts], 1)
    known = np.maximum.accumulate(order * (columns > 0))
    counted: Ints = columns[known] + order - known
    return counted
