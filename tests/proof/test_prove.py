import math
from dataclasses import replace
from datetime import date, datetime
from fractions import Fraction
from itertools import product
from threading import Event, Timer

import pytest
from hypothesis import given, settings

from distsched import DistschedWarning, Instance, Result, Schedule
from distsched.model.arrays.problem import Problem, stated_cost
from distsched.model.clock import Clock
from distsched.model.input.jobs import Order
from distsched.model.input.library import builtin
from distsched.model.input.plant import Plant
from distsched.model.input.rules import Changeover, Shift
from distsched.model.objective import OBJECTIVES
from distsched.proof import model_size, prove
from distsched.proof.parts import Choice
from distsched.proof.shop import ProofShop
from distsched.proof.timing import timed
from distsched.proof.windows import cost
from tests.plants import optimum, plants, route, seeded, with_many_digits, worked_example
from tests.random_plants import random_plant


def checked(instance, proof):
    result = Result.of(instance, Schedule.of(instance, proof.timetable))
    assert result.cost == stated_cost(instance, proof.cost)
    return proof


def every_order(jobs):
    """Each way to interleave the jobs' steps, with each choice of mode and station."""
    if not any(jobs):
        yield []
    for index, steps in enumerate(jobs):
        if steps:
            rest = [*jobs[:index], steps[1:], *jobs[index + 1 :]]
            for first, others in product(steps[0], every_order(rest)):
                yield [first, *others]


def brute_force(instance):
    shop, jobs = ProofShop(instance), {}

    def places(step, factory):
        options = (option for option in step if option.factory == factory)
        return [Choice(o, s) for o in options for s in range(len(shop.centres[o.centre].stations))]

    for way in shop.ways.values():
        jobs.setdefault(way.job, []).extend(
            [places(s, f) for s in way.steps] for f in way.factories
        )
    orders = (order for choice in product(*jobs.values()) for order in every_order(choice))
    best = min((timed(shop, order) for order in orders), key=lambda slots: cost(shop, slots))
    return Problem.of(instance).rank(shop.timetable(best)).cost


@settings(seeded, max_examples=25)
@given(plants(jobs=4, steps=3))
def test_the_papers_problem_has_the_optimum_that_brute_force_finds(instance):
    assert checked(instance, prove(instance))[1:] == (optimum(instance),) * 2


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_whole_plants_have_the_optimum_that_brute_force_finds(objective):
    for seed in range(12):
        instance = random_plant(
            seed, objective, jobs=2, steps=2, states=seed % 3 == 0, held_up=seed % 5 < 2
        )
        assert checked(instance, prove(instance))[1:] == (brute_force(instance),) * 2


@pytest.mark.parametrize(("seed", "objective"), list(zip((0, 1, 5, 7), OBJECTIVES, strict=True)))
def test_the_hint_is_a_solution_of_the_model(seed, objective):
    instance = random_plant(seed, objective, states=True)
    first = prove(instance, seconds=0)
    fixed = prove(instance, first.timetable, fix_variables_to_their_hinted_value=True)
    assert fixed.proved
    assert checked(instance, fixed).cost == first.cost


def test_a_short_job_may_bridge_a_long_changeover():
    rules = [Changeover(None, None, 50), Changeover("A", "B", 1), Changeover("B", "C", 1)]
    instance = Instance.of([route(job, ("M", 2)) for job in "CAB"], plant=Plant(changeovers=rules))
    assert checked(instance, prove(instance))[1:] == (8, 8)


def test_work_that_fits_in_no_working_time_has_no_schedule():
    plant = Plant(shifts=[Shift(date(2027, 1, 4), 0, 100)])
    instance = Instance.of([route(job, ("M", 60)) for job in "AB"], plant=plant)
    proof = prove(replace(instance, clock=Clock(datetime(2027, 1, 4))))
    assert proof == (None, math.inf, math.inf)


@pytest.mark.parametrize("delay", [0, 0.3])
def test_another_thread_can_stop_it_and_a_schedule_is_left(delay):
    instance, stop = builtin("ta41").with_factories(2), Event()
    Timer(delay, stop.set).start()
    proof = checked(instance, prove(instance, stop=stop))
    assert proof.bound < proof.cost


def test_the_size_counts_each_factory_and_each_pair_that_a_changeover_may_part():
    instance = worked_example().with_factories(2)
    assert model_size(instance) == 12 * 2
    assert model_size(replace(instance, plant=Plant(changeovers=[Changeover(None, None, 1)]))) == (
        4 * 6 * 7
    )


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_numbers_that_cp_sat_may_add_up_wrongly_get_a_warning_and_no_proof(objective):
    instance = with_many_digits(builtin("ft06"), objective)
    with pytest.warns(DistschedWarning, match="too many digits"):
        proof = checked(instance, prove(instance))
    assert (proof.bound, proof.proved) == (0, False)


def test_weights_that_are_too_fine_get_no_proof_either():
    orders = {job: Order(0, Fraction(10**8 + int(job), 10**8)) for job in "123456"}
    instance = replace(builtin("ft06"), orders=orders, objective="tardiness")
    with pytest.warns(DistschedWarning, match="too many digits"):
        assert not prove(instance).proved


def test_large_times_with_a_common_divisor_are_proved():
    routes = map(builtin("ft06").route, range(6))
    instance = Instance.of(r._replace(durations=[d * 10**12 for d in r.durations]) for r in routes)
    assert prove(instance)[1:] == (55 * 10**12,) * 2
