"""Finding the encoding that a file was saved in."""

import codecs

from distsched.formats.files.code_pages import is_mostly_utf8, likely_code_pages
from distsched.formats.files.source import Source
from distsched.formats.files.text import Text
from distsched.formats.problems import quoted, warn
from distsched.model.errors import InputError

MARKS = {
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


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


def _decoded(source: Source, encoding: str) -> Text | None:
    try:
        return Text.of(source, encoding)
    except UnicodeError:
        return None


def _marked(data: bytes) -> str | None:
    return next((name for mark, name in MARKS.items() if data.startswith(mark)), None)


def _unmarked_utf16(data: bytes) -> str | None:
    """The byte order of UTF-16 with no mark, whose digits have a zero in every other byte."""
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
