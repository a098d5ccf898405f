"""Earliest starts and pins in the search, held to the checker, the bounds and CP-SAT."""

from dataclasses import replace
from random import Random

import pytest

from distsched import Instance, Result, Schedule, check, simulate, solve
from distsched.model.arrays.problem import stated_cost
from distsched.model.input.jobs import Order
from distsched.model.input.pins import Pin, with_pins
from distsched.model.objective import OBJECTIVES
from distsched.model.plan.timeline import timetable_of
from distsched.proof import prove
from distsched.runtime.coordinator.policies import hybrid
from tests.plants import route
from tests.random_plants import random_plant


@pytest.fixture(autouse=True)
def _short_rounds(monkeypatch):
    monkeypatch.setattr(hybrid, "ROUND_WORK", 500_000)


def search(instance, **options):
    return solve(instance, **{"iterations": 12, "workers": 2, "engine": "threads"} | options)


def starts(result):
    return {row[:2]: result.instance.ticks(row.start) for row in result.schedule.rows()}


def some_pins(instance, schedule, chance):
    """On a few rows of a valid plan, so that all can be kept."""
    rows = chance.sample(list(schedule.rows()), 3)
    levels = "factory", "machine", "start"
    pins = []
    for row, level in zip(rows, levels, strict=True):
        shares = instance.plant.machine(row.factory, row.machine).stations and row.end > row.start
        station = (row.station or 1) if shares else None
        pins.append(Pin(*row[:2], level, *row[2:4], station, round(instance.ticks(row.start))))
    return pins


def test_only_the_step_with_an_earliest_start_waits():
    instance = Instance.of([route("A", ("Saw", 60), ("Bench", 30), earliest=[0, 100])])
    result = search(instance)
    assert (starts(result), result.status) == ({("A", 1): 0, ("A", 2): 100}, "optimal")
    assert (
        simulate(instance, result.schedule, runs=2, spread=0, engine="threads").makespan.p95 == 130
    )
    hasty = search(Instance.of([route("A", ("Saw", 60), ("Bench", 30))])).schedule
    assert [each.kind for each in check(instance, hasty)] == ["early start"]


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_pins_are_kept_and_the_cost_is_the_least_that_cpsat_finds_with_them(objective):
    missed = 0
    for seed in range(6):
        free = random_plant(seed, objective, jobs=5)
        poor = Schedule.of(free, prove(free, seconds=0).timetable)
        instance = with_pins(free, pins := some_pins(free, poor, Random(seed)))
        proof, result = (
            prove(instance, timetable_of(instance, poor)),
            search(instance, initial=poor),
        )
        rows = {row[:2]: row for row in result.schedule.rows()}
        assert check(free, result.schedule) == []
        assert all(rows[pin[:2]].factory == pin.factory for pin in pins)
        assert all(rows[pin[:2]].machine == pin.machine for pin in pins[1:])
        assert all((rows[pin[:2]].station or 1) == (pin.station or 1) for pin in pins[1:])
        assert starts(result)[pins[2][:2]] == pins[2].start
        assert proof.proved
        assert Result.of(instance, Schedule.of(instance, proof.timetable))
        assert result.cost_bound <= stated_cost(instance, proof.cost) <= result.cost
        missed += result.cost > stated_cost(instance, proof.cost)
    assert missed <= 1


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_a_pins_delay_counts_before_any_cost(objective):
    routes = [route("A", ("Cut", 10), ("Fit", 10)), route("B", ("Cut", 5), ("Oven", 500))]
    free = Instance.of(routes, orders={"B": Order(due=0, weight=1000)}, objective=objective)
    result = search(with_pins(free, [Pin("A", 2, "start", "1", "Fit", 1, 3)]))
    assert starts(result) == {("A", 1): 0, ("A", 2): 10, ("B", 1): 10, ("B", 2): 15}


@pytest.mark.parametrize("algorithm", ["hybrid", "maco"])
@pytest.mark.parametrize("objective", ["makespan", "flow-time"])
def test_pinned_starts_on_a_station_keep_their_order_though_a_swap_would_delay_less(
    objective, algorithm
):
    free = Instance.of([route("A", ("Saw", 100)), route("B", ("Saw", 1))])
    given = search(with_pins(free, [Pin("B", 1, "start", "1", "Saw", 1, 100)])).schedule
    pins = [Pin("A", 1, "start", "1", "Saw", 1, 0), Pin("B", 1, "start", "1", "Saw", 1, 1)]
    instance = replace(with_pins(free, pins), objective=objective)
    result = search(instance, algorithm=algorithm, initial=given)
    assert (starts(result), result.status) == ({("A", 1): 0, ("B", 1): 100}, "feasible")
