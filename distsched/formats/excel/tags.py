"""The tags of a workbook's XML, found in its bytes far sooner than it is parsed."""

import codecs
import re
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import chain
from string import ascii_uppercase, digits
from typing import NamedTuple
from xml.etree.ElementTree import Element, fromstring

import numpy as np

from distsched.formats.decoding import evident_encoding
from distsched.formats.marks import Bytes, Marks, Mask
from distsched.model.routes import Ints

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
        self._root, self._prefix = root, root[2] or b""
        self._bytes: Bytes = np.frombuffer(xml, np.uint8)
        self._text = np.frombuffer(xml, f"S{len(xml)}")
        """As one string, in which `np.strings` searches many stretches at once."""
        self._marks: dict[tuple[str, int], Marks] = {}

    def tags(self, name: bytes) -> Ints:
        """Those that open an element of this name."""
        if name[:1] not in self.xml:
            return np.empty(0, np.int64)
        tags = (self._where("<") & self._where(chr(name[0]), 1 + len(self._prefix))).places()
        name = self._prefix + name
        fits = ENDS_A_NAME.take(self._at(tags, 1 + len(name)))
        if len(name) > 1:
            fits &= self._holds(name, tags, 1)
        return tags if fits.all() else tags[fits]

    def own_references(self, cells: Ints) -> Ints | None:
        """Where their references start, such as B7. None unless each of these cells has one."""
        for some in (cells[:1], cells):  # The first is tried alone, as in some sheets none has one.
            ends = np.strings.find(self._text, b">", some)
            if ((found := np.strings.find(self._text, b" r=", some, ends)) < 0).any():
                return None
        return found + len(' r="')

    @cached_property
    def references(self) -> Ints:
        """Where the references of all cells start, however they are written, after a 0."""
        name = 1 + len(self._prefix)
        if found := self._where("r", name) & self._where("=", name + 1):
            found &= self._where("c", name).held_from(self._where("<"))
        return np.append(0, found.places() + (name + len('r="')))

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

    def next_quotes(self, places: Ints) -> Ints:
        """Those that close the attribute values which start at these places."""
        return np.strings.find(self._text, self._at(places - 1).view("S1"), places)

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

    def _where(self, letter: str, ahead: int = 0) -> Marks:
        if (letter, ahead) not in self._marks:
            self._marks[letter, ahead] = Marks.of(self._bytes[ahead:][: self.end] == ord(letter))
        return self._marks[letter, ahead]

    def _at(self, places: Ints, ahead: int = 0) -> Bytes:
        return self._bytes[ahead:].take(places)

    def _holds(self, word: bytes, places: Ints, ahead: int = 0) -> Mask:
        found = np.ones(len(places), bool)
        for offset, letter in enumerate(word, ahead):
            found &= self._at(places, offset) == letter
        return found


def pieces(chunks: Iterator[bytes], unit: bytes) -> Iterator[Piece]:
    """Cut before a tag, and where possible before a `unit`."""
    chunks = as_utf8(chunks)
    xml = next(chunks, b"") + PADDING
    if not (root := ROOT.search(xml)):
        return
    tags = b"<" + (root[2] or b"") + unit, b"<"
    for more in chunks:
        size = len(xml) - len(PADDING)
        cut = next((start for tag in tags if (start := xml.rfind(tag)) > 0), size)
        yield Piece(xml, cut, root)
        xml = b"".join((xml[cut:size], more, PADDING))
    yield Piece(xml, len(xml) - len(PADDING), root)


def as_utf8(chunks: Iterator[bytes]) -> Iterator[bytes]:
    """The format allows UTF-16 too."""
    first = next(chunks, b"")
    encoding, chunks = evident_encoding(first[:64]) or "", chain([first], chunks)
    if encoding.startswith("utf-16"):
        return map(str.encode, codecs.iterdecode(chunks, encoding))
    return chunks


def following(marks: Ints, places: Ints, last: int) -> Ints:
    """The first of the ascending marks after each place, or else `last`."""
    found: Ints = np.append(marks, last)[np.searchsorted(marks, places, "right")]
    return found
