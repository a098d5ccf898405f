"""One quick pass over a worksheet, for what has to be known before its rows are parsed."""

import re
from contextlib import suppress
from typing import IO, NamedTuple
from xml.etree.ElementTree import Element, ParseError

import numpy as np

from distsched.formats.excel.tags import COLUMNS, ROWS, Piece, following, pieces
from distsched.formats.limits import MAX_CELLS, MAX_ROWS, check_limit
from distsched.formats.spans import Seen, Spans
from distsched.model.instance import MAX_FACTORIES
from distsched.model.routes import Ints

ROW_NUMBER = re.compile(rb"""\sr=["'](\d{1,20})""")
MERGE = re.compile(rb"""<(?:[\w.-]+:)?mergeCell\s+ref\s*=\s*["']""")
SAMPLES = 3 * MAX_FACTORIES
"""Enough to show too many factories, even if each is stored in more than one way."""


class Survey(NamedTuple):
    filled_rows: int
    merges: Ints
    """A line for each merged cell: its first row, its place and its last row."""
    samples: list[Element]
    """A cell for each different value at the place that was asked for."""


def survey(name: str, file: IO[bytes], place: int | None) -> Survey:
    """The sheet is held to the limits on rows and cells on the way."""
    last_row = filled_rows = area = 0
    merges, samples, seen = [np.empty((0, 3), np.int64)], list[Element](), Seen()
    for piece in pieces(file, b"row"):
        if len(rows := piece.tags(b"row")):
            grid = Grid(piece, rows)
            stated = ROW_NUMBER.search(piece.opening(rows[-1]))
            last_row = max(last_row + len(rows), int(stated[1]) if stated else 0)
            filled_rows, area = filled_rows + len(grid.widths), area + int(grid.widths.sum())
            check_limit(name, last_row - 1, MAX_ROWS, "rows")
            check_limit(name, area, MAX_CELLS, "cells")
            if place is not None and len(samples) < SAMPLES:
                samples += grid.unseen(place, seen)
        if found := list(MERGE.finditer(piece.xml, rows.max(initial=0), piece.end)):
            merges.append(_merges(piece, np.array([match.end() for match in found])))
    return Survey(filled_rows, np.concatenate(merges), samples)


class Grid:
    """The cells of a piece's rows, and the columns that they stand in."""

    def __init__(self, piece: Piece, rows: Ints) -> None:
        self._piece, self._rows = piece, rows
        cells = piece.tags(b"c")
        self._cells = cells[np.searchsorted(cells, rows[0]) :]
        bounds = np.searchsorted(self._cells, np.append(rows, piece.end))
        filled = bounds[:-1] < bounds[1:]
        self._stated, self._after = piece.numbers(piece.references(self._cells), COLUMNS)
        self._columns = _counted(self._stated, bounds[:-1][filled])
        self.widths = self._columns[bounds[1:][filled] - 1]
        """Of each row that has a cell."""

    def unseen(self, place: int, seen: Seen) -> list[Element]:
        """A cell for each value at this place that has not been seen."""
        piece, chosen = self._piece, np.flatnonzero(self._columns == place + 1)
        tags = self._cells[chosen]
        ends = np.append(self._cells, piece.end)[chosen + 1]
        ends = np.minimum(ends, following(self._rows, tags, piece.end))
        # A cell's reference and formula differ from row to row, so they are passed over.
        starts = np.where(self._stated[chosen], piece.numbers(self._after[chosen], ROWS)[1], tags)
        if len(formulas := piece.tags(b"f")):
            values = np.minimum(following(piece.tags(b"v"), tags, piece.end), ends)
            starts = np.where(following(formulas, tags, piece.end) < ends, values, starts)
        new = tags[seen.add(Spans(piece.xml, starts, ends).hashes())]
        with suppress(ParseError, ValueError):  # Parsing the rows will name the fault.
            return piece.parsed(new.tolist(), b"c") if len(new) else []
        return []


def _counted(stated: Ints, firsts: Ints) -> Ints:
    """A cell that states no column is the first of its row, or follows the one before it."""
    if stated.all():
        return stated
    columns, order = stated.copy(), np.arange(len(stated))
    columns[firsts] = np.maximum(columns[firsts], 1)
    known = np.maximum.accumulate(order * (columns > 0))
    counted: Ints = columns[known] + order - known
    return counted


def _merges(piece: Piece, places: Ints) -> Ints:
    """From references such as A2:A9."""
    column, after = piece.numbers(places, COLUMNS)
    first, after = piece.numbers(after, ROWS)
    _, after = piece.numbers(after + len(":"), COLUMNS)
    last, _ = piece.numbers(after, ROWS)
    merges: Ints = np.column_stack((first, column - 1, last))[(column > 0) & (last > first)]
    return merges
