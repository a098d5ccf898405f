"""The times are those of `workshop`, whose text works them out."""

from dataclasses import replace

import numpy as np
import pytest

from distsched import solve
from distsched.model.input.instance import Instance
from distsched.model.input.jobs import Route
from distsched.model.input.plant import Plant
from distsched.model.input.rules import Changeover, Machine
from distsched.model.plan.causes import Causes
from distsched.model.plan.schedule import Schedule
from distsched.model.plan.timeline import Timeline, timetable_of
from tests.random_plants import random_plant
from tests.report.plans import HOUR, judged, workshop

LYON, OHIO = 0, 1


def causes_of(result):
    return Causes.of(Timeline.of(result.instance, result.schedule))


def hours(parts):
    return {name: (part / HOUR).tolist() for name, part in parts._asdict().items() if part.any()}


def test_a_steps_time_is_split_into_work_queue_changeover_and_closed_time():
    assert hours(causes_of(workshop()).of_jobs()) == {
        "work": [4, 3, 2, 2, 10, 1, 2],
        "queue": [0, 0, 0, 0, 3, 0, 0],
        "changeover": [0, 0, 0, 0, 1, 0, 0],
        "closed": [0, 0, 16, 0, 32, 0, 6],
    }


def test_the_critical_path_goes_through_a_changeover_and_over_nights():
    path = causes_of(workshop()).critical_path(LYON)
    assert path.operations.tolist() == [0, 1, 4, 5]
    assert path.causes == ["release", "job", "machine", "job"]
    assert hours(path.parts) == {
        "work": [4, 3, 10, 1],
        "changeover": [0, 0, 1, 0],
        "closed": [0, 0, 32, 0],
    }


def test_waiting_for_the_morning_is_not_slack():
    assert hours(causes_of(workshop()).critical_path(OHIO).parts) == {"work": [2], "closed": [6]}


def test_the_path_stops_at_begun_work():
    assert causes_of(workshop(begun=True)).critical_path(LYON).causes[0] == "begun"


def test_after_replanning_the_time_gone_by_is_not_slack():
    instance = Instance.of([Route("A", [1, 2], ["Saw", "Weld"], [2, 3])])
    rows = [("A", 1, "1", "Saw", 1, 3, 1, 0, "done"), ("A", 2, "1", "Weld", 7, 10, 1, 0, None)]
    causes = causes_of(judged(instance, rows))
    assert causes.critical_path(0).causes == ["now"]
    assert causes.of_jobs().past.tolist() == [1, 4]
    assert not causes.of_jobs().slack.any()


def test_changeovers_come_from_the_plant_where_a_plan_has_no_column_for_them():
    result = workshop()
    bare = Schedule(result.schedule.table.drop_columns("changeover"))
    assert hours(causes_of(replace(result, schedule=bare)).of_jobs())["changeover"][4] == 1


@pytest.mark.parametrize(("release", "cause", "held"), [(1, "changeover", 2), (3, "release", 0)])
def test_a_changeover_holds_a_job_up_only_once_it_has_arrived(release, cause, held):
    plant = Plant([Machine("Paint", family="black")], [Changeover("black", None, 3)])
    instance = Instance.of([Route("A", [1], ["Paint"], [4], release=release)], plant=plant)
    causes = causes_of(judged(instance, [("A", 1, "1", "Paint", 3, 7)]))
    assert causes.critical_path(0).causes == [cause]
    assert causes.of_jobs().changeover.tolist() == [held]


def test_a_plan_made_by_hand_may_split_a_tick():
    instance = Instance.of([Route("A", [1], ["Saw"], [2])])
    path = causes_of(judged(instance, [("A", 1, "1", "Saw", 0.5, 2.5)])).critical_path(0)
    assert (path.parts.slack.tolist(), path.parts.work.tolist()) == ([0.5], [2])


@pytest.mark.parametrize("seed", range(30))
def test_the_solvers_plans_have_no_slack_and_their_parts_add_up(seed):
    result = solve(random_plant(seed, "tardiness"), iterations=1, workers=1, engine="threads")
    causes = causes_of(result)
    operations, parts = causes.timeline.operations, causes.of_jobs()
    stated = timetable_of(result.instance, result.schedule).changeover
    assert operations.changeover.tolist() == stated.tolist()
    assert parts.work.tolist() == result.instance.modes.duration[operations.mode].tolist()
    assert sum(parts).tolist() == (operations.end - causes.arrival.time).tolist()
    assert np.min(parts) == parts.slack.max() == 0
