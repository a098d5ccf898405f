"""Which mode and units a row means, and who is given to a row that names nobody."""

from datetime import datetime

import pyarrow as pa
import pytest

from benchmarks.plant_generator import generate_plant
from distsched import check, solve
from distsched.model.clock import Clock
from distsched.model.errors import InputError
from distsched.model.input.instance import Instance
from distsched.model.input.jobs import Route
from distsched.model.input.plant import Plant
from distsched.model.input.rules import UNLIMITED, Machine, Resource, Shift
from distsched.model.plan.schedule import Schedule
from distsched.model.plan.staffing import with_resources
from distsched.model.plan.timeline import timetable_of
from distsched.model.result import Result

HOUR = 3600
PEOPLE = [Resource("Anna", skills=("sets", "paints")), Resource("Ben", skills=("sets", "lifts"))]


def benches(*routes, resources=PEOPLE, **more):
    plant = Plant([Machine("Bench", stations=UNLIMITED)], resources=resources)
    return Instance.of(routes, plant=plant, **more)


def task(job, duration, *needs):
    return Route(job, [1], ["Bench"], [duration], needs=[needs])


def plan(*rows, clock=None):
    """From each row's job, step, start, end and perhaps resources."""
    job, step, start, end, *cells = zip(*rows, strict=True)
    if clock:
        start, end = (
            pa.array([clock.origin + h * HOUR for h in own], pa.timestamp("s"))
            for own in (start, end)
        )
    places = {"factory": ["1"] * len(job), "machine": ["Bench"] * len(job)}
    columns = {"job": job, "step": step, **places, "start": start, "end": end}
    return Schedule(pa.table(columns | dict(zip(["resources"], cells, strict=False))))


def staffed(instance, schedule):
    return with_resources(instance, schedule).table["resources"].to_pylist()


def test_a_row_means_the_mode_whose_needs_it_meets_and_whose_time_it_takes():
    needs = [("Ben",), ("Anna",), ("sets",), ("paints", "sets")]
    instance = benches(Route("A", [1] * 4, ["Bench"] * 4, [5, 3, 4, 2], needs=needs))
    rows = [(3, "Anna"), (4, "Anna"), (5, "Ben"), (2, "Ben, Anna")]
    found = [timetable_of(instance, plan(("A", 1, 0, *row))) for row in rows]
    assert [each.mode.item() for each in found] == [1, 2, 0, 3]
    assert [each.units.tolist() for each in found] == [[[1]], [[1]], [[2]], [[1, 2]]]


def test_a_job_is_delivered_after_whichever_step_is_over_last():
    route = Route("A", [1, 2], ["Bench"] * 2, [3, 4], shipping=2, waits=[5, 0], after=[(), ()])
    assert plan(("A", 1, 0, 3), ("A", 2, 0, 4)).deliveries(benches(route))["A"].time == 10


def test_blank_rows_get_the_units_that_the_others_leave_free():
    instance = benches(task("A", 4, "sets"), task("B", 4, "sets"), task("C", 1))
    schedule = plan(("A", 1, 0, 4, None), ("B", 1, 2, 6, "Anna"), ("C", 1, 0, 1, None))
    assert staffed(instance, schedule) == ["Ben", "Anna", None]


def test_an_earlier_row_gives_up_the_only_person_who_can_do_a_later_one():
    instance = benches(task("A", 4, "sets"), task("B", 4, "paints"))
    assert staffed(instance, plan(("A", 1, 0, 4), ("B", 1, 2, 6))) == ["Ben", "Anna"]


def test_a_tight_plan_is_still_valid_without_its_column_of_resources():
    instance = generate_plant(30, 2, objective="tardiness", levels=2, people=12, tools=True)
    table = solve(instance, iterations=1, engine="threads", workers=1).schedule.table
    assert check(instance, Schedule(table.drop_columns("resources"))) == []


def test_with_too_few_people_one_is_given_twice():
    instance = benches(task("A", 4, "paints"), task("B", 4, "paints"))
    assert staffed(instance, plan(("A", 1, 0, 4), ("B", 1, 2, 6))) == ["Anna", "Anna"]


def test_a_step_that_pauses_for_the_night_gets_a_unit_of_the_day_shift():
    week, clock = frozenset(range(7)), Clock(datetime(2027, 1, 4))
    shifts = Shift(week, 0, 24 * HOUR, units=1), Shift(week, 8 * HOUR, 16 * HOUR, units=1)
    routes = task("A", 10 * HOUR, "Crew"), task("B", 10 * HOUR, "Crew")
    instance = benches(*routes, resources=[Resource("Crew", units=2, shifts=shifts)], clock=clock)
    schedule = plan(("A", 1, 8, 34), ("B", 1, 50, 60), clock=clock)
    assert staffed(instance, schedule) == ["Crew #2", "Crew #1"]


@pytest.mark.parametrize(
    ("cell", "ending"),
    [
        ((), 'guessed because the column "resources" is missing'),
        (("",), 'guessed where "resources" is blank'),
        (("Anna",), "until 4.$"),
    ],
)
def test_a_clash_of_units_says_whether_they_were_guessed(cell, ending):
    instance = benches(task("A", 4, "paints"), task("B", 4, "paints"))
    schedule = plan(("A", 1, 0, 4, *cell), ("B", 1, 2, 6, *cell))
    [clash] = check(instance, schedule)
    with pytest.raises(InputError, match=ending) as caught:
        Result.of(instance, schedule)
    assert clash.message in str(caught.value)


def test_guessed_units_are_blamed_for_their_hours_but_not_for_other_faults():
    days, clock = (Shift(frozenset(range(7)), 8 * HOUR, 16 * HOUR),), Clock(datetime(2027, 1, 4))
    routes = task("A", HOUR, "Crew"), task("B", HOUR, "Crew")
    instance = benches(*routes, resources=[Resource("Crew", shifts=days)], clock=clock)
    found = check(instance, plan(("A", 1, 2, 3), clock=clock))
    assert {each.kind: "guessed" in each.message for each in found} == {
        "missing operation": False,
        "wrong working time": True,
    }
