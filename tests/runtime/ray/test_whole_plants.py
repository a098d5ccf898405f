"""Whole plants on the private Ray that all tests of a process share."""

import os

import pytest

import distsched
from benchmarks.plant_generator import generate_plant
from tests.runtime.ray.processes import family, send, titled
from tests.runtime.ray.saboteur import Saboteur


@pytest.mark.parametrize(
    ("objective", "then"), [("makespan", "changeovers"), ("tardiness", "safety")]
)
def test_one_seed_gives_one_schedule_on_both_engines(objective, then):
    instance = generate_plant(40, 3, 0, dated=True, objective=objective).with_then(then)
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
