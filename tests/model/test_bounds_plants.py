"""Bounds for whole plants: never above CP-SAT's optimum, and equal to some that are worked out."""

from datetime import datetime

import pytest

from distsched import Instance
from distsched.model.arrays.problem import Problem, whole_plant
from distsched.model.bounds import lower_bounds, ways
from distsched.model.clock import DAY, Clock
from distsched.model.input.jobs import Order, Route
from distsched.model.input.library import builtin
from distsched.model.input.plant import Plant
from distsched.model.input.rules import UNLIMITED, Machine, Shift, StationState
from distsched.model.objective import OBJECTIVES
from distsched.proof import prove
from tests.plants import route
from tests.random_plants import random_plant

HOUR = 3_600
WEEKDAYS = {
    "clock": Clock(datetime(2027, 1, 8)),  # a Friday
    "plant": Plant(shifts=[Shift(frozenset(range(5)), 8 * HOUR, 16 * HOUR)]),
}


def bounds(instance):
    return lower_bounds(Problem.of(instance), len(instance.factories))


def equal_jobs(count, duration, **more):
    return Instance.of([route(f"J{job}", ("M", duration)) for job in range(count)], **more)


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_no_bound_exceeds_the_optimum(objective, monkeypatch):
    for seed in range(12):
        shape = {"jobs": 4, "steps": 3} if seed % 4 < 2 else {"jobs": 7, "steps": 1}
        instance = random_plant(
            seed, objective, states=seed % 3 == 0, held_up=seed % 5 < 2, **shape
        )
        proof = prove(instance, cp_model_probing_level=0, linearization_level=0)
        assert bounds(instance).cost <= proof.cost
        with monkeypatch.context() as patch:
            patch.setattr(ways, "MAX_OPTIONS", 0)
            assert bounds(instance).cost <= proof.cost


@pytest.mark.parametrize(("name", "factories", "optimal"), [("ta51", 1, 2760), ("ta71", 2, 2732)])
def test_prices_find_a_single_bottleneck(name, factories, optimal):
    instance = builtin(name).with_factories(factories)
    assert lower_bounds(Problem(instance.routes, whole_plant(instance)), factories).cost == optimal


@pytest.mark.parametrize(("stations", "least"), [(2, 30), (4, 20), (9, 10), (UNLIMITED, 10)])
def test_stations_share_the_load_in_whole_steps(stations, least):
    plant = Plant([Machine("M", stations=stations)])
    assert bounds(equal_jobs(5, 10, plant=plant)).makespan == least


def test_a_busy_station_joins_in_later():
    plant = Plant([Machine("M", stations=2)], states={("1", "M", 2): StationState(20, None)})
    assert bounds(equal_jobs(6, 10, plant=plant)).makespan == 40


def test_a_slower_choice_takes_its_share():
    routes = [Route(f"J{job}", [1, 1], ["New", "Old"], [10, 30]) for job in range(8)]
    assert bounds(Instance.of(routes)).makespan == 60


def test_a_job_alone_waits_for_working_time():
    job = route("A", ("M", 6 * HOUR), ("N", 3 * HOUR), waits=[3 * HOUR, HOUR])
    assert bounds(Instance.of([job], **WEEKDAYS)).makespan == 3 * DAY + 12 * HOUR


def test_load_waits_for_working_time():
    assert bounds(equal_jobs(5, 4 * HOUR, **WEEKDAYS)).makespan == 4 * DAY + 12 * HOUR


@pytest.mark.parametrize(
    ("objective", "low", "optimal"),
    [("tardiness", 2 * 100, 2 * 150), ("late-jobs", 2 * 5, 2 * 5), ("flow-time", 2 * 490, 2 * 550)],
)
def test_jobs_that_are_on_time_alone_cost_more_together(objective, low, optimal):
    orders = {f"J{job}": Order(due=50, weight=2) for job in range(10)}
    assert low <= bounds(equal_jobs(10, 10, orders=orders, objective=objective)).cost <= optimal
