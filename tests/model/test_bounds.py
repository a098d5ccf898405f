import pytest
from hypothesis import given

from distsched import Instance
from distsched.model.bounds import lower_bound
from distsched.model.input.library import builtin
from tests.plants import optimum, plants, route, seeded


def bound(instance):
    return lower_bound(instance.routes, len(instance.factories))


@seeded
@given(plants(jobs=4, steps=3))
def test_no_bound_exceeds_the_optimum(instance):
    assert bound(instance) <= optimum(instance)


@pytest.mark.parametrize(("name", "optimal"), [("ta51", 2760), ("ta71", 5464)])
def test_machine_bound_meets_known_optima(name, optimal):
    assert bound(builtin(name)) == optimal


def test_a_job_counts_its_quickest_route_with_release_and_shipping():
    near = route("A", ("M", 9), factory="Near", release=1, shipping=1)
    far = route("A", ("M", 2), factory="Far", release=1, shipping=20)
    assert bound(Instance.of([near, far])) == 11


def test_load_is_shared_only_among_factories_that_have_the_machine():
    routes = [route(job, ("Oven", 5), factory=f) for job in "ABCD" for f in ("X", "Y")]
    assert bound(Instance.of([*routes, route("E", ("Saw", 1), factory="Z")])) == 10


def test_jobs_with_no_choice_load_their_own_factory():
    routes = [route(job, ("M", 5), factory="X") for job in "ABC"]
    assert bound(Instance.of([*routes, route("D", ("M", 1), factory="Y")])) == 15
