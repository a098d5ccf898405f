"""The bytes of a file or of standard input, unzipped, and what kind of file they are."""

import io
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Literal, NamedTuple

import numpy as np
from zlib_ng.gzip_ng import GzipFile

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
        """Judged by content, since standard input has no extension and files have wrong ones."""
        if self.data.startswith(b"PK\x03\x04"):
            return "excel"
        return "parquet" if self.data.startswith(b"PAR1\x15") else "text"

    def chunks(self, first: int = 0) -> Iterator[bytes]:
        return (self.data[start : start + CHUNK] for start in range(first, len(self.data), CHUNK))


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
    # Once glibc has freed a block this large, it reuses the memory of a scan's arrays. Otherwise
    # it asks the system anew for each chunk, which takes a fifth of the scan's time.
    np.empty(2**24, np.uint8)
    return Source(name, data)


def _unzipped(name: str, file: IO[bytes]) -> bytes:
    data = _bounded(name, file)
    if not data.startswith(b"\x1f\x8b"):
        return data
    with unreadable(name, "gzip"), GzipFile(fileobj=io.BytesIO(data)) as archive:
        # Measured before it is kept, so that refusing it takes no memory.
        check_limit(name, archive.seek(MAX_BYTES + 1), MAX_BYTES, "bytes when unpacked")
        archive.rewind()
        return _bounded(name, archive)


def _bounded(name: str, file: IO[bytes] | GzipFile) -> bytes:
    data = io.BytesIO()
    while chunk := file.read(CHUNK):
        data.write(chunk)
        check_limit(name, data.tell(), MAX_BYTES, "bytes")
    return data.getvalue()
