"""What reports say of components, overlap, people and tools. `gearbox` works its times out."""

from datetime import datetime

import pyarrow as pa
import pytest

from benchmarks.random_ties import FEATURES, random_tied_plant
from distsched.model.clock import Clock
from distsched.model.input.instance import Instance
from distsched.model.input.jobs import Order, Route
from distsched.model.input.plant import Plant
from distsched.model.input.rules import Resource, Shift
from distsched.model.input.work import Work
from distsched.model.plan.causes import Causes
from distsched.model.plan.changes import Changes
from distsched.model.plan.graph import DisjunctiveGraph
from distsched.model.plan.schedule import Schedule
from distsched.report import draw_gantt, draw_graph, render_page
from distsched.report.chart import Chart
from distsched.report.diagnosis import Diagnosis
from distsched.report.lateness import late_jobs, queues
from distsched.report.loads import MachineLoads, UnitLoads, loads
from distsched.runtime.coordinator.policies import hybrid
from tests.report.plans import HOUR, dated, gearbox, judged, svg_texts
from tests.simulation.plans import solve

WEEK = frozenset(range(7))


def explained(result):
    chart = Chart.of(result)
    facts = result.instance, chart, Causes.of(chart.timeline)
    return Diagnosis.of(*facts), late_jobs(*facts)


def one_step(plant, start, end, **more):
    """Four hours of work from Monday 00:00, released at 06:00."""
    route = Route("A", [1], ["Kiln"], [4 * HOUR], release=6 * HOUR, **more)
    instance = Instance.of([route], HOUR, plant=plant, clock=Clock(datetime(2027, 1, 4)))
    return dated(instance, [("A", 1, "1", "Kiln", start, end)])


def hours(result):
    return {(kind, name): time / HOUR for kind, name, time in explained(result)[0].shares}


def test_the_critical_path_goes_through_a_person_a_component_and_its_transport():
    diagnosis, _ = explained(gearbox())
    assert [(link.job, link.factory, link.waits_for, link.unit) for link in diagnosis.path] == [
        ("Cap", "Porto", "release", ""),
        ("Shaft", "Porto", "resource", "Anna"),
        ("Gearbox", "Lyon", "component", ""),
    ]
    assert diagnosis.shares == [("held", "Anna", 9), ("work", "Bench", 3), ("transport", "", 3)]


def test_a_late_order_is_followed_down_to_the_person_that_its_component_waited_for():
    _, [late] = explained(gearbox())
    assert late.components == ["Shaft"]
    assert late.shares == [
        *(("component", "Shaft", 5), ("resource", "Anna", 4)),
        *(("work", "", 3), ("transport", "", 3)),
    ]
    assert queues([late]) == [("Porto", "Anna", 4)]


def test_the_summary_counts_orders_and_names_what_the_late_one_waited_for():
    summary = str(gearbox())
    assert "Factory Porto: makespan 9, jobs (1): Cap; 1 component\n" in summary
    assert "1 of 2 jobs is late" in summary
    assert "It waited for component Shaft, and 4 for Anna." in summary


@pytest.mark.parametrize(("paces", "start", "end"), [((1, 1), 10, 70), ((2, 1), 70, 130)])
def test_overlapping_work_counts_once_on_the_path(paces, start, end):
    """60 pieces, sent ahead by 10. After a slower step, the last 10 decide."""
    works, durations = [Work(0, pace, 1) for pace in paces], [60 * pace for pace in paces]
    route = Route("A", [1, 2], ["Saw", "Mill"], durations, works=works, aheads=[10, None])
    instance = Instance.of([route], orders={"A": Order(due=0, quantity=60)})
    rows = [("A", 1, "1", "Saw", 0, durations[0]), ("A", 2, "1", "Mill", start, end)]
    diagnosis, [late] = explained(judged(instance, rows))
    assert [link.waits_for for link in diagnosis.path] == ["release", "pieces"]
    assert set(diagnosis.shares) == {("work", "Saw", start), ("work", "Mill", 60)}
    assert late.shares == [("work", "", end)]


def test_overlap_counts_once_too_where_the_later_step_is_held_back():
    works = [Work(0, 1, 1)] * 2
    route = Route("A", [1, 2], ["Saw", "Mill"], [60, 60], works=works, aheads=[10, None])
    instance = Instance.of([route._replace(earliest=[0, 25])], orders={"A": Order(0, quantity=60)})
    rows = [("A", 1, "1", "Saw", 0, 60), ("A", 2, "1", "Mill", 25, 85)]
    assert explained(judged(instance, rows))[1][0].shares == [("work", "", 85)]


@pytest.mark.parametrize("seed", range(8))
def test_the_solvers_plans_have_no_slack_and_their_shares_add_up(seed, monkeypatch):
    monkeypatch.setattr(hybrid, "ROUND_WORK", 20_000)
    result = solve(random_tied_plant(seed, features=FEATURES))
    instance, chart = result.instance, Chart.of(result)
    causes = Causes.of(chart.timeline)
    assert not causes.of_jobs().slack.any()
    assert sum(s.time for s in Diagnosis.of(instance, chart, causes).shares) == chart.makespan
    for job in late_jobs(instance, chart, causes, range(len(instance.jobs))):
        assert sum(share.time for share in job.shares) == result.deliveries[job.job].time


def test_time_in_which_only_the_person_is_away_is_blamed_on_that_person():
    anna = Resource("Anna", shifts=(Shift(WEEK, 8 * HOUR, 10 * HOUR),))
    plant = Plant(shifts=[Shift(WEEK, 7 * HOUR, 12 * HOUR)], resources=[anna])
    assert hours(one_step(plant, 8, 34, needs=[("Anna",)])) == {
        ("release", "A"): 6,
        ("closed", ""): 1 + 19,
        ("resource", "Anna"): 1 + 2 + 1,
        ("work", "Kiln"): 4,
    }


def test_waiting_for_a_stretch_that_is_long_enough_is_not_slack():
    plant = Plant(shifts=[Shift(WEEK, 0, 8 * HOUR)])
    spent = hours(one_step(plant, 25, 29, pauses=[False]))
    assert (spent["unbroken", ""], spent["closed", ""], spent["slack", ""]) == (2, 16, 1)


def test_a_component_stands_under_its_order_and_is_not_counted_as_one():
    result = gearbox()
    chart = Chart.of(result)
    assert [result.instance.jobs[job] for job in chart.outline] == ["Cap", "Gearbox", "Shaft"]
    assert chart.colour[0] == chart.colour[2] != chart.colour[1]
    own = loads(result.instance, chart, MachineLoads.of(chart))
    assert [(load.jobs, load.components) for load in own] == [(1, 0), (1, 1)]
    assert UnitLoads.of(chart).use.tolist() == [9 / 15]


def test_the_chart_has_a_row_for_each_person_and_says_what_the_latest_order_waited_for():
    texts = svg_texts(draw_gantt(gearbox(), ".svg"))
    assert "Anna" in texts
    assert texts.count("Shaft") == 2, "on the lathe and with Anna, but not in the legend"
    assert any("Gearbox, the latest, waited for component Shaft" in text for text in texts)


def test_a_change_of_person_is_a_change_and_a_job_ends_with_its_latest_step():
    old = gearbox().schedule
    rows = old.table.to_pylist()
    rows[0]["resources"], rows[3]["end"] = "Ben", 16
    changes = Changes.between(old, Schedule(pa.Table.from_pylist(rows)), 0, 0)
    assert [each.kind for each in changes.operations] == ["resources", "later"]
    assert [(each.kind, each.row.step) for each in changes.jobs] == [("later", 20)]


def test_the_page_names_the_person():
    assert "Waiting for <bdi>Anna</bdi>" in render_page(gearbox()).decode()


def test_the_graph_has_arcs_for_steps_side_by_side_components_and_people():
    result = gearbox()
    instance = result.instance
    whole = DisjunctiveGraph.undirected(map(instance.route, range(3)))
    assert (whole.job_arcs(), whole.component_arcs(instance)) == ([(2, 4), (3, 4)], [(0, 4)])
    porto = DisjunctiveGraph.directed(instance, result.schedule, "Porto")
    assert porto.unit_arcs() == [(1, 0)]
    assert "Lathe + Anna" in svg_texts(draw_graph(instance, porto, "Porto", ".svg"))
