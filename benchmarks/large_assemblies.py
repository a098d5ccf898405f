"""Many orders with three levels of components, people and tools: the first plan, and memory."""

import argparse
import tempfile
from pathlib import Path

from benchmarks.command import watched
from benchmarks.journal import Journal, print_table
from benchmarks.plant_generator import plant_tables, write_plant
from distsched.formats import read_history

KINDS = {
    "One factory": {"factories": 1},
    "Three factories, dated": {"factories": 3, "dated": True},
    "Three factories with transport, dated": {"factories": 3, "dated": True, "transport": True},
}
COLUMNS = {
    "first_seconds": "First plan, s of search",
    "first_cost": "Its cost",
    "cost": "Last cost",
    "cost_bound": "Bound",
    "wall_seconds": "Whole command, s",
    "largest_mb": "Largest process, MB",
    "total_mb": "All processes, MB",
}


def run(kind, given):
    tables = plant_tables(given.orders, levels=3, people=given.people, tools=True, **KINDS[kind])
    options = (
        "--time-limit",
        given.seconds,
        "--engine",
        given.engine,
        "--objective",
        given.objective,
    )
    with tempfile.TemporaryDirectory() as folder:
        plant, plan = Path(folder, "plant"), Path(folder, "plan.parquet")
        write_plant(plant, tables)
        whole = watched(plant, *options, "--out", plan)
        first_seconds, first_cost = read_history(plan)[0]
    return whole | {"first_seconds": first_seconds, "first_cost": first_cost}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--orders", type=int, default=1000)
    parser.add_argument("--people", type=int, default=50)
    parser.add_argument("--objective", default="tardiness")
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--engine", default="ray")
    parser.add_argument("--journal", default="large_assemblies")
    given = parser.parse_args()
    journal, rows = Journal(given.journal), []
    for kind in KINDS:
        record = journal.measure(f"{kind} {vars(given)}", run, kind, given)
        rows.append([kind, *map(record.get, COLUMNS)])
    title = f"{given.orders:,} orders with {given.people} people"
    print_table(title, ["Plant", *COLUMNS.values()], rows)


if __name__ == "__main__":
    main()
