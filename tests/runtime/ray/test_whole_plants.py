"""Whole plants on the private Ray that all tests of a process share."""

import os
from datetime import datetime
from pathlib import Path

import pyarrow as pa
import pytest

import distsched
from benchmarks.plant_generator import generate_plant
from tests.runtime.ray.processes import family, send, titled
from tests.runtime.ray.saboteur import Saboteur


@pytest.mark.parametrize(
    ("objective", "then", "jobs", "extras"),
    [
        ("makespan", "changeovers", 40, {}),
        ("tardiness", "safety", 40, {}),
        ("makespan", "none", 9, {"levels": 2, "people": 18, "tools": True}),
        ("tardiness", "safety", 9, {"levels": 2, "people": 18, "transport": True}),
    ],
)
def test_one_seed_gives_one_schedule_on_both_engines(objective, then, jobs, extras):
    instance = generate_plant(jobs, 3, 0, dated=True, objective=objective, **extras).with_then(then)
    on_ray, in_threads = (
        distsched.solve(instance, iterations=5, workers=2, seed=7, engine=engine).schedule
        for engine in ("ray", "threads")
    )
    assert on_ray == in_threads


def test_killed_actors_and_ctrl_c_lose_nothing_under_tardiness():
    costs = []

    class Watcher(Saboteur):
        def __call__(self, progress):
            costs.append(progress.cost)
            super().__call__(progress)

    def kill(role):
        return lambda: send(titled(f"ray::{role}", family(os.getpid())))

    instance = generate_plant(90, 3, 0, dated=True, objective="tardiness")
    result = Watcher(kill("Factory"), kill("Coordinator")).solve(instance, workers=2, actors=1)
    assert (result.recoveries, result.stop_reason) == (2, "interrupted")
    assert costs == sorted(costs, reverse=True)
    assert result.cost == costs[-1]


@pytest.mark.filterwarnings("ignore:The plan has")
def test_a_pin_and_a_closed_station_hold_in_the_actors():
    """Press 2 is down. B is pinned to 10:00, so A's four hours no longer fit before it."""
    folder = Path(__file__).parents[2] / "inputs" / "everyday" / "one-press-down"
    instance = distsched.read(folder, start="2027-05-03 08:00")
    at = {hour: datetime(2027, 5, 3, hour) for hour in range(24)}
    rows = {"job": ["A", "B"], "step": [1, 1], "factory": ["1", "1"], "machine": ["Press"] * 2}
    rows |= {"start": [at[8], at[10]], "end": [at[12], at[16]], "station": [2, 1]}
    plan = distsched.Schedule(pa.table(rows | {"pin": [None, "start"]}))
    result = distsched.replan(instance, plan, engine="ray", workers=2, iterations=2, proof=False)
    assert result.iterations > 0
    assert result.schedule.table.select(["start", "station", "pin"]).to_pydict() == {
        "start": [at[14], at[10]],
        "station": [1, 1],
        "pin": [None, "start"],
    }
