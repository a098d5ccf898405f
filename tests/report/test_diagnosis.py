from hypothesis import given, settings
from hypothesis import strategies as st

from distsched.model.graph import DisjunctiveGraph
from distsched.model.instance import Instance, Route
from distsched.report.chart import Chart
from distsched.report.diagnosis import Diagnosis
from tests.report.plans import dispatched, two_plants


def diagnose(result):
    return Diagnosis.of(result, Chart.of(result))


@st.composite
def instances(draw):
    """Small times make ties. Jobs come back to machines, and some steps take no time."""
    times, routes = st.integers(0, 4), []
    for job in range(draw(st.integers(1, 6))):
        steps = draw(st.lists(st.tuples(st.sampled_from("ABC"), times), min_size=1, max_size=4))
        route = Route(str(job), range(len(steps)), *zip(*steps, strict=True))
        routes.append(route._replace(release=draw(times), shipping=draw(times)))
    instance = Instance.of(routes, scale=draw(st.sampled_from([1, 4])))
    return instance.with_factories(draw(st.integers(1, 3)))


def test_the_path_runs_from_a_release_to_the_last_delivery():
    diagnosis = diagnose(two_plants())
    assert [(link.job, link.step, link.waits_for, link.ready) for link in diagnosis.path] == [
        ("Frame", 10, "release", 2),
        ("Axle", 10, "machine", 6),
        ("Axle", 20, "job", 9),
    ]
    assert (diagnosis.factory, diagnosis.ties, diagnosis.shipping) == ("Lyon", [], 6)


def test_the_bottleneck_holds_most_of_the_path():
    diagnosis = diagnose(two_plants())
    assert diagnosis.shares == [("Saw", 4 + 3), ("Weld", 5)]
    assert diagnosis.bottleneck == "Saw"


def test_an_operation_that_waits_for_nothing_is_late():
    assert [link.late for link in diagnose(two_plants(delay=3)).path] == [False, False, True]


def test_factories_that_tie_for_cmax_are_named():
    routes = [Route(job, [1], ["Saw"], [time]) for job, time in zip("ABC", [5, 4, 5], strict=True)]
    diagnosis = diagnose(dispatched(Instance.of(routes).with_factories(3)))
    assert (diagnosis.factory, diagnosis.ties) == ("1", ["3"])


def test_decimal_times_add_up_exactly():
    instance = Instance.of([Route("A", [1, 2], ["Saw", "Saw"], [1, 2])], scale=10)
    assert diagnose(dispatched(instance)).shares == [("Saw", 0.3)]


@given(instances())
@settings(deadline=None, max_examples=60)
def test_without_slack_the_path_is_the_disjunctive_graphs(instance):
    result = dispatched(instance)
    diagnosis = diagnose(result)
    graph = DisjunctiveGraph.directed(instance, result.schedule, diagnosis.factory)
    nodes = [graph.nodes[index] for index in graph.critical_path()[1]]
    taking_time = [(link.job, link.step) for link in diagnosis.path if link.end > link.start]
    assert taking_time == [(node.job, node.step) for node in nodes if node.duration]
    assert not any(link.late for link in diagnosis.path)
