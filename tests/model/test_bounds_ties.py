"""Bounds for assemblies, overlap, people and tools, on cases that are worked out by hand."""

from dataclasses import replace

import pyarrow as pa
import pytest

from distsched import Instance, Result, Schedule
from distsched.model.arrays.problem import Problem, whole_plant
from distsched.model.arrays.symmetry import common_divisor, like_factories
from distsched.model.bounds import with_least_delays
from distsched.model.input.jobs import Order, Parent
from distsched.model.input.plant import Plant
from distsched.model.input.resources import Unit
from distsched.model.input.rules import UNLIMITED, Machine, Resource, Transport
from distsched.model.plan.row import Row
from distsched.model.ragged import ints
from tests.model.test_bounds_plants import bounds
from tests.model.test_checker_ties import overlapping
from tests.plants import route

PARTS = {"Leg": Order(parents=(Parent("Table", 2),)), "Table": Order(due=20)}


def table(*, leg_in=None, table_in=None, **more):
    leg = route("Leg", ("Saw", 30), factory=leg_in)
    top = route("Table", ("Plane", 8), ("Glue", 5), factory=table_in)
    return Instance.of([leg, top], orders=PARTS, **more)


def staffed(needs, *resources, **more):
    """A job of 10 on an unlimited machine for each set of needs."""
    routes = [route(f"J{n}", ("M", 10), needs=[own]) for n, own in enumerate(needs)]
    plant = Plant([Machine("M", stations=UNLIMITED)], resources=resources, **more)
    return Instance.of(routes, plant=plant)


def test_steps_side_by_side_count_by_their_longest_path():
    steps = ("Join", 5), ("Paint", 30), ("Wire", 20)
    job = route("A", *steps, after=[(2, 3), (), ()], waits=[0, 0, 15])
    assert bounds(Instance.of([job])).makespan == 40


@pytest.mark.parametrize(("first", "second", "least"), [(1, 1, 72), (2, 1, 132), (1, 2, 132)])
def test_steps_that_overlap_wait_only_for_the_first_and_the_last_pieces(first, second, least):
    assert bounds(overlapping((0, first), (0, second))).makespan == least


def test_the_pieces_that_are_sent_ahead_count_for_the_common_divisor():
    instance = overlapping((0, 2), (0, 2), ahead=7, unit=3)
    assert common_divisor(instance.routes, whole_plant(instance)) == 6


@pytest.mark.parametrize(("objective", "least"), [("tardiness", 15), ("flow-time", 35)])
def test_a_parent_step_waits_for_its_component(objective, least):
    assert bounds(table(objective=objective)) == (35, least)


def test_a_component_from_elsewhere_must_travel():
    plant = Plant(transport=[Transport("Graz", "Linz", 7)])
    assert bounds(table(leg_in="Graz", table_in="Linz", plant=plant)).makespan == 42


def test_the_delay_of_a_pinned_parent_counts_from_when_its_component_can_be_there():
    instance = table()
    turn = ints([0, 0, 1])
    problem = Problem.of(replace(instance, modes=instance.modes._replace(turn=turn)))
    assert with_least_delays(problem, 1).plant.modes.pin.tolist() == [0, 0, 30]


@pytest.mark.parametrize(("objective", "least"), [("makespan", 45), ("late-jobs", 2)])
def test_components_that_share_a_machine_hold_up_their_orders(objective, least):
    routes = [route(f"Leg {n}", ("Saw", 10)) for n in range(4)]
    routes += [route(f"Table {n}", (f"Bench {n}", 5)) for n in range(4)]
    orders = {f"Leg {n}": Order(parents=(Parent(f"Table {n}"),)) for n in range(4)}
    orders |= {f"Table {n}": Order(due=25) for n in range(4)}
    assert bounds(Instance.of(routes, orders=orders, objective=objective)).cost == least


def test_people_share_the_work_that_needs_them():
    fitters = Resource("Fitter", units=2)
    assert bounds(staffed([("Fitter",)] * 6, fitters)).makespan == 30
    assert bounds(staffed([("Fitter", "Fitter")] * 6, fitters)).makespan == 60
    assert bounds(staffed([("Fitter",)] * 6, fitters).with_factories(3)).makespan == 10
    taken = {("1", Unit("Fitter")): 20}
    assert bounds(staffed([("Fitter",)] * 6, fitters, taken=taken)).makespan == 40


def test_someone_with_two_skills_counts_once():
    skills = {"Anna": ("paints",), "Ben": ("paints", "sets"), "Cleo": ("sets",)}
    people = (Resource(name, skills=own) for name, own in skills.items())
    assert bounds(staffed([("paints",), ("sets",)] * 6, *people)).makespan == 40


@pytest.mark.parametrize(
    ("transport", "firsts"),
    [
        ([], [0, 0, 0]),
        ([Transport(None, None, 5)], [0, 0, 0]),
        ([Transport(None, "2", 5)], [0, 1, 0]),
        ([Transport("1", "2", 5), Transport("2", "1", 6)], [0, 1, 2]),
    ],
)
def test_factories_are_alike_only_if_their_transport_is(transport, firsts):
    instance = table(plant=Plant(transport=transport)).with_factories(3)
    assert like_factories(instance.routes, whole_plant(instance), 3).tolist() == firsts


def test_factories_are_alike_only_if_their_people_are():
    people = Resource("Anna", skills=("sets",)), Resource("Ben", "2", skills=("sets",))
    instance = staffed([("sets",)], *people).with_factories(3)
    assert like_factories(instance.routes, whole_plant(instance), 3).tolist() == [0, 1, 0]


def test_what_a_machine_needs_in_one_factory_is_no_bound_for_another():
    """Anna must work the machine in A, so that makes one job at a time. B makes any number."""
    plant = Plant([Machine("M", stations=UNLIMITED), Machine("M", "A", needs=("Anna",))])
    instance = staffed([()] * 4, Resource("Anna")).with_factories(["A", "B"])
    instance = replace(instance, plant=replace(instance.plant, machines=plant.machines))
    rows = [Row(job, 1, "B", "M", 0, 10)._asdict() for job in instance.jobs]
    assert Result.of(instance, Schedule(pa.Table.from_pylist(rows))).lower_bound == 10
