"""From bytes to lines of text, in whatever encoding they were saved."""

import codecs
import io
import re
from collections.abc import Iterator
from functools import partial
from itertools import chain
from typing import NamedTuple

from distsched.formats.code_pages import is_mostly_utf8, likely_code_pages
from distsched.formats.limits import MAX_LINE, check_limit
from distsched.formats.problems import quoted, warn
from distsched.formats.source import CHUNK, Source
from distsched.model.errors import InputError

MARKS = {
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
KEEPS_ASCII = re.compile(r"utf-8|cp125\d|iso8859-\d+")
"""An ASCII byte is that character in these. In Shift JIS it may be half of a letter."""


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
        return _open(self.source, self.encoding)

    def lines(self) -> Iterator[str]:
        check_limit(self.name, self.longest_line, MAX_LINE, "characters in a line")
        return self.open()

    def chunks(self, size: int) -> tuple[Iterator[bytes], str]:
        """The text as bytes, and their encoding, which is one that keeps ASCII.

        It is cut anywhere, with any line ends and one more at the end.
        """
        file = io.BytesIO(self.source.data)
        encoding = codecs.lookup(self.encoding).name.removesuffix("-sig")
        if KEEPS_ASCII.fullmatch(encoding):
            file.seek(len(codecs.BOM_UTF8) * self.source.data.startswith(codecs.BOM_UTF8))
            return chain(iter(partial(file.read, size), b""), [b"\n"]), encoding
        chunks = iter(partial(io.TextIOWrapper(file, encoding, newline="").read, size), "")
        return chain((chunk.encode(errors="replace") for chunk in chunks), [b"\n"]), "utf-8"


def decode(source: Source, encoding: str | None = None) -> Text:
    """Trust a byte-order mark, then the user, then UTF-8. Failing those, guess and say so."""
    if encoding is not None:
        _check_known(encoding)
    marked = next((name for mark, name in MARKS.items() if source.data.startswith(mark)), None)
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


def _open(source: Source, encoding: str) -> io.TextIOWrapper:
    return io.TextIOWrapper(io.BytesIO(source.data), encoding)


def _decoded(source: Source, encoding: str) -> Text | None:
    stream, lines, last, blank = _open(source, encoding), 0, "", True
    longest = unended = 0
    try:
        while chunk := stream.read(CHUNK):
            if "\0" in chunk:
                raise InputError(
                    f"{source.name} is not text, Excel or Parquet: it holds zero bytes. "
                    "Save it as .csv or .xlsx, or give its encoding with --encoding."
                )
            lines, last = lines + chunk.count("\n"), chunk[-1]
            longest = max(longest, unended + len(chunk.partition("\n")[0]))
            unended = len(chunk.rpartition("\n")[2]) + unended * ("\n" not in chunk)
            blank = blank and chunk.isspace()
    except UnicodeError:
        return None
    if blank:
        raise InputError(f"{source.name} is empty. Check that it was saved.")
    return Text(source, encoding, lines + (last != "\n"), longest)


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
