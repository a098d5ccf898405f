"""Seeded days in a plant: write the plan, read it, change the input, replan, and simulate.

python -m tests.replanning.chains 0 500         # runs more seeds than the suite does
python -m tests.replanning.chains 0 500 tied    # with assemblies, overlap, people and tools
"""

import math
import sys
import tempfile
import warnings
from dataclasses import replace
from datetime import timedelta
from pathlib import Path
from random import Random

import pyarrow as pa
import pytest

import distsched
from benchmarks.random_plants import MACHINES, random_plant
from benchmarks.random_ties import random_tied_plant
from distsched.model.input.instance import Instance
from distsched.model.input.jobs import TIES, DoneStep
from distsched.model.input.precedence import steps_before
from distsched.model.input.rules import UNLIMITED, Closure, Machine
from distsched.model.objective import OBJECTIVES
from distsched.model.plan.row_modes import mode_of

QUICK = {"iterations": 1, "engine": "threads", "workers": 1, "proof": False}
FORMATS = ".csv", ".xlsx", ".parquet", ".json"
LISTS = "steps", "machines", "durations", "waits", "families", "works", *TIES


def plants(count):
    """A test's plants, as a generator and a seed: so many plain ones, and half as many tied."""
    counts = {random_plant: count, random_tied_plant: count // 2}
    cases = [
        pytest.param(draw, seed, marks=[pytest.mark.thorough] * (seed >= own // 2))
        for draw, own in counts.items()
        for seed in range(own)
    ]
    return pytest.mark.parametrize(("draw", "seed"), cases)


def anywhere(route):
    """A job that any factory can make, which keeps them all in the plan."""
    return route._replace(job="Anywhere", factory=None, needs=(), pauses=[True] * len(route.steps))


def resized_by(route, factor):
    """A route whose steps take so many times as long, and may therefore pause."""
    works = [
        w and w._replace(fixed=factor * w.fixed, per_lot=factor * w.per_lot) for w in route.works
    ]
    durations = [factor * each for each in route.durations]
    return route._replace(durations=durations, works=works, pauses=[True] * len(durations))


class Chain:
    """A plant as it changes. Times are as a schedule's rows state them, unless they say ticks."""

    def __init__(self, seed, folder, draw=random_plant):
        self.chance, self.folder = Random(seed), folder
        self.input = plant = draw(seed, list(OBJECTIVES)[seed // 2 % 4], jobs=8)
        self.routes = [plant.route(index) for index in range(len(plant.routes.job))]
        self.anchor = anywhere(self.routes[0])
        self.tick = 1800 if plant.clock else 1
        self.now, self.may_overlap = 0, False
        self.homes, self.cured = {}, {}
        """For jobs with a done step, the factory. For the steps after it, when its wait is over."""
        self.result = distsched.solve(self.today(), **QUICK)

    def today(self):
        names = "orders", "plant", "clock", "unit", "objective"
        fields = {name: getattr(self.input, name) for name in names}
        today = Instance.of([*self.routes, self.anchor], self.input.scale, **fields)
        return today.with_factories(self.input.factories)

    def ticks(self, time):
        return self.input.ticks(time)

    def stated(self, ticks):
        return self.input.clock.moment(ticks) if self.input.clock else self.input.time(ticks)

    def day(self, extension):
        chance, path = self.chance, Path(self.folder, f"plan{extension}")
        distsched.write(self.result, path)
        rows = list(self.result.schedule.rows())
        last = max(self.ticks(row.end) for row in rows)
        self.now += math.ceil(chance.random() ** 2 * 0.8 * max(last - self.now, 1))
        for change in (self.add_order, self.cancel_order, self.resize_order, self.finish_steps):
            if self.routes and chance.random() < 0.4:
                change(chance.choice(self.routes).job, rows)
        for change in (self.change_stations, self.close, self.move_start):
            if chance.random() < 0.4:
                change(rows)

        today = self.today()
        plan = distsched.read_schedule(path, today)
        assert sorted(row[:6] for row in plan.rows()) == sorted(row[:6] for row in rows)
        begun = [row for row in rows if row.status or self.ticks(row.start) < self.now]
        options = {"now": self.stated(self.now)}
        if chance.random() < 0.3:
            options["freeze"] = today.time(chance.choice([3, 20]) * self.tick)
        if chance.random() < 0.3 and begun and not self.may_overlap:
            begun, options["actuals"] = self.actuals(begun)
        if chance.random() < 0.2:
            plan = self.retyped(plan, {row.job for row in begun} | set(self.homes), rows)
        self.result = distsched.replan(today, plan, **options, **QUICK)
        self.check_plan(today, begun)
        stays = all(today.mode(*row[:4]) for row in begun)
        self.check_simulation(today, is_exact=stays and "freeze" not in options)

    def check_plan(self, today, begun):
        schedule = self.result.schedule
        assert distsched.check(today, schedule) == []
        assert self.result.cost_bound <= self.result.cost
        new = {row[:2]: row for row in schedule.rows()}
        kept = [row for row in begun if row[:2] in new]
        if any("cannot have begun" in note for note in self.result.notes):
            is_away = any(each.closures for each in today.plant.resources)
            assert today.plant.closures or is_away or self.may_overlap or today.components
            kept = [row for row in kept if row.status or new[row[:2]].status]
        assert {row[:5] for row in new.values() if row.status} == {row[:5] for row in kept}
        for row in kept:
            assert (
                None in (row.station, new[row[:2]].station) or row.station == new[row[:2]].station
            )
            assert row.resources == new[row[:2]].resources
        for row in new.values():
            assert row.status or self.ticks(row.start) >= self.now
            assert row.factory == self.homes.get(row.job, row.factory)
            assert row.status or row.start >= self.cured.get(row[:2], row.start) - 1e-9

    def check_simulation(self, today, is_exact):
        """Frozen work may wait for nothing, and a row that has left the plan holds nothing."""
        options = {"runs": 1, "spread": 0, "engine": "threads", "now": self.stated(self.now)}
        simulation = distsched.simulate(today, self.result.schedule, **options)
        planned, played = simulation.risks[:2]
        assert (played == planned).all() if is_exact else (played <= planned).all()
        assert simulation.plan_met == 1

    def add_order(self, job, rows):
        name = f"Rush {len(self.routes)} {self.chance.randrange(10**6)}"
        own = [route for route in self.routes if route.job == job]
        self.routes += [route._replace(job=name, release=self.now, done=()) for route in own]
        order = self.input.order(job)._replace(due=self.now + 5 * self.tick)
        self.input = replace(self.input, orders={**self.input.orders, name: order})

    def cancel_order(self, job, rows):
        self.routes = [route for route in self.routes if route.job != job]

    def resize_order(self, job, rows):
        self.routes = [resized_by(each, 2) if each.job == job else each for each in self.routes]

    def finish_steps(self, job, rows):
        """The input calls a job's first step done, if the plan has it over by now."""
        first, *rest = sorted(row for row in rows if row.job == job) or [None]
        if not (rest and max(first.start + 1e-9, first.end) <= self.moment()):
            return
        today = self.today()
        route, mode = today.route(today.route_index(job, first.factory)), mode_of(today, first)
        if mode.after:
            return
        count = route.steps.count(first.step)
        done = DoneStep(first.step, first.machine, mode.wait, mode.family)
        left = {name: getattr(route, name)[count:] for name in LISTS}
        self.routes = [each for each in self.routes if each.job != job]
        self.routes.append(route._replace(**left, done=[*route.done, done]))
        self.homes[job] = first.factory
        cured = first.end + (mode.wait if today.clock else today.time(mode.wait))
        for step, before in steps_before(route.modes()).items():
            if first.step in before and not mode.ahead:
                self.cured[job, step] = cured

    def moment(self):
        clock = self.input.clock
        return clock.origin + self.now if clock else self.input.time(self.now)

    def change_stations(self, rows):
        """A machine gets another count, though never below a station that has begun work."""
        plant, factory = self.input.plant, self.chance.choice(self.input.factories)
        machine = self.chance.choice(MACHINES)
        own = [row for row in rows if row[2:4] == (factory, machine)]
        used = [row.station or 1 for row in own if row.status or self.ticks(row.start) < self.now]
        count = self.chance.choice([UNLIMITED, *range(max(used, default=1), 5)])
        self.may_overlap |= plant.machine(factory, machine).stations == UNLIMITED
        machines = [*plant.machines, Machine(machine, factory, count)]
        self.input = replace(self.input, plant=replace(plant, machines=machines))

    def close(self, rows):
        if clock := self.input.clock:
            begin = clock.moment(self.now + self.chance.randint(-2, 4) * self.tick)
            end = begin + timedelta(hours=self.chance.choice([1, 5, 30]))
            if (people := list(self.input.plant.resources)) and self.chance.random() < 0.5:
                at = self.chance.randrange(len(people))
                away = (*people[at].closures, Closure(begin, end))
                people[at] = people[at]._replace(closures=away)
                self.input = replace(self.input, plant=replace(self.input.plant, resources=people))
                return
            closures = [
                *self.input.plant.closures,
                Closure(begin, end, self.chance.choice(MACHINES)),
            ]
            self.input = replace(self.input, plant=replace(self.input.plant, closures=closures))

    def move_start(self, rows):
        if not (clock := self.input.clock):
            return
        by = self.chance.choice([self.now, self.now // 2])
        self.anchor, *self.routes = (
            route._replace(release=max(route.release - by, 0))
            for route in (self.anchor, *self.routes)
        )
        orders = {
            job: order if order.due is None else order._replace(due=order.due - by)
            for job, order in self.input.orders.items()
        }
        self.input = replace(
            self.input, orders=orders, clock=replace(clock, start=clock.moment(by))
        )
        self.now -= by

    def actuals(self, begun):
        """Work ran as planned, but some jobs' latest operation has yet to begin."""
        latest = {row.job: row for row in sorted(begun, key=lambda row: row[4:6])}.values()
        latest = [row for row in latest if row.start < row.end]
        late = [row for row in latest if not row.status and self.chance.random() < 0.3]
        real = [row for row in begun if row not in late or row.job in self.homes]

        def text(time):
            return str(self.stated(self.ticks(time)))

        columns = {name: [getattr(row, name) for row in real] for name in begun[0]._fields[:4]}
        columns["start"] = [text(row.start) for row in real]
        columns["end"] = [text(r.end) if self.ticks(r.end) <= self.now else None for r in real]
        columns["station"] = pa.array([row.station for row in real], pa.int64())
        return real, pa.table(columns)

    def retyped(self, plan, held, rows):
        """The plan, with another factory in one row of a job that has not begun."""
        table, factories = plan.table, plan.table["factory"].to_pylist()
        held = held | {row.job for row in rows if self.ticks(row.start) < self.now}
        if free := [at for at, row in enumerate(plan.rows()) if row.job not in held]:
            factories[self.chance.choice(free)] = self.chance.choice(self.input.factories)
        return distsched.Schedule(table.set_column(2, "factory", pa.array(factories)))


def follow(seed, kind=Chain, draw=random_plant):
    """Four days, whose plans go through each of the four formats."""
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore", distsched.DistschedWarning)
        chain = kind(seed, folder, draw)
        for extension in chain.chance.sample(FORMATS, len(FORMATS)):
            chain.day(extension)


def main(kind):
    first, stop, *tied = sys.argv[1:]
    for seed in range(int(first), int(stop)):
        print(seed, flush=True)
        follow(seed, kind, random_tied_plant if tied else random_plant)


if __name__ == "__main__":
    main(Chain)
