"""The bytes of a file or of standard input, unzipped, and what kind of file they are."""

import io
import sys
from gzip import GzipFile
from pathlib import Path
from typing import IO, Literal, NamedTuple

from distsched.formats.limits import MAX_BYTES, check_limit
from distsched.formats.problems import unreadable
from distsched.model.errors import InputError

CHUNK = 2**19

FOREIGN = {
    b"\xd0\xcf\x11\xe0": "an old or password-protected Excel workbook",
    b"%PDF-": "a PDF document",
    b"BZh91AY": "a bzip2 archive",
    b"\xfd7zXZ": "an xz archive",
    b"\x28\xb5\x2f\xfd": "a Zstandard archive",
    b"\x1f\x8b": "gzipped twice",
}


class Source(NamedTuple):
    """A file's content. `name` is what messages call it."""

    name: str
    data: bytes

    @property
    def kind(self) -> Literal["excel", "parquet", "text"]:
        """The format, told from the content since files may have a wrong extension or none."""
        if self.data.startswith(b"PK\x03\x04"):
            return "excel"
        return "parquet" if self.data.startswith(b"PAR1\x15") else "text"


def load(path: str) -> Source:
    """Read a path, or standard input for "-"."""
    name = "standard input" if path == "-" else path
    try:
        if path == "-":
            data = _unzipped(name, sys.stdin.buffer)
        else:
            with Path(path).open("rb") as file:
                data = _unzipped(name, file)
    except FileNotFoundError:
        raise InputError(f"{name} does not exist. Check its name and folder.") from None
    except IsADirectoryError:
        raise InputError(f"{name} is a folder. Name a file in it.") from None
    except OSError as error:
        raise InputError(f"{name} cannot be read: {error.strerror or error}.") from None
    for signature, what in FOREIGN.items():
        if data.startswith(signature):
            raise InputError(f"{name} is {what}. Save its table as plain .xlsx or .csv.")
    return Source(name, data)


def _unzipped(name: str, file: IO[bytes]) -> bytes:
    data = _bounded(name, file, "bytes")
    if not data.startswith(b"\x1f\x8b"):
        return data
    with unreadable(name, "gzip"), GzipFile(fileobj=io.BytesIO(data)) as archive:
        return _bounded(name, archive, "bytes when unpacked")


def _bounded(name: str, file: IO[bytes] | GzipFile, things: str) -> bytes:
    data = io.BytesIO()
    while chunk := file.read(CHUNK):
        data.write(chunk)
        check_limit(name, data.tell(), MAX_BYTES, things)
    return data.getvalue()
