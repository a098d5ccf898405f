"""Where the cells of a worksheet's rows stand in its XML."""

import numpy as np

from distsched.formats.excel.tags import COLUMNS, Piece, following
from distsched.formats.spans import Hashes, Spans
from distsched.model.routes import Ints


class Grid:
    """The cells of a piece, known by their order in it. The work is done per row, not per cell."""

    def __init__(self, piece: Piece, rows: Ints) -> None:
        self._piece = piece
        closing = piece.xml.find(b"sheetData>", rows[-1], piece.end)
        self._bounds = np.append(rows, piece.end if closing < 0 else closing)
        self.tags = np.append(piece.tags(b"c"), self._bounds[-1])
        firsts = np.searchsorted(self.tags, self._bounds)
        is_filled = firsts[:-1] < firsts[1:]
        self._firsts, self._lasts = firsts[:-1][is_filled], firsts[1:][is_filled] - 1

    def widths(self) -> Ints:
        """Of each row that has a cell."""
        return self._places(self._lasts, self._firsts) + 1

    def column(self, place: int) -> Ints:
        """The cells at a place, by bisection. The first try is right unless cells are left out."""
        firsts = low = self._firsts
        tried = high = np.minimum(firsts + place, self._lasts)
        found = [firsts[:0]]
        while len(tried):
            excess = self._places(tried, firsts) - place
            found.append(tried[excess == 0])
            low = np.where(excess < 0, tried + 1, np.maximum(low, tried - excess))
            high = np.where(excess < 0, high, tried - 1)
            is_open = low <= high
            firsts, low, high = firsts[is_open], low[is_open], high[is_open]
            tried = (low + high) // 2
        return np.concatenate(found)

    def hashes(self, cells: Ints) -> Hashes:
        """Without their references and formulas, which differ from row to row."""
        piece, tags = self._piece, self.tags[cells]
        ends = np.minimum(self.tags[cells + 1], following(self._bounds, tags, piece.end))
        owners, references = self._last_references(cells)
        references, starts, is_own = np.maximum(references, tags), tags.copy(), owners == cells
        starts[is_own] = piece.next_quotes(references[is_own]).clip(tags[is_own])
        if len(formulas := piece.tags(b"f")):
            values = np.minimum(following(piece.tags(b"v"), tags, piece.end), ends)
            starts = np.where(following(formulas, tags, piece.end) < ends, values, starts)
        before, after = Spans(piece.xml, tags, references), Spans(piece.xml, starts, ends)
        return before.hashes() + after.hashes()

    def _places(self, cells: Ints, firsts: Ints) -> Ints:
        """A cell without a reference is the first of its row, or follows the one before it."""
        owners, references = self._last_references(cells)
        columns, _ = self._piece.numbers(references, COLUMNS)
        return np.where(owners < firsts, cells - firsts, cells - owners + columns - 1)

    def _last_references(self, cells: Ints) -> tuple[Ints, Ints]:
        """The last cell up to each one that has a reference, or -1, and where that starts."""
        if (own := self._piece.own_references(self.tags[cells])) is not None:
            return cells, own
        references = self._piece.references
        found = references[np.searchsorted(references, self.tags[cells + 1]) - 1]
        return np.searchsorted(self.tags, found) - 1, found
