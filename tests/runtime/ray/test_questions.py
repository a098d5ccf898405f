"""The questions on Ray's workers."""

from threading import Event

import pytest

import distsched
from benchmarks.plant_generator import generate_plant

PLANT = generate_plant(12, 2, dated=True, objective="makespan")
FEWER = PLANT.without({"Order 11", "Order 12"})


@pytest.fixture(scope="module")
def plan():
    return distsched.solve(FEWER, iterations=1, engine="threads", proof=False).schedule


@pytest.mark.parametrize(
    ("question", "instance", "key"),
    [(distsched.promise, PLANT, "promises"), (distsched.advise, FEWER, "remedies")],
)
def test_both_engines_give_one_answer(question, instance, key, plan):
    on_ray, in_threads = (
        question(instance, plan, iterations=1, engine=engine).to_dict()
        for engine in ("ray", "threads")
    )
    assert on_ray == in_threads
    assert on_ray[key]


def test_a_stop_ends_the_trials(plan):
    stop = Event()
    options = {"stop": stop, "progress": lambda done, _: done and stop.set(), "workers": 1}
    advice = distsched.advise(FEWER, plan, iterations=1, **options)
    assert (advice.stop_reason, advice.tried) == ("interrupted", 0)
