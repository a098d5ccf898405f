"""One column of a CSV file, found in its bytes several times sooner than its rows are parsed."""

import csv
from collections.abc import Iterator

import numpy as np

from distsched.formats.spans import LONGEST_ROW, SCAN_CHUNK, Bytes, Mask, Seen, Spans, between_pairs
from distsched.formats.text import Text
from distsched.model.routes import Ints

QUOTE, SPACE, LF, CR = b'" \n\r'


def scan_column(text: Text, delimiter: str, place: int) -> Iterator[list[str]]:
    """The column's different fields, in batches."""
    seen, rest = Seen(), b"\n"
    chunks, encoding = text.chunks(SCAN_CHUNK)
    for chunk in chunks:
        data = rest + chunk
        letters = np.frombuffer(data, np.uint8)
        borders = _borders(letters, ord(delimiter))
        rows = np.flatnonzero(letters[borders] != ord(delimiter))
        before = rows[:-1][np.diff(rows) > place] + place
        new = seen.new(Spans(data, borders[before] + 1, borders[before + 1]))
        fields = (field.decode(encoding) for field in new)
        yield list(map("".join, csv.reader(fields, delimiter=delimiter, skipinitialspace=True)))
        rest = data[borders[rows[-1]] :]
        if len(rest) > LONGEST_ROW:
            return


def _borders(letters: Bytes, delimiter: int) -> Ints:
    """Where fields end: at the delimiters and line ends that are not within quotes."""
    is_border = (letters == delimiter) | (letters == LF) | (letters == CR)
    if (is_border & between_pairs(letters == QUOTE)).any():
        is_border &= ~_quoted(letters, is_border)
    return np.flatnonzero(is_border)


def _quoted(letters: Bytes, is_border: Mask) -> Mask:
    """Which letters are within quotes, as `csv.reader` sees it.

    An even run of quotation marks changes nothing. An odd one closes a quoted field, but opens
    one only at a field's start: elsewhere it is text, as in `5" pipe`.
    """
    edges = np.flatnonzero(np.diff(letters == QUOTE, prepend=False, append=False))
    runs = edges[::2][(edges[1::2] - edges[::2]) & 1 == 1]
    order = np.arange(len(runs))
    may_open = is_border[_before_spaces(letters, runs)]
    surely_closed = np.maximum.accumulate(np.where(may_open, -1, order))
    turns = np.zeros_like(is_border)
    turns[runs] = np.diff((order - surely_closed) & 1 == 1, prepend=False)
    return between_pairs(turns)


def _before_spaces(letters: Bytes, places: Ints) -> Ints:
    """The last letter before each place that is no space."""
    before: Ints = places - 1 - (letters[places - 1] == SPACE)
    if (padded := letters[before] == SPACE).any():
        words = np.flatnonzero((letters[:-1] != SPACE) & (letters[1:] == SPACE))
        before[padded] = words[np.searchsorted(words, before[padded]) - 1]
    return before
