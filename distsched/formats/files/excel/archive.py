"""A workbook's zip archive, and the XML in its parts.

Only what the libraries raise here is blamed on the file, so that a fault in our own parser shows.
"""

import io
from collections.abc import Callable, Iterator
from typing import TypeVar
from xml.etree.ElementTree import Element, fromstring, iterparse
from zipfile import ZipFile

from distsched.formats.files.source import CHUNK, Source
from distsched.formats.problems import unreadable

KIND = "an Excel workbook"
Parsed = TypeVar("Parsed")


class Archive:
    def __init__(self, source: Source) -> None:
        self._name = source.name
        with unreadable(self._name, KIND):
            self._zip = ZipFile(io.BytesIO(source.data))
        self.sizes = {member.filename: member.file_size for member in self._zip.infolist()}
        """The bytes that each part takes when unpacked, by its path."""

    def xml(self, path: str) -> Element:
        with unreadable(self._name, KIND):
            return fromstring(self._zip.read(path))

    def elements(self, path: str, tag: str) -> Iterator[Element]:
        """A large part's elements with this tag. Each is emptied when the next is asked for."""
        with unreadable(self._name, KIND), self._zip.open(path) as file:
            for _, element in iterparse(file):
                if element.tag == tag:
                    yield element
                    element.clear()

    def chunks(self, path: str) -> Iterator[bytes]:
        with unreadable(self._name, KIND), self._zip.open(path) as file:
            while chunk := file.read(CHUNK):
                yield chunk

    def parsed(self, parse: Callable[[str], Parsed], text: str) -> Parsed:
        """What a library's function, such as `int`, makes of some text in the XML."""
        try:
            return parse(text)
        except Exception:
            with unreadable(self._name, KIND):  # Entering it for every cell would be slow.
                raise
