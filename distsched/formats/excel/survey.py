"""One quick pass over a worksheet, for what has to be known before its rows are parsed."""

import re
from contextlib import suppress
from typing import IO, NamedTuple
from xml.etree.ElementTree import Element, ParseError

import numpy as np

from distsched.formats.excel.grid import Grid, grid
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
            cells = grid(piece, rows, place or 0)  # Any column will do for the widths.
            stated = ROW_NUMBER.search(piece.opening(rows[-1]))
            last_row = max(last_row + len(rows), int(stated[1]) if stated else 0)
            filled_rows, area = filled_rows + len(cells.widths), area + int(cells.widths.sum())
            check_limit(name, last_row - 1, MAX_ROWS, "rows")
            check_limit(name, area, MAX_CELLS, "cells")
            if place is not None and len(samples) < SAMPLES:
                samples += _unseen(piece, cells, seen)
        if found := list(MERGE.finditer(piece.xml, rows.max(initial=0), piece.end)):
            merges.append(_merges(piece, np.array([match.end() for match in found])))
    return Survey(filled_rows, np.concatenate(merges), samples)


def _unseen(piece: Piece, cells: Grid, seen: Seen) -> list[Element]:
    """A cell for each value that has not been seen."""
    _, tags, starts, ends = cells
    if len(formulas := piece.tags(b"f")):  # They differ from row to row, so they are passed over.
        values = np.minimum(following(piece.tags(b"v"), tags, piece.end), ends)
        starts = np.where(following(formulas, tags, piece.end) < ends, values, starts)
    new = tags[seen.add(Spans(piece.xml, starts, ends).hashes())]
    with suppress(ParseError, ValueError):  # Parsing the rows will name the fault.
        return piece.parsed(new.tolist(), b"c") if len(new) else []
    return []


def _merges(piece: Piece, places: Ints) -> Ints:
    """From references such as A2:A9."""
    column, after = piece.numbers(places, COLUMNS)
    first, after = piece.numbers(after, ROWS)
    _, after = piece.numbers(after + len(":"), COLUMNS)
    last, _ = piece.numbers(after, ROWS)
    merges: Ints = np.column_stack((first, column - 1, last))[(column > 0) & (last > first)]
    return merges
