"""Ordinary files just past a limit on input."""

import gzip
import io
import zipfile
from collections.abc import Callable

import numpy as np
import pyarrow as pa

from distsched.formats import INSTANCE_WRITERS
from distsched.formats.files.parquet import write_parquet
from distsched.formats.limits import MAX_BYTES, MAX_ROWS, MAX_UNPACKED_BYTES
from distsched.model.input.library import generate

COLUMNS = ("job", "machine", "duration")
HEADER = b"job,machine,duration\n"
JSON_ROW = b'{"job":"A","machine":"M","duration":1}'
ROWS = MAX_ROWS + 100


def workbook_with(rows: bytes, times: int) -> bytes:
    """A small workbook, with this XML put after its rows that many times."""
    small = zipfile.ZipFile(io.BytesIO(INSTANCE_WRITERS[".xlsx"](generate(1, 1))))
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name in small.namelist():
            before, end, after = small.read(name).partition(b"</sheetData>")
            with archive.open(name, "w") as part:
                part.writelines([before, *[rows] * (times if end else 0), end, after])
    return file.getvalue()


TOO_LARGE: dict[str, Callable[[], bytes]] = {
    "A header that promises 2,000,000,000 jobs": lambda: b"2000000000 2000000000\n0 4 1 7\n",
    "Standard layout, too many operations": lambda: b"666667 3\n" + b"0 50 1 50 2 50\n" * 666_667,
    "CSV, too many rows": lambda: HEADER + b"Frame 7,Lathe,35\n" * ROWS,
    "CSV, too many bytes": lambda: HEADER + b"x" * MAX_BYTES,
    "CSV, 1,000,000 factories": lambda: (
        b"factory," + HEADER + b"".join(b"%d,A,M,1\n" % number for number in range(10**6))
    ),
    "gzip that unpacks to 4 GB": lambda: gzip.compress(b"A,M,1\n" * 10**6) * 670,
    "JSON, too many rows": lambda: b"[" + b",".join([JSON_ROW] * ROWS) + b"]",
    "Parquet, too many rows": lambda: write_parquet(
        pa.table(dict.fromkeys(COLUMNS, np.ones(ROWS))), {}
    ),
    "Excel, too many bytes": lambda: workbook_with(b" " * 10**6, MAX_UNPACKED_BYTES // 10**6),
}
