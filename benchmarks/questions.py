"""How long `promise` and `advise` take in a plan of 200 orders, once the engine is warm."""

import argparse
import time
from itertools import product
from statistics import median

import distsched
from benchmarks.journal import Journal, print_table
from benchmarks.plant_generator import plant_tables
from benchmarks.replanning import only_orders, read

ENQUIRIES = 5


def timed(function, *arguments, **options):
    began = time.perf_counter()
    return function(*arguments, **options), time.perf_counter() - began


def hours(later, earlier):
    return (later - earlier).total_seconds() / 3_600


def measure(jobs, factories, seed, engine):
    tables = plant_tables(jobs + ENQUIRIES, factories, seed, dated=True)
    orders = tables["orders"]["job"].to_pylist()
    instance = read(only_orders(tables, orders[:jobs]), "tardiness")
    solved = distsched.solve(instance, iterations=25, engine="threads", workers=2, proof=False)
    plan = solved.schedule
    distsched.advise(instance, plan, iterations=1, engine=engine)  # this warms the workers
    seconds, waits = [], []
    for job in orders[jobs:]:
        today = read(only_orders(tables, [*orders[:jobs], job]), "tardiness")
        answer, took = timed(distsched.promise, today, plan, engine=engine)
        seconds.append(took)
        waits += [hours(each.delivery, each.rush_delivery) for each in answer.promises]
    row = [solved.late_jobs, median(seconds), max(seconds), median(waits)]
    for workers in 1, 2:
        advice, took = timed(distsched.advise, instance, plan, engine=engine, workers=workers)
        row += [took, advice.tried]
    least = min((remedy.cost for remedy in advice.remedies), default=advice.cost)
    return {"row": [*row, round(advice.cost), round(least)]}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, default=200)
    parser.add_argument("--factories", type=int, nargs="+", default=[1, 3])
    parser.add_argument("--seeds", type=int, nargs="+", default=[2])
    parser.add_argument("--engines", nargs="+", default=["ray", "threads"])
    given, journal = parser.parse_args(), Journal("questions")
    rows = [
        [*case, *journal.measure(f"{given.jobs} {case}", measure, given.jobs, *case)["row"]]
        for case in product(given.factories, given.seeds, given.engines)
    ]
    header = ["Factories", "Seed", "Engine", "Late orders", "`promise`, median s", "Longest, s"]
    header += ["After the rush date, median h", "`advise` on 1 core, s", "Tried"]
    header += ["On 2 cores, s", "Tried", "Cost", "With the best remedy"]
    print_table(f"Questions about a plan of {given.jobs} orders", header, rows)


if __name__ == "__main__":
    main()
