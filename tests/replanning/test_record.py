"""What a plan holds for the next run, in each of its formats."""

import json

import pytest

import distsched
from distsched.model.result import Result
from distsched.report.chart import Chart

FORMATS = ["csv", "json", "parquet", "xlsx"]
SAW = "job,machine,duration A,Saw,10 B,Saw,20"
PINNED = "job,step,factory,machine,start,end,pin"


def saved(shop, result, instance, suffix="csv"):
    distsched.write(result, path := shop.folder / f"saved.{suffix}")
    return distsched.read_schedule(path, instance)


@pytest.mark.parametrize("suffix", FORMATS)
def test_a_pin_is_written_until_its_operation_has_begun(shop, suffix):
    plant = shop.read(SAW)
    result = shop.replan(plant, f"{PINNED} A,1,1,Saw,0,10,Maschine B,1,1,Saw,10,30,x", now=5)
    assert [row.pin for row in saved(shop, result, plant, suffix).rows()] == [None, "start"]


def test_an_unknown_pin_is_refused_with_its_row(shop):
    with pytest.raises(distsched.InputError, match='row 3: the pin is "soon"'):
        shop.replan(shop.read(SAW), f"{PINNED} A,1,1,Saw,0,10,no B,1,1,Saw,10,30,soon")


@pytest.mark.parametrize(("pin", "version"), [("", 1), ("factory", 3)])
def test_only_a_plan_with_a_record_is_of_version_3(shop, pin, version):
    result = shop.replan(shop.read(SAW), f"{PINNED} A,1,1,Saw,0,10,{pin} B,1,1,Saw,10,30,")
    distsched.write(result, path := shop.folder / "plan.json")
    assert json.loads(path.read_text())["format_version"] == version


@pytest.mark.parametrize("end", ["", "10"])
def test_a_row_whose_start_alone_was_retyped_takes_its_duration(shop, end):
    result = shop.replan(shop.read(SAW), f"A,1,1,Saw,20,{end} B,1,1,Saw,0,20", now=25)
    assert shop.times(result) == {"A1": (20, 30), "B1": (0, 20)}


def test_a_dated_row_with_no_end_takes_its_working_time(shop):
    plant = shop.read(
        "job,machine,duration A,Saw,10",
        start="2027-01-04",
        shifts="days,from,to Mon-Fri,8:00,16:00",
    )
    result = shop.replan(plant, "A,1,1,Saw,2027-01-04T08:00,", now=9)
    assert shop.times(result) == {"A1": (8, 34)}


PAINT = "job,machine,duration,family {} C,Paint,10,Black"
COLOURS = {
    "changeovers": "from,to,duration Black,White,6 White,Black,3 Red,White,9 Red,Black,3",
    "machines": "machine,family Paint,White",
}


@pytest.mark.parametrize("suffix", FORMATS)
def test_now_defaults_to_that_of_the_plan(shop, suffix):
    plant = shop.read(SAW)
    first = shop.replan(plant, "A,1,1,Saw,0,10 B,1,1,Saw,10,30", now=4)
    rushed = shop.read(f"{SAW} R,Drill,1")
    assert shop.times(shop.replan(rushed, saved(shop, first, rushed, suffix)))["R1"] == (4, 5)


@pytest.mark.filterwarnings("ignore::distsched.DistschedWarning")
@pytest.mark.parametrize("suffix", FORMATS)
def test_a_station_stays_set_up_for_work_that_has_long_left_the_plan(shop, suffix):
    monday = shop.read(PAINT.format("A,Paint,10,Red"), **COLOURS)
    result = shop.replan(monday, "A,1,1,Paint,0,10 C,1,1,Paint,13,23", now=5)
    tuesday = shop.read("job,machine,duration C,Saw,1", **COLOURS)
    result = shop.replan(tuesday, saved(shop, result, tuesday, suffix), now=11)
    wednesday = shop.read("job,machine,duration,family C,Saw,1, R,Paint,1,White", **COLOURS)
    result = shop.replan(wednesday, saved(shop, result, wednesday, suffix), now=50)
    assert shop.times(result)["R1"] == (59, 60)

    plan = saved(shop, result, wednesday, suffix)
    played = distsched.simulate(wednesday, plan, runs=1, spread=0, engine="threads")
    assert (played.risks[0] == played.risks[1]).all()
    assert Chart.of(Result.of(wednesday, plan)).bars.set_up[-1] == 50


@pytest.mark.filterwarnings("ignore::distsched.DistschedWarning")
@pytest.mark.parametrize(("start", "changeover"), [("2027-01-04", 6), ("2027-01-05", 0)])
def test_the_plans_set_up_wins_only_on_a_station_that_has_worked_since_the_start(
    shop, start, changeover
):
    jobs, hours = "job,machine,duration,family C,Saw,99,", "2027-01-04T03:00,2027-01-04T05:00"
    plan = f"job,step,factory,machine,start,end,family A,1,1,Paint,{hours},Black C,1,1,Saw,{hours},"
    plan = shop.replan(shop.read(jobs, start="2027-01-04", **COLOURS), plan, now=6).schedule
    today = shop.read(f"{jobs} R,Paint,1,White", start=start, **COLOURS)
    rows = list(shop.replan(today, plan, now="2027-01-05").schedule.rows())
    assert rows[-1].changeover == changeover


@pytest.mark.parametrize("suffix", FORMATS)
def test_cancelled_work_holds_its_station_until_it_ends_or_is_freed(shop, suffix):
    plant = shop.read("job,machine,duration B,Saw,20")
    first = shop.replan(plant, "A,1,1,Saw,0,10 B,1,1,Saw,10,30", now=2)
    plan = saved(shop, first, plant, suffix)
    second = shop.replan(plant, plan, now=4)
    assert shop.times(second) == {"B1": (10, 30)}
    assert "A step 1 is cancelled, but holds 1, Saw until 10.\nTo free" in str(second)
    played = distsched.simulate(plant, plan, runs=1, spread=0, engine="threads")
    assert played.risks[1].tolist() == [30]
    freed = shop.replan(plant, plan, "A,1,0,3", now=4, unlisted="as-planned")
    assert shop.times(freed) == {"B1": (4, 24)}
    assert "holds" not in str(freed)


def test_check_knows_what_the_record_holds(shop):
    plant = shop.read("job,machine,duration B,Saw,20")
    table = shop.replan(plant, "A,1,1,Saw,0,10 B,1,1,Saw,10,30", now=2).schedule.table
    moved = table.set_column(4, "start", [[5]]).set_column(5, "end", [[25]])
    assert [fault.kind for fault in distsched.check(plant, distsched.Schedule(moved))] == [
        "overlap"
    ]


@pytest.mark.parametrize("cell", ["oops", "[1]", "{}x", '[{"job":1}]'])
def test_a_damaged_record_is_refused_with_its_row(shop, cell):
    plan = f"job,step,factory,machine,start,end,former_work A,1,1,Saw,0,10, B,1,1,Saw,10,30,{cell}"
    with pytest.raises(distsched.InputError, match="row 3: the cell under former work"):
        shop.replan(shop.read(SAW), plan)


@pytest.mark.filterwarnings("ignore::distsched.DistschedWarning")
@pytest.mark.parametrize(
    ("row", "now", "start", "finished"),
    [
        ("A,Saw,10,done", 4, 4, True),
        ("", 10, 10, True),
        ("", 4, 10, False),
        ("A,Saw,10,cancelled", 4, 10, False),
    ],
)
def test_an_order_that_is_done_is_finished_and_holds_no_station(shop, row, now, start, finished):
    plant = shop.read(f"job,machine,duration,status B,Saw,20, {row}")
    result = shop.replan(plant, "A,1,1,Saw,0,10 B,1,1,Saw,10,30", now=now)
    kind, before, _ = change = result.changes.jobs[-1]
    assert (kind, before.job, change.finished) == ("cancelled", "A", finished)
    assert ("A is finished" in str(result), result.makespan) == (finished, start + 20)


def test_a_station_with_no_changeovers_needs_no_record_of_its_set_up(shop):
    rules = "machine,from,to,duration Paint,,,5"
    plant = shop.read("job,machine,duration B,Saw,20 C,Paint,1", changeovers=rules)
    result = shop.replan(plant, "A,1,1,Saw,0,10 B,1,1,Saw,10,30 C,1,1,Paint,0,1", now=12)
    assert "former work" not in result.schedule.table.column_names


def test_the_record_outlasts_a_deleted_row_and_its_loss_is_named(shop):
    plant = shop.read("job,machine,duration B,Saw,20 C,Mill,1 D,Mill,1")
    rows = "A,1,1,Saw,0,10 B,1,1,Saw,10,30 C,1,1,Mill,5,6 D,1,1,Mill,6,7"
    table = shop.replan(plant, rows, now=2).schedule.table
    for left in ([1, 2], [0, 1]):
        result = shop.replan(plant, distsched.Schedule(table.take(left)))
        assert (shop.times(result)["B1"], result.notes) == ((10, 30), ())
    with pytest.warns(distsched.DistschedWarning, match="has lost 1 record of former work"):
        shop.replan(plant, distsched.Schedule(table.take([1])))


def test_an_end_in_a_closure_that_the_plan_knows_is_not_put_off_again(shop):
    """A's first step is expected to end at 6, while both machines are closed from 5 to 9."""
    day, steps = "2027-01-04T0", "job,step,machine,duration B,1,Saw,1"
    tables = {"start": f"{day}0:00", "closures": f"from,to {day}5:00,{day}9:00"}
    rows = "job,step,factory,machine,start,end,actual_start,expected_end"
    rows += f" A,1,1,Saw,{day}0:00,{day}1:00,{day}0:00,{day}6:00"
    rows += f" A,2,1,Mill,{day}1:00,{day}3:00,{day}1:00, B,1,1,Saw,{day}1:00,{day}2:00,,"
    first = shop.replan(shop.read(f"{steps} A,1,Saw,1 A,2,Mill,2", **tables), rows, now=2)
    result, plant = first, shop.read(f"{steps} B,2,Mill,1", **tables)
    for _ in range(3):
        result = shop.replan(plant, saved(shop, result, plant))
        assert shop.times(result) == {"B1": (9, 10), "B2": (10, 11)}
