"""Components, overlap, work that cannot pause, people and tools in a simulation."""

from dataclasses import replace
from datetime import datetime

import numpy as np
import pytest

from benchmarks.random_ties import FEATURES, random_tied_plant
from distsched.model.clock import Clock
from distsched.model.input.instance import Instance
from distsched.model.input.jobs import Order, Route
from distsched.model.input.plant import Plant
from distsched.model.input.rules import Shift
from distsched.model.input.work import Work
from distsched.model.objective import OBJECTIVES
from distsched.runtime.coordinator.policies import hybrid
from tests.report.plans import HOUR, dated, gearbox, judged
from tests.simulation.plans import plan, read, simulate, solve


def deliveries(result, **options):
    """By job and run, in ticks."""
    return simulate(result.instance, result.schedule, seed=1, **options).tally.deliveries()


@pytest.mark.parametrize("seed", range(13))
def test_no_noise_gives_the_times_of_a_plan_from_solve(seed, monkeypatch):
    monkeypatch.setattr(hybrid, "ROUND_WORK", 20_000)
    objective, features = list(OBJECTIVES)[seed // 2 % 4], FEATURES if seed % 3 else None
    result = solve(random_tied_plant(seed, objective, features=features, jobs=9, held_up=seed > 9))
    found = simulate(result.instance, result.schedule, runs=2, spread=0)
    planned = [result.deliveries[job].time for job in result.instance.jobs]
    assert found.tally.deliveries().T.tolist() == [planned] * 2
    assert found.cost.mean == pytest.approx(result.cost)


def test_a_persons_delay_reaches_the_parent_in_another_factory():
    """Anna does Cap and then Shaft, which takes 3 to Lyon, where the last step is certain."""
    result = gearbox()
    spreads = np.array([None, 50.0, None, None, None])
    instance = replace(result.instance, details={**result.instance.details, "spreads": spreads})
    found = simulate(instance, result.schedule, runs=50, seed=1)
    shaft, cap, order = found.tally.deliveries()
    assert cap.std() > 1
    assert (shaft, order) == (pytest.approx(cap + 5), pytest.approx(cap + 5 + 3 + 3))
    assert {(each.machine, each.share) for each in found.critical} == {
        *(("Press", 1), ("Lathe", 1), ("Bench", 1))
    }


def test_a_component_has_no_flow_time():
    result = gearbox()
    instance = result.instance.with_objective("flow-time")
    assert simulate(instance, result.schedule, runs=2, spread=0).cost.mean == 4 + 15


def test_pieces_go_ahead_at_the_pace_that_is_drawn():
    """Of 60 pieces, 10 go ahead to a step that surely takes a minute for each."""
    sawn = Route("A", [1], ["Saw"], [60], works=[Work(0, 1, 1)], spreads=[40])
    both = Route("A", [1, 2], ["Saw", "Mill"], [60, 60], works=[Work(0, 1, 1)] * 2)
    both = both._replace(spreads=[40, 0], aheads=[10, None])
    rows = [("A", 1, "1", "Saw", 0, 60), ("A", 2, "1", "Mill", 10, 70)]
    [drawn], [ends] = (
        deliveries(judged(Instance.of([route], orders={"A": Order(quantity=60)}), own), runs=50)
        for route, own in ((sawn, rows[:1]), (both, rows))
    )
    assert ends == pytest.approx(np.maximum(drawn / 6 + 60, drawn + 10))


def test_work_that_cannot_pause_starts_where_its_planned_time_fits_and_pauses_if_it_runs_over():
    """Seven hours of work arrive at 02:00, in shifts from 00:00 to 08:00."""
    route = Route("A", [1], ["Kiln"], [7 * HOUR], release=2 * HOUR, pauses=[False])
    plant, clock = (
        Plant(shifts=[Shift(frozenset(range(7)), 0, 8 * HOUR)]),
        Clock(datetime(2027, 1, 4)),
    )
    [free], [ends] = (
        deliveries(
            dated(Instance.of([route], HOUR, plant=own, clock=clock), [row]), runs=50, spread=20
        )
        for own, row in (
            (Plant(), ("A", 1, "1", "Kiln", 2, 9)),
            (plant, ("A", 1, "1", "Kiln", 24, 31)),
        )
    )
    drawn = free / HOUR - 2
    assert drawn.min() < 6 < 8 < drawn.max()
    assert ends / HOUR == pytest.approx(24 + drawn + 16 * (drawn > 8))


def test_running_work_that_is_behind_sends_its_first_pieces_late():
    """By 30, the saw has made 5 of 60 pieces. So it makes the tenth at 35, and the last at 85."""
    rows = "job,machine,quantity,piece time,send ahead; A,Saw,60,1,10; A,Mill,60,2,"
    begun = plan(("A", 1, "Saw", 0, 85, "running"), ("A", 2, "Mill", 35, 155))
    assert simulate(read(rows), begun, now=30, spread=0, runs=1).cost.mean == 35 + 120
