from hypothesis import given, settings
from hypothesis import strategies as st

from distsched.model.input.instance import Instance
from distsched.model.input.jobs import Route
from distsched.model.plan.causes import Causes
from distsched.report.chart import Chart
from distsched.report.diagnosis import Diagnosis
from distsched.report.lateness import late_jobs
from tests.report.plans import dispatched, judged, two_plants


def diagnose(result):
    chart = Chart.of(result)
    return Diagnosis.of(result.instance, chart, Causes.of(chart.timeline))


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
    assert (diagnosis.factory, diagnosis.ties) == ("Lyon", [])


def test_the_bottleneck_holds_most_of_the_path():
    diagnosis = diagnose(two_plants())
    assert diagnosis.shares == [
        ("work", "Saw", 4 + 3),
        ("work", "Weld", 5),
        ("release", "Frame", 2),
        ("shipping", "Axle", 6),
    ]
    assert diagnosis.bottleneck.name == "Saw"


def test_an_operation_that_waits_for_nothing_has_slack():
    assert [link.slack for link in diagnose(two_plants(delay=3)).path] == [0, 0, 3]


def test_factories_that_tie_for_cmax_are_named():
    routes = [Route(job, [1], ["Saw"], [time]) for job, time in zip("ABC", [5, 4, 5], strict=True)]
    diagnosis = diagnose(dispatched(Instance.of(routes).with_factories(3)))
    assert (diagnosis.factory, diagnosis.ties) == ("1", ["3"])


def test_decimal_times_add_up_exactly():
    instance = Instance.of([Route("A", [1, 2], ["Saw", "Saw"], [1, 2])], scale=10)
    assert diagnose(dispatched(instance)).shares == [("work", "Saw", 3)]


@given(instances())
@settings(deadline=None, max_examples=60)
def test_where_nothing_starts_late_the_paths_work_release_and_shipping_make_cmax(instance):
    result = dispatched(instance)
    shares = diagnose(result).shares
    assert {share.kind for share in shares} <= {"work", "release", "shipping"}
    assert instance.time(sum(share.time for share in shares)) == result.makespan


def test_time_until_a_pinned_start_is_not_taken_for_a_wait_or_a_release():
    instance = Instance.of([Route("A", [1, 2], ["Saw", "Weld"], [2, 3], release=1, waits=[4, 0])])
    rows = [("A", 1, "1", "Saw", 3, 5), ("A", 2, "1", "Weld", 14, 17)]
    chart = Chart.of(judged(instance, [(*row, None, None, None, "start") for row in rows]))
    [job] = late_jobs(instance, chart, Causes.of(chart.timeline), [0])
    spent = {share.kind: share.time for share in job.shares}
    assert spent == {"release": 1, "earliest": 2 + 5, "work": 5, "wait": 4}
