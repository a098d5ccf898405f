"""Replanning with units, work that cannot pause, and changeovers of several attributes."""

import pytest

import distsched
from tests.replanning.test_progress import says

pytestmark = pytest.mark.filterwarnings("ignore::distsched.DistschedWarning")
PLAN = "job,step,factory,machine,start,end,resources"
STEPS = "job,step,machine,duration,needs A,1,Saw,4,sets B,1,Mill,3,sets"
ANNA = "resource,skills Anna,sets"
BOTH = f"{ANNA} Ben,sets"
ROWS = f"{PLAN} A,1,1,Saw,0,4,Anna B,1,1,Mill,4,7,Anna"
START = "2027-01-04T00:00"


def at(hour):
    return f"2027-01-04T{hour:02}:00"


def people(result):
    return {row.job: row.resources for row in result.schedule.rows()}


@pytest.mark.parametrize("rows", [ROWS, ROWS.replace("Anna", "")])
def test_running_work_keeps_its_units(shop, rows):
    result = shop.replan(shop.read(STEPS, resources=ANNA), rows, now=1)
    assert shop.times(result) == {"A1": (0, 4), "B1": (4, 7)}
    assert people(result) == {"A": "Anna", "B": "Anna"}
    assert result.changes.operations == ()


@pytest.mark.parametrize("saws", [1, "unlimited"])
def test_cancelled_work_keeps_its_units_in_later_plans_too(shop, saws):
    steps = "job,step,machine,duration,needs B,1,Mill,3,sets C,1,Saw,1,"
    instance = shop.read(steps, resources=ANNA, machines=f"machine,count Saw,{saws}")
    result = shop.replan(instance, ROWS, now=1)
    assert "with Anna until 4" in str(result)
    distsched.write(result, path := shop.folder / "next.csv")
    result = shop.replan(instance, distsched.read_schedule(path, instance), now=2)
    assert shop.times(result) == {"B1": (4, 7), "C1": (4, 5) if saws == 1 else (1, 2)}


def test_a_row_has_not_begun_while_its_unit_was_still_busy(shop):
    rows = f"{PLAN},expected_end A,1,1,Saw,0,4,Anna,9 B,1,1,Mill,4,7,Anna,"
    assert shop.times(shop.replan(shop.read(STEPS, resources=ANNA), rows, now=5))["B1"] == (9, 12)


def test_work_that_was_booked_on_another_machine_holds_what_it_needs_there(shop):
    steps = "job,step,machine,duration,needs A,1,Saw,4, A,1,Lathe,6,sets B,1,Mill,3,sets"
    actuals = "job,step,machine,start,end A,1,Lathe,0,"
    rows = f"{PLAN} A,1,1,Saw,0,4, B,1,1,Mill,2,5,Anna"
    tables = {"resources": shop.file("resources", ANNA)}
    instance = distsched.read(shop.file("operations", steps), tables=tables, same_step="choice")
    assert shop.times(shop.replan(instance, rows, actuals, now=1)) == {"A1": (0, 6), "B1": (6, 9)}


@pytest.mark.parametrize(("need", "who"), [("sets", "Anna"), ("Ben", "Ben")])
def test_a_booking_on_another_machine_is_warned_of_once_if_its_units_change(shop, need, who):
    steps = f"job,step,machine,duration,needs A,1,Saw,4,Anna A,1,Lathe,6,{need}"
    tables = {"resources": shop.file("resources", BOTH)}
    instance = distsched.read(shop.file("operations", steps), tables=tables, same_step="choice")
    actuals = "job,step,machine,start,end A,1,Lathe,0,"
    result = shop.replan(instance, f"{PLAN} A,1,1,Saw,0,4,Anna", actuals, now=1)
    assert (people(result)["A"], says(result, "people or tools")) == (who, who == "Ben")
    assert not says(shop.replan(instance, result.schedule, actuals, now=2), "people or tools")


def test_units_change_only_where_that_gains_something(shop):
    steps = f"{STEPS} C,1,Oven,1,sets D,1,Press,5,"
    rows = f"{PLAN} A,1,1,Saw,0,4,Ben B,1,1,Mill,4,7,Ben C,1,1,Oven,0,1,Cleo D,1,1,Press,0,5,"
    result = shop.replan(shop.read(steps, resources=f"{BOTH} Cleo,sets"), rows, iterations=5)
    assert result.makespan == 5
    assert [change.kind for change in result.changes.operations] == ["resources"]
    assert people(result)["C"] == "Cleo"


@pytest.mark.parametrize(
    ("cell", "who", "times"),
    [("Ben", "Ben", (0, 3)), ("Anna", "Anna", (4, 7)), ("Zoe", "Ben", (0, 3))],
)
def test_a_retyped_cell_of_resources_is_a_rough_edit(shop, cell, who, times):
    rows = f"{PLAN} A,1,1,Saw,0,4,Anna B,1,1,Mill,1,4,{cell}"
    result = shop.replan(shop.read(STEPS, resources=BOTH), rows, mend_only=True)
    assert (people(result)["B"], shop.times(result)["B1"]) == (who, times)
    assert says(result, 'chosen anew for "B" step 1 (Zoe)') == (cell == "Zoe")


def test_running_work_with_an_unknown_unit_gets_a_warning(shop):
    result = shop.replan(shop.read(STEPS, resources=ANNA), ROWS.replace("4,Anna", "4,Ana"), now=1)
    assert says(result, '"A" step 1 (Ana)')


@pytest.mark.parametrize(
    ("staff", "now", "times"),
    [
        (ANNA, 0, {"A1": (5, 9), "B1": (2, 5)}),
        (ANNA, 1, {"A1": (0, 4), "B1": (4, 7)}),
        (BOTH, 1, {"A1": (0, 4), "B1": (2, 5)}),
    ],
)
def test_mending_frees_a_unit_for_a_pinned_start_or_takes_another(shop, staff, now, times):
    rows = f"{PLAN},pin A,1,1,Saw,0,4,Anna, B,1,1,Mill,2,7,Anna,start"
    result = shop.replan(shop.read(STEPS, resources=staff), rows, now=now, mend_only=True)
    assert shop.times(result) == times


def test_a_freeze_keeps_the_units_too(shop):
    result = shop.replan(shop.read(STEPS, resources=BOTH), ROWS, freeze=5)
    assert (result.changes.kept, result.changes.operations) == (2, ())


def test_a_persons_new_closure_delays_running_work(shop):
    closures = f"resource,from,to Anna,{at(2)},{at(7)}"
    instance = shop.read(STEPS, start=START, resources=ANNA, closures=closures)
    rows = f"{PLAN} A,1,1,Saw,{at(0)},{at(4)},Anna B,1,1,Mill,{at(4)},{at(7)},Anna"
    result = shop.replan(instance, rows, now=at(3))
    assert shop.times(result) == {"A1": (0, 9), "B1": (9, 12)}
    assert shop.times(shop.replan(instance, result.schedule)) == shop.times(result)


def test_work_that_cannot_pause_waits_for_a_stretch_that_holds_it(shop):
    closures = f"machine,from,to Saw,{at(3)},{at(5)}"
    instance = shop.read(
        "job,step,machine,duration,pause A,1,Saw,4,no", 1, START, closures=closures
    )
    rows = f"job,step,factory,machine,start,end,pin A,1,1,Saw,{at(1)},{at(5)},start"
    result = shop.replan(instance, rows)
    assert (shop.times(result), result.missed_pins) == ({"A1": (5, 9)}, 1)


@pytest.mark.parametrize(("urgent", "times"), [("B", (19, 24)), ("C", (21, 26))])
def test_a_changeover_of_several_attributes_goes_on_only_for_the_same_values(shop, urgent, times):
    """From A, the mould takes 6 and the colour 3. At 12, two have passed on the way to B."""
    steps = "job,step,machine,duration,mould,colour A,1,Press,10,M1,white"
    instance = shop.read(
        f"{steps} B,1,Press,5,M2,red C,1,Press,5,M2,blue",
        changeovers="attribute,from,to,duration mould,,,6 colour,,,3",
        orders=f"job,due {urgent},1",
    )
    rows = "A,1,1,Press,0,10 B,1,1,Press,19,24 C,1,1,Press,27,32"
    result = shop.replan(instance, rows, now=12, objective="tardiness")
    assert shop.times(result)[f"{urgent}1"] == times
