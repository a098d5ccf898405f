"""One quick pass over a worksheet, for what has to be known before its rows are parsed."""

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple
from xml.etree.ElementTree import Element, ParseError

import numpy as np

from distsched.formats.excel.grid import Grid
from distsched.formats.excel.tags import COLUMNS, ROWS, Piece, pieces
from distsched.formats.limits import MAX_CELLS, MAX_ROWS, check_limit
from distsched.formats.spans import Seen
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
    place: int | None
    samples: list[Element]
    """A cell for each different value at that place."""


def survey(name: str, chunks: Iterator[bytes], place: int | None) -> Survey:
    """The sheet is held to the limits on rows and cells on the way."""
    last_row = filled_rows = area = 0
    merges, samples, seen = [np.empty((0, 3), np.int64)], list[Element](), Seen()
    for piece in pieces(chunks, b"row"):
        if len(rows := piece.tags(b"row")):
            grid = Grid(piece, rows)
            widths, stated = grid.widths(), ROW_NUMBER.search(piece.opening(rows[-1]))
            last_row = max(last_row + len(rows), int(stated[1]) if stated else 0)
            filled_rows, area = filled_rows + len(widths), area + int(widths.sum())
            check_limit(name, last_row - 1, MAX_ROWS, "rows")
            check_limit(name, area, MAX_CELLS, "cells")
            if place is not None and len(samples) < SAMPLES:
                samples += _unseen(piece, grid, place, seen)
        if found := list(MERGE.finditer(piece.xml, rows.max(initial=0), piece.end)):
            merges.append(_merges(piece, np.array([match.end() for match in found])))
    return Survey(filled_rows, np.concatenate(merges), place, samples)


def _unseen(piece: Piece, grid: Grid, place: int, seen: Seen) -> list[Element]:
    """A cell for each value at this place that has not been seen."""
    cells = grid.column(place)
    new = grid.tags[cells[seen.add(grid.hashes(cells))]]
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
