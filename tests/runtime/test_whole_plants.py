"""The search for whole plants, on the threads engine. Every result has passed the checker."""

from datetime import date, datetime
from threading import Event

import pytest

from benchmarks.plant_generator import generate_plant
from distsched import DistschedWarning, InputError, read, solve
from distsched.model.arrays.problem import Problem, stated_cost
from distsched.model.clock import Clock
from distsched.model.input.instance import Instance
from distsched.model.input.plant import UNLIMITED, Machine, Plant, Shift
from distsched.model.objective import OBJECTIVES
from distsched.proof import prove
from distsched.runtime.coordinator import rounds as hybrid_rounds
from distsched.runtime.coordinator.policies import plant as plant_rounds
from distsched.runtime.factory import plant as plant_factory
from distsched.search.core.budget import allow
from distsched.search.core.chance import stream
from distsched.search.plant.graph.shop import Shop, placements
from tests.plants import route
from tests.random_plants import random_plant

HOUR = 3600


@pytest.fixture(autouse=True, scope="module")
def _short_rounds():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(hybrid_rounds, "ROUND_WORK", 1_000_000)
        yield


def search(instance, iterations=10, **options):
    return solve(instance, iterations=iterations, workers=2, engine="threads", **options)


def one_day_in(*factories, jobs=2):
    """Six hours a job. The mill of these factories works one shift of eight."""
    shifts = [Shift(date(2027, 1, 4), 8 * HOUR, 16 * HOUR, factory=name) for name in factories]
    return Instance.of(
        (route(f"J{job}", ("Mill", 6 * HOUR)) for job in range(jobs)),
        HOUR,
        plant=Plant(shifts=shifts),
        clock=Clock(datetime(2027, 1, 4, 8)),
    ).with_factories(["Graz", "Brno"])


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("seed", range(4))
def test_small_plants_reach_the_optimum_that_cpsat_proves(objective, seed):
    instance = random_plant(seed, objective)
    proof, result = prove(instance, seconds=120), search(instance, 20)
    assert proof.proved
    assert result.cost_bound <= result.cost == stated_cost(instance, proof.cost)
    assert (result.status == "optimal") == (result.cost == result.cost_bound)


@pytest.mark.parametrize("algorithm", ["maco", "acs", "as"])
def test_the_papers_algorithms_give_a_plan_for_any_plant(algorithm):
    for seed, objective in enumerate(list(OBJECTIVES) * 3):
        instance = random_plant(seed, objective)
        result = search(instance, 2, algorithm=algorithm)
        assert set(result.deliveries) == set(instance.jobs)


@pytest.mark.parametrize("algorithm", ["hybrid", "maco"])
@pytest.mark.parametrize("objective", ["makespan", "tardiness"])
def test_carrying_on_never_costs_more(algorithm, objective):
    instance = generate_plant(20, 2, 0, dated=True, objective=objective)
    first = search(instance)
    second = search(instance, 1, algorithm=algorithm, initial=first.schedule)
    assert second.history[0][1] == first.cost >= second.cost


@pytest.mark.parametrize("objective", ["makespan", "flow-time"])
def test_one_seed_gives_one_schedule(objective):
    instance = generate_plant(30, 3, 1, dated=True, objective=objective)
    first, again, other = (search(instance, 6, seed=seed).schedule for seed in (1, 1, 2))
    assert first == again != other


def test_ctrl_c_keeps_the_least_tardiness_that_progress_has_seen():
    seen = []

    def interrupt(progress):
        seen.append(progress.cost)
        if len(seen) == 4:
            raise KeyboardInterrupt

    instance = generate_plant(60, 2, 0, dated=True, objective="tardiness")
    result = search(instance, 10**6, progress=interrupt)
    assert (result.stop_reason, result.cost) == ("interrupted", min(seen))


@pytest.mark.parametrize("algorithm", ["hybrid", "maco"])
@pytest.mark.parametrize("objective", ["makespan", "flow-time"])
def test_work_goes_to_the_factory_that_still_has_working_time(algorithm, objective):
    result = search(one_day_in("Graz", jobs=4), algorithm=algorithm, objective=objective)
    assert result.factory_makespans == {"Graz": 6, "Brno": 18}


@pytest.mark.parametrize("algorithm", ["hybrid", "maco"])
def test_too_little_working_time_is_an_error_that_names_the_machine(algorithm):
    with pytest.raises(InputError, match='working time of machine "Mill"'):
        search(one_day_in("Graz", "Brno", jobs=3), algorithm=algorithm)


def test_an_unlimited_machine_takes_memory_in_line_with_its_operations():
    jobs = (route(f"J{job}", ("Oven", 5)) for job in range(2000))
    instance = Instance.of(jobs, plant=Plant([Machine("Oven", stations=UNLIMITED)]))
    problem = Problem.of(instance)
    shop = Shop.of(problem, *placements(problem.routes, [0]))
    assert (len(shop.modes), len(shop.nodes)) == (2000, 4002)
    assert search(instance).makespan == 5


def test_tardiness_without_due_dates_gets_a_warning_that_stays_in_the_notes():
    with pytest.warns(DistschedWarning, match="No job has a due date"):
        result = search(read("ft06"), objective="tardiness")
    assert (result.cost, result.status) == (0, "optimal")
    assert "No job has a due date" in result.to_dict()["notes"][0]


def test_a_given_plan_is_drafted_anew_and_annealed_however_short_the_task(monkeypatch):
    given = search(generate_plant(120, 2, dated=True), 1).schedule
    instance = generate_plant(120, 2, dated=True, objective="tardiness")
    monkeypatch.setattr(hybrid_rounds, "ROUND_WORK", 3)
    annealed = search(instance, 1, initial=given)
    monkeypatch.setattr(plant_factory, "DRAFT_WORK", 1)
    assert annealed.cost < 0.9 * search(instance, 1, initial=given).cost


def test_a_plan_from_the_loads_is_reported_while_prices_are_still_worked_out(monkeypatch):
    reported, waits, balance = Event(), [], plant_rounds.balance

    def held_back(problem, factories, seconds, state, pricing=None):
        if pricing is not None:
            waits.append(reported.wait(30))
        return balance(problem, factories, seconds, state, pricing)

    def stop_at_a_far_better_plan(progress):
        costs.append(progress.cost)
        reported.set()
        if progress.cost < 0.7 * costs[0]:
            raise KeyboardInterrupt

    monkeypatch.setattr(plant_rounds, "balance", held_back)
    monkeypatch.setattr(plant_factory.Trader, "anneal", lambda *_: None)
    monkeypatch.setattr(plant_factory.Colony, "search", lambda _, __, plan, *___: (plan, []))
    instance, costs = generate_plant(200, 2, 3, objective="tardiness"), []
    result = search(instance, None, time_limit=60, progress=stop_at_a_far_better_plan, proof=False)
    assert (waits, result.stop_reason) == ([True], "interrupted")


def test_prices_end_with_their_budget():
    problem = Problem.of(generate_plant(60, 2, objective="tardiness"))

    def assignment(planned, allowed):
        with allow(seconds=allowed) as budget:
            return plant_rounds.balance(problem, 2, planned, stream(0), budget)[1].tolist()

    assert assignment(100, 0) == assignment(200, 0) != assignment(100, 600)
