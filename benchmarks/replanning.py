"""After a rush order and a breakdown: `replan`, beside planning anew and pushing the plan later.

With --growth: the processor time of `replan` as plans grow, with a fifth more orders, and with half
of the orders cancelled among many closures. With --edits: the time to mend one edit.
"""

import argparse
import time
from collections import Counter
from datetime import timedelta
from itertools import pairwise, product
from random import Random
from statistics import median

import pyarrow as pa
import pyarrow.compute as pc

import distsched
from benchmarks.journal import Journal, above, print_table
from benchmarks.plant_generator import MACHINES, START, plant_tables
from distsched.model.plan.changes import Changes
from distsched.replanning.replanner import Replanner
from distsched.replanning.situation import Situation

FACTORIES = 3
BREAKDOWN = timedelta(hours=24)
WAYS = {"pushed": "Pushed later", "replan": "`replan`", "anew": "Anew"}


def read(tables, objective):
    others = {name: table for name, table in tables.items() if name != "operations"}
    return distsched.read(tables["operations"], tables=others, objective=objective)


def with_rows(table, rows):
    return pa.Table.from_pylist([*table.to_pylist(), *rows])


def bad_news(tables, plan):
    """When a fifth of the work has begun, the machine with the most work left on one station
    fails for a day, and a copy of the first order is wanted within a day."""
    clock, rows = plan.instance.clock, sorted(plan.schedule.rows(), key=lambda row: row.start)
    begun = len(rows) // 5
    now = clock.moment(rows[begun].start - clock.origin)
    loads = Counter((row.factory, row.machine, row.station) for row in rows[begun:] if row.station)
    factory, machine, _ = max(loads, key=loads.get)
    first, until = tables["orders"].to_pylist()[0], f"{now + BREAKDOWN}"
    steps = [row for row in tables["operations"].to_pylist() if row["job"] == first["job"]]
    news = {
        "operations": [row | {"job": "Rush"} for row in steps],
        "orders": [first | {"job": "Rush", "release": f"{now}", "due": until, "weight": 10}],
        "closures": [{"factory": factory, "machine": machine, "from": f"{now}", "to": until}],
    }
    return tables | {name: with_rows(tables[name], rows) for name, rows in news.items()}, now


def figures(cost, changes):
    places = sum(change.kind in ("factory", "machine", "station") for change in changes.operations)
    return {"cost": cost, "moved_jobs": changes.moved_jobs, "moved_operations": places}


def measure(jobs, seed, objective, seconds, engine):
    options, tables = (
        {"engine": engine, "proof": False, "then": "none"},
        plant_tables(jobs, FACTORIES, seed, dated=True),
    )
    plan = distsched.solve(read(tables, objective), time_limit=5 * seconds, **options)
    tables, now = bad_news(tables, plan)
    today, began = read(tables, objective), time.perf_counter()
    new = distsched.replan(today, plan.schedule, now=now, time_limit=seconds, **options)
    elapsed = time.perf_counter() - began

    situation = Situation.of(today, plan.schedule, now)
    pushed, remainder = Replanner(situation).mend_only(), situation.remainder
    rest = distsched.solve(remainder.instance, time_limit=5 * seconds, **options)
    anew = distsched.Result.of(today, remainder.joined(rest.schedule))
    return {
        "pushed": figures(pushed.cost, pushed.changes),
        "replan": figures(new.cost, new.changes),
        "anew": figures(anew.cost, Changes.between(plan.schedule, anew.schedule, 0, 0)),
        "seconds": round(elapsed, 2),
    }


def only_orders(tables, orders):
    names = pa.array(orders)
    return tables | {
        name: tables[name].filter(pc.is_in(tables[name]["job"], names))
        for name in ("operations", "orders")
    }


def timed_replan(today, plan, now):
    """With a second of search, in this process, so that its processor time is all there is."""
    ticks = [time.process_time()]
    options = {"engine": "threads", "workers": 1, "proof": False, "time_limit": 1}
    result = distsched.replan(
        today, plan, now=now, progress=lambda _: ticks.append(time.process_time()), **options
    )
    ticks.append(time.process_time())
    silence = max(later - earlier for earlier, later in pairwise(ticks))
    return [round(ticks[-1] - ticks[0], 1), round(silence, 1), round(result.cost)]


def measure_growth(jobs, objective):
    tables = plant_tables(jobs + jobs // 5, FACTORIES, dated=True)
    orders = tables["orders"]["job"].to_pylist()
    first = read(only_orders(tables, orders[:jobs]), objective)
    plan = distsched.solve(first, iterations=1, engine="threads", workers=1, proof=False).schedule
    starts = sorted(row.start for row in plan.rows())
    early, halfway = (first.clock.moment(first.ticks(starts[len(starts) // n])) for n in (50, 2))
    stops = [START + timedelta(hours=7 * number) for number in range(jobs // 4)]
    closures = [
        {"machine": MACHINES[n % 10], "from": f"{at}", "to": f"{at + timedelta(minutes=30)}"}
        for n, at in enumerate(stops)
    ]
    halved = only_orders(tables, orders[:jobs:2])
    halved["closures"] = with_rows(halved["closures"], closures)
    return [
        *timed_replan(read(tables, objective), plan, early),
        *timed_replan(read(halved, objective), plan, halfway),
    ]


def print_growth(sizes, objectives):
    journal = Journal("replanning-growth")
    rows = [
        [goal, jobs, *journal.measure(f"{goal} {jobs}", measure_growth, jobs, goal)]
        for goal, jobs in product(objectives, sizes)
    ]
    facts = "CPU, s", "longest without progress, s", "cost"
    header = [f"{case}: {fact}" for case in ("A fifth more", "Half cancelled") for fact in facts]
    print_table("Replanning as plans grow", ["Objective", "Orders", *header], rows)


def print_edits(jobs):
    """A row is pinned to another row's start, in a process that has mended before."""
    instance, chance, seconds = read(plant_tables(jobs, 10, dated=True), "tardiness"), Random(0), []
    plan = distsched.solve(instance, iterations=1, engine="threads", proof=False).schedule
    table = plan.table.append_column("pin", pa.nulls(plan.table.num_rows, pa.string()))
    for _ in range(11):
        rows = table.to_pylist()
        chance.choice(rows).update(start=chance.choice(rows)["start"], pin="start")
        edited = distsched.Schedule(pa.Table.from_pylist(rows, table.schema))
        began = time.perf_counter()
        distsched.replan(instance, edited, mend_only=True)
        seconds.append(time.perf_counter() - began)
    began = time.perf_counter()
    distsched.check(instance, plan)
    row = [jobs, median(seconds[1:]), max(seconds[1:]), time.perf_counter() - began]
    print_table(
        "Mending one edit", ["Orders", "Median, s", "Longest, s", "`check` alone, s"], [row]
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, default=200)
    parser.add_argument("--plants", type=int, default=3)
    parser.add_argument("--seconds", type=float, default=2, help="Solves get five times as long.")
    parser.add_argument("--objectives", nargs="+", default=["makespan", "tardiness"])
    parser.add_argument("--engine", default="ray")
    parser.add_argument("--growth", type=int, nargs="+", metavar="ORDERS")
    parser.add_argument("--edits", type=int, metavar="ORDERS")
    given, journal, rows = parser.parse_args(), Journal("replanning"), []
    if given.edits:
        print_edits(given.edits)
        return
    if given.growth:
        print_growth(given.growth, given.objectives)
        return
    for objective, seed in product(given.objectives, range(given.plants)):
        case = given.jobs, seed, objective, given.seconds, given.engine
        run = journal.measure(" ".join(map(str, case)), measure, *case)
        base = run["anew"]["cost"]
        costs = [
            above(run[way]["cost"], base) if base else run[way]["cost"] for way in list(WAYS)[:2]
        ]
        moved = [
            " / ".join(str(run[way][what]) for way in WAYS)
            for what in ("moved_jobs", "moved_operations")
        ]
        rows.append([objective, seed, round(base), *costs, *moved, run["seconds"]])
    header = ["Objective", "Plant", "Cost anew", "Pushed later, %", "`replan`, %"]
    header += ["Jobs moved", "Operations moved", "`replan` in all, s"]
    print_table(f"Replanning. Moves are for: {' / '.join(WAYS.values())}", header, rows)


if __name__ == "__main__":
    main()
