"""The default search as a whole, on the threads engine."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.cpsat import solve_with_cpsat
from benchmarks.plants import random_plant
from distsched import generate, read, solve
from distsched.model.input.library import numbered
from distsched.runtime.coordinator.policies import hybrid
from distsched.runtime.factory.factory import FactoryHost
from tests.plants import optimum, plants, seeded, worked_example


@pytest.fixture(autouse=True, scope="module")
def _short_rounds():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(hybrid, "ROUND_WORK", 1_000_000)
        yield


@pytest.fixture
def tasks(monkeypatch):
    seen, work = [], FactoryHost.work
    search(worked_example())  # so that the rehearsal's tasks are not among them
    monkeypatch.setattr(FactoryHost, "work", lambda host, t: seen.append(t) or work(host, t))
    return seen


def search(instance, iterations=10, workers=2, **options):
    return solve(instance, iterations=iterations, workers=workers, engine="threads", **options)


@pytest.mark.parametrize(("factories", "best"), [(1, 32), (2, 17), (3, 13), (6, 12), (9, 12)])
def test_worked_example_reaches_its_optimum(factories, best):
    assert search(worked_example().with_factories(factories)).makespan == best


@pytest.mark.parametrize(
    ("factories", "best", "reason"), [(1, 55, "iterations"), (2, 47, "optimal"), (3, 47, "optimal")]
)
def test_ft06_is_called_optimal_only_on_its_bound(factories, best, reason):
    result = search(read("ft06", factories=factories))
    assert (result.makespan, result.stop_reason) == (best, reason)
    assert (result.status == "optimal") == (reason == "optimal")


@seeded
@given(plants(jobs=4, steps=3), st.integers(1, 5))
def test_small_plants_reach_the_brute_force_optimum(instance, workers):
    assert search(instance, workers=workers).makespan == instance.time(optimum(instance))


@pytest.mark.parametrize("seed", range(5))
def test_unlike_plants_reach_the_optimum_that_cpsat_proves(seed):
    instance = random_plant(9, 4, 3, seed)
    proof = solve_with_cpsat(instance, 120, use_bound=False)
    assert proof.proved
    assert search(instance, iterations=100).makespan == proof.makespan


@pytest.mark.parametrize("start_crowded", [False, True])
def test_no_factory_stays_idle_while_it_could_help(start_crowded):
    instance = read("ta06", factories=7)
    initial = search(instance.with_factories(3)).schedule if start_crowded else None
    assert search(instance, iterations=100, initial=initial).stop_reason == "optimal"


def test_a_search_with_no_moves_and_a_bound_out_of_reach_ends_at_its_limits():
    instance = numbered([([0], [7])] * 5).with_factories(2)
    by_clock = search(instance, iterations=None, time_limit=0.2)
    assert (by_clock.makespan, by_clock.lower_bound, by_clock.stop_reason) == (21, 18, "time_limit")
    assert search(instance).stop_reason == "iterations"


@pytest.mark.parametrize("factories", [1, 2, 5])
def test_one_seed_gives_one_schedule(factories):
    instance = read("ta71", factories=factories)
    first, again, other = (search(instance, 3, seed=seed).schedule for seed in (1, 1, 2))
    assert first == again != other


@pytest.mark.parametrize(("factories", "workers"), [(1, 4), (2, 5), (3, 2), (7, 3), (30, 2)])
def test_every_worker_has_a_slot_of_its_own_in_each_round(tasks, factories, workers):
    result = search(generate(15 * factories, 15).with_factories(factories), 7, workers)
    searching = [task.slot for task in tasks if task.work]
    assert len(searching) == result.iterations * workers > 0
    assert all(
        len(set(searching[i : i + workers])) == workers for i in range(0, len(searching), workers)
    )


def test_a_round_among_many_factories_sends_only_its_groups_jobs(tasks):
    search(generate(1500, 15).with_factories(100), 2)
    trading = [task for task in tasks if len(task.factories) > 1]
    assert [len(task.factories) for task in trading] == [8] * 4
    assert all(task.problem["numbers"].num_rows < 200 for task in trading)


def test_a_factory_is_sent_no_job_that_it_holds_nor_its_own_last_schedule(tasks):
    search(read("ta41", factories=2), 20)
    for slot in (0, 1):
        first, second, *later = (task for task in tasks if task.slot == slot)
        assert first.problem["routes"].num_rows + second.problem["routes"].num_rows == 30
        assert second.changed == (1 - slot,)
        assert not any(task.problem and task.problem["routes"].num_rows for task in later)
        assert (later[-1].problem, later[-1].timetable) == ({}, None)


def test_every_colony_gets_a_turn_at_its_own_jobs(tasks):
    search(read("ta71", factories=7), 100)
    turns = {(task.slot, task.factories) for task in tasks if task.work}
    assert turns >= {(factory, (factory,)) for factory in range(7)}
