"""A simulation on both engines, with faults and interruptions."""

import os

import pytest

import distsched
from benchmarks import simpy_plant
from distsched import DistschedWarning, InputError
from tests.report.plans import gearbox
from tests.runtime.ray.processes import family, send, titled
from tests.simulation.plans import simulate, solve

RUNS = 60_000
"""Several batches."""


@pytest.fixture(scope="module")
def plan():
    result = solve(simpy_plant.instance())
    return result.instance, result.schedule


def answer(simulation):
    facts = simulation.to_dict()
    del facts["factory_nodes"], facts["recoveries"], facts["stop_reason"]
    return facts, simulation.table, simulation.critical


def test_both_engines_and_any_number_of_workers_give_one_answer(plan):
    expected = answer(simulate(*plan, runs=RUNS, workers=1))
    assert answer(simulate(*plan, runs=RUNS, workers=5)) == expected
    assert answer(distsched.simulate(*plan, runs=RUNS, engine="ray", workers=2)) == expected


def test_an_assembly_with_people_in_two_factories_gives_the_same_answer_on_ray():
    plan = gearbox()
    given, options = (plan.instance, plan.schedule), {"runs": 200, "spread": 30}
    on_ray = distsched.simulate(*given, engine="ray", workers=2, **options)
    assert answer(on_ray) == answer(simulate(*given, **options))


@pytest.mark.parametrize("role", ["Factory", "Coordinator"])
def test_a_killed_actor_does_not_change_the_answer(plan, role):
    killed, before = [], []

    def sabotage(done):
        """Kill after the first batch, and stop after the first that follows the recovery."""
        if not any(each.category is DistschedWarning for each in caught):
            before.append(done)
        elif done > before[-1]:
            raise KeyboardInterrupt
        if done and not killed:
            killed.extend(titled(f"ray::{role}", family(os.getpid())))
            send(killed)

    with pytest.warns(DistschedWarning, match=f"{role} .* died.* from the runs so far") as caught:
        found = distsched.simulate(*plan, runs=10**7, workers=1, progress=sabotage)
    assert found.recoveries == 1
    assert answer(found) == answer(simulate(*plan, runs=found.runs))


@pytest.mark.parametrize("engine", ["threads", "ray"])
def test_ctrl_c_gives_the_runs_so_far(plan, engine):
    def interrupt(done):
        if done:
            raise KeyboardInterrupt

    found = distsched.simulate(*plan, runs=10**7, engine=engine, workers=2, progress=interrupt)
    assert (found.stop_reason, 0 < found.runs < 10**7) == ("interrupted", True)
    assert "stopped early because it was interrupted" in str(found)
    assert answer(found) == answer(simulate(*plan, runs=found.runs))


def test_place_must_name_a_factory_and_a_site_that_exist(plan):
    with pytest.raises(InputError, match='--place names "Lyon"'):
        distsched.simulate(*plan, place={"Lyon": "lyon"})
    with pytest.raises(InputError, match="No node has the label site"):
        distsched.simulate(*plan, place={"1": "lyon"})
