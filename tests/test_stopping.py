"""An event stops each kind of long work, from any thread."""

import time
from concurrent.futures import CancelledError
from threading import Event

import pytest

from distsched import check, read, replan, simulate, solve
from distsched.model.stopping import is_stopped, stopped_by
from distsched.runtime.engines.batch import side_by_side
from distsched.runtime.engines.engine import Hosting

TA21 = read("ta21")
ENDLESS = {"engine": "threads", "time_limit": 600}


@pytest.fixture(scope="module")
def plan():
    return solve(TA21, engine="threads", iterations=1).schedule


def stopped_at_first_news():
    stop = Event()
    return {"stop": stop, "progress": lambda _: stop.set()}


def test_a_stopped_search_gives_a_valid_plan():
    result = solve(TA21, **ENDLESS, **stopped_at_first_news())
    assert (result.stop_reason, check(TA21, result.schedule)) == ("interrupted", [])


def test_a_replanning_that_is_stopped_from_the_outset_gives_the_mended_plan(plan):
    (stop := Event()).set()
    result = replan(TA21, plan, stop=stop, **ENDLESS)
    assert (result.stop_reason, result.schedule) == ("interrupted", plan)


def test_a_replanning_that_is_stopped_in_its_search_gives_a_valid_plan(plan):
    result = replan(TA21, plan, **ENDLESS, **stopped_at_first_news())
    assert (result.stop_reason, check(TA21, result.schedule)) == ("interrupted", [])


def test_a_stopped_simulation_gives_the_runs_so_far(plan):
    stop = Event()
    options = {"stop": stop, "progress": lambda runs: runs and stop.set(), "engine": "threads"}
    simulation = simulate(TA21, plan, runs=10**7, spread=10, **options)
    assert simulation.stop_reason == "interrupted"
    assert 0 < simulation.runs < 10**7


def test_work_that_is_stopped_before_it_has_an_answer_is_cancelled(plan):
    (stop := Event()).set()
    with pytest.raises(CancelledError):
        simulate(TA21, plan, spread=10, stop=stop, engine="threads")


def test_a_stop_reaches_the_threads_of_a_batch():
    stop, told = Event(), Event()

    def work(_):
        stop.set()
        while not is_stopped():
            time.sleep(0.01)
        told.set()

    with stopped_by(stop), pytest.raises(CancelledError):
        list(side_by_side(work, [0], Hosting(engine="threads")))
    assert told.wait(60)
