"""Pins: what they hold, how other work makes room, and those that cannot be kept."""

import pytest

from distsched import (
    DistschedWarning,
    InputError,
    read_schedule,
    replan,
    solve,
)
from tests.plants import route
from tests.replanning.edits.plans import QUICK, pins, plan, plant, starts

EITHER = pytest.mark.parametrize("mend_only", [True, False])
pytestmark = pytest.mark.filterwarnings("ignore::distsched.DistschedWarning")


@EITHER
def test_the_steps_that_a_pinned_start_needs_are_drawn_up_to_it(mend_only):
    instance = plant(route("A", ("Saw", 30), ("Bench", 30)), route("B", ("Saw", 10), ("Bench", 10)))
    old = plan(
        *(("A", 1, "Graz", "Saw", 0, 30), ("A", 2, "Graz", "Bench", 30, 60)),
        *(("B", 1, "Graz", "Saw", 30, 40), ("B", 2, "Graz", "Bench", 20, 70, "start")),
    )
    result = replan(instance, old, mend_only=mend_only, **QUICK)
    assert starts(result) == {("B", 1): 0, ("B", 2): 20, ("A", 1): 10, ("A", 2): 40}
    assert (pins(result), result.missed_pins) == ({("B", 2): "start"}, 0)


def test_what_a_later_pin_needs_makes_room_for_an_earlier_one():
    instance = plant(route("A", ("Saw", 10), ("Bench", 10)), route("B", ("Saw", 10)))
    old = plan(
        *(("A", 1, "Graz", "Saw", 0, 10), ("A", 2, "Graz", "Bench", 50, 60, "start")),
        ("B", 1, "Graz", "Saw", 5, 20, "start"),
    )
    assert starts(replan(instance, old, mend_only=True)) == {
        ("B", 1): 5,
        ("A", 1): 15,
        ("A", 2): 50,
    }


@EITHER
def test_pins_in_each_others_way_keep_their_order_and_the_missed_one_is_named(mend_only):
    instance = plant(route("A", ("Saw", 100)), route("B", ("Saw", 1)))
    old = plan(("A", 1, "Graz", "Saw", 0, 100, "start"), ("B", 1, "Graz", "Saw", 1, 2, "start"))
    with pytest.warns(DistschedWarning, match='"B" step 1 is pinned to start at 1, but .* 100'):
        result = replan(instance, old, mend_only=mend_only, **QUICK)
    assert (starts(result), result.missed_pins) == ({("A", 1): 0, ("B", 1): 100}, 1)
    assert any("pinned" in note for note in result.notes)
    assert replan(instance, result.schedule, mend_only=True).missed_pins == 0


def test_a_pinned_start_may_be_finer_than_the_durations():
    old = plan(("A", 1, "Graz", "Saw", 2.5, 10.0, "start"))
    assert starts(replan(plant(route("A", ("Saw", 10))), old, mend_only=True)) == {("A", 1): 2.5}


def test_a_freeze_does_not_hold_work_in_the_way_of_a_pin():
    instance = plant(route("A", ("Saw", 10)), route("B", ("Saw", 10)))
    old = plan(("A", 1, "Graz", "Saw", 0, 10), ("B", 1, "Graz", "Saw", 5, 20, "start"))
    assert starts(replan(instance, old, freeze=60, **QUICK)) == {("B", 1): 5, ("A", 1): 15}


def test_a_pin_is_written_out_until_its_operation_has_begun():
    instance = plant(route("A", ("Saw", 10), ("Bench", 10)))
    old = plan(
        ("A", 1, "Graz", "Saw", 5, 15, "start"), ("A", 2, "Graz", "Bench", 15, 25, "machine")
    )
    assert pins(replan(instance, old, now=6, **QUICK)) == {("A", 2): "machine"}


def test_solve_keeps_the_pins_of_its_initial_plan_in_drafts_too():
    instance = plant(route("A", ("Saw", 10)), route("B", ("Saw", 10)), factories=("Graz", "Linz"))
    old = plan(("A", 1, "Linz", "Saw", 7, 17, "start"), ("B", 1, "Linz", "Saw", 17, 27, "factory"))
    drafts = []
    result = solve(
        instance, initial=old, progress=lambda news: drafts.append(news.result()), **QUICK
    )
    for each in [*drafts, result]:
        assert (each.makespan, pins(each)) == (27, {("A", 1): "start", ("B", 1): "factory"})
    assert solve(result.instance, **QUICK).makespan == 10


def test_pins_in_two_factories_are_refused_with_the_row(tmp_path):
    instance = plant(route("A", ("Saw", 10), ("Saw", 10)), factories=("Graz", "Linz"))
    (path := tmp_path / "plan.csv").write_text(
        "job,step,factory,machine,start,end,pin\nA,1,Graz,Saw,0,10,x\nA,2,Linz,Saw,10,20,x\n"
    )
    with pytest.raises(InputError, match=r'plan.csv, row 3: "A" step 2 is pinned in Linz'):
        replan(instance, read_schedule(path, instance), mend_only=True)


def test_solve_keeps_a_pinned_start_that_is_finer_than_the_durations():
    old = plan(("A", 1, "Graz", "Saw", 2.5, 12.5, "start"))
    assert starts(solve(plant(route("A", ("Saw", 10))), initial=old, **QUICK)) == {("A", 1): 2.5}


def test_a_pin_that_is_frozen_late_is_named_as_missed():
    instance = plant(route("A", ("Saw", 10))._replace(release=3), route("B", ("Saw", 10)))
    old = plan(("A", 1, "Graz", "Saw", 0, 10, "start"), ("B", 1, "Graz", "Saw", 20, 30))
    result = replan(instance, old, freeze=50, **QUICK)
    assert starts(result) == {("A", 1): 3, ("B", 1): 20}
    assert result.missed_pins == 1


def test_frozen_work_goes_sooner_where_its_planned_start_would_delay_a_pin():
    instance = plant(route("A", ("Saw", 10)), route("B", ("Saw", 10)), route("C", ("Mill", 1)))
    old = plan(
        *(("A", 1, "Graz", "Saw", 5, 15), ("B", 1, "Graz", "Saw", 10, 25, "start")),
        ("C", 1, "Graz", "Mill", 7, 8),
    )
    result = replan(instance, old, freeze=50, **QUICK)
    assert starts(result) == {("A", 1): 0, ("B", 1): 10, ("C", 1): 7}
