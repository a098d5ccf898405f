"""From 5 to 500 factories, at 20 jobs × 20 machines each."""

import tempfile
from pathlib import Path
from statistics import mean

import distsched
from benchmarks.command import watched
from benchmarks.journal import Journal, Record, print_table
from distsched.formats import INSTANCE_WRITERS
from distsched.model.input.settings import Settings
from distsched.runtime.caller.run import Run
from distsched.runtime.engines.engine import Hosting


def rounds(factories: int) -> Record:
    instance = distsched.generate(20 * factories, 20, seed=1).with_factories(factories)
    run = Run(instance, Settings(iterations=20), None)
    result = run.solve(Hosting(), None)
    trading = list(run.traffic)[1:11]
    return {
        "first_seconds": result.history[0][0],
        "messages": round(mean(each.messages for each in trading)),
        "kilobytes": round(mean(each.bytes for each in trading) / 1000),
        "milliseconds": 1000 * mean(each.coordinator_seconds for each in trading),
    }


def largest() -> Record:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "input.txt")
        path.write_bytes(INSTANCE_WRITERS[".txt"](distsched.generate(10_000, 20, seed=1)))
        return watched(path, "--factories", 500, "--time-limit", 60, "--out", f"{folder}/plan.csv")


def main() -> None:
    journal = Journal("scale")
    record = journal.measure("largest", largest)
    columns = [
        "makespan",
        "lower_bound",
        "search_seconds",
        "wall_seconds",
        "total_mb",
        "largest_mb",
    ]
    header = ["Cmax", "Bound", "Search, s", "In all, s", "All processes, MB", "Largest, MB"]
    print_table("10,000 × 20 on 500 factories", header, [[record[name] for name in columns]])
    rows = [[f, *journal.measure(str(f), rounds, f).values()] for f in (5, 20, 100, 500)]
    header = ["Factories", "First schedule, s", "Messages", "kB", "Coordinator, ms"]
    print_table("A trading round with two workers", header, rows)


if __name__ == "__main__":
    main()
