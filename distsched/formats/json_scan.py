"""A JSON file's rows, keys and factories, counted in its bytes, since parsing takes much memory."""

import json
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from distsched.formats.headers import Layout
from distsched.formats.limits import check_shape
from distsched.formats.spans import (
    LONGEST_ROW,
    SCAN_CHUNK,
    Bytes,
    Mask,
    Seen,
    Spans,
    between_pairs,
)
from distsched.formats.text import Text
from distsched.model.routes import Ints

QUOTE, COLON, COMMA = b'":,'
OPENING, CLOSING = b"{[", b"}]"


class Rows(NamedTuple):
    """Some whole rows, as pairs of a key and a value. A list or an object has a blank span."""

    number: int
    keys: Spans
    values: Spans


def scan_factories(text: Text, key: str, layout: Layout) -> Iterator[list[Any]]:
    """The different factories in the list under `key`, or in a bare list, in batches.

    Its rows and keys are held to their limits on the way.
    """
    with suppress(json.JSONDecodeError, RecursionError):  # Parsing the file will name the fault.
        yield from _factories(text, key, layout)


def _factories(text: Text, key: str, layout: Layout) -> Iterator[list[Any]]:
    number, seen_keys, seen_factories = 0, Seen(), Seen()
    spellings: dict[str, list[np.uint64]] = {}  # Each key's hashes, with any spaces round it
    factory: list[np.uint64] = []
    chunks, encoding = text.chunks(SCAN_CHUNK)
    for rows in _rows(_from_list(chunks, key)):
        hashes = rows.keys.hashes()
        new = seen_keys.add(hashes)
        names = _parsed(rows.keys.only(new).contents(), encoding)
        for name, code in zip(names, hashes[new], strict=False):
            spellings.setdefault(str(name), []).append(code)
        number += rows.number
        check_shape(text.name, number, len(spellings))
        if len(new) and (places := layout.candidates(list(spellings)).get("factory")):
            factory = list(spellings.values())[places[0]]
        for code in factory:
            values = seen_factories.new(rows.values.only(hashes == code))
            yield _parsed(filter(bytes.strip, values), encoding)


def _rows(chunks: Iterator[bytes]) -> Iterator[Rows]:
    rest = b","
    for chunk in chunks:
        data = rest + chunk
        places, signs = _punctuation(data)
        opening = _either(signs, OPENING)
        depth = np.cumsum(opening.view(np.int8) - _either(signs, CLOSING), dtype=np.int32)
        list_ends = np.flatnonzero(depth < 0)
        row_ends = np.flatnonzero((depth == 0) & (signs == COMMA))
        last = list_ends[0] if len(list_ends) else row_ends[-1]
        in_row = depth[:last] == 1
        colons = np.flatnonzero(in_row & (signs[:last] == COLON))
        yield Rows(
            int(np.count_nonzero(in_row & opening[:last])),
            Spans(data, places[colons - 1] + 1, places[colons]),
            Spans(data, places[colons] + 1, places[colons + 1]),
        )
        rest = data[places[last] :]
        if len(list_ends) or len(rest) > LONGEST_ROW:
            return


def _from_list(chunks: Iterator[bytes], key: str) -> Iterator[bytes]:
    """The chunks, from just after the bracket that opens the rows."""
    head, start = b"", re.compile(rb'"%s"\s*:\s*\[' % key.encode())
    for chunk in chunks:
        head += chunk
        if found := re.match(rb"\s*\[", head) or start.search(head):
            return chain([head[found.end() :]], chunks)
        head = b"{" + head[-100:]  # The key may be cut in two, but a bare list starts the file.
    return chunks


def _punctuation(data: bytes) -> tuple[Ints, Bytes]:
    """The brackets, commas and colons that are not within strings: where, and which."""
    unescaped = data.replace(b"\\\\", b"__").replace(b'\\"', b"__") if b"\\" in data else data
    letters = np.frombuffer(unescaped, np.uint8)
    is_sign = _either(letters, OPENING) | _either(letters, CLOSING) | _either(letters, b",:")
    places = np.flatnonzero(is_sign & ~between_pairs(letters == QUOTE))
    return places, letters[places]


def _either(letters: Bytes, two: bytes) -> Mask:
    found: Mask = (letters == two[0]) | (letters == two[1])
    return found


def _parsed(values: Iterable[bytes], encoding: str) -> list[Any]:
    """Whole numbers stay text, as Python refuses very long ones."""
    return list(json.loads(f"[{b','.join(values).decode(encoding)}]", parse_int=str))
