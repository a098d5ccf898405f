"""How soon `solve` ends with a proof, and what the prover's turns cost where there is none."""

import argparse
import re

import distsched
from benchmarks.journal import HERE, Journal, print_table
from benchmarks.plant_generator import generate_plant


def cases():
    """Each with its name and time limit."""
    yield "ft06", distsched.read("ft06"), 10
    yield "three-plants.csv", distsched.read(HERE.parent / "tests/inputs/three-plants.csv"), 10
    for number in (*range(1, 11), 17, 22):
        name = f"ta{number:02}"
        yield f"{name} in 2", distsched.read(name, factories=2), 30 if number == 17 else 10
    for jobs in (10, 20, 30):
        for objective in ("makespan", "tardiness"):
            instance = generate_plant(jobs, 2, jobs, objective=objective)
            yield f"{jobs} orders in 2, {objective}", instance, 10


def run(instance, **options):
    result = distsched.solve(instance, then="none", **options)
    return {name: getattr(result, name) for name in ("cost", "proved_by", "search_seconds")}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", default="", metavar="PATTERN", help="the cases whose names match")
    parser.add_argument("--engine", default="ray")
    parser.add_argument("--journal", default="proofs")
    given = parser.parse_args()
    journal, rows = Journal(given.journal), []
    for name, instance, seconds in cases():
        if re.search(given.only, name):
            key, options = (
                f"{name}, {given.engine}",
                {"time_limit": seconds, "engine": given.engine},
            )
            cost, prover, took = journal.measure(key, run, instance, **options).values()
            alone = ""
            if not prover:
                alone = journal.measure(f"{key}, alone", run, instance, proof=False, **options)[
                    "cost"
                ]
            rows.append([name, seconds, cost, prover or "", took, alone])
    header = [
        "Case",
        "Limit, s",
        "Cost",
        "Proved by",
        "Search, s",
        "If unproved, with `--no-proof`",
    ]
    print_table("Proofs", header, rows)


if __name__ == "__main__":
    main()
