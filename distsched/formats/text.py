"""From bytes to lines of text, in whatever encoding they were saved."""

import codecs
import io
import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from distsched.formats.code_pages import is_mostly_utf8, likely_code_pages
from distsched.formats.limits import MAX_LINE, check_limit
from distsched.formats.problems import quoted, warn
from distsched.formats.source import Source
from distsched.model.errors import InputError

MARKS = {
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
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


def decode(source: Source, encoding: str | None = None) -> Text:
    """Trust a byte-order mark, then the user, then UTF-8. Failing those, guess and say so."""
    if encoding is not None:
        _check_known(encoding)
    marked = _marked(source.data)
    if stated := marked or encoding or _unmarked_utf16(source.data):
        if text := _decoded(source, stated):
            return text
        remedy = "Save it again as UTF-8." if marked else "Give its encoding with --encoding."
        raise InputError(f"{source.name}{_fault(source, stated)} is not {stated} text. {remedy}")
    if text := _decoded(source, "utf-8"):
        return text
    if is_mostly_utf8(source.data):
        raise InputError(
            f"{source.name}{_fault(source, 'utf-8')} is not UTF-8, though other text in the file "
            "is. Type that cell again, or give the encoding with --encoding."
        )
    for guess in likely_code_pages(source.data):
        if text := _decoded(source, guess):
            warn(
                f"{source.name} is not UTF-8, so its code page was guessed: {guess}. "
                "If names look wrong, give the right one with --encoding."
            )
            return text
    raise InputError(f"{source.name} is in no known encoding. Give it with --encoding.")


def evident_encoding(data: bytes) -> str | None:
    return _marked(data) or _unmarked_utf16(data)


def _chunks(source: Source, encoding: str, signs: bytes = b"\n") -> tuple[Iterator[bytes], str]:
    name = codecs.lookup(encoding).name.removesuffix("-sig")
    if KEEPS_ASCII.fullmatch(name) or (KEEPS_LOW_ASCII.fullmatch(name) and max(signs) < ord("@")):
        return source.chunks(len(codecs.BOM_UTF8) * source.data.startswith(codecs.BOM_UTF8)), name
    texts = codecs.iterdecode(source.chunks(), encoding)
    return (text.encode(errors="replace") for text in texts), "utf-8"


def _decoded(source: Source, encoding: str) -> Text | None:
    try:
        filled = sum(not text.isspace() for text in codecs.iterdecode(source.chunks(), encoding))
    except UnicodeError:
        return None
    if not filled:
        raise InputError(f"{source.name} is empty. Check that it was saved.")
    return Text(source, encoding, *_count_lines(source.name, *_chunks(source, encoding)))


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


def _marked(data: bytes) -> str | None:
    return next((name for mark, name in MARKS.items() if data.startswith(mark)), None)


def _unmarked_utf16(data: bytes) -> str | None:
    """Digits and separators have a zero in every other byte."""
    even, odd = data[:4096:2].count(0), data[1:4096:2].count(0)
    if max(even, odd) <= 4 * min(even, odd) + len(data[:4096]) // 16:
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _check_known(encoding: str) -> None:
    try:
        "job".encode(encoding)
    except (LookupError, ValueError):
        raise InputError(
            f"--encoding {quoted(encoding)} is not known. Try utf-8, utf-16, cp1252 or cp1251."
        ) from None


def _fault(source: Source, encoding: str) -> str:
    """The row of the first bytes that do not decode."""
    try:
        source.data.decode(encoding)
    except UnicodeDecodeError as error:
        row = error.object[: error.start].decode(encoding, "replace").count("\n") + 1
        return f", row {row}: byte 0x{error.object[error.start]:02X}"
    except UnicodeError:
        pass
    return ""
