import numpy as np
import pytest
from hypothesis import given

from distsched import InputError, Instance
from distsched.model import ragged
from distsched.model.arrays.timetable import Timetable
from distsched.model.input.routes import Routes
from tests.plants import plants, route, seeded, worked_example

NAMED = Instance.of(
    [
        route("A", ("M", 1), factory="Lyon"),
        route("A", ("M", 2), factory="Porto"),
        route("B", ("M", 3), factory="Porto"),
    ]
)


def test_a_factorys_own_route_wins_over_the_general_one():
    routes = [route("A", ("M", 1), factory="Lyon"), route("A", ("M", 2))]
    instance = Instance.of(routes).with_factories(["Oslo", "lyon"])
    assert instance.factories == ("Oslo", "Lyon")
    durations = [instance.route(instance.route_index("A", f)).durations for f in instance.factories]
    assert durations == [[2], [1]]


def test_closing_a_factory_drops_its_routes():
    instance = NAMED.with_factories(["Porto"])
    assert instance.routes.duration.tolist() == [2, 3]
    assert instance.route_index("A", "Lyon") is None


@pytest.mark.parametrize(
    ("instance", "factories", "words"),
    [
        (NAMED, 2, "names its factories"),
        (NAMED, ["Lyon"], '"B" cannot be made in "Lyon"'),
        (NAMED, ["Porto", "Oslo"], 'No job can be made in "Oslo"'),
        (NAMED, ["Porto", "porto"], "twice"),
        (worked_example(), 0, "1 to 10,000"),
        (worked_example(), 10**12, "1 to 10,000"),
        (worked_example(), ["A", " "], "blank"),
    ],
)
def test_unusable_factories_are_refused(instance, factories, words):
    with pytest.raises(InputError, match=words):
        instance.with_factories(factories)


def test_times_that_would_overflow_are_refused():
    with pytest.raises(InputError, match="larger unit"):
        Instance.of([route("A", ("M", 2**61), ("M", 1))])


@seeded
@given(plants())
def test_routes_and_timetables_survive_arrow(instance):
    routes = instance.routes
    index = np.arange(len(routes.job))
    timetable = Timetable.of(routes, index, index % 2, routes.heads())
    timetable = timetable._replace(units=np.column_stack([timetable.start, timetable.end]))
    for sent in (routes, timetable, instance.modes):
        table = ragged.to_arrow(sent)
        received = ragged.from_arrow(type(sent), table.select(table.column_names[::-1]))
        assert all(map(np.array_equal, sent, received))
        assert all(array.flags.writeable for array in received)
    sliced = ragged.from_arrow(Routes, ragged.to_arrow(routes).slice(len(index) - 1))
    assert all(map(np.array_equal, sliced, routes.take(index[-1:])))
