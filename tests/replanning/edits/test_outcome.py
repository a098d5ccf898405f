"""What replanning makes of a plan at equal cost, and what its summary says."""

import pytest

from distsched import (
    replan,
)
from distsched.model.input.jobs import Order
from distsched.model.input.plant import Plant
from distsched.model.input.rules import Machine
from tests.plants import route
from tests.replanning.edits.plans import QUICK, plan, plant, starts

pytestmark = pytest.mark.filterwarnings("ignore::distsched.DistschedWarning")


def test_replan_keeps_what_then_has_gained_at_equal_cost():
    orders = {"A": Order(due=99), "B": Order(due=20)}
    routes = route("A", ("Saw", 10)), route("B", ("Saw", 10))
    instance = plant(*routes, orders=orders, objective="tardiness")
    old = plan(("A", 1, "Graz", "Saw", 0, 10), ("B", 1, "Graz", "Saw", 10, 20))
    for then, start in (None, 10), ("safety", 0):
        result = replan(instance, old, then=then, **QUICK)
        assert (result.cost, result.then, starts(result)["B", 1]) == (0, then or "none", start)


def test_ready_work_goes_into_an_idle_station_unless_the_plan_is_only_mended():
    instance = plant(
        *(route("A", ("Oven", 50), ("Saw", 10), ("Oven", 50)), route("B", ("Saw", 10))),
        *(route("C", ("Mill", 10)), route("D", ("Mill", 10))),
        plant=Plant(machines=(Machine("Mill", stations=2),)),
    )
    old = plan(
        *(("A", 1, "Graz", "Oven", 0, 50), ("A", 2, "Graz", "Saw", 50, 60)),
        *(("A", 3, "Graz", "Oven", 60, 110), ("B", 1, "Graz", "Saw", 60, 70)),
        *(("C", 1, "Graz", "Mill", 0, 10), ("D", 1, "Graz", "Mill", 10, 20)),
    )
    for mend_only, expected in (True, (60, 10)), (False, (0, 0)):
        found = starts(replan(instance, old, mend_only=mend_only, **QUICK))
        assert (found["B", 1], found["D", 1], found["A", 2]) == (*expected, 50)


def test_the_summary_tells_what_became_of_each_promise():
    orders = {"A": Order(due=10), "B": Order(due=15), "C": Order(due=99)}
    routes = (route(job, ("Saw", 10)) for job in "ABC")
    instance = plant(*routes, orders=orders, objective="tardiness")
    old = plan(("A", 1, "Graz", "Saw", 0, 10), ("B", 1, "Graz", "Saw", 0, 20, "start"))
    lines = str(replan(instance, old, **QUICK)).splitlines()
    assert lines[lines.index("Tardiness: 5 before, 10 now.") + 1 :][:4] == [
        *("Late jobs: 1 before, 1 now.", "Now late: A."),
        *("Now on time: B.", "New deliveries: C at 30."),
    ]


def test_then_makespan_decides_where_the_cost_is_a_sum():
    orders = {"A": Order(due=99), "B": Order(due=99)}
    routes = route("A", ("Saw", 10), ("Bench", 1)), route("B", ("Saw", 1), ("Bench", 10))
    instance = plant(*routes, orders=orders, objective="tardiness")
    old = plan(
        *(("A", 1, "Graz", "Saw", 0, 10), ("A", 2, "Graz", "Bench", 10, 11)),
        *(("B", 1, "Graz", "Saw", 10, 11), ("B", 2, "Graz", "Bench", 11, 21)),
    )
    assert replan(instance, old, then="makespan", **QUICK).makespan == 12
