"""Time and memory to read inputs, to refuse those past the limits, and to write schedules.

    python -m benchmarks.reading

Each reading runs in a process of its own. Its time leaves out the imports; its memory is that
whole process's peak. Linux only. Prints the tables of docs/input.md.
"""

import gzip
import io
import re
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from distsched.formats import INSTANCE_WRITERS, SCHEDULE_WRITERS, read
from distsched.formats.limits import MAX_BYTES, MAX_ROWS, MAX_UNPACKED_BYTES
from distsched.model.errors import InputError
from distsched.model.library import generate
from distsched.model.result import Result
from distsched.model.schedule import Schedule
from distsched.model.timetable import Timetable

ROWS = (20_000, 200_000)
MACHINES = 20
HEADER = b"job,machine,duration\n"


def read_here(path: str) -> None:
    start = time.perf_counter()
    try:
        read(path)
        outcome = "read"
    except InputError as error:
        outcome = "refused" if "limit" in str(error) else str(error)
    seconds = time.perf_counter() - start
    peak = re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())
    print(f"{outcome}: {seconds:.2f} s, {int(peak[1]) * 1024 / 1e6:.0f} MB")


def measure(data: bytes, expected: str) -> str:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "input")
        path.write_bytes(data)
        output = subprocess.check_output([sys.executable, __file__, path], text=True)
    assert output.startswith(expected), output
    return output.removeprefix(f"{expected}: ").strip()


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


def too_large() -> Iterator[tuple[str, bytes]]:
    rows = MAX_ROWS + 1
    yield "A header that promises 2,000,000,000 jobs", b"2000000000 2000000000\n0 4 1 7\n"
    yield "Standard layout, 2,000,020 operations", b"100001 20\n" + (b"7 50 " * 20 + b"\n") * 100001
    yield "CSV, 2,000,001 rows", HEADER + b"Frame 7,Lathe,35\n" * rows
    yield "CSV, past 150 MB", HEADER + b"x" * MAX_BYTES
    yield "CSV, one line of 140 MB", HEADER + b"," * 140_000_000
    plants = b"".join(b"%d,A,M,1\n" % number for number in range(1_000_000))
    yield "CSV, 1,000,000 factories", b"factory," + HEADER + plants
    yield "gzip that unpacks to 4 GB", gzip.compress(b"A,M,1\n" * 10_000_000) * 67
    row = b'{"job":"A","machine":"M","duration":1}'
    yield "JSON, 2,000,100 rows", b"[" + b",".join([row] * (MAX_ROWS + 100)) + b"]"
    file = io.BytesIO()
    pq.write_table(pa.table(dict.fromkeys(("job", "machine", "duration"), np.ones(rows))), file)
    yield "Parquet, 2,000,001 rows", file.getvalue()
    yield "Excel that unpacks past 500 MB", workbook_with(b" " * 10**6, MAX_UNPACKED_BYTES // 10**6)
    row = b"<row>" + b'<c s="0" t="n"><v>1</v></c>' * 4 + b"</row>"
    yield "Excel, 2,001,000 rows", workbook_with(row * 1000, MAX_ROWS // 1000 + 1)


def serial_result(rows: int) -> Result:
    """A valid schedule in four factories, with one operation after another."""
    instance = generate(rows // MACHINES, MACHINES).with_factories(4)
    routes, jobs = instance.routes, np.arange(rows // MACHINES)
    start = np.cumsum(routes.duration) - routes.duration
    return Result.of(instance, Schedule.of(instance, Timetable.of(routes, jobs, jobs % 4, start)))


def main() -> None:
    heading = " | ".join(f"{rows:,} rows" for rows in ROWS)
    results = [serial_result(rows) for rows in ROWS]
    print(f"| Reading | {heading} |\n|---|---|---|")
    for extension, write in INSTANCE_WRITERS.items():
        figures = (measure(write(result.instance), "read") for result in results)
        print(f"| `{extension}` | {' | '.join(figures)} |")

    print("\n| Refusing | Time and memory |\n|---|---|")
    for name, data in too_large():
        print(f"| {name} | {measure(data, 'refused')} |")

    print(f"\n| Writing a schedule | {heading} |\n|---|---|---|")
    for extension, write in SCHEDULE_WRITERS.items():
        times = []
        for result in results:
            start = time.perf_counter()
            write(result)
            times.append(f"{time.perf_counter() - start:.2f} s")
        print(f"| `{extension}` | {' | '.join(times)} |")


if __name__ == "__main__":
    read_here(sys.argv[1]) if sys.argv[1:] else main()
