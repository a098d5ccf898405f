"""Believable plants of any size, as the tables that a planner would give.

python -m benchmarks.plant_generator FOLDER --jobs 200 --factories 3 --dated
"""

import argparse
from datetime import datetime, timedelta
from itertools import permutations
from pathlib import Path
from random import Random

import pyarrow as pa
import pyarrow.csv

import distsched

MACHINES = ("Saw", "Lathe", "Mill", "Drill", "Press", "Weld", "Grind", "Paint", "Oven", "Test")
WITH_CHANGEOVERS = ("Lathe", "Press", "Paint")
FAMILIES = tuple(f"Family {letter}" for letter in "ABCDEFG")
ZONES = ("Europe/Berlin", "Europe/Lisbon", "America/Chicago")
WEEKS = (
    [("Mon-Fri", "06:00", "22:00")],
    [("Mon-Fri", "07:00", "12:00"), ("Mon-Fri", "12:30", "19:30")],
    [("Mon-Fri", "06:00", "22:00"), ("Sat", "06:00", "14:00")],
)
START = datetime(2027, 3, 22, 6)
"""A Monday, in the week before Europe's clocks change."""
MINUTES_PER_JOB = 55
"""Roughly what a job adds to its factory's makespan. It sets how tight the due dates are."""
REACH = 5
"""How many factories can make a job, on average, where there are more."""

COLUMNS = {
    "operations": ("job", "factory", "step", "machine", "duration", "wait", "shipping"),
    "orders": ("job", "family", "release", "due", "weight"),
    "machines": ("factory", "machine", "count"),
    "changeovers": ("machine", "from", "to", "duration"),
    "shifts": ("factory", "machine", "days", "from", "to"),
    "closures": ("factory", "machine", "from", "to"),
    "factories": ("factory", "time zone"),
    "settings": ("setting", "value"),
}


def generate_plant(jobs, factories, seed=0, *, dated=False, objective="makespan"):
    tables = plant_tables(jobs, factories, seed, dated=dated)
    return distsched.read(tables.pop("operations"), tables=tables, objective=objective)


def write_plant(folder, tables):
    Path(folder).mkdir(parents=True, exist_ok=True)
    for name, table in tables.items():
        pyarrow.csv.write_csv(table, Path(folder, f"{name}.csv"))


def plant_tables(jobs, factories, seed=0, *, dated=False):
    """A plant's tables, with times in minutes. A seed gives the same work, dated or not."""
    chance = Random(seed)
    names = [f"Plant {number + 1}" for number in range(factories)]
    speeds = {name: {m: chance.uniform(0.8, 1.3) for m in MACHINES} for name in names}
    orders = [f"Order {number + 1}" for number in range(jobs)]
    span = 600 + MINUTES_PER_JOB * jobs // factories
    rows = {
        "operations": [row for job in orders for row in _operations(chance, job, speeds)],
        "orders": [_order(chance, job, span, dated) for job in orders],
        "machines": [(name, m, _count(chance, m)) for name in names for m in MACHINES],
        "changeovers": [
            (machine, *pair, 5 * chance.randint(2, 14))
            for machine in WITH_CHANGEOVERS
            for pair in permutations(FAMILIES, 2)
        ],
        "settings": [("same step", "choice"), ("unit", "minutes")],
    }
    families = {family for _, family, *_ in rows["orders"]}
    rows["changeovers"] = [row for row in rows["changeovers"] if families.issuperset(row[1:3])]
    if dated:
        rows["settings"].append(("start", f"{START}"))
        rows["factories"] = [(name, ZONES[index % 3]) for index, name in enumerate(names)]
        rows["shifts"] = [row for name in names for row in _shifts(chance, name)]
        rows["closures"] = [_closure(chance, name, span) for name in names]
    return {
        name: pa.table(dict(zip(COLUMNS[name], zip(*own, strict=True), strict=True)))
        for name, own in rows.items()
    }


def _operations(chance, job, speeds):
    """A job's rows. Work flows roughly from saw to test. A second choice is a slower neighbour."""
    places = chance.sample(range(len(MACHINES)), chance.randint(4, 8))
    steps = []
    for place in sorted(places, key=lambda place: place + chance.gauss(0, 3)):
        minutes = chance.randint(15, 150)
        modes = [(MACHINES[place], minutes)]
        if place < 7 and chance.random() < 0.3:
            modes.append((MACHINES[(place + 1) % 7], minutes * chance.uniform(1, 1.6)))
        steps.append((modes, chance.choice([30, 60, 120]) if chance.random() < 0.12 else None))
    share = min(0.8, REACH / len(speeds))
    able = [name for name in speeds if chance.random() < share] or [chance.choice(list(speeds))]
    for factory in able:
        shipping = 60 * chance.randint(0, 4)
        for step, (modes, wait) in enumerate(steps, 1):
            for machine, minutes in modes:
                duration = round(minutes * speeds[factory][machine])
                yield job, factory, 10 * step, machine, duration, wait, shipping


def _order(chance, job, span, dated):
    def moment(minutes):
        """The time after so much work. A dated plant works for about half of the clock's time."""
        return f"{START + timedelta(minutes=2 * minutes)}" if dated else minutes

    release = chance.randint(0, span // 3) if chance.random() < 0.4 else 0
    due = release + 500 + chance.randint(0, span * 2 // 3)
    return job, chance.choice(FAMILIES), moment(release), moment(due), chance.choice([1, 1, 2, 4])


def _count(chance, machine):
    return "unlimited" if machine == "Oven" else str(chance.choice([1, 1, 2, 2, 3]))


def _shifts(chance, factory):
    yield from ((factory, None, *shift) for shift in chance.choice(WEEKS))
    yield factory, "Oven", "Mon-Sun", "00:00", "24:00"
    yield factory, chance.choice(MACHINES[:8]), "Mon-Sat", "06:00", "02:00"


def _closure(chance, factory, span):
    begin = START + timedelta(hours=chance.randint(0, span // 30))
    end = begin + timedelta(hours=chance.choice([4, 8, 24]))
    return factory, chance.choice(MACHINES), f"{begin}", f"{end}"


def main():
    parser = argparse.ArgumentParser(description="Write a generated plant as a folder of tables.")
    parser.add_argument("folder")
    parser.add_argument("--jobs", type=int, default=200)
    parser.add_argument("--factories", type=int, default=3)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--dated", action="store_true")
    given = parser.parse_args()
    write_plant(
        given.folder, plant_tables(given.jobs, given.factories, given.seed, dated=given.dated)
    )


if __name__ == "__main__":
    main()
