"""Time and memory to read inputs, to refuse those past the limits, and to write schedules.

    python -m benchmarks.reading

Each reading runs in a process of its own. Its time leaves out the imports; its memory is that
whole process's peak. Linux only. Prints the tables of docs/input.md.
"""

import json
import re
import subprocess
import sys
import tempfile
import time
import warnings
from pathlib import Path

import numpy as np

from benchmarks.oversized import one_factory_too_many, too_large
from distsched.formats import INSTANCE_WRITERS, SCHEDULE_WRITERS, read
from distsched.model.errors import InputError
from distsched.model.library import generate
from distsched.model.result import Result
from distsched.model.schedule import Schedule
from distsched.model.timetable import Timetable

ROWS = (20_000, 200_000)
MACHINES = 20
REFUSALS = 5
"""Of each file. The slowest counts."""


def read_here(path: str) -> None:
    warnings.simplefilter("ignore")
    start = time.perf_counter()
    try:
        read(path)
        outcome = "read"
    except InputError as error:
        outcome = "refused" if "limit" in str(error) else str(error)
    seconds = time.perf_counter() - start
    peak = re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())
    print(json.dumps([outcome, seconds, int(peak[1]) * 1024]))


def measure(data: bytes, expected: str, runs: int = 1) -> str:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "input")
        path.write_bytes(data)
        command = [sys.executable, "-m", __spec__.name, path]
        outputs = [json.loads(subprocess.check_output(command)) for _ in range(runs)]
    outcomes, seconds, peaks = zip(*outputs, strict=True)
    assert set(outcomes) == {expected}, outcomes
    return f"{max(seconds):.2f} s, {max(peaks) / 1e6:.0f} MB"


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

    for title, files in (("Refusing", too_large), ("Factory 10,001", one_factory_too_many)):
        print(f"\n| {title} | Time and memory |\n|---|---|")
        for name, data in files():
            print(f"| {name} | {measure(data, 'refused', REFUSALS)} |", flush=True)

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
