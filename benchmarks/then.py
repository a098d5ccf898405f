"""What `then` gains on plants with time to spare, beside `--then none`.

python -m benchmarks.then [--seconds 5]
"""

import argparse
from datetime import datetime

import pyarrow as pa

import distsched
from benchmarks.journal import print_table
from benchmarks.plant_generator import START, plant_tables

PLANTS = [(80, 2), (100, 2), (120, 3), (150, 3)]
"""Their orders and factories."""
SPARE = 1.75
"""Each order is due so many times as long after the start as the generator has it."""
SPREAD, RUNS = 20, 2_000


def easy_plant(jobs, factories, seed=0, *, dated=False, spare=SPARE):
    tables = plant_tables(jobs, factories, seed, dated=dated)
    orders = tables["orders"].to_pydict()
    orders["due"] = [_later(due, spare) for due in orders["due"]]
    tables["orders"] = pa.table(orders)
    return distsched.read(tables.pop("operations"), tables=tables, objective="tardiness")


def _later(due, spare):
    if isinstance(due, str):
        return f"{START + spare * (datetime.fromisoformat(due) - START):%Y-%m-%d %H:%M}"
    return round(spare * due)


def late_orders(result):
    """How many orders are late in a simulated run, on average: of all, and of those that are on
    time in the plan."""
    options = {"spread": SPREAD, "runs": RUNS, "engine": "threads"}
    simulation = distsched.simulate(result.instance, result.schedule, **options)
    times = {job: delivery.time for job, delivery in result.deliveries.items()}
    kept = (job for job in simulation.on_time if times[job] <= result.instance.order(job).due)
    on_time = simulation.on_time
    return simulation.late_jobs.mean, sum(1 - on_time[job] for job in kept)


def compare(instance, **limit):
    none, changeovers, safety = results = [
        distsched.solve(instance, then=then, engine="threads", proof=False, **limit)
        for then in ("none", "changeovers", "safety")
    ]
    times = [round(each.changeover_time) for each in (none, changeovers)]
    late, broken = zip(*map(late_orders, (none, safety)), strict=True)
    costs = " / ".join(f"{each.cost:g}" for each in results)
    shares = _share(*late), _share(*broken)
    return [costs, *times, _share(*times), *(f"{each:.3f}" for each in late), *shares]


def _share(before, after):
    return f"{after / before:.0%}" if before else ""


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--seconds", type=float, default=5)
    parser.add_argument("--spare", type=float, default=SPARE)
    given, rows = parser.parse_args(), []
    for seed, (jobs, factories) in enumerate(PLANTS):
        for dated in (False, True):
            instance = easy_plant(jobs, factories, seed, dated=dated, spare=given.spare)
            name = f"{jobs} × {factories}{', dated' * dated}"
            rows.append([name, *compare(instance, time_limit=given.seconds)])
    header = ["Orders × factories", "Tardiness of the three"]
    header += ["Changeover minutes, `none`", "`changeovers`", "Share"]
    header += ["Late orders, `none`", "`safety`", "Share", "Share, of those planned on time"]
    print_table(f"{given.seconds:g} s, and a spread of {SPREAD}%", header, rows)


if __name__ == "__main__":
    main()
