"""What no plan could use is taken away before a search, and what has no way left is refused."""

from datetime import datetime

import pytest

from distsched.model.clock import Clock
from distsched.model.errors import InputError
from distsched.model.input.instance import Instance
from distsched.model.input.jobs import Order, Parent
from distsched.model.input.plant import Plant
from distsched.model.input.rules import Machine, Resource, Shift, Transport
from distsched.model.narrowing import narrowed
from tests.plants import route

HOUR, DAILY = 3_600, frozenset(range(7))
DATED = {"clock": Clock(datetime(2027, 5, 3)), "scale": HOUR, "unit": "hours"}


def places(instance):
    return {
        job: [factory for factory in instance.factories if instance.steps_in(job, factory)]
        for job in instance.jobs
    }


def of(*parents):
    return Order(parents=tuple(map(Parent, parents)))


def shift(begin, end, **more):
    return Shift(DAILY, begin * HOUR, end * HOUR, **more)


def test_a_job_goes_only_where_its_needs_are_met_and_takes_its_parent_along():
    routes = [
        route("Lid", ("M", 1), needs=[("Mould",)]),
        route("Box", ("M", 1)),
        route("Nut", ("M", 1)),
    ]
    plant = Plant(resources=[Resource("Mould", "Graz")])
    instance = Instance.of(routes, orders={"Lid": of("Box")}, plant=plant)
    assert places(narrowed(instance.with_factories(["Wels", "Graz"]))) == {
        "Lid": ["Graz"],
        "Box": ["Graz"],
        "Nut": ["Wels", "Graz"],
    }


def test_transport_leads_one_way():
    routes = [route("Frame", ("M", 1)), route("Bike", ("M", 1), factory="B")]
    plant = Plant(transport=[Transport("A", "B", 5), Transport("B", "C", 5)])
    instance = Instance.of(routes, orders={"Frame": of("Bike")}, plant=plant)
    assert places(narrowed(instance.with_factories(list("ABC"))))["Frame"] == ["A", "B"]


def test_factories_are_apart_though_each_pair_of_jobs_has_a_way():
    """X must be in the factory of P, which is in that of Y, but X is only in A and Y only in B."""
    routes = [route(job, ("M", 1), factory=f) for job, f in (("X", "A"), ("P", None), ("Y", "B"))]
    with pytest.raises(InputError, match='apart: "X" only in "A"; "Y" only in "B"'):
        narrowed(Instance.of(routes, orders={"X": of("P"), "Y": of("P")}))


def test_a_circle_of_components_is_named():
    routes = [route(job, ("M", 1)) for job in "ABC"]
    with pytest.raises(InputError, match=r'^"[AB]", "[AB]" are components of each other'):
        narrowed(Instance.of(routes, orders={"A": of("B"), "B": of("A"), "C": of("A")}))


def test_one_unit_cannot_meet_two_needs():
    plant = Plant([Machine("M", needs=("sets",))], resources=[Resource("Ann", skills=("sets",))])
    with pytest.raises(
        InputError, match=r'"Ann", "sets" together with machine "M", .* no different'
    ):
        narrowed(Instance.of([route("A", ("M", 1), needs=[("Ann",)])], plant=plant))


def test_a_need_that_is_not_met_says_what_each_factory_has():
    plant = Plant(resources=[Resource("Fitter", "Graz", 2)])
    instance = Instance.of([route("A", ("M", 1), needs=[("Fitter",) * 3])], plant=plant)
    with pytest.raises(InputError) as refusal:
        narrowed(instance.with_factories(["Graz", "Wels"]))
    _, graz, wels = str(refusal.value).splitlines()
    assert 'In "Graz", step 1 needs 3 x "Fitter", but the factory has only 2 x "Fitter".' in graz
    assert 'In "Wels", step 1 needs 3 x "Fitter", but the factory has no "Fitter".' in wels


def test_a_step_that_cannot_pause_must_fit_the_hours_that_machine_and_person_share():
    plant = Plant(
        shifts=[shift(6, 14), shift(14, 22)], resources=[Resource("Ann", shifts=(shift(2, 11),))]
    )
    job = route("A", ("M", 6 * HOUR), needs=[("Ann",)], pauses=[False])
    with pytest.raises(InputError, match=r'takes 6 h, but the longest .* with "Ann" is 5 h'):
        narrowed(Instance.of([job], plant=plant, **DATED))


def test_two_people_who_never_meet_find_no_working_time():
    people = [Resource("Day", shifts=(shift(6, 18),)), Resource("Night", shifts=(shift(18, 30),))]
    job = route("A", ("M", HOUR), needs=[("Day", "Night")])
    with pytest.raises(InputError, match='finds no working time on "M" with "Day", "Night"'):
        narrowed(Instance.of([job], plant=Plant(resources=people), **DATED))
