"""The constraint model on assemblies, overlap, people and tools, beside brute force, the checker
and the bounds."""

from itertools import count, islice, product

import pytest

from benchmarks.random_ties import random_tied_plant
from distsched import Schedule, check, read
from distsched.model.arrays.problem import Problem, stated_cost
from distsched.model.bounds import lower_bounds
from distsched.model.input.plant import Plant
from distsched.model.input.rules import Resource, Transport
from distsched.model.narrowing import narrowed
from distsched.model.objective import OBJECTIVES
from distsched.proof import model_size, prove
from distsched.proof.gangs import units_of
from distsched.proof.parts import Choice
from distsched.proof.shop import ProofShop
from distsched.proof.timing import fits, timed
from distsched.proof.windows import cost
from tests.model.test_bounds_ties import staffed, table
from tests.model.test_checker_ties import overlapping
from tests.proof.test_prove import checked

QUICK = {"cp_model_probing_level": 0, "linearization_level": 0}


def tied(seed, objective="makespan", **options):
    options = {"states": seed % 3 == 0, "held_up": seed % 5 < 2} | options
    return narrowed(random_tied_plant(seed, objective, **options))


def choices(shop, step, factory):
    for option in (each for each in step if each.factory == factory):
        stations = range(len(shop.centres[option.centre].stations) if option.duration else 1)
        teams = {frozenset(team): team for team in product(*units_of(option.needs))}
        for station, team in product(stations, teams.values()):
            if len(set(team)) == len(team):
                yield Choice(option, station, tuple(zip(team)))


def every_order(shop, left, order=()):
    """Each way to take the steps that are `left`, each with its choices, after all it waits for."""
    if not left:
        yield order
    operations = {step[0].option.operation for step in left}
    jobs = {shop.ways[step[0].option.route].job for step in left}
    for step in left:
        option = step[0].option
        if jobs.isdisjoint(option.components) and operations.isdisjoint(t[0] for t in option.ties):
            for choice in step:
                yield from every_order(shop, [s for s in left if s is not step], (*order, choice))


def brute_force(instance):
    shop, costs = ProofShop(instance), []
    ways = [[shop.ways[route] for route in routes] for routes in shop.jobs.values()]
    for places in product(*([(w, f) for w in own for f in w.factories] for own in ways)):
        where = {way.job: factory for way, factory in places}
        journeys = (
            shop.travel(where[c], where[p]) for c, p in zip(*shop.supplies[:2], strict=True)
        )
        if None not in journeys:
            steps = [list(choices(shop, step, f)) for way, f in places for step in way.steps]
            plans = (timed(shop, order) for order in every_order(shop, steps))
            costs += (cost(shop, slots) for slots in plans if fits(slots))
    return min(costs) * (shop.unit if shop.objective.timed else 1)


@pytest.mark.parametrize(
    ("first", "objective"), list(zip((0, 20, 40, 60), OBJECTIVES, strict=True))
)
def test_tied_plants_have_the_optimum_that_brute_force_finds(first, objective):
    plants = (tied(seed, objective, jobs=2, steps=2) for seed in count(first))
    for instance in islice((each for each in plants if model_size(each) < 60), 6):
        assert checked(instance, prove(instance, **QUICK))[1:] == (brute_force(instance),) * 2


@pytest.mark.parametrize(("first", "objective"), list(zip((0, 6, 12, 18), OBJECTIVES, strict=True)))
def test_a_first_plan_is_a_solution_of_the_model_and_no_bound_exceeds_the_optimum(first, objective):
    for seed in range(first, first + 6):
        instance = tied(seed, objective, jobs=4, steps=3)
        hint = checked(instance, prove(instance, seconds=0)).timetable
        assert prove(instance, hint, fix_variables_to_their_hinted_value=True).proved
        best = checked(instance, prove(instance, hint, **QUICK))
        assert lower_bounds(Problem.of(instance), len(instance.factories)).cost <= best.cost


def test_the_checker_lets_no_step_of_a_plan_without_needless_waiting_start_sooner():
    for seed in range(10):
        instance = tied(seed, dated=False, jobs=4, steps=3)
        plan = prove(instance, seconds=0).timetable
        for moved in range(len(plan.start)):
            start, end = plan.start.copy(), plan.end.copy()
            start[moved], end[moved] = start[moved] - 1, end[moved] - 1
            assert check(instance, Schedule.of(instance, plan._replace(start=start, end=end)))


@pytest.mark.parametrize(
    ("instance", "optimal"),
    [
        (overlapping((0, 2), (0, 1)), 132),
        (table(leg_in="A", table_in="B", plant=Plant(transport=[Transport("A", None, 7)])), 42),
        (staffed([("Fitter", "Fitter")] * 3, Resource("Fitter", units=3)), 30),
    ],
)
def test_optima_that_are_worked_out(instance, optimal):
    assert checked(instance, prove(narrowed(instance)))[1:] == (optimal, optimal)


def test_the_size_counts_those_who_can_meet_a_need_and_like_units_once():
    people = Resource("Anna", skills=("sets",)), Resource("Fitter", units=9, skills=("sets",))
    assert model_size(staffed([("sets",)] * 3, *people)) == 3 * (1 + 1)
    assert model_size(staffed([("sets",), ("Anna",)], *people)) == (1 + 2) + (1 + 1)


def test_pieces_that_take_part_of_a_unit_of_time_are_not_rounded_up(tmp_path):
    rows = "job,step,machine,piece time,quantity,send ahead", "A,1,M,0.5,60,5", "A,2,N,0.5,60,"
    (path := tmp_path / "steps.csv").write_text("\n".join(rows))
    instance = read(path)
    assert stated_cost(instance, prove(instance).bound) == 32.5
