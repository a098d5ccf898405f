"""Running `distsched solve` as a user would, and watching the memory of all its processes."""

import json
import subprocess
import sys
import time
from contextlib import suppress

import psutil

from benchmarks.journal import Record


def watched(*arguments: object) -> Record:
    """The `--json` summary, with the wall time and the peaks of resident memory in MB."""
    began, largest, total = time.perf_counter(), 0, 0
    command = [sys.executable, "-m", "distsched", "solve", *map(str, arguments), "--json"]
    command += ["--then", "none"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        root = psutil.Process(process.pid)
        while True:
            with suppress(psutil.Error):
                sizes = [each.memory_info().rss for each in [root, *root.children(recursive=True)]]
                largest, total = max(largest, *sizes), max(total, sum(sizes))
            with suppress(subprocess.TimeoutExpired):
                summary = json.loads(process.communicate(timeout=0.5)[0])
                break
    return {name: value for name, value in summary.items() if "factory" not in name} | {
        "wall_seconds": round(time.perf_counter() - began, 1),
        "largest_mb": largest // 10**6,
        "total_mb": total // 10**6,
    }
