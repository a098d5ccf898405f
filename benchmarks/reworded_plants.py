"""One generated plant, said again with components, tools or people that change no optimum.

So all that a wording costs more than the plain one is the search's loss.
"""

import argparse
from collections import defaultdict
from itertools import product
from statistics import mean

import pyarrow as pa

import distsched
from benchmarks.journal import Journal, above, print_table, solved
from benchmarks.plant_generator import WITH_CHANGEOVERS, plant_tables

FIRST_STEPS = 20
"""The last step number that goes into a job's component."""


def cut_in_two(rows):
    """Each job's first steps are a component of the rest."""
    for row in (row for row in rows["operations"] if row["step"] <= FIRST_STEPS):
        row |= {"job": f"{row['job']} part", "shipping": None}
    rows["orders"] += [
        row | {"job": f"{row['job']} part", "due": None, "weight": None, "parent": row["job"]}
        for row in rows["orders"]
    ]


def stations_as_tools(rows):
    """A machine with no changeovers is unlimited, but needs one of as many tools as it had
    stations."""
    for row in rows["machines"]:
        if row["machine"] not in WITH_CHANGEOVERS and row["count"] != "unlimited":
            tool = f"{row['machine']} station"
            rows["resources"].append(
                {"resource": tool, "factory": row["factory"], "count": row["count"]}
            )
            row |= {"count": "unlimited", "needs": tool}


def ample_operators(rows):
    """Each station needs an operator, and each factory has one for each."""
    counts = defaultdict(int)
    for row in (row for row in rows["machines"] if row["count"] != "unlimited"):
        counts[row["factory"]] += int(row["count"])
        row["needs"] = "Operator"
    rows["resources"] = [
        {"resource": "Operator", "factory": f, "count": n} for f, n in counts.items()
    ]


WORDINGS = {
    "Plain": lambda rows: None,
    "Cut in two": cut_in_two,
    "Stations as tools": stations_as_tools,
    "Ample operators": ample_operators,
}


def reworded(tables, wording, objective):
    rows = defaultdict(list, {name: table.to_pylist() for name, table in tables.items()})
    WORDINGS[wording](rows)
    tables = {name: pa.Table.from_struct_array(pa.array(own)) for name, own in rows.items()}
    return distsched.read(tables.pop("operations"), tables=tables, objective=objective)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--jobs", type=int, nargs="+", default=[50, 200])
    add("--factories", type=int, default=2)
    add("--objectives", nargs="+", default=["makespan", "tardiness"])
    add("--seeds", type=int, default=2, help="how many, from 0")
    add("--seconds", type=float, default=5)
    add("--engine", default="ray")
    add("--journal", default="reworded_plants")
    given = parser.parse_args()
    journal, rows = Journal(given.journal), []
    options = {"time_limit": given.seconds, "engine": given.engine, "workers": 2}
    for jobs, kind, objective in product(given.jobs, ("plain", "dated"), given.objectives):
        tables = plant_tables(jobs, given.factories, jobs, dated=kind == "dated")
        case, costs = f"{jobs}-{kind} {objective}", []
        for wording in WORDINGS:
            instance = reworded(tables, wording, objective)
            key = f"{case} in {given.factories}, {wording}, {options}, seed"
            runs = (
                journal.measure(f"{key} {seed}", solved, instance, seed=seed, **options)
                for seed in range(given.seeds)
            )
            costs.append(mean(run["cost"] for run in runs))
        plain, *others = costs
        gaps = (
            f"{cost:,.1f}" + (f" ({above(cost, plain):+.1f}%)" if plain else "") for cost in others
        )
        rows.append([case, f"{plain:,.1f}", *gaps])
    print_table(f"One plant in other words, {given.seconds:g} s", ["Case", *WORDINGS], rows)


if __name__ == "__main__":
    main()
