"""Large inputs, and the time limit. Benchmark files given as arguments join in, for 15 s each."""

import sys
import tempfile
from pathlib import Path

import distsched
from benchmarks.command import watched
from benchmarks.journal import Journal, Record, print_table
from distsched.formats import INSTANCE_WRITERS, read_history
from distsched.model.input.library import numbered


def run(instance: distsched.Instance, factories: int, seconds: float) -> Record:
    with tempfile.TemporaryDirectory() as folder:
        path, plan = Path(folder, "input.parquet"), Path(folder, "plan.parquet")
        path.write_bytes(INSTANCE_WRITERS[".parquet"](instance))
        whole = watched(path, "--factories", factories, "--time-limit", seconds, "--out", plan)
        first_seconds, first_makespan = read_history(plan)[0]
    return whole | {"first_seconds": first_seconds, "first_makespan": first_makespan}


def main() -> None:
    journal, rows = Journal("large"), []
    cases = [
        ("1,000 × 20", distsched.generate(1000, 20, seed=1), 1, 10),
        ("1,000 × 20", distsched.generate(1000, 20, seed=1), 10, 10),
        ("300 × 300", distsched.generate(300, 300, seed=1), 1, 5),
        ("Five equal jobs on one machine", numbered([([0], [7])] * 5), 2, 2),
        *((Path(file).name, distsched.read(file), 1, 15) for file in sys.argv[1:]),
    ]
    for name, instance, factories, seconds in cases:
        record = journal.measure(f"{name} {factories}", run, instance, factories, seconds)
        columns = "first_seconds first_makespan makespan lower_bound search_seconds largest_mb"
        rows.append([name, factories, seconds, *(record[column] for column in columns.split())])
    header = ["Input", "Factories", "Limit, s", "First schedule, s", "Its Cmax", "Last Cmax"]
    print_table("Large inputs", [*header, "Bound", "Search, s", "Largest process, MB"], rows)


if __name__ == "__main__":
    main()
