"""The tags of a workbook's XML, found in its bytes far sooner than it is parsed."""

import re
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from string import ascii_uppercase, digits
from typing import IO, NamedTuple
from xml.etree.ElementTree import Element, fromstring

import numpy as np

from distsched.formats.spans import Bytes, Mask, packed, set_places
from distsched.model.routes import Ints

PIECE = 2**19
ROOT = re.compile(rb"<(([\w.-]{1,99}:)?\w+)\s[^<>]*>")
ENDS_A_NAME = np.isin(np.arange(256), list(b" \t\r\n/>"))
PADDING = b" " * 256
"""After a piece, so that a look ahead stays within it."""


class Numerals(NamedTuple):
    """A way to write numbers. `worth` is each byte's, or -1."""

    base: int
    longest: int
    worth: Ints

    @classmethod
    def of(cls, letters: str, first: int, longest: int) -> "Numerals":
        worth = np.full(256, -1)
        worth[list(letters.encode())] = first + np.arange(len(letters))
        return cls(len(letters), longest, worth)


ROWS, COLUMNS = Numerals.of(digits, 0, longest=9), Numerals.of(ascii_uppercase, 1, longest=3)


class Piece:
    """The XML up to `end`. A tag is known by the place of its first byte."""

    def __init__(self, xml: bytes, end: int, root: re.Match[bytes]) -> None:
        self.xml, self.end = xml, end
        self.text = np.frombuffer(xml, f"S{len(xml)}")
        """As one string, in which `np.strings` searches many stretches at once."""
        self.quote = b'"' if b'"' in root[0] else b"'"
        self._root, self._prefix = root, root[2] or b""
        self._bytes: Bytes = np.frombuffer(xml, np.uint8)
        self._tag_bits = packed(self._bytes[:end] == ord("<"))

    def start_of(self, tag: bytes) -> bytes:
        return b"<" + self._prefix + tag

    def tags(self, name: bytes) -> Ints:
        """Those that open an element of this name."""
        if name[:1] not in self.xml:
            return np.empty(0, np.int64)
        initials = self._bytes[1 + len(self._prefix) :][: self.end]
        tags = set_places(self._tag_bits & packed(initials == name[0]))
        name = self._prefix + name
        fits = ENDS_A_NAME.take(self._at(tags, 1 + len(name)))
        if len(name) > 1:
            fits &= self._holds(name, tags, 1)
        return tags if fits.all() else tags[fits]

    def references(self, cells: Ints) -> tuple[Ints, Ints]:
        """Which of the cells have a reference, such as B7, and where it starts."""
        usual = len(self.start_of(b"c"))
        # The first cell is tried alone, as in some sheets none has one.
        if all(self._holds(b" r=", some, usual).all() for some in (cells[:1], cells)):
            return np.arange(len(cells)), cells + (usual + len(' r="'))
        found = set_places(
            packed(self._bytes[1:] == ord("=")) & packed(self._bytes[:-1] == ord("r"))
        )
        owners = np.searchsorted(cells, found) - 1
        is_own = (owners >= 0) & ENDS_A_NAME[self._bytes[found - 1]]
        is_own &= np.strings.find(self.text, b">", cells[owners], found) < 0
        return owners[is_own], found[is_own] + len('r="')

    def numbers(self, places: Ints, numerals: Numerals) -> tuple[Ints, Ints]:
        """The numbers that start at these places, or 0, and the places after them."""
        numbers = np.zeros_like(places)
        for _ in range(numerals.longest):
            worth = numerals.worth.take(self._at(places))
            if not (goes_on := worth >= 0).any():
                break
            numbers = np.where(goes_on, numbers * numerals.base + worth, numbers)
            places = places + goes_on
        return numbers, places

    def opening(self, tag: int) -> bytes:
        return self.xml[tag : self.xml.find(b">", tag) + 1]

    def parsed(self, tags: Iterable[int], name: bytes) -> list[Element]:
        """The elements that these tags open. Raises a ParseError or ValueError if one is cut."""
        closing = b"</%s%s>" % (self._prefix, name)

        def whole(tag: int) -> bytes:
            if (opening := self.opening(tag)).endswith(b"/>"):
                return opening
            return self.xml[tag : self.xml.index(closing, tag)] + closing

        return list(
            fromstring(self._root[0] + b"".join(map(whole, tags)) + b"</%s>" % self._root[1])
        )

    def _at(self, places: Ints, ahead: int = 0) -> Bytes:
        return self._bytes[ahead:].take(places)

    def _holds(self, word: bytes, places: Ints, ahead: int = 0) -> Mask:
        found = np.ones(len(places), bool)
        for offset, letter in enumerate(word, ahead):
            found &= self._at(places, offset) == letter
        return found


def pieces(file: IO[bytes], unit: bytes) -> Iterator[Piece]:
    """Cut before a tag, and where possible before a `unit`. There are none unless it is UTF-8."""
    xml = file.read(PIECE) + PADDING
    if not (root := ROOT.search(xml)):
        return
    tags = b"<" + (root[2] or b"") + unit, b"<"
    with ThreadPoolExecutor(1) as unpacker:  # It works while the piece before is looked through.
        coming = unpacker.submit(file.read, PIECE)
        while more := coming.result():
            coming = unpacker.submit(file.read, PIECE)
            size = len(xml) - len(PADDING)
            cut = next((start for tag in tags if (start := xml.rfind(tag)) > 0), size)
            yield Piece(xml, cut, root)
            xml = b"".join((xml[cut:size], more, PADDING))
    yield Piece(xml, len(xml) - len(PADDING), root)


def following(marks: Ints, places: Ints, last: int) -> Ints:
    """The first of the ascending marks after each place, or else `last`."""
    found: Ints = np.append(marks, last)[np.searchsorted(marks, places, "right")]
    return found
