"""Time and memory to read inputs, to refuse those past the limits, and to write schedules.

    python -m benchmarks.reading

Each reading runs in a process of its own. Its time is processor time, without the imports; its
memory is that whole process's peak. Linux only.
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

from benchmarks.oversized import TOO_LARGE
from distsched.formats import INSTANCE_WRITERS, SCHEDULE_WRITERS, read
from distsched.model.arrays.timetable import Timetable
from distsched.model.errors import InputError
from distsched.model.input.library import generate
from distsched.model.plan.schedule import Schedule
from distsched.model.result import Result

ROWS = (20_000, 200_000)
MACHINES = 20


def read_here(path: str) -> None:
    warnings.simplefilter("ignore")
    start = time.process_time()
    try:
        read(path)
        outcome = "read"
    except InputError as error:
        outcome = "refused" if "limit" in str(error) else str(error)
    seconds = time.process_time() - start
    peak = re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())
    print(json.dumps([outcome, seconds, int(peak[1]) * 1024]))


def measure(data: bytes, expected: str) -> tuple[float, int]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "input")
        path.write_bytes(data)
        command = [sys.executable, "-m", __spec__.name, path]
        outcome, seconds, peak = json.loads(subprocess.check_output(command))
    assert outcome == expected, outcome
    return seconds, peak


def shown(seconds: float, peak: int) -> str:
    return f"{seconds:.2f} s, {peak / 1e6:.0f} MB"


def serial_result(rows: int) -> Result:
    """A valid schedule in four factories, with one operation after another."""
    instance = generate(rows // MACHINES, MACHINES).with_factories(4)
    routes, jobs = instance.routes, np.arange(rows // MACHINES)
    start = np.cumsum(routes.duration) - routes.duration
    return Result.of(instance, Schedule.of(instance, Timetable.of(routes, jobs, jobs % 4, start)))


def main() -> None:
    heading = " | ".join(f"{rows:,} rows" for rows in ROWS)
    results = [serial_result(rows) for rows in ROWS]
    print(f"| Reading | {heading} | Ratio |\n|---|---|---|---|")
    for extension, write in INSTANCE_WRITERS.items():
        few, many = (measure(write(result.instance), "read") for result in results)
        print(f"| `{extension}` | {shown(*few)} | {shown(*many)} | {many[0] / few[0]:.1f} |")

    print("\n| Refusing | Time and memory |\n|---|---|")
    for name, content in TOO_LARGE.items():
        print(f"| {name} | {shown(*measure(content(), 'refused'))} |", flush=True)

    print(f"\n| Writing a schedule | {heading} |\n|---|---|---|")
    for extension, write in SCHEDULE_WRITERS.items():
        times = []
        for result in results:
            start = time.process_time()
            write(result)
            times.append(f"{time.process_time() - start:.2f} s")
        print(f"| `{extension}` | {' | '.join(times)} |")


if __name__ == "__main__":
    read_here(sys.argv[1]) if sys.argv[1:] else main()
