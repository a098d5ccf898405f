"""A search on a Ray that the caller has started, seen from inside its actors."""

import json
import shutil
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

import pytest

from distsched.runtime.engines.ray import loopback
from distsched.runtime.engines.ray.driver import end_session, short_folder
from tests.runtime.ray.processes import PATIENCE

on_both_algorithms = pytest.mark.parametrize("algorithm", ["maco", "hybrid"])


def output_of(name, file, **variables):
    """Run a program of this folder that starts a Ray, and give a file that it writes."""
    folder = short_folder()
    program = subprocess.Popen(
        [sys.executable, shutil.copy(Path(__file__).with_name(name), folder), folder / file],
        env=loopback.environment(folder) | variables,
        cwd=folder,
        start_new_session=True,
    )
    try:
        assert program.wait(2 * PATIENCE) == 0
        return (folder / file).read_text()
    finally:
        end_session(program.pid, folder)


@pytest.fixture(scope="module")
def seen():
    events = defaultdict(list)
    for event in map(json.loads, output_of("own_ray.py", "record").splitlines()):
        events[event["event"]].append(event)
    return events


@on_both_algorithms
def test_each_factory_searches_in_a_process_of_its_own(seen, algorithm):
    hosts = {(work["slot"], work["pid"]) for work in seen[algorithm]}
    assert sorted(slot for slot, _ in hosts) == [0, 1, 2]
    assert len({pid for _, pid in hosts}) == 3
    assert all(work["title"].startswith("ray::Factory") for work in seen[algorithm])


def test_the_coordinator_makes_the_assignments(seen):
    for_maco, for_hybrid = seen["assign"]
    assert for_maco["title"].startswith("ray::Coordinator")
    assert for_hybrid["title"].startswith("ray::Coordinator")


@on_both_algorithms
def test_instances_and_schedules_cross_as_arrow_tables(seen, algorithm):
    assert {kind for work in seen[algorithm] for kind in work["kinds"]} == {"pyarrow.lib.Table"}


def test_every_factory_runs_its_colony_on_its_own_jobs(seen):
    alone = [work for work in seen["hybrid"] if work["factories"] == [work["slot"]]]
    assert {work["slot"] for work in alone if not work["first"]} == {0, 1, 2}


def test_a_factory_is_sent_no_job_twice_while_it_trades_with_the_same_partners(seen):
    for slot in range(3):
        own = [work for work in seen["hybrid"] if work["slot"] == slot]
        assert 0 < own[0]["jobs_sent"] < 50
        assert sum(work["jobs_sent"] for work in own) == max(work["jobs_proposed"] for work in own)


def test_the_result_is_the_greatest_of_the_costs_that_the_factories_report(seen):
    last = {work["slot"]: work["costs"] for work in seen["hybrid"] if len(work["factories"]) == 1}
    assert [max(max(last.values()))] == [result["makespan"] for result in seen["result"]]


def test_the_callers_ray_is_used_and_left_running(seen):
    [solved] = seen["solved"]
    assert (solved["heads"], solved["answer"]) == (1, 42)


def test_work_that_kills_every_actor_is_given_up(seen):
    [refusal] = seen["refused"]
    assert "faults in a row" in refusal["message"]


def test_an_autoscaler_is_asked_for_the_workers_cpus_until_the_search_ends():
    seen = json.loads(output_of("autoscaling.py", "seen.json", RAY_enable_autoscaler_v2="1"))
    assert (seen["cpus"], seen["still_requested"]) == (2, 0)
    [warning] = seen["warnings"]
    assert "0 of the 2 CPUs wanted. Waiting up to 120 s" in warning
