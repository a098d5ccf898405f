"""`hybrid` beside another version of distsched, on the paper's problem or on whole plants.

    git worktree add ../release COMMIT
    python -m benchmarks.other_version ../release [--plants]

The two-stage shops are of Demirkol, Mehta and Uzsoy's hard kind.
"""

import argparse
import json
import os
import random
import subprocess
import sys
from itertools import product
from pathlib import Path
from statistics import fmean
from tempfile import TemporaryDirectory

from benchmarks.journal import HERE, Journal, Record, above, print_table
from benchmarks.plant_generator import plant_tables, write_plant
from distsched import Instance
from distsched.model.input.library import numbered

JOBS, MACHINES = 50, 20
TAILLARD = [("ta41", 1), ("ta41", 2), ("ta51", 4), ("ta62", 2), ("ta71", 7), ("ta77", 4)]


def two_stage_shop(jobs: int, machines: int, seed: int) -> Instance:
    """Each job visits one half of the machines in random order, then the other, for 1 to 200."""
    draw, half = random.Random(seed), machines // 2
    stages = range(half), range(half, machines)
    return numbered(
        (
            [machine for stage in stages for machine in draw.sample(stage, len(stage))],
            [draw.randint(1, 200) for _ in range(machines)],
        )
        for _ in range(jobs)
    )


def standard_text(instance: Instance) -> str:
    routes = instance.routes
    rows = [
        " ".join(f"{routes.machine[step]} {routes.duration[step]}" for step in range(first, stop))
        for first, stop in zip(routes.first[:-1], routes.first[1:], strict=True)
    ]
    return "\n".join([f"{JOBS} {MACHINES}", *rows, ""])


def run(source: Path, case: str, factories: int, limits: list[str]) -> Record:
    """Solve with the package in `source`, from a folder where no other can shadow it."""
    with TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "distsched", "solve", case, "--json", "--workers", "2"]
        if case.startswith("plant"):
            _, jobs, kind, objective = case.split()
            tables = plant_tables(int(jobs), factories, dated=kind == "dated")
            write_plant(Path(folder, case), tables)
            command += ["--objective", objective, "--engine", "threads"]
        else:
            command += ["--factories", str(factories)]
        if case.startswith("shop"):
            shop = two_stage_shop(JOBS, MACHINES, int(case.removeprefix("shop")))
            Path(folder, case).write_text(standard_text(shop))
        command += ["--no-proof"] if any(source.glob("distsched/proof*")) else []
        command += ["--then", "none"] if any(source.glob("distsched/**/then.py")) else []
        environment = os.environ | {"PYTHONPATH": str(source)}
        summary = json.loads(subprocess.check_output(command + limits, cwd=folder, env=environment))
    return {"cost": summary.get("cost", summary["makespan"]), "iterations": summary["iterations"]}


def compare(title: str, other: Path, cases: list[tuple[str, int]], seconds: int) -> None:
    journal, rows, limits = Journal("other_version"), [], ["--time-limit", str(seconds)]
    for case, factories in cases:
        costs = [
            journal.measure(f"{source} {case} {factories}", run, source, case, factories, limits)[
                "cost"
            ]
            for source in (HERE.parent.resolve(), other.resolve())
        ]
        rows.append([case, factories, *costs, above(*costs)])
    rows.append(["Mean", "", "", "", fmean(row[-1] for row in rows)])
    print_table(
        title, ["Case", "Factories", f"`hybrid`, {seconds} s", "Other", "Difference, %"], rows
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("other", type=Path, help="a folder that holds the other distsched package")
    parser.add_argument("--shops", type=int, default=3)
    parser.add_argument("--plants", action="store_true", help="generated whole plants instead")
    given = parser.parse_args()
    if not (given.other / "distsched" / "__init__.py").exists():
        parser.error(f"{given.other} holds no distsched package.")
    if given.plants:
        kinds = product((80, 200), ("plain", "dated"), ("makespan", "tardiness"))
        compare("Whole plants", given.other, [("plant {} {} {}".format(*k), 3) for k in kinds], 5)
        return
    compare("Taillard's instances", given.other, TAILLARD, 10)
    shops = [(f"shop{10 + seed}", 1) for seed in range(given.shops)]  # lower seeds were for tuning
    compare("Two-stage shops", given.other, shops, 15)


if __name__ == "__main__":
    main()
