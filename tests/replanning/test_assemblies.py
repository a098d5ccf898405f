"""Replanning with steps side by side, components and overlap."""

import pytest

import distsched
from tests.replanning.test_progress import says

pytestmark = pytest.mark.filterwarnings("ignore::distsched.DistschedWarning")
PLAN = "job,step,factory,machine,start,end"
BOOKED = f"{PLAN},actual_start,actual_end,pieces_done,expected_end"
FORK = "job,step,machine,duration,wait,after A,10,Saw,30,0, A,20,Lathe,40,5, A,30,Bench,10,0,10;20"
TABLE = "job,step,machine,duration,parent,parent_step Leg,1,Saw,20,Table,2"
TABLE += " Table,1,Mill,10,, Table,2,Bench,10,,"
TABLE_ROWS = "Leg,1,1,Saw,0,20 Table,1,1,Mill,0,10 Table,2,1,Bench,20,30"
FLOW = "job,step,machine,piece_time,quantity,send_ahead A,1,Cut,1,60,10 A,2,Fit,1,,"


def factories(result):
    return {row.job: row.factory for row in result.schedule.rows()}


def test_a_step_may_have_begun_while_one_beside_it_with_a_lower_number_has_not(shop):
    rows = "A,10,1,Saw,20,50 A,20,1,Lathe,0,40 A,30,1,Bench,50,60"
    result = shop.replan(shop.read(FORK), rows, now=5)
    assert shop.times(result) == {"A10": (5, 35), "A20": (0, 40), "A30": (45, 55)}
    assert result.changes.kept == 1


def test_the_delivery_waits_for_a_running_step_that_nothing_follows(shop):
    steps = "job,step,machine,duration,after,due A,10,Saw,5,,50 A,20,Oven,90,10, A,30,Bench,9,10,"
    rows = "A,10,1,Saw,0,5 A,20,1,Oven,5,95 A,30,1,Bench,30,39"
    result = shop.replan(shop.read(steps), rows, now=10, objective="tardiness")
    assert shop.times(result)["A30"] == (10, 19)
    assert (result.makespan, result.cost, result.cost_bound) == (95, 45, 45)


def test_a_late_step_holds_up_only_what_follows_it(shop):
    rows = f"{BOOKED} A,10,1,Saw,0,30,0,,,70 A,20,1,Lathe,2,42,,,, A,30,1,Bench,47,57,,,,"
    result = shop.replan(shop.read(FORK), rows, now=50)
    assert shop.times(result) == {"A10": (0, 70), "A20": (2, 42), "A30": (70, 80)}
    assert not says(result, "overlap")


def test_a_parent_has_not_begun_while_its_component_runs_late(shop):
    rows = f"{BOOKED} Leg,1,1,Saw,0,20,0,,,40 Table,1,1,Mill,0,10,,,, Table,2,1,Bench,20,30,,,,"
    result = shop.replan(shop.read(TABLE), rows, now=25)
    assert shop.times(result) == {"Leg1": (0, 40), "Table1": (0, 10), "Table2": (40, 50)}


def test_a_parent_that_is_booked_ahead_of_its_component_gets_a_warning(shop):
    result = shop.replan(shop.read(TABLE), TABLE_ROWS, "Table,1,0,5 Table,2,5,", now=8)
    assert shop.times(result) == {"Leg1": (8, 28), "Table1": (0, 5), "Table2": (5, 15)}
    assert says(result, 'has begun before its component "Leg" is complete')


@pytest.mark.parametrize("options", [{}, {"mend_only": True}, {"freeze": 100}])
def test_a_new_component_is_made_before_the_step_that_needs_it(shop, options):
    rows = "Table,1,2,Mill,0,10 Table,2,2,Bench,10,20"
    result = shop.replan(shop.read(TABLE, factories=2), rows, now=4, **options)
    assert shop.times(result) == {"Leg1": (4, 24), "Table1": (0, 10), "Table2": (24, 34)}
    assert factories(result) == {"Leg": "2", "Table": "2"}


def test_a_parent_does_not_wait_out_a_wait_that_its_component_has_cut_short(shop):
    steps = "job,step,machine,duration,wait,parent Leg,1,Saw,5,50,Table Leg,2,Oven,5,0,"
    instance = shop.read(f"{steps} Table,1,Bench,10,0,")
    rows = "Leg,1,1,Saw,0,5 Leg,2,1,Oven,55,60 Table,1,1,Bench,60,70"
    result = shop.replan(instance, rows, "Leg,1,0,5 Leg,2,6,", now=8)
    assert shop.times(result)["Table1"] == (11, 21)


def test_a_cancelled_component_is_not_waited_for(shop):
    instance = shop.read("job,step,machine,duration Table,1,Mill,10 Table,2,Bench,10")
    assert shop.times(shop.replan(instance, TABLE_ROWS, now=4))["Table2"] == (10, 20)


@pytest.mark.parametrize(
    ("transport", "factory", "times"),
    [(None, "1", (100, 110)), ("1,2,7", "2", (27, 37)), ("2,1,7", "1", (100, 110))],
)
def test_a_parent_goes_only_where_its_finished_component_gets_to(shop, transport, factory, times):
    steps = "job,step,machine,duration,parent Leg,1,Saw,20,Table Table,1,Bench,10, B,1,Bench,100,"
    tables = {"transport": f"from,to,duration {transport}"} if transport else {}
    rows = "Leg,1,1,Saw,0,20 B,1,1,Bench,0,100 Table,1,1,Bench,100,110"
    result = shop.replan(shop.read(steps, factories=2, **tables), rows, now=22, iterations=5)
    assert (factories(result)["Table"], shop.times(result)["Table1"]) == (factory, times)


@pytest.mark.parametrize(
    "rows",
    [
        "Leg,1,2,Saw,0,20, Table,1,1,Mill,0,10, Table,2,1,Bench,20,30,",
        "Leg,1,1,Saw,0,20, Table,1,2,Mill,0,10, Table,2,1,Bench,20,30,",
        "Leg,1,1,Saw,0,20, Table,1,2,Mill,0,10,factory Table,2,2,Bench,20,30,",
    ],
)
def test_a_retyped_factory_takes_the_assembly_along(shop, rows):
    result = shop.replan(shop.read(TABLE, factories=2), f"{PLAN},pin {rows}", mend_only=True)
    assert factories(result) == {"Leg": "2", "Table": "2"}
    assert says(result, "goes to 2, since its assembly")
    assert result.makespan == 30


def test_with_transport_a_retyped_factory_moves_only_its_job(shop):
    instance = shop.read(TABLE, factories=2, transport="from,to,duration 2,1,7")
    result = shop.replan(instance, TABLE_ROWS.replace("1,Saw", "2,Saw"), mend_only=True)
    assert (factories(result), result.makespan) == ({"Leg": "2", "Table": "1"}, 37)


def test_pins_that_part_an_assembly_are_refused_or_yield_to_begun_work(shop):
    instance = shop.read(TABLE, factories=2)
    rows = f"{PLAN},pin Leg,1,1,Saw,0,20,factory Table,1,2,Mill,9,19, Table,2,2,Bench,20,30,x"
    with pytest.raises(distsched.InputError, match=r'row 4: "Table" step 2 is pinned in 2'):
        shop.replan(instance, rows)
    result = shop.replan(instance, rows, now=5)
    assert factories(result) == {"Leg": "1", "Table": "1"}
    assert says(result, 'The pin on "Table" step 2 is dropped')


def test_begun_work_that_parts_an_assembly_is_refused_with_its_row(shop):
    with pytest.raises(distsched.InputError, match=r'row 4: "Table" has begun in 1, .* "Leg" in 2'):
        shop.replan(shop.read(TABLE, factories=2), TABLE_ROWS.replace("1,Saw", "2,Saw"), now=5)


def test_a_pinned_start_draws_up_the_component_that_it_needs(shop):
    rows = "B,1,1,Saw,0,50, Leg,1,1,Saw,50,70, Table,1,1,Mill,0,10, Table,2,1,Bench,25,80,start"
    result = shop.replan(shop.read(f"{TABLE} B,1,Saw,50,,"), f"{PLAN},pin {rows}", mend_only=True)
    times = shop.times(result)
    assert (times["Leg1"], times["Table2"], times["B1"]) == ((0, 20), (25, 35), (20, 70))


def test_steps_side_by_side_may_be_pinned_against_their_numbers(shop):
    instance = shop.read(FORK.replace("Lathe", "Saw"))
    rows = f"{PLAN},pin A,10,1,Saw,50,80,start A,20,1,Saw,5,45,start A,30,1,Bench,80,90,"
    result = shop.replan(instance, rows)
    again = distsched.solve(instance, initial=result.schedule, iterations=1, engine="threads")
    times = {"A10": (50, 80), "A20": (5, 45), "A30": (80, 90)}
    assert shop.times(result) == shop.times(again) == times


@pytest.mark.parametrize(
    ("booking", "now", "cut", "fit"),
    [
        (",,,", 5, (0, 60), (10, 70)),
        (",,,", 30, (0, 60), (10, 70)),
        ("4,,,", 12, (4, 64), (14, 74)),
        ("0,,2,", 8, (0, 66), (16, 76)),
        ("0,,,100", 5, (0, 100), (50, 110)),
        ("0,,,100", 80, (0, 100), (10, 110)),
    ],
)
def test_a_step_gets_its_first_and_last_pieces_from_running_work(shop, booking, now, cut, fit):
    instance, rows = shop.read(FLOW), f"{BOOKED} A,1,1,Cut,0,60,{booking} A,2,1,Fit,10,70,,,,"
    result = shop.replan(instance, rows, now=now)
    assert shop.times(result) == {"A1": cut, "A2": fit}
    assert shop.times(shop.replan(instance, result.schedule)) == shop.times(result)
    assert not says(result, "overlap")


def test_a_simulation_waits_for_the_first_pieces_of_work_that_runs_late(shop):
    """At 30 only 2 are cut, so the first 10 are there at 38. Fitting takes 2 minutes each."""
    instance = shop.read(FLOW.replace("Fit,1", "Fit,2"))
    result = shop.replan(instance, f"{BOOKED} A,1,1,Cut,0,60,0,,2, A,2,1,Fit,10,130,,,,", now=30)
    assert shop.times(result) == {"A1": (0, 88), "A2": (38, 158)}
    played = distsched.simulate(instance, result.schedule, runs=1, spread=0, engine="threads")
    assert played.to_dict()["makespan"]["mean"] == 158
