"""Saving measurements as they come, and printing them as tables for the docs."""

import csv
import json
import sys
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

import distsched

HERE = Path(__file__).parent
Record = dict[str, Any]


class Journal:
    """A file in `benchmarks/results`. A run that is started again skips what the file holds."""

    def __init__(self, name: str) -> None:
        self._path = HERE / "results" / f"{name}.jsonl"
        self._path.parent.mkdir(exist_ok=True)
        lines = self._path.read_text().splitlines() if self._path.exists() else []
        self.records: dict[str, Record] = dict(map(json.loads, lines))

    def measure(self, key: str, take: Callable[..., Record], *args: Any, **options: Any) -> Record:
        if key not in self.records:
            self.records[key] = take(*args, **options)
            with self._path.open("a") as file:
                print(json.dumps([key, self.records[key]]), file=file)
            print(key, self.records[key], file=sys.stderr, flush=True)
        return self.records[key]

    def solve(self, name: str, factories: int, **options: Any) -> Record:
        """Run `distsched.solve`, which checks its schedule, on a built-in instance or a file."""
        key = f"{Path(name).name} {factories} {options}"
        return self.measure(key, solved, distsched.read(name, factories=factories), **options)


def solved(instance: distsched.Instance, **options: Any) -> Record:
    result = distsched.solve(instance, proof=False, then="none", **options)
    kept = ["makespan", "lower_bound", "cost", "cost_bound", "status", "iterations"]
    kept += ["search_seconds", "startup_seconds"]
    first_seconds, first_makespan = result.history[0]
    return {name: getattr(result, name) for name in kept} | {
        "first_seconds": round(first_seconds, 3),
        "first_makespan": first_makespan,
        "last_gain_seconds": round(result.history[-1][0], 3),
    }


def published(name: str) -> list[dict[str, str]]:
    return list(csv.DictReader((HERE / "data" / f"{name}.csv").read_text().splitlines()))


def above(value: float, base: float) -> float:
    """In per cent."""
    return 100 * (value / base - 1)


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print(f"\n### {title}\n")
    for row in [header, ["---"] * len(header), *rows]:
        cells = (f"{cell:.2f}" if isinstance(cell, float) else str(cell) for cell in row)
        print(f"| {' | '.join(cells)} |", flush=True)
