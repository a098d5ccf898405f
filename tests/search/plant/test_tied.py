"""The search in plants with ties, on cases whose answers are worked out."""

from datetime import datetime

import pytest

import distsched
from benchmarks.random_ties import FEATURES, random_tied_plant
from distsched.model.clock import Clock
from distsched.model.errors import InputError
from distsched.model.input.instance import Instance
from distsched.model.input.jobs import Order, Parent
from distsched.model.input.plant import Plant
from distsched.model.input.rules import Resource, Shift, Transport
from distsched.runtime.coordinator.policies import hybrid, then
from tests.plants import route

HOUR, DAILY = 3_600, frozenset(range(7))
DATED = {"clock": Clock(datetime(2027, 5, 3)), "scale": HOUR, "unit": "hours"}


@pytest.fixture(autouse=True)
def _short_rounds(monkeypatch):
    for policy in hybrid, then:
        monkeypatch.setattr(policy, "ROUND_WORK", 300_000)


def solve(instance, **options):
    return distsched.solve(
        instance, iterations=8, workers=2, engine="threads", proof=False, **options
    )


def test_a_team_is_found_though_the_first_to_be_free_never_meets_the_other():
    """The night setter could start at once, but the operator works only from 8 to 16."""
    people = [
        Resource("Night", skills=("sets",), shifts=(Shift(DAILY, 0, 6 * HOUR),)),
        Resource("Day", skills=("sets",), shifts=(Shift(DAILY, 6 * HOUR, 18 * HOUR),)),
        Resource("Operator", shifts=(Shift(DAILY, 8 * HOUR, 16 * HOUR),)),
    ]
    job = route("A", ("M", 2 * HOUR), needs=[("sets", "Operator")])
    result = solve(Instance.of([job], plant=Plant(resources=people), **DATED))
    assert result.makespan == 10
    assert result.schedule.table["resources"].to_pylist() == ["Day, Operator"]


def test_work_that_outlasts_a_persons_last_shift_names_the_person():
    last = Shift(DAILY, 8 * HOUR, 16 * HOUR, last=datetime(2027, 5, 3).date())
    plant = Plant(resources=[Resource("Ann", shifts=(last,))])
    with pytest.raises(InputError, match='working time of machine "M" with Ann in'):
        solve(Instance.of([route("A", ("M", 9 * HOUR), needs=[("Ann",)])], plant=plant, **DATED))


@pytest.mark.parametrize(("journey", "makespan"), [(20, 90), (70, 130)])
def test_a_component_travels_only_if_that_pays(journey, makespan):
    routes = [route(job, ("Lathe", 60)) for job in "LR"] + [route("Axle", ("Bench", 10))]
    orders = dict.fromkeys("LR", Order(parents=(Parent("Axle"),)))
    plant = Plant(transport=[Transport(None, None, journey)])
    assert (
        solve(Instance.of(routes, orders=orders, plant=plant).with_factories(2)).makespan
        == makespan
    )


@pytest.mark.parametrize("algorithm", ["maco", "acs", "as"])
def test_the_papers_algorithms_keep_every_rule(algorithm):
    for seed in range(6):
        instance = random_tied_plant(seed, features=FEATURES, dated=False)
        assert not distsched.check(instance, solve(instance, algorithm=algorithm).schedule)


@pytest.mark.parametrize("aim", ["safety", "changeovers", "makespan"])
@pytest.mark.filterwarnings("ignore::distsched.DistschedWarning")
def test_then_and_a_given_plan_never_raise_the_cost(aim):
    for seed in range(6):
        instance = random_tied_plant(seed, "tardiness", features=FEATURES, dated=False)
        first = solve(instance)
        assert solve(instance, initial=first.schedule, then=aim).cost <= first.cost
