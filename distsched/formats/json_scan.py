"""A JSON file's rows, keys and factories, counted in its bytes, since parsing takes much memory."""

import json
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from distsched.formats.ahead import ahead
from distsched.formats.headers import Layout
from distsched.formats.limits import check_shape
from distsched.formats.marks import Bytes, Marks, Mask
from distsched.formats.spans import LONGEST_VALUE, Seen, Spans
from distsched.formats.text import Text, second_halves
from distsched.model.routes import Ints

QUOTE, COLON, BACKSLASH = b'":\\'
OPENING, CLOSING = b"{[", b"}]"


class Rows(NamedTuple):
    """How many rows start in a chunk, and its keys and values. A list or an object is blank."""

    number: int
    keys: Spans
    values: Spans


def scan_factories(text: Text, key: str, layout: Layout) -> Iterator[list[Any]]:
    """The different factories in the list under `key`, or in a bare list, in batches.

    Its rows and keys are held to their limits on the way.
    """
    # Parsing the file will name any fault.
    with suppress(json.JSONDecodeError, UnicodeDecodeError, RecursionError):
        yield from _factories(text, key, layout)


def _factories(text: Text, key: str, layout: Layout) -> Iterator[list[Any]]:
    number, seen_keys, seen_factories = 0, Seen(), Seen()
    spellings: dict[str, list[np.uint64]] = {}  # Each key's hashes, with any spaces round it
    factory: list[np.uint64] = []
    chunks, encoding = text.chunks()
    for rows in ahead(_rows(_from_list(chunks, key), encoding)):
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


def _rows(chunks: Iterator[bytes], encoding: str) -> Iterator[Rows]:
    rest, level = b",", 0
    for chunk in chunks:
        data = rest + chunk
        places, signs = _punctuation(data, encoding)
        opening = _either(signs, OPENING)
        depth = level + np.cumsum(opening.view(np.int8) - _either(signs, CLOSING), dtype=np.int32)
        list_ends = np.flatnonzero(depth < 0)
        last = list_ends[0] if len(list_ends) else np.flatnonzero(signs != COLON)[-1]
        in_row = depth[:last] == 1
        colons = np.flatnonzero(in_row & (signs[:last] == COLON))
        yield Rows(
            int(np.count_nonzero(in_row & opening[:last])),
            Spans(data, places[colons - 1] + 1, places[colons]),
            Spans(data, places[colons] + 1, places[colons + 1]),
        )
        if len(list_ends):
            return
        rest, level = data[places[last] :], depth[last - 1] if last else level
        if len(rest) > LONGEST_VALUE:
            rest = _shortened(rest)


def _shortened(rest: bytes) -> bytes:
    """Its first sign, and whether it ends within a string or an escape. The ? makes it no name."""
    plain = rest.replace(b"\\\\", b"").replace(b'\\"', b"")
    return rest[:1] + b'?"' * (plain.count(b'"') % 2) + b"\\" * plain.endswith(b"\\")


def _from_list(chunks: Iterator[bytes], key: str) -> Iterator[bytes]:
    """The chunks, from just after the bracket that opens the rows."""
    head, start = b"", re.compile(rb'"%s"\s*:\s*\[' % key.encode())
    for chunk in chunks:
        head += chunk
        if found := re.match(rb"\s*\[", head) or start.search(head):
            return chain([head[found.end() :]], chunks)
        head = b"{" + head[-100:]  # The key may be cut in two, but a bare list starts the file.
    return chunks


def _punctuation(data: bytes, encoding: str) -> tuple[Ints, Bytes]:
    """The brackets, commas and colons that are not within strings: where, and which."""
    letters = np.frombuffer(data, np.uint8)
    quotes, whole = Marks.of(letters == QUOTE), ~second_halves(letters, encoding)
    if BACKSLASH in data:
        quotes &= ~(Marks.of(letters == BACKSLASH) & whole).odd_in_runs().after()
    is_sign = _either(letters, OPENING) | _either(letters, CLOSING) | _either(letters, b",:")
    places = (Marks.of(is_sign) & ~quotes.between_pairs()).places()
    return places, letters.take(places)


def _either(letters: Bytes, two: bytes) -> Mask:
    found: Mask = (letters == two[0]) | (letters == two[1])
    return found


def _parsed(values: Iterable[bytes], encoding: str) -> list[Any]:
    """Whole numbers stay text, as Python refuses very long ones."""
    return list(json.loads(f"[{b','.join(values).decode(encoding)}]", parse_int=str))
