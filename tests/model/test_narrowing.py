"""What is taken from an instance before it is searched."""

from distsched.model.input.instance import Instance
from distsched.model.input.jobs import Route
from distsched.model.input.plant import Plant, Resource
from distsched.model.narrowing import narrowed


def test_a_route_that_no_factory_takes_goes_even_if_nobody_meets_its_needs():
    general = Route("A", [1], ["Saw"], [2], needs=[("Anna", "Anna")])
    own = Route("A", [1], ["Saw"], [3], "Lyon")
    instance = narrowed(Instance.of([general, own], plant=Plant(resources=[Resource("Anna")])))
    assert instance.routes.duration.tolist() == [3]
