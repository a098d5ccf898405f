"""How long a one-second search takes in all, against an earlier commit.

    python -m benchmarks.start COMMIT

The two take turns, so that a busy machine slows both. A first run has no compiled kernels.
"""

import argparse
import compileall
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from benchmarks.journal import print_table

ROOT = Path(__file__).parents[1]
COMMAND = "-m distsched solve ta51 --factories 2 --time-limit 1"


def unpack(commit: str, folder: Path) -> Path:
    """With its bytecode, as an installed package has."""
    folder.mkdir()
    archive = subprocess.check_output(["git", "archive", commit, "distsched"], cwd=ROOT)
    subprocess.run(["tar", "-x"], input=archive, cwd=folder, check=True)
    compileall.compile_dir(folder, quiet=1)
    return folder


def seconds(source: Path, cache: str) -> float:
    variables = {"PYTHONPATH": str(source), "DISTSCHED_CACHE": str(source / cache)}
    began = time.perf_counter()
    command = [sys.executable, *COMMAND.split()]
    subprocess.run(command, cwd=source, env=os.environ | variables, check=True, capture_output=True)
    return time.perf_counter() - began


def compare(sources: list[Path], caches: list[str]) -> list[object]:
    pairs = [[seconds(source, cache) for source in sources] for cache in caches]
    ratios = [now / before for before, now in pairs]
    medians = [median(times) for times in zip(*pairs, strict=True)]
    return [len(pairs), *medians, median(ratios), f"{min(ratios):.2f} to {max(ratios):.2f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("commit", help="the commit to compare HEAD with")
    parser.add_argument("--first", type=int, default=1, help="pairs of first runs")
    parser.add_argument("--warm", type=int, default=5, help="pairs of later runs")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        sources = [unpack(options.commit, Path(folder, "old")), unpack("HEAD", Path(folder, "new"))]
        rows = [
            ["First", *compare(sources, [f"cache{run}" for run in range(options.first)])],
            ["Warm", *compare(sources, ["cache0"] * options.warm)],
        ]
    print_table(
        COMMAND, ["Run", "Pairs", f"{options.commit}, s", "HEAD, s", "Ratio", "Range"], rows
    )


if __name__ == "__main__":
    main()
