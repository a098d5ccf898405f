"""Published instances, from a folder with a `best_known.csv`.

They are flexible shops, also with changeovers, assemblies or workers, and shops with due dates.
The file's columns are `file`, `due_factor` (for weighted tardiness), `best_known` and `cpsat_900s`.
"""

import csv
import math
import re
from dataclasses import replace
from fractions import Fraction
from functools import partial
from pathlib import Path

import distsched
from benchmarks.comparison import Case, command_line, compare
from distsched.model.input.jobs import Order

REFERENCES = {"best_known": "Best known", "cpsat_900s": "CP-SAT, 900 s, published"}


def with_due_dates(instance, factor):
    """A job is due at its work × the factor. The first fifth weigh 4, the last 1, the rest 2."""
    count, orders = len(instance.jobs), {}
    for number, job in enumerate(instance.jobs):
        weight = 4 if number < count // 5 else 1 if number >= count - count // 5 else 2
        orders[job] = Order(math.floor(sum(instance.route(number).durations) * factor), weight)
    return replace(instance, orders=orders, objective="tardiness")


def read(path, factories, due_factor):
    choices = {"same_step": "choice"} if path.suffix == ".csv" else {}
    instance = distsched.read(path, factories=factories, **choices)
    return with_due_dates(instance, Fraction(due_factor)) if due_factor else instance


def cases(folder, counts):
    rows = list(csv.DictReader((folder / "best_known.csv").read_text().splitlines()))
    for factories in counts:
        for row in rows:
            file = Path(row["file"])
            family = re.sub(r"\d.*", "", file.stem.split("_")[-1])
            yield Case(
                f"{file.with_suffix('')} in {factories}",
                f"{file.parent}/{family} in {factories}",
                partial(read, folder / file, factories, row["due_factor"]),
                {
                    title: float(row[column]) if row[column] and factories == 1 else None
                    for column, title in REFERENCES.items()
                },
            )


def main():
    parser = command_line(__doc__, "public_sets")
    parser.add_argument("folder", type=Path)
    parser.add_argument("--factories", type=int, nargs="+", default=[1])
    given = parser.parse_args()
    compare("Public sets", cases(given.folder, given.factories), given)


if __name__ == "__main__":
    main()
