"""Schedules to draw, made without the solver, and a way to read a picture back."""

from collections import defaultdict
from dataclasses import replace
from datetime import datetime, timedelta
from xml.etree import ElementTree
from zoneinfo import ZoneInfo

import pyarrow as pa

from distsched.model.clock import Clock
from distsched.model.input.instance import Instance
from distsched.model.input.jobs import Order, Parent, Route
from distsched.model.input.plant import Plant
from distsched.model.input.rules import UNLIMITED, Changeover, Machine, Resource, Shift, Transport
from distsched.model.plan.changes import Changes
from distsched.model.plan.schedule import Row, Schedule
from distsched.model.result import Result

HOUR = 3600


def judged(instance, rows):
    columns = dict(zip(Row._fields, zip(*rows, strict=True), strict=False))
    return Result.of(instance, Schedule(pa.table(columns)))


def dispatched(instance):
    """Deal the jobs to the factories in turn; start all first steps, then all second ones, …"""
    placed = []
    for number, job in enumerate(instance.jobs):
        able = [f for f in instance.factories if instance.route_index(job, f) is not None]
        factory = able[number % len(able)]
        placed.append((factory, instance.route(instance.route_index(job, factory))))
    ready = {route.job: route.release for _, route in placed}
    free, rows = defaultdict(int), []
    for k in range(max(len(route.steps) for _, route in placed)):
        for factory, route in sorted(placed, key=lambda entry: ready[entry[1].job]):
            if k < len(route.steps):
                machine, start = route.machines[k], ready[route.job]
                if route.durations[k]:
                    start = max(start, free[factory, machine])
                    free[factory, machine] = start + route.durations[k]
                ready[route.job] = start + route.durations[k]
                times = instance.time(start), instance.time(ready[route.job])
                rows.append((route.job, route.steps[k], factory, machine, *times))
    number = {job: number for number, job in enumerate(instance.jobs)}
    return judged(instance, sorted(rows, key=lambda row: number[row[0]]))


def two_plants(delay=0):
    """Small enough to work out by hand. `delay` holds back Axle's last step for no reason.

    Lyon:  Saw   Frame 2-6, Axle 6-9     Frame is released at 2
           Weld  Frame 6-8, Axle 9-14    Axle ships for 6, until 20
    Porto: Saw   Hub 0-5
    Oslo has no jobs.
    """
    instance = Instance.of(
        [
            Route("Frame", [10, 20], ["Saw", "Weld"], [4, 2], release=2),
            Route("Hub", [10], ["Saw"], [5]),
            Route("Axle", [10, 20], ["Saw", "Weld"], [3, 5], shipping=6),
        ]
    ).with_factories(["Porto", "Lyon", "Oslo"])
    rows = [
        ("Axle", 20, "Lyon", "Weld", 9 + delay, 14 + delay),
        ("Hub", 10, "Porto", "Saw", 0, 5),
        ("Frame", 10, "Lyon", "Saw", 2, 6),
        ("Axle", 10, "Lyon", "Saw", 6, 9),
        ("Frame", 20, "Lyon", "Weld", 6, 8),
    ]
    return judged(instance, rows)


def dated(instance, rows):
    """Starts and ends are hours since the plan's start."""
    origin, kind = instance.clock.origin, pa.timestamp("s", instance.clock.zone and "UTC")
    columns = dict(zip(Row._fields, zip(*rows, strict=True), strict=False))
    for name in "start", "end":
        columns[name] = pa.array([origin + round(h * HOUR) for h in columns[name]], kind)
    return Result.of(instance, Schedule(pa.table(columns)))


def workshop(objective="tardiness", *, begun=False, text=str):
    """A whole plant to work out by hand. It starts on Monday at 08:00, and works 08:00 to 16:00.

    Lyon:  Drill #1  Gate Mon 08-12
           Drill #2  Frame Mon 09-11         Frame is released at 09, and then waits an hour
           Paint     Gate Mon 12-15, a changeover 15-16, Frame Tue 08 - Wed 10
           Oven      Gate Mon 15 - Tue 09, Frame Wed 10-11; it is unlimited
           Frame ships until Wed 16, but was due on Monday. Gate is due on Tuesday.
    Ohio:  Drill #1  Hub Mon 08-10 by its own clock, which is six hours behind

    With `begun`, the first steps in Lyon are done or running. `text` rewrites each description.
    """

    def hours(*counts):
        return [HOUR * count for count in counts]

    way = [10, 20, 30], ["Drill", "Paint", "Oven"]
    words = [text(word) for word in ("Bore", "Coat", "Cure")]
    routes = [
        Route("Gate", *way, hours(4, 3, 2), "Lyon", families=["black"] * 3, descriptions=words),
        Route(
            *("Frame", *way, hours(2, 10, 1), "Lyon", *hours(1, 5), hours(1, 0, 0)),
            families=["white"] * 3,
            descriptions=words,
        ),
        Route("Hub", [10], ["Drill"], hours(2), "Ohio"),
    ]
    zones = {"Ohio": ZoneInfo("America/New_York")}
    instance = Instance.of(
        routes,
        HOUR,
        orders={"Gate": Order(40 * HOUR), "Frame": Order(16 * HOUR, 2, text("Bike frame"), 40)},
        plant=Plant(
            [Machine("Drill", stations=2), Machine("Oven", stations=UNLIMITED)],
            [Changeover("black", "white", HOUR, "Paint")],
            [Shift(frozenset(range(5)), *hours(8, 16))],
        ),
        clock=Clock(datetime(2027, 1, 4, 8), ZoneInfo("Europe/Paris"), zones),
        unit="hours",
        objective=objective,
    )
    done, running = ("done", "running") if begun else (None, None)
    rows = [
        ("Gate", 10, "Lyon", "Drill", 0, 4, 1, 0, running),
        ("Gate", 20, "Lyon", "Paint", 4, 7, 1, 0, None),
        ("Gate", 30, "Lyon", "Oven", 7, 25, None, 0, None),
        ("Frame", 10, "Lyon", "Drill", 1, 3, 2, 0, done),
        ("Frame", 20, "Lyon", "Paint", 24, 50, 1, 1, None),
        ("Frame", 30, "Lyon", "Oven", 50, 51, None, 0, None),
        ("Hub", 10, "Ohio", "Drill", 6, 8, 1, 0, None),
    ]
    return dated(instance, rows)


def replanned():
    """`workshop` as planned anew on Monday at 11:30.

    Before, Frame was painted and cured two hours sooner, Hub was made in Lyon, and there was a Cog.
    """
    result = workshop(begun=True)
    rows = result.schedule.table.to_pylist()
    for row in rows[4:6]:
        row |= {name: row[name] - timedelta(hours=2) for name in ("start", "end")}
    rows[6:] = rows[6] | {"factory": "Lyon"}, rows[6] | {"job": "Cog"}
    old = Schedule(pa.Table.from_pylist(rows))
    return replace(result, changes=Changes.between(old, result.schedule, 7 * HOUR // 2, kept=2))


def gearbox():
    """An order that is late because its component waited for Anna.

    Porto: Press  Cap 0-4 with Anna
           Lathe  Shaft 4-9 with Anna     Shaft takes 3 to Lyon, for step 30 of Gearbox
    Lyon:  Mill   Gearbox 10, 0-2
           Drill  Gearbox 20, 0-1         beside step 10
           Bench  Gearbox 30, 12-15       after both; Gearbox was due at 10
    """
    steps = [10, 20, 30], ["Mill", "Drill", "Bench"], [2, 1, 3]
    routes = [
        Route("Shaft", [10], ["Lathe"], [5], "Porto", needs=[("sets",)]),
        Route("Cap", [10], ["Press"], [4], "Porto", needs=[("Anna",)]),
        Route("Gearbox", *steps, "Lyon", after=[(), (), (10, 20)]),
    ]
    orders = {"Gearbox": Order(10), "Shaft": Order(parents=(Parent("Gearbox", 30),))}
    anna = Resource("Anna", skills=("sets",))
    plant = Plant(resources=[anna], transport=[Transport("Porto", "Lyon", 3)])
    rows = [
        ("Shaft", 10, "Porto", "Lathe", 4, 9),
        ("Cap", 10, "Porto", "Press", 0, 4),
        ("Gearbox", 10, "Lyon", "Mill", 0, 2),
        ("Gearbox", 20, "Lyon", "Drill", 0, 1),
        ("Gearbox", 30, "Lyon", "Bench", 12, 15),
    ]
    return judged(Instance.of(routes, orders=orders, plant=plant, objective="tardiness"), rows)


def clock_change():
    """48 hours of work from Saturday 00:00 in Paris, where Sunday has only 23."""
    clock = Clock(datetime(2027, 3, 27), ZoneInfo("Europe/Paris"))
    instance = Instance.of(
        [Route("A", [1], ["Kiln"], [48 * HOUR])], HOUR, clock=clock, unit="hours"
    )
    return dated(instance, [("A", 1, "1", "Kiln", 0, 48)])


ODD_NAMES = (
    *("007", "7", "NA", "=1+1", 'Cost $5 "A", $6', r"$\frac{$", "<b>Mill</b>", "_hidden"),
    *("</script><!--", "{{ 7 * 7 }}", "R&amp;D", "Шестерня"),
)


def oddly_named(names=ODD_NAMES):
    """A job, a machine and a factory of each name. The first name's job takes longest."""
    routes = (Route(name, [1], [name], [9 + (name == names[0])], name) for name in names)
    return dispatched(Instance.of(routes))


def svg_texts(svg):
    return [text.text for text in ElementTree.fromstring(svg).iterfind(".//{*}text")]
