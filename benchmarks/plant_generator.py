"""Believable plants of any size, as the tables that a planner would give.

python -m benchmarks.plant_generator FOLDER --jobs 200 --factories 3 --dated
python -m benchmarks.plant_generator FOLDER --jobs 100 --levels 3 --people 24 --tools
"""

import argparse
from datetime import datetime, timedelta
from itertools import permutations, zip_longest
from pathlib import Path
from random import Random
from typing import NamedTuple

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
SKILLS = {
    **dict.fromkeys(("Saw", "Lathe", "Mill", "Drill"), "machining"),
    **{"Press": "pressing", "Weld": "welding", "Grind": "welding"},
    **{"Paint": "painting", "Test": "testing"},
}
"""What each machine needs of its operator. The oven runs by itself."""
ROTA = (("06:00", "14:00"), ("14:00", "22:00"), ("08:00", "16:30"))
MANNED_MINUTES = 470
"""Roughly how long a job without components needs an operator."""

COLUMNS = {
    "operations": ("job", "factory", "step", "machine", "duration", "wait", "shipping", "needs"),
    "orders": ("job", "family", "release", "due", "weight", "parent", "parent step"),
    "machines": ("factory", "machine", "count", "needs"),
    "changeovers": ("machine", "from", "to", "duration"),
    "shifts": ("factory", "machine", "days", "from", "to", "resource"),
    "closures": ("factory", "machine", "from", "to"),
    "factories": ("factory", "time zone"),
    "settings": ("setting", "value"),
    "resources": ("resource", "factory", "count", "skills"),
    "transport": ("from", "to", "duration"),
}
"""A table lacks the last columns if all its rows do."""


class Extras(NamedTuple):
    """What a plant has besides jobs and machines."""

    levels: int = 0
    """The most levels of components under an order."""
    people: int = 0
    """In all factories together. They have skills, and in a dated plant, shifts."""
    tools: bool = False
    """A mould for each family on the presses, and two fixtures for mills and drills."""
    transport: bool = False


def generate_plant(jobs, factories, seed=0, *, dated=False, objective="makespan", **extras):
    tables = plant_tables(jobs, factories, seed, dated=dated, **extras)
    return distsched.read(tables.pop("operations"), tables=tables, objective=objective)


def write_plant(folder, tables):
    Path(folder).mkdir(parents=True, exist_ok=True)
    for name, table in tables.items():
        pyarrow.csv.write_csv(table, Path(folder, f"{name}.csv"))


def plant_tables(jobs, factories, seed=0, *, dated=False, **extras):
    """A plant's tables, with times in minutes, and any `Extras`.

    A seed gives the same work, dated or not.
    """
    chance, more = Random(seed), Extras(**extras)
    names = [f"Plant {number + 1}" for number in range(factories)]
    speeds = {name: {m: chance.uniform(0.8, 1.3) for m in MACHINES} for name in names}
    orders = [f"Order {number + 1}" for number in range(jobs)]
    operations = {job: list(_operations(chance, job, speeds)) for job in orders}
    pace = max(MINUTES_PER_JOB, MANNED_MINUTES * factories // more.people if more.people else 0)
    span = 600 + pace * jobs * (2 + more.levels) // 2 // factories
    rows = {
        "operations": [row for own in operations.values() for row in own],
        "orders": [_order(chance, job, span, dated, more.levels) for job in orders],
        "machines": [(name, m, _count(chance, m)) for name in names for m in MACHINES],
        "changeovers": [
            (machine, *pair, 5 * chance.randint(2, 14))
            for machine in WITH_CHANGEOVERS
            for pair in permutations(FAMILIES, 2)
        ],
        "settings": [("same step", "choice"), ("unit", "minutes")],
    }
    for order in rows["orders"][:]:
        own = Random(f"{seed} {order[0]}")
        _add_components(own, rows, order, operations[order[0]], speeds, more.levels)
    families = {family for _, family, *_ in rows["orders"]}
    rows["changeovers"] = [row for row in rows["changeovers"] if families.issuperset(row[1:3])]
    if dated:
        rows["settings"].append(("start", f"{START}"))
        rows["factories"] = [(name, ZONES[index % 3]) for index, name in enumerate(names)]
        rows["shifts"] = [row for name in names for row in _shifts(chance, name)]
        rows["closures"] = [_closure(chance, name, span) for name in names]
    if more.people:
        _add_people(Random(f"{seed} people"), rows, names, more.people)
    if more.tools:
        _add_tools(rows)
    if more.transport:
        rows["transport"] = [(*way, 60 * chance.randint(2, 8)) for way in permutations(names, 2)]
    return {
        name: pa.table(dict(zip(COLUMNS[name], zip_longest(*own), strict=False)))
        for name, own in rows.items()
        if own
    }


def _operations(chance, job, speeds, parent_in=None):
    """A job's rows. Work flows roughly from saw to test. A second choice is a slower neighbour.

    A component has fewer steps, and can be made in the factories that its parent can.
    """
    places = chance.sample(range(len(MACHINES)), chance.randint(*(2, 4) if parent_in else (4, 8)))
    steps = []
    for place in sorted(places, key=lambda place: place + chance.gauss(0, 3)):
        minutes = chance.randint(15, 150)
        modes = [(MACHINES[place], minutes)]
        if place < 7 and chance.random() < 0.3:
            modes.append((MACHINES[(place + 1) % 7], minutes * chance.uniform(1, 1.6)))
        steps.append((modes, chance.choice([30, 60, 120]) if chance.random() < 0.12 else None))
    share = min(0.8, REACH / len(speeds))
    able = [name for name in speeds if chance.random() < share] or [chance.choice(list(speeds))]
    for factory in parent_in or able:
        shipping = None if parent_in else 60 * chance.randint(0, 4)
        for step, (modes, wait) in enumerate(steps, 1):
            for machine, minutes in modes:
                duration = round(minutes * speeds[factory][machine])
                yield job, factory, 10 * step, machine, duration, wait, shipping


def _add_components(chance, rows, order, operations, speeds, levels):
    """Up to three components, and theirs in turn. A third of them are needed only by step 20."""
    job, _, release, _, _, *parent = order
    factories = list(dict.fromkeys(factory for _, factory, *_ in operations))
    for number in range(chance.choice([0, 0, 1, 2] if parent else [0, 1, 2, 3]) if levels else 0):
        name, step = f"{job}.{number + 1}", chance.choice([None, None, 20])
        rows["orders"].append(
            own := (name, chance.choice(FAMILIES), release, None, None, job, step)
        )
        rows["operations"] += (steps := list(_operations(chance, name, speeds, factories)))
        _add_components(chance, rows, own, steps, speeds, levels - 1)


def _add_people(chance, rows, factories, count):
    """Every factory has every skill. Each person has one more, and many can also machine."""
    skills, people = list(dict.fromkeys(SKILLS.values())), rows.setdefault("resources", [])
    for place, factory in enumerate(factories):
        numbers = range(place + 1, max(count, len(factories)) + 1, len(factories))
        for turn, number in enumerate(numbers):
            own = [*skills[turn % len(skills) :: len(numbers)], chance.choice(skills)]
            own += ["machining"] * (chance.random() < 0.4)
            people.append((f"Operator {number}", factory, 1, ", ".join(dict.fromkeys(own))))
            if "shifts" in rows:
                rows["shifts"].append((None, None, "Mon-Fri", *ROTA[turn % 3], people[-1][0]))
    rows["machines"] = [(*row, SKILLS.get(row[1])) for row in rows["machines"]]


def _add_tools(rows):
    moulds = {job: family.replace("Family", "Mould") for job, family, *_ in rows["orders"]}
    rows["operations"] = [
        (*row, {"Press": moulds[row[0]], "Mill": "Fixture", "Drill": "Fixture"}.get(row[3]))
        for row in rows["operations"]
    ]
    tools = sorted({row[-1] for row in rows["operations"]} - {None})
    rows.setdefault("resources", []).extend((t, None, 2 if t == "Fixture" else 1) for t in tools)


def _order(chance, job, span, dated, levels):
    def moment(minutes):
        """The time after so much work. A dated plant works for about half of the clock's time."""
        return f"{START + timedelta(minutes=2 * minutes)}" if dated else minutes

    release = chance.randint(0, span // 3) if chance.random() < 0.4 else 0
    due = release + 500 + 250 * levels + chance.randint(0, span * 2 // 3)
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
    parser.add_argument("--levels", type=int, default=0, help="of components")
    parser.add_argument("--people", type=int, default=0)
    parser.add_argument("--tools", action="store_true")
    parser.add_argument("--transport", action="store_true")
    given = vars(parser.parse_args())
    write_plant(given.pop("folder"), plant_tables(**given))


if __name__ == "__main__":
    main()
