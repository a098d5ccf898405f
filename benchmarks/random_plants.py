"""Seeded plants that have every feature, and are small enough for CP-SAT to prove."""

from dataclasses import replace
from datetime import date, datetime, timedelta
from fractions import Fraction
from random import Random
from zoneinfo import ZoneInfo

from distsched.model.clock import DAY, Clock
from distsched.model.input.instance import Instance
from distsched.model.input.jobs import Order, Route
from distsched.model.input.plant import Plant
from distsched.model.input.rules import UNLIMITED, Changeover, Closure, Machine, Shift, StationState

FACTORIES = ("Lyon", "Ohio", "Porto")
MACHINES = ("Saw", "Lathe", "Drill", "Oven")
FAMILIES = ("black", "white", "red")
ZONES = ZoneInfo("Europe/Paris"), ZoneInfo("America/New_York")
CLOCK_CHANGES = date(2027, 3, 14), date(2027, 3, 28), date(2027, 10, 31), date(2027, 11, 7)
"""The days on which the clocks change in one of `ZONES`."""
HOUR = 3_600


def random_plant(
    seed, objective="makespan", *, dated=None, jobs=6, steps=4, states=False, held_up=False
):
    """A plant of up to so many jobs and steps. Odd seeds are dated, unless `dated` says.

    One seed gives the same plant under every objective. With `states`, begun work holds some
    stations. With `held_up`, some steps have an earliest start, and some single stations close.
    """
    chance = Random(seed)
    dated = bool(seed % 2) if dated is None else dated
    tick = 30 * 60 if dated else 1
    factories = FACTORIES[: chance.choice([1, 2, 2, 3])]
    names = [f"J{job + 1}" for job in range(chance.randint(max(jobs - 2, 1), jobs))]
    routes = [
        _route(chance, job, factory, steps, tick)
        for job in names
        for factory in _places(chance, factories)
    ]
    clock = _clock(chance) if dated else None
    orders = {job: _order(chance, tick, 90 if dated else 30) for job in names}
    machines = _machines(chance, factories)
    plant = Plant(
        machines,
        _changeovers(chance, factories, tick),
        _seasons(seed, _shifts(chance, factories, clock), clock) if clock else (),
        _closures(chance, factories, clock) if clock else (),
        _states(chance, factories, Plant(machines), tick) if states else {},
    )
    if held_up:
        own = Random(f"held up {seed}")
        routes = [_with_earliest(own, route, tick) for route in routes]
        plant = _with_stations_down(own, plant, clock) if clock else plant
    instance = Instance.of(
        routes,
        scale=HOUR if dated else chance.choice([1, 1, 10]),
        orders=orders,
        plant=plant,
        clock=clock,
        unit="hours" if dated else None,
        objective=objective,
    )
    anywhere = any(route.factory is None for route in routes)
    return instance.with_factories(factories) if anywhere else instance


def _sometimes(chance, share, values, otherwise=None):
    return chance.choice(values) if chance.random() < share else otherwise


def _scope(chance, factories, share=0.35):
    """A machine and a factory, of which either may be blank."""
    return _sometimes(chance, share, MACHINES), _sometimes(chance, share, factories)


def _places(chance, factories):
    """Where a job has a route of its own, and None for one that holds everywhere else."""
    places = [None, *factories]
    return [None] if chance.random() < 0.5 else chance.sample(places, chance.randint(1, 2))


def _route(chance, job, factory, steps, tick):
    family, modes = chance.choice([*FAMILIES, job]), []
    for step in range(1, chance.randint(min(2, steps), steps) + 1):
        for machine in chance.sample(MACHINES, chance.choice([1, 1, 1, 2, 2, 3])):
            duration = _sometimes(chance, 0.93, range(1, 13), 0) * tick
            wait = _sometimes(chance, 0.2, range(1, 9), 0) * tick
            modes.append((10 * step, machine, duration, wait, _sometimes(chance, 0.2, FAMILIES)))
    numbers, machines, durations, waits, families = zip(*modes, strict=True)
    release, shipping = (_sometimes(chance, 0.3, range(1, 11), 0) * tick for _ in range(2))
    families = [each or family for each in families]
    return Route(job, numbers, machines, durations, factory, release, shipping, waits, families)


def _with_earliest(chance, route, tick):
    earliest = {step: _sometimes(chance, 0.2, range(1, 40), 0) * tick for step in route.steps}
    return route._replace(earliest=[earliest[step] for step in route.steps])


def _order(chance, tick, latest):
    due = _sometimes(chance, 0.85, range(-2, latest))
    weight = chance.choice([1, 1, 2, 5, Fraction(1, 2), Fraction(13, 10)])
    return Order(None if due is None else due * tick, weight)


def _machines(chance, factories):
    return [
        Machine(
            machine,
            factory,
            _sometimes(chance, 0.6, [1, 2, 2, 3, UNLIMITED]),
            _sometimes(chance, 0.5, [*FAMILIES, "primer"]),
        )
        for machine in MACHINES
        for factory in (None, chance.choice(factories))
        if chance.random() < 0.35
    ]


def _changeovers(chance, factories, tick):
    """Changeovers that are drawn one by one, so they break the triangle inequality."""
    return [
        Changeover(
            *(_sometimes(chance, 0.7, FAMILIES) for _ in range(2)),
            chance.choice([0, 1, 1, 2, 3, 5, 9, 14]) * tick,
            *_scope(chance, factories, 0.25),
        )
        for _ in range(chance.choice([0, 3, 6, 10]))
    ]


def _states(chance, factories, plant, tick):
    return {
        (factory, machine, station + 1): StationState(
            chance.randint(0, 10) * tick, _sometimes(chance, 0.8, FAMILIES)
        )
        for factory in factories
        for machine in MACHINES
        for station in range(plant.machine(factory, machine).stations)
        if chance.random() < 0.4
    }


def _clock(chance):
    """A clock that starts a day or two before the clocks change somewhere."""
    change = datetime.combine(chance.choice(CLOCK_CHANGES), datetime.min.time())
    start = change - timedelta(hours=chance.randint(0, 60))
    if chance.random() < 0.2:
        return Clock(start)
    return Clock(start, ZONES[0], {"Ohio": ZONES[1]})


def _shifts(chance, factories, clock):
    def shift(days, *scope):
        begin = chance.choice([0, 2, 2.5, 6, 6, 8, 14, 22])
        end = begin + chance.choice([4, 4.5, 8, 8, 12, 16, 24])
        return Shift(days, int(begin * HOUR), int(end * HOUR), *scope)

    def week():
        return frozenset(chance.choice([range(5), range(6), range(7), range(7), (0, 2, 5, 6)]))

    if chance.random() < 0.1:
        return []
    overtime = (clock.start.date() + timedelta(chance.randint(-1, 3)) for _ in range(2))
    return [
        *(shift(week()) for _ in range(chance.randint(1, 2))),
        *(shift(week(), *_scope(chance, factories, 0.6)) for _ in range(chance.randint(0, 3))),
        *(shift(day, *_scope(chance, factories)) for day in overtime if chance.random() < 0.5),
    ]


def _seasons(seed, shifts, clock):
    """In a third of the plants, some weekly shifts begin or end during the plan.

    They have their own stream of chances, so a seed's other features do not depend on them. The
    first shift, which is general, stays, so that every machine finds working time in the end.
    """
    chance = Random(f"seasons {seed}")

    def seasonal(shift):
        first = clock.start.date() + timedelta(chance.randint(-1, 3))
        last = first + timedelta(chance.randint(0, 4))
        ends = chance.choice([{"first": first}, {"last": last}, {"first": first, "last": last}])
        return shift if isinstance(shift.days, date) else shift._replace(**ends)

    return [*shifts[:1], *map(seasonal, shifts[1:])] if chance.random() < 1 / 3 else shifts


def _closures(chance, factories, clock):
    def closure():
        begin = clock.start + timedelta(minutes=30 * chance.randint(-10, 140))
        length = timedelta(seconds=chance.choice([HOUR // 2, 3 * HOUR, 7 * HOUR, DAY]))
        return Closure(begin, begin + length, *_scope(chance, factories, 0.5))

    return [closure() for _ in range(chance.randint(0, 3))]


def _with_stations_down(chance, plant, clock):
    """Two more machines get several stations, and single stations close, some for days."""
    wide = [Machine(name, None, chance.randint(2, 3)) for name in chance.sample(MACHINES, 2)]
    down = []
    for _ in range(chance.randint(2, 5)):
        begin = clock.start + timedelta(minutes=30 * chance.randint(-10, 40))
        end = begin + timedelta(hours=chance.choice([1, 3, 7, 24, 96]))
        machine = _sometimes(chance, 0.3, MACHINES, chance.choice(wide).machine)
        factory = _sometimes(chance, 0.3, FACTORIES)
        down.append(Closure(begin, end, machine, factory, chance.randint(1, 3)))
    return replace(plant, machines=[*plant.machines, *wide], closures=[*plant.closures, *down])
