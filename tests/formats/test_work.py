"""What a step takes, where it may be done, and what is left of an order."""

import pytest

from distsched.formats import read
from distsched.model.input.jobs import Order

pytestmark = pytest.mark.filterwarnings("ignore::distsched.model.errors.DistschedWarning")

MONDAY = "2027-01-04 08:00"
HOUR = 3600


def times(instance):
    return [instance.time(ticks) for ticks in instance.modes.duration.tolist()]


def modes(instance, index=0):
    route = instance.route(index)
    return list(zip(route.steps, route.machines, strict=True))


@pytest.mark.parametrize(
    ("columns", "cells", "options", "expected"),
    [
        ("setup,duration,piece time,quantity", "10,5,0.5,100 pcs", {}, (65, None)),
        ("setup,duration", "10,", {}, (10, None)),
        ("Time (s/pc),Qty", "3,20", {}, (60, "seconds")),
        ("Time per piece (min),Qty", "3,20", {}, (60, "minutes")),
        ("duration (h),setup", "2,1", {}, (3, "hours")),
        ("duration (h),setup (min)", "2,15", {}, (135, "minutes")),
        ("duration (h),setup (min)", "2,15", {"unit": "h"}, (2.25, "hours")),
        ("duration (h),shipping (min)", "2,0", {}, (2, "hours")),
        ("duration,setup", "1:30,2", {"unit": "hours"}, (3.5, "hours")),
        ("duration,setup", "1 d 2 h,30min", {}, (1590, "minutes")),
        ("duration", '"1,5 Std."', {}, (1.5, "hours")),
        ("duration,setup,unit", "2,1,h", {}, (3, "hours")),
        ("duration,setup (min),unit", "2,1,h", {}, (121, "minutes")),
        ("Setup,Unit,Processing time,Unit", "30,MIN,2,H", {}, (150, "minutes")),
        ("Run Time,Setup Time,Setup Time Unit,Run Time Unit", "2,30,min,h", {}, (150, "minutes")),
        ("duration,setup,quantity", "5,10,7", {"columns": {"setup": "none"}}, (5, None)),
        ("Run time,quantity", "5,7", {"columns": {"piece-time": "Run time"}}, (35, None)),
    ],
)
def test_a_step_takes_the_sum_of_its_times_in_one_unit(columns, cells, options, expected, file):
    instance = read(file(f"job,machine,{columns}\nA,M,{cells}"), **options)
    assert (*times(instance), instance.unit) == expected


@pytest.mark.parametrize(
    ("columns", "cells", "duration", "note"),
    [
        ("duration,quantity", "5,7", 5, "--column piece-time=duration"),
        ("piece time", "5", 5, "one piece is planned"),
        ("duration,setup", "5,1 h", 6, '"5" is a plain number, and is read as hours'),
        ("duration,setup", "5,ask Ann", 5, 'column "setup" is left out'),
        ("duration,setup", '5,"1,500"', 5, "--decimal"),
        ("duration,unit", "5,pcs", 5, '"pcs" is no clear unit of time'),
        ("duration,due", "5,2027-01-04", 5, "--start"),
        ("duration,Release date", "5,2027-01-04", 5, "--start"),
        ("duration,Qty,Order qty", "5,1,2", 5, "--column quantity=HEADER"),
        ("duration,Weight (kg),Priority", "5,1,2", 5, '"Weight (kg)", "Priority" are not used'),
    ],
)
def test_what_is_guessed_or_cannot_be_used_gets_a_note(columns, cells, duration, note, file):
    instance = read(file(f"job,machine,{columns}\nA,M,{cells}"))
    assert times(instance) == [duration]
    assert note in " ".join(instance.notes)


@pytest.mark.parametrize(
    ("columns", "cells", "options", "fault"),
    [
        ("time,setup", "5,x", {"columns": {"setup": "setup"}}, 'row 2: job "A" has setup "x"'),
        ("piece time,setup", "5,x", {}, 'has setup "x"'),
        ("piece time,setup", ",", {}, "has a blank time"),
        ("time,due", "5,soon", {"objective": "tardiness"}, 'has due "soon"'),
        ("time,weight", "5,-1", {"objective": "flow-time"}, 'has weight "-1"'),
        ("time (h),due", "5,2027-02-30", {"start": MONDAY}, '"2027-02-30" is not a date'),
        ("time,release", "5,2027-01-04", {}, "the plan has no start"),
        ("time", "5", {"start": MONDAY}, "--unit"),
        ("time", "5\nB,M,2 h\nC,M,3 min", {}, 'row 2: duration "5" is a plain number'),
    ],
)
def test_what_was_asked_for_and_cannot_be_used_is_refused(
    columns, cells, options, fault, file, refusal
):
    assert fault in refusal(file(f"job,machine,{columns}\nA,M,{cells}"), **options)


def test_a_rows_unit_is_not_that_of_its_jobs_shipping(file):
    instance = read(file("job,machine,time,unit,shipping\nA,M,30,min,5\nA,N,1,h,5"))
    assert (times(instance), instance.route(0).shipping) == ([30, 60], 5)
    assert 'shipping "5" is a plain number, and is read as minutes' in instance.notes[0]


def test_wait_and_move_add_up_and_are_left_out_together(file):
    path = file("job,machine,time,Wait Time,Move Time\nA,M,1,20,5")
    assert read(path).route(0).waits == [25]
    assert read(path, columns={"wait": "none"}).route(0).waits == ()


def test_a_dated_plan_counts_seconds_and_rounds_each_step_up(file):
    path = file("job,machine,setup,piece time,quantity\nA,M,0.001,0.01,10")
    assert read(path, start=MONDAY, unit="min").route(0).durations == [7]


@pytest.mark.parametrize(
    ("release", "due", "expected"),
    [
        ("2027-01-05", "2027-01-05", (16, 40)),
        ("2027-01-05 09:30", "2027-01-05T12:00+00:00", (25.5, 29)),
        ("05.01.2027", "13.01.2027", (16, 232)),
        ("01/05/2027", "01/13/2027", (16, 232)),
        ("2026-12-01", "2027-01-02", (0, -32)),
        ("20270105", "20270113", (16, 232)),
        ("2", "1 d", (2, 24)),
    ],
)
def test_release_and_due_count_from_the_start(release, due, expected, file):
    path = file(f"job,machine,time,release,due\nA,M,1,{release},{due}")
    instance = read(path, start=MONDAY, unit="hours", time_zone="Europe/Berlin")
    assert (instance.route(0).release / HOUR, instance.order("A").due / HOUR) == expected


def test_dates_that_have_lost_their_format_get_a_note(file):
    instance = read(file("job,machine,time (h),due\nA,M,1,46395"), start=MONDAY)
    assert '"46395" is read as a spreadsheet\'s number' in instance.notes[0]


def test_an_orders_columns_may_stand_on_any_row_but_must_agree(file, refusal):
    table = "job,machine,time,product,due,weight,quantity\nA,M,1,Axle,,2,\nA,N,1,,9,{},1"
    assert read(file(table.format(2))).order("A") == Order(9, 2, "Axle", 1)
    message = refusal(file(table.format(3)), objective="tardiness")
    assert 'row 3: job "A" has weight "3", but "2" in row 2' in message


def test_the_rows_of_one_step_are_a_choice_or_run_in_order(file, refusal):
    path = file("job,step,machine,time\nA,1,M,1\nA,1.1,O,1\nA,1,N,1")
    assert "--same-step choice" in refusal(path)
    assert modes(read(path, same_step="choice")) == [(1, "M"), (1, "N"), (1.1, "O")]
    assert modes(read(path, same_step="in-order")) == [(1, "M"), (1.01, "N"), (1.1, "O")]


def test_a_faulty_step_among_repeated_ones_is_named(file, refusal):
    path = file("job,step,machine,time\nA,2,M,1\nA,2,N,1\nA,x,M,1\nA,2,M,1\nA,2,N,1\nA,1,M,1")
    assert 'row 4: job "A" has step "x"' in refusal(path, same_step="in-order")


def test_a_choice_may_not_offer_one_machine_twice(file, refusal):
    path = file("job,step,machine,time\nA,1,M,1\nA,1,M,2")
    assert 'row 3: job "A" has machine "M" twice' in refusal(path, same_step="choice")


def test_without_steps_neighbours_with_one_description_are_a_choice_on_request(file):
    path = file("job,operation,machine,time\nA,Turn,M,1\nA,Turn,N,1\nA,Cut,O,1\nA,Turn,M,1")
    assert [step for step, _ in modes(read(path, same_step="choice"))] == [1, 1, 2, 3]
    assert [step for step, _ in modes(read(path))] == [1, 2, 3, 4]
    assert read(path).route(0).descriptions == ["Turn", "Turn", "Cut", "Turn"]
    assert read(path, same_step="in-order").notes == ()


@pytest.mark.parametrize("cell", ['"M, N"', "M|N", "M; N"])
def test_a_cell_is_a_choice_if_each_part_is_a_machine_elsewhere(cell, file):
    table = f"job,machine,time\nA,{cell},1\nB,M,1\n"
    one_name = [(1, cell.strip('"'))]
    assert modes(read(file(table + "C,N,1"))) == [(1, "M"), (1, "N")]
    assert modes(read(file(table + "C,N,1"), same_step="in-order")) == one_name
    assert modes(read(file(table))) == one_name
    assert '"N" is not a machine elsewhere' in read(file(table)).notes[0]
    listed = {"machines": file("machine\nN", "machines.csv")}
    assert modes(read(file(table), tables=listed)) == [(1, "M"), (1, "N")]


@pytest.mark.parametrize("status", ["Done", "finished", "Erledigt", "CNF PRT REL", "Canceled"])
def test_an_ended_row_is_left_out_after_it_gave_its_job_its_step_and_its_terms(status, file):
    instance = read(file(f"job,machine,time,due,status\nA,,x,9,{status}\n,N,1,,Not done"))
    assert (instance.jobs, modes(instance), instance.order("A").due) == (("A",), [(2, "N")], 9)
    assert "row 2: left out, by status (1 " in instance.notes[0]


@pytest.mark.parametrize(
    ("status", "factories"), [("done", ["Lyon"]), ("cancelled", ["Lyon", "Porto"])]
)
def test_a_job_with_a_done_step_stays_in_its_factory(status, factories, file):
    rows = f"A,Lyon,M,1,{status}\nA,Lyon,N,1,\nA,Porto,M,1,\nA,Porto,N,1,"
    instance = read(file(f"job,factory,machine,time,status\n{rows}"), factories=["Lyon", "Porto"])
    assert [f for f in ("Lyon", "Porto") if instance.route_index("A", f) is not None] == factories


def test_a_step_that_is_done_on_one_machine_is_not_done_again_on_another(file):
    path = file("job,step,machine,time,status\nA,1,M,1,done\nA,1,N,1,\nA,2,O,1,")
    assert modes(read(path, same_step="choice")) == [(2, "O")]


def test_a_plant_with_nothing_left_to_do_is_refused(file, refusal):
    path = file("job,machine,time,status\nA,M,1,done")
    assert "nothing is left to plan" in refusal(path, columns={"status": "status"})


def test_a_family_is_the_rows_then_the_orders_then_the_product_then_the_job(file):
    path = file("job,machine,time,family\nA,M,1,row\nA,N,1,\nB,M,1,\nC,M,1,")
    orders = file("job,product,family\nA,Axle,order\nB,Bolt,", "o.csv")
    instance = read(path, tables={"orders": orders})
    assert [instance.families[f] for f in instance.modes.family] == ["row", "order", "Bolt", "C"]


@pytest.mark.parametrize(
    ("cell", "machines"),
    [
        ("[1 2]", ["1", "2"]),
        ('"[M1, M2]"', ["M1", "M2"]),
        ('"{Saw; Big drill}"', ["Saw", "Big drill"]),
        ("\"['Saw 1', 'Saw 2']\"", ["Saw 1", "Saw 2"]),
        ("['Saw 1' 'Saw 2']", ["Saw 1", "Saw 2"]),
        ("[Saw 1]", ["[Saw 1]"]),
    ],
)
def test_machines_in_brackets_are_a_choice(cell, machines, file):
    assert modes(read(file(f"job,machine,time\nA,{cell},1"))) == [(1, m) for m in machines]


def test_beside_a_list_one_machine_in_brackets_is_that_machine(file):
    assert read(file("job,machine,time\nA,[1 2],1\nB,[1],1")).machines == ("1", "2")


def test_an_orders_product_or_job_may_differ_in_letter_case(file):
    orders = {"orders": file("job,product,quantity\nwo-1,shelf,10", "o.csv")}
    made = read(file("product,machine,piece time\nShelf,Saw,2"), tables=orders)
    own = read(file("job,machine,piece time\nWO-1,Saw,2"), tables=orders)
    assert (times(made), made.order("wo-1").product, times(own)) == ([20], "Shelf", [20])


@pytest.mark.parametrize(
    ("rows", "row"),
    [(",Door,Saw,1\n,Door,Weld,1\nA,,Grind,1", 4), ("A,,Grind,1\n,Door,Saw,1\n,Door,Weld,1", 2)],
)
def test_a_row_for_one_job_among_routings_is_refused_by_its_own_number(rows, row, file, refusal):
    (line,) = refusal(file(f"job,product,machine,time\n{rows}")).splitlines()
    assert f'row {row}: job "A" has a row of its own' in line


@pytest.mark.parametrize(
    "days", ["2 working days", "1 Arbeitstag", "2 jours ouvrés", "2 días hábiles", "2 раб. дн."]
)
def test_working_days_of_shipping_are_refused_with_a_remedy(days, file, refusal):
    message = refusal(file(f"job,machine,time,shipping\nA,M,1,{days}"))
    assert 'a machine whose count is "unlimited"' in message


def test_a_header_in_working_days_gets_the_same_remedy(file):
    notes = read(file("job,machine,time (h),Wait (working days)\nA,M,1,2")).notes
    assert 'a machine whose count is "unlimited"' in notes[0]
