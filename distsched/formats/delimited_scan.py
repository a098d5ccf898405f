"""One column of a CSV file, found in its bytes several times sooner than its rows are parsed."""

import csv
from collections.abc import Iterator
from itertools import chain

import numpy as np

from distsched.formats.marks import Bytes, Marks
from distsched.formats.spans import LONGEST_VALUE, Seen, Spans
from distsched.formats.text import Text, second_halves
from distsched.model.routes import Ints

QUOTE, SPACE, LF, CR = b'" \n\r'


def scan_column(text: Text, delimiter: str, place: int) -> Iterator[list[str]]:
    """The column's different fields, in batches."""
    seen, rest, sign = Seen(), b"\n", delimiter.encode()
    chunks, encoding = text.chunks()
    for chunk in chain(chunks, [b"\n"]):
        data = rest + chunk
        borders, rows = _borders(np.frombuffer(data, np.uint8), ord(sign), encoding)
        before = rows[np.diff(rows, append=len(borders) - 1) > place] + place
        new = seen.new(Spans(data, borders[before] + 1, borders[before + 1]))
        fields = (field.decode(encoding) for field in new)
        yield list(map("".join, csv.reader(fields, delimiter=delimiter, skipinitialspace=True)))
        # Of the unfinished row, only its last field is kept. Those before it are left blank.
        rest = b"\n" + sign * min(len(borders) - 1 - rows[-1], place + 1) + data[borders[-1] + 1 :]
        if len(rest) > LONGEST_VALUE:  # The parser refuses a field that long.
            return


def _borders(letters: Bytes, delimiter: int, encoding: str) -> tuple[Ints, Ints]:
    """Where fields end, and which of these also end a row."""
    borders = Marks.of((letters == delimiter) | (letters == LF) | (letters == CR))
    borders &= ~second_halves(letters, encoding)
    if quotes := Marks.of(letters == QUOTE):
        borders &= ~_quoted(quotes, borders, Marks.of(letters == SPACE))
    places = borders.places()
    return places, np.flatnonzero(letters.take(places) != delimiter)


def _quoted(quotes: Marks, borders: Marks, spaces: Marks) -> Marks:
    """The letters within quotes, as `csv.reader` sees it.

    An even run of quotation marks changes nothing. An odd one closes a quoted field, but opens
    one only at a field's start: elsewhere it is text, as in `5" pipe`.
    """
    paired = quotes.between_pairs()
    may_open = borders.held_from(~spaces).after().held_from(quotes.firsts())
    surely_outside = quotes.odd_in_runs().after() & ~quotes & ~may_open
    return paired ^ paired.held_from(surely_outside)
