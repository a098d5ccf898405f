"""A text file, as lines for a parser or as chunks of bytes for a scan."""

import codecs
import io
import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from distsched.formats.limits import MAX_LINE, check_limit
from distsched.formats.marks import Bytes, Marks
from distsched.formats.source import Source
from distsched.model.errors import InputError

SHIFT_JIS = ("cp932", "shift_jis")
DOUBLE_BYTE = (*SHIFT_JIS, "gbk", "cp949", "cp950", "big5")
"""In these, a byte from @ on may be the second half of a letter."""
KEEPS_ASCII = re.compile(r"utf-8|cp125\d|iso8859-\d+|cp866|koi8-.")
"""In these, an ASCII byte is always that character."""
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
        return cls(source, encoding, *_count_lines(source.name, *_chunks(source, encoding)))

    @property
    def name(self) -> str:
        return self.source.name

    def open(self) -> io.TextIOWrapper:
        """The text, with every kind of line end as a newline."""
        return io.TextIOWrapper(io.BytesIO(self.source.data), self.encoding)

    def lines(self) -> Iterator[str]:
        check_limit(self.name, self.longest_line, MAX_LINE, "characters in a line")
        return self.open()

    def chunks(self) -> tuple[Iterator[bytes], str]:
        """The text as bytes, cut anywhere, and their encoding.

        An ASCII byte is that character, unless it is among the `second_halves`.
        """
        return _chunks(self.source, self.encoding)


def second_halves(letters: Bytes, encoding: str) -> Marks:
    """Of the double-byte letters in a text that starts with a whole letter."""
    if encoding not in DOUBLE_BYTE:
        return Marks.of(np.zeros(len(letters), bool))
    may_lead = letters > 0x80
    if encoding in SHIFT_JIS:  # Its other high bytes stand alone.
        may_lead &= (letters < 0xA0) | ((letters >= 0xE0) & (letters <= 0xFC))
    return Marks.of(may_lead).odd_in_runs().after()


def _chunks(source: Source, encoding: str) -> tuple[Iterator[bytes], str]:
    name = codecs.lookup(encoding).name.removesuffix("-sig")
    if KEEPS_ASCII.fullmatch(name) or name in DOUBLE_BYTE:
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
