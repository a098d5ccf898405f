"""The search for whole plants, on the threads engine. Every result has passed the checker."""

from dataclasses import replace
from datetime import date, datetime
from itertools import product
from threading import Event

import pytest

from benchmarks.initial import one_after_another
from benchmarks.plant_generator import generate_plant
from distsched import DistschedWarning, InputError, Result, generate, read, solve
from distsched.model.arrays.problem import Problem, stated_cost
from distsched.model.clock import Clock
from distsched.model.input.instance import Instance
from distsched.model.input.jobs import Order
from distsched.model.input.plant import Plant
from distsched.model.input.rules import UNLIMITED, Machine, Shift
from distsched.model.objective import OBJECTIVES
from distsched.proof import prove
from distsched.runtime.coordinator.policies import hybrid
from distsched.search.core.budget import allow
from distsched.search.core.chance import stream
from distsched.search.plant.colony import PlantColony
from distsched.search.plant.construct.balance import Balancer
from distsched.search.plant.graph.shop import Shop, placements
from distsched.search.plant.trades import Trader
from tests.plants import route
from tests.random_plants import random_plant

HOUR = 3600


@pytest.fixture(autouse=True, scope="module")
def _short_rounds():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(hybrid, "ROUND_WORK", 1_000_000)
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


def test_nearly_all_small_plants_reach_the_optimum_that_cpsat_proves():
    missed = []
    for seed, objective in product(range(4), OBJECTIVES):
        instance = random_plant(seed, objective)
        proof, result = prove(instance, seconds=120), search(instance, 20)
        assert proof.proved
        assert result.cost_bound <= stated_cost(instance, proof.cost) <= result.cost
        assert (result.status == "optimal") == (result.cost == result.cost_bound)
        missed += [(seed, objective)] * (result.cost > stated_cost(instance, proof.cost))
    assert len(missed) <= 1, missed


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


@pytest.mark.parametrize(
    ("last", "cause"),
    [
        (date(2026, 12, 31), "valid after 2026-12-31, before the plan's start on Mon 2027-01-04"),
        (date(2027, 1, 4), r"valid after 2027-01-04\. "),
    ],
)
def test_shifts_that_have_ended_are_named_as_the_cause(last, cause):
    shift = Shift(frozenset(range(7)), 8 * HOUR, 10 * HOUR, last=last)
    with pytest.raises(InputError, match=f'{cause}.*"valid to"'):
        search(replace(one_day_in("Graz"), plant=Plant(shifts=[shift])), 1)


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


@pytest.mark.parametrize("objective", [*OBJECTIVES, "classic"])
def test_a_poor_initial_plan_costs_at_most_twice_what_none_does(objective):
    if objective == "classic":
        instance = generate(120, 8).with_factories(6)
    else:
        instance = generate_plant(120, 3, dated=True, objective=objective)
    poor, best = one_after_another(instance), search(instance, 1).cost
    assert Result.of(instance, poor).cost > 1.5 * best
    assert search(instance, 1, initial=poor).cost <= 1.25 * best


@pytest.mark.parametrize("algorithm", ["maco", "as"])
@pytest.mark.parametrize("objective", ["makespan", "flow-time"])
def test_the_papers_algorithms_leave_the_factories_of_a_poor_initial_plan(algorithm, objective):
    instance = generate(40, 4).with_factories(8).with_objective(objective)
    poor, best = one_after_another(instance), search(instance, 3, algorithm=algorithm).cost
    assert search(instance, 3, algorithm=algorithm, initial=poor).cost <= 2 * best


@pytest.mark.parametrize("objective", [*OBJECTIVES, "classic"])
@pytest.mark.parametrize("limits", [{"iterations": 3}, {"iterations": None, "time_limit": 0.3}])
def test_few_jobs_in_many_factories_are_planned_with_and_without_an_initial_plan(objective, limits):
    instance = generate(3, 3).with_factories(40)
    if objective != "classic":
        orders = {job: Order(due=1) for job in instance.jobs}
        plant = Plant([Machine("0", stations=2)])
        instance = replace(instance, objective=objective, orders=orders, plant=plant)
    for initial in (None, one_after_another(instance)):
        result = solve(instance, engine="threads", workers=3, initial=initial, **limits)
        assert result.status == "optimal"


def test_a_plan_from_the_loads_is_reported_while_prices_are_still_worked_out(monkeypatch):
    reported, waits, by_objective = Event(), [], Balancer.by_objective

    def held_back(*given):
        waits.append(reported.wait(30))
        return by_objective(*given)

    def stop_at_a_far_better_plan(progress):
        costs.append(progress.cost)
        reported.set()
        if progress.cost < 0.7 * costs[0]:
            raise KeyboardInterrupt

    monkeypatch.setattr(Balancer, "by_objective", held_back)
    monkeypatch.setattr(Trader, "anneal", lambda *_: None)
    monkeypatch.setattr(PlantColony, "search", lambda _, __, plan, *___: (plan, []))
    instance, costs = generate_plant(200, 2, 3, objective="tardiness"), []
    result = search(instance, None, time_limit=60, progress=stop_at_a_far_better_plan, proof=False)
    assert (waits, result.stop_reason) == ([True], "interrupted")


def test_prices_end_with_their_budget():
    problem = Problem.of(generate_plant(60, 2, objective="tardiness"))

    def assignment(planned, allowed):
        with allow(seconds=allowed) as budget:
            return Balancer(problem, 2).by_objective(planned / 5, stream(0), budget)[1].tolist()

    assert assignment(100, 0) == assignment(200, 0) != assignment(100, 600)
