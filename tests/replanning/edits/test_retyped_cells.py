"""How a plan is read in which single cells were retyped."""

from datetime import datetime

import pytest

from distsched import (
    DistschedWarning,
    InputError,
    read,
    read_schedule,
    replan,
    solve,
)
from distsched.model.clock import Clock
from distsched.model.input.plant import Plant
from distsched.model.input.rules import Machine
from tests.plants import route
from tests.replanning.edits.plans import QUICK, pins, plan, plant

pytestmark = pytest.mark.filterwarnings("ignore::distsched.DistschedWarning")


def test_a_station_may_be_typed_as_the_chart_names_it():
    instance = plant(route("A", ("Mill", 10)), plant=Plant(machines=(Machine("Mill", stations=2),)))
    result = replan(instance, plan(("A", 1, "Graz", "Mill #2", 0, 10, "machine")), **QUICK)
    assert [(row.station, row.pin) for row in result.schedule.rows()] == [(2, "machine")]


@pytest.mark.parametrize("pin", [None, "start"])
def test_a_start_beyond_all_counting_is_refused(pin):
    old = plan(("A", 1, "Graz", "Saw", 1e30, 10.0, pin))
    with pytest.raises(InputError, match=r'row 1: "A" step 1 is to start at 1e\+30'):
        replan(plant(route("A", ("Saw", 10))), old, mend_only=True)


def test_dates_may_come_in_any_unit():
    instance = plant(route("A", ("Saw", 3600)), clock=Clock(datetime(2027, 1, 4)), unit="seconds")
    old = plan(("A", 1, "Graz", "Saw", *(datetime(2027, 1, 4, hour) for hour in (5, 1)), "start"))
    assert old.table["start"].type.unit == "us"
    result = replan(instance, old, mend_only=True)
    assert (result.makespan, result.changes.promised["A"].time) == (6 * 3600, 3600)


@pytest.mark.parametrize(
    ("factories", "pin", "expected"),
    [
        (("Graz", "Linz", "Graz"), None, "Linz"),
        (("Linz", "Linz", "Graz"), None, "Graz"),
        (("Graz", "Linz", "Graz"), "factory", "Graz"),
        (("Graz", "Lnz", "Graz"), None, "Graz"),
    ],
)
def test_a_pinned_row_or_else_the_one_that_differs_chooses_the_factory(factories, pin, expected):
    instance = plant(route("A", *[("Saw", 10)] * 3), factories=("Graz", "Linz"))
    rows = [("A", n, name, "Saw", 10 * n, 10 * n + 10) for n, name in enumerate(factories, 1)]
    result = replan(instance, plan((*rows[0], pin), *rows[1:]), mend_only=True)
    assert result.deliveries["A"].factory == expected
    assert bool(pin) != any(f"taken to be in {expected}" in note for note in result.notes)


def test_of_two_rows_the_one_that_lies_on_other_work_was_retyped():
    instance = plant(route("A", *[("Saw", 10)] * 2), route("B", ("Saw", 10)), factories=("G", "L"))
    old = plan(
        ("A", 1, "L", "Saw", 0, 10), ("A", 2, "G", "Saw", 10, 20), ("B", 1, "L", "Saw", 0, 10)
    )
    assert replan(instance, old, mend_only=True).deliveries["A"].factory == "L"


def test_begun_work_decides_the_factory_before_a_pin():
    instance = plant(route("A", ("Saw", 10), ("Saw", 10)), factories=("Graz", "Linz"))
    old = plan(("A", 1, "Graz", "Saw", 0, 10), ("A", 2, "Linz", "Saw", 10, 20, "factory"))
    with pytest.warns(DistschedWarning, match="is dropped, since the job has begun in Graz"):
        result = replan(instance, old, now=5, mend_only=True)
    assert (result.deliveries["A"].factory, pins(result)) == ("Graz", {})


@pytest.mark.parametrize(("pin", "says"), [("machine", "is dropped"), (None, "Another place")])
def test_a_machine_that_cannot_do_the_step_is_named(pin, says):
    old = plan(("A", 1, "Graz", "Drill", 0, 10, pin))
    result = replan(plant(route("A", ("Saw", 10))), old, mend_only=True)
    assert [row.machine for row in result.schedule.rows()] == ["Saw"]
    assert (pins(result), any(says in note for note in result.notes)) == ({}, True)


def test_a_start_retyped_past_its_own_end_is_a_change_and_a_loose_edit():
    instance = plant(route("A", ("Saw", 10)))
    pinned, loose = (plan(("A", 1, "Graz", "Saw", 50, 10, pin)) for pin in ("start", None))
    summary = str(replan(instance, pinned, mend_only=True))
    assert "A ends 50 later" in summary
    assert ": 10 before, 60 now." in summary
    assert any("no pin" in note for note in replan(instance, loose, **QUICK).notes)


@pytest.mark.parametrize(("start", "end"), [(12, 50), (12, 14)])
def test_a_pinned_start_that_has_passed_runs_for_its_duration_whatever_its_end_says(start, end):
    old = plan(("A", 1, "Graz", "Saw", start, end, "start"))
    result = replan(plant(route("A", ("Saw", 10))), old, now=15, mend_only=True)
    assert [(row.end, row.status) for row in result.schedule.rows()] == [(22, "running")]


def test_a_pin_that_was_retyped_into_the_past_does_not_count_as_begun_in_silence():
    instance = plant(route("A", ("Saw", 10)))
    for start, is_retyped in (4, True), (40, False):
        old = plan(("A", 1, "Graz", "Saw", start, 50, "start"))
        notes = replan(instance, old, now=45, mend_only=True).notes
        assert any("taken to have begun" in note for note in notes) == is_retyped


@pytest.mark.parametrize("start", [1e18, -1e18])
def test_a_pinned_start_too_far_to_count_with_is_refused(start):
    old = plan(("A", 1, "Graz", "Saw", start, 10.0, "start"))
    with pytest.raises(InputError, match=r'"A" step 1 is to start at -?1e\+.., which is'):
        replan(plant(route("A", ("Saw", 10))), old, mend_only=True)


def broken_off(folder, start, pin):
    """An order of ten pieces, of which four were made from 0 to 6, and the plan that says so."""
    (folder / "in.csv").write_text("job,machine,setup,piece time,quantity\nA,Saw,2,1,10\n")
    (folder / "plan.csv").write_text(
        "job,step,factory,machine,start,end,pin,actual start,actual end,pieces done\n"
        f"A,1,1,Saw,{start},12,{pin},0,6,4\n"
    )
    instance = read(folder / "in.csv")
    return instance, read_schedule(folder / "plan.csv", instance)


@pytest.mark.parametrize(("start", "rest"), [(30, (30, 38, "start")), (0, (8, 16, None))])
def test_a_start_pinned_after_a_break_off_holds_the_rest(tmp_path, start, rest):
    instance, schedule = broken_off(tmp_path, start, "x")
    for _ in range(2):
        schedule = replan(instance, schedule, now=8, mend_only=True).schedule
        assert [(row.start, row.end, row.pin) for row in schedule.rows()] == [rest]


def test_a_break_off_is_not_taken_for_an_edit(tmp_path):
    notes = replan(*broken_off(tmp_path, 0, ""), now=8, **QUICK).notes
    assert [note for note in notes if "planned again" not in note] == []


def test_solve_points_to_replan_for_a_plan_with_a_rough_edit():
    old = plan(("A", 1, "Graz", "Saw", 7, 10, "start"))
    with pytest.raises(InputError, match=r"(?s)wrong duration.*use replan"):
        solve(plant(route("A", ("Saw", 10))), initial=old, **QUICK)


@pytest.mark.parametrize(
    ("start", "expected"),
    [(5, (5, 15, "done")), (32, (32, 42, "running")), (41, (41, 51, "running"))],
    ids=["before other work", "later", "past its end"],
)
def test_an_unpinned_start_that_was_retyped_into_the_past_takes_its_duration(start, expected):
    instance = plant(route("A", ("Saw", 10)), route("B", ("Saw", 10))._replace(release=20))
    old = plan(("A", 1, "Graz", "Saw", start, 40), ("B", 1, "Graz", "Saw", 20, 30))
    result = replan(instance, old, now=41.5, mend_only=True)
    row = next(result.schedule.rows())
    assert (row.start, row.end, row.status) == expected
    assert any('"A" step 1 is set to start before --now' in note for note in result.notes)


@pytest.mark.parametrize("duration", [5, 40])
def test_begun_work_whose_duration_has_changed_keeps_its_end_and_is_named(duration):
    instance = plant(route("A", ("Saw", duration)), route("B", ("Saw", 30)))
    old = plan(("A", 1, "Graz", "Saw", 30, 40), ("B", 1, "Graz", "Saw", 0, 30))
    result = replan(instance, old, now=32, mend_only=True)
    assert next(result.schedule.rows())[4:6] == (30, 40)
    assert any("do not fit today's duration" in note for note in result.notes)
