"""Overruling a plan: pins, cells that were retyped, and what the summary says of it."""

import warnings
from datetime import datetime
from functools import cache
from random import Random

import pyarrow as pa
import pytest

from benchmarks.random_plants import random_plant
from distsched import (
    DistschedWarning,
    InputError,
    Instance,
    Result,
    Schedule,
    check,
    read,
    read_schedule,
    replan,
    solve,
)
from distsched.model.clock import Clock
from distsched.model.input.jobs import Order
from distsched.model.input.plant import Machine, Plant
from distsched.model.objective import OBJECTIVES
from distsched.runtime.coordinator.policies import hybrid
from tests.plants import route

QUICK = {"iterations": 2, "engine": "threads", "workers": 1, "proof": False}
SEEDS = range(12)
EITHER = pytest.mark.parametrize("mend_only", [True, False])

pytestmark = pytest.mark.filterwarnings("ignore::distsched.DistschedWarning")


@pytest.fixture(autouse=True)
def _short_rounds(monkeypatch):
    monkeypatch.setattr(hybrid, "ROUND_WORK", 200_000)


def plant(*routes, factories=("Graz",), **more):
    return Instance.of(list(routes), **more).with_factories(list(factories))


def plan(*rows):
    """Rows of job, step, factory, machine, start, end and perhaps a pin."""
    names = ("job", "step", "factory", "machine", "start", "end", "pin")
    return Schedule(
        pa.Table.from_pylist([dict(zip(names, (*r, None), strict=False)) for r in rows])
    )


def starts(result):
    return {row[:2]: row.start for row in result.schedule.rows()}


def pins(result):
    return {row[:2]: row.pin for row in result.schedule.rows() if row.pin}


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


def test_replan_keeps_what_then_has_gained_at_equal_cost():
    orders = {"A": Order(due=99), "B": Order(due=20)}
    routes = route("A", ("Saw", 10)), route("B", ("Saw", 10))
    instance = plant(*routes, orders=orders, objective="tardiness")
    old = plan(("A", 1, "Graz", "Saw", 0, 10), ("B", 1, "Graz", "Saw", 10, 20))
    for then, start in (None, 10), ("safety", 0):
        result = replan(instance, old, then=then, **QUICK)
        assert (result.cost, result.then, starts(result)["B", 1]) == (0, then or "none", start)


def test_begun_work_decides_the_factory_before_a_pin():
    instance = plant(route("A", ("Saw", 10), ("Saw", 10)), factories=("Graz", "Linz"))
    old = plan(("A", 1, "Graz", "Saw", 0, 10), ("A", 2, "Linz", "Saw", 10, 20, "factory"))
    with pytest.warns(DistschedWarning, match="is dropped, since the job has begun in Graz"):
        result = replan(instance, old, now=5, mend_only=True)
    assert (result.deliveries["A"].factory, pins(result)) == ("Graz", {})


def test_pins_in_two_factories_are_refused_with_the_row(tmp_path):
    instance = plant(route("A", ("Saw", 10), ("Saw", 10)), factories=("Graz", "Linz"))
    (path := tmp_path / "plan.csv").write_text(
        "job,step,factory,machine,start,end,pin\nA,1,Graz,Saw,0,10,x\nA,2,Linz,Saw,10,20,x\n"
    )
    with pytest.raises(InputError, match=r'plan.csv, row 3: "A" step 2 is pinned in Linz'):
        replan(instance, read_schedule(path, instance), mend_only=True)


@pytest.mark.parametrize(("pin", "says"), [("machine", "is dropped"), (None, "Another place")])
def test_a_machine_that_cannot_do_the_step_is_named(pin, says):
    old = plan(("A", 1, "Graz", "Drill", 0, 10, pin))
    result = replan(plant(route("A", ("Saw", 10))), old, mend_only=True)
    assert [row.machine for row in result.schedule.rows()] == ["Saw"]
    assert (pins(result), any(says in note for note in result.notes)) == ({}, True)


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


def test_a_start_retyped_past_its_own_end_is_a_change_and_a_loose_edit():
    instance = plant(route("A", ("Saw", 10)))
    pinned, loose = (plan(("A", 1, "Graz", "Saw", 50, 10, pin)) for pin in ("start", None))
    summary = str(replan(instance, pinned, mend_only=True))
    assert "A ends 50 later" in summary
    assert ": 10 before, 60 now." in summary
    assert any("no pin" in note for note in replan(instance, loose, **QUICK).notes)


@cache
def planned(seed):
    objective = list(OBJECTIVES)[seed // 2 % len(OBJECTIVES)]
    instance = random_plant(seed, objective, jobs=10)
    return instance, solve(instance, **QUICK).schedule


def retyped(instance, schedule, chance):
    """The plan with one cell changed, and perhaps that row pinned."""
    table, rows = schedule.table, schedule.table.to_pylist()
    row, other = chance.choice(rows), chance.choice(rows)
    values = {
        "start": [other["start"], other["end"]],
        "machine": [*instance.machines, "Nowhere"],
        "factory": [*instance.factories, "Nowhere"],
        "station": [1, 2, 9],
    }
    column = chance.choice(["start", *(name for name in values if name in row)])
    row[column] = chance.choice(values[column])
    row["pin"] = chance.choice([None, "factory", "machine", "start", "start"])
    schema = (
        table.schema
        if "pin" in table.column_names
        else table.schema.append(pa.field("pin", pa.string()))
    )
    return Schedule(pa.Table.from_pylist(rows, schema))


@pytest.mark.parametrize("seed", SEEDS)
def test_edit_after_edit_is_mended_and_each_pin_is_kept_or_named(seed):
    (instance, schedule), chance = planned(seed), Random(seed)
    for turn in range(10):
        edited = retyped(instance, schedule, chance)
        try:
            result = replan(instance, edited, now=0, mend_only=turn % 3 > 0, **QUICK)
        except InputError as error:
            if "A job is made in one factory" in str(error) or "--mend-only" in str(error):
                continue
            raise
        assert not check(instance, result.schedule)
        new = {row[:2]: row for row in result.schedule.rows()}
        for old in (row for row in edited.rows() if row.pin):
            row, name = new[old[:2]], f'"{old.job}" step {old.step}'
            if not row.pin:
                assert any(f"pin on {name} is dropped" in note for note in result.notes)
                continue
            assert (row.pin, row.factory) == (old.pin, old.factory)
            assert old.pin == "factory" or row.machine == old.machine
            if old.pin == "start":
                missed = any(note.startswith(f"{name} is pinned") for note in result.notes)
                assert row.start > old.start if missed else row.start == old.start
        schedule = result.schedule


@pytest.mark.parametrize("seed", SEEDS)
def test_mending_keeps_any_pinned_starts_of_a_valid_plan_and_costs_no_more(seed):
    (instance, schedule), chance = planned(seed), Random(seed)
    column = [chance.choice(["start", None]) for _ in schedule.rows()]
    pinned = Schedule(schedule.table.append_column("pin", pa.array(column, pa.string())))
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        mended, searched = (replan(instance, pinned, mend_only=only, **QUICK) for only in (1, 0))
    assert mended.missed_pins == searched.missed_pins == 0
    assert searched.cost <= mended.cost <= Result.of(instance, schedule).cost


def test_then_makespan_decides_where_the_cost_is_a_sum():
    orders = {"A": Order(due=99), "B": Order(due=99)}
    routes = route("A", ("Saw", 10), ("Bench", 1)), route("B", ("Saw", 1), ("Bench", 10))
    instance = plant(*routes, orders=orders, objective="tardiness")
    old = plan(
        *(("A", 1, "Graz", "Saw", 0, 10), ("A", 2, "Graz", "Bench", 10, 11)),
        *(("B", 1, "Graz", "Saw", 10, 11), ("B", 2, "Graz", "Bench", 11, 21)),
    )
    assert replan(instance, old, then="makespan", **QUICK).makespan == 12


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
