"""A text file, as lines for a parser or as chunks of bytes for a scan."""

import codecs
import io
import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from distsched.formats.limits import MAX_LINE, check_limit
from distsched.formats.source import Source
from distsched.model.errors import InputError

KEEPS_ASCII = re.compile(r"utf-8|cp125\d|iso8859-\d+|cp866|koi8-.")
"""An ASCII byte is that character in these."""
KEEPS_LOW_ASCII = re.compile(r"cp9(32|49|50)|shift_jis|gbk|big5")
"""In these, one from @ on may be the second half of a letter."""
LF, CR = b"\n\r"


class Text(NamedTuple):
    """A source that is known to decode. It is decoded as it is read, to spare memory."""

    source: Source
    encoding: str
    line_count: int
    longest_line: int
    """At least, and exactly if it is longer than a chunk."""

    @classmethod
    def of(cls, source: Source, encoding: str) -> "Text":
        return cls(source, encoding, *_count_lines(source.name, *_chunks(source, encoding, b"\n")))

    @property
    def name(self) -> str:
        return self.source.name

    def open(self) -> io.TextIOWrapper:
        """The text, with every kind of line end as a newline."""
        return io.TextIOWrapper(io.BytesIO(self.source.data), self.encoding)

    def lines(self) -> Iterator[str]:
        check_limit(self.name, self.longest_line, MAX_LINE, "characters in a line")
        return self.open()

    def chunks(self, signs: bytes) -> tuple[Iterator[bytes], str]:
        """The text as bytes, cut anywhere, and their encoding.

        In that encoding, line ends, spaces, quotation marks and these signs are part of no letter.
        """
        return _chunks(self.source, self.encoding, signs)


def _chunks(source: Source, encoding: str, signs: bytes) -> tuple[Iterator[bytes], str]:
    name = codecs.lookup(encoding).name.removesuffix("-sig")
    if KEEPS_ASCII.fullmatch(name) or (KEEPS_LOW_ASCII.fullmatch(name) and max(signs) < ord("@")):
        return source.chunks(len(codecs.BOM_UTF8) * source.data.startswith(codecs.BOM_UTF8)), name
    texts = codecs.iterdecode(source.chunks(), encoding)
    return (text.encode(errors="replace") for text in texts), "utf-8"


def _count_lines(name: str, chunks: Iterator[bytes], encoding: str) -> tuple[int, int]:
    """How many there are, and the length of the longest that runs through a chunk's end."""
    lines = longest = unended = 0
    last = b""
    for chunk in chunks:
        if b"\0" in chunk:
            raise InputError(
                f"{name} is not text, Excel or Parquet: it holds zero bytes. "
                "Save it as .csv or .xlsx, or give its encoding with --encoding."
            )
        letters = np.frombuffer(chunk, np.uint8)
        is_end = letters == LF
        if CR in chunk:
            is_end[1:] &= letters[:-1] != CR
            is_end |= letters == CR
        lines += int(np.count_nonzero(is_end)) - (last + chunk[:1] == b"\r\n")
        head = chunk[: is_end.argmax()] if is_end.any() else chunk
        tail = chunk[max(chunk.rfind(LF), chunk.rfind(CR)) + 1 :]
        longest = max(longest, unended + len(head.decode(encoding, "ignore")))
        unended = len(tail.decode(encoding, "ignore")) + unended * (len(tail) == len(chunk))
        last = chunk[-1:]
    return lines + (last not in b"\r\n"), longest
