from datetime import datetime

import pyarrow as pa
import pytest

import distsched
from distsched import DistschedWarning, InputError

JOBS = "job,step,machine,duration A,1,Saw,4 A,2,Drill,2 B,1,Saw,3 B,2,Drill,1"
PLAN = "A,1,1,Saw,0,4 A,2,1,Drill,4,6 B,1,1,Saw,4,7 B,2,1,Drill,7,8"


@pytest.mark.parametrize(
    ("actuals", "now", "expected"),
    [
        (
            "A,1,0,2.5 B,1,2.5,",
            3,
            {"A1": (0, 2.5), "A2": (3, 5), "B1": (2.5, 5.5), "B2": (5.5, 6.5)},
        ),
        ("A,1,2,", 5, {"A1": (2, 6), "A2": (6, 8), "B1": (6, 9), "B2": (9, 10)}),
        ("B,1,0,3", 5, {"A1": (5, 9), "A2": (9, 11), "B1": (0, 3), "B2": (5, 6)}),
    ],
    ids=["early", "late", "out of order"],
)
def test_actuals_replace_the_plan_as_the_record(shop, actuals, now, expected):
    assert shop.times(shop.replan(shop.read(JOBS), PLAN, actuals, now=now)) == expected


def test_empty_actuals_mean_that_nothing_has_begun(shop):
    with pytest.warns(DistschedWarning, match="lists no work"):
        result = shop.replan(shop.read(JOBS), PLAN, "", now=5)
    assert (result.changes.kept, result.makespan) == (0, 13)


def test_work_that_overruns_is_taken_to_end_now(shop):
    with pytest.warns(DistschedWarning, match='"A" step 1 is running past the planned time'):
        result = shop.replan(shop.read(JOBS), PLAN, "A,1,0,", now=6)
    assert (shop.times(result)["A1"], result.makespan, len(result.notes)) == ((0, 6), 10, 1)


def test_an_export_is_read_by_its_own_headers_in_the_factorys_zone(shop):
    instance = distsched.read(
        shop.file("operations", "job,machine,duration 007,Saw,4 008,Saw,1"),
        tables={"factories": pa.table({"factory": ["Ohio"], "time zone": ["America/New_York"]})},
        start="2027-01-04T00:00",
        time_zone="UTC",
        unit="hours",
    )
    plan = distsched.solve(instance, iterations=1, engine="threads").schedule
    actuals = {"Order": [7, 8], "Op": [1, 1], "Actual start": [datetime(2027, 1, 4, 1), None]}
    actuals["Actual end"] = [None, None]
    with pytest.warns(DistschedWarning) as said:
        result = distsched.replan(
            instance, plan, now="2027-01-04 07:00", actuals=pa.table(actuals), engine="threads"
        )
    assert shop.times(result) == {"0071": (6, 10), "0081": (10, 11)}
    assert any("left out, as not yet begun" in str(each.message) for each in said)


def test_a_row_without_a_station_takes_a_free_one(shop):
    instance = shop.read(JOBS, machines="machine,count Saw,2")
    result = shop.replan(instance, PLAN, "A,1,0, B,1,1,", now=2)
    assert result.schedule.table["station"].to_pylist()[::2] == [1, 2]


@pytest.mark.parametrize(
    ("actuals", "message"),
    [
        ("A,2,1,2", 'row 2: "A" step 2 has begun, but step 1 before it has not'),
        ("A,1,3,2", "ends at 2, before its start at 3"),
        ("A,1,6,", "starts at 6, which is after --now, 5"),
        ("A,1,0,6", "ends at 6, which is after --now"),
        ("A,1,,3", "the start is blank"),
        ("A,7,0,1", 'job "A" has no step 7'),
        ("AA,1,0,1", 'job "AA" is in neither the input nor the plan. The nearest is "A"'),
        ("job,step,start,end,machine A,1,0,1,Drill", 'its route has "Saw"'),
        ("job,step,start,end,station A,1,0,1,2", 'the station is 2, but machine "Saw" has 1'),
        ("job,step,end A,1,2", "there is no column for start"),
    ],
)
def test_actuals_that_cannot_be_true_are_refused(shop, actuals, message):
    with pytest.raises(InputError, match=message):
        shop.replan(shop.read(JOBS), PLAN, actuals, now=5)


def test_a_rush_order_that_has_begun_must_name_its_factory(shop):
    instance = shop.read(f"{JOBS} R,1,Saw,9", factories=2)
    with pytest.raises(InputError, match="Name its factory"):
        shop.replan(instance, PLAN, "R,1,0,", now=1)
    result = shop.replan(instance, PLAN, "job,step,start,end,factory R,1,0,,2", now=1)
    assert result.schedule.by_job()["R"][0][2:6] == ("2", "Saw", 0, 9)


@pytest.mark.parametrize(
    ("planned", "real"),
    [
        ("start,end", "actual_start,actual_end"),
        ("Beginn,Ende", "Ist-Beginn,Ist-Ende"),
        ("début,fin", "début_réel,fin_réelle"),
        ("inicio,fin", "inicio_real,fin_real"),
        ("начало,окончание", "фактическое_начало,фактическое_окончание"),
    ],
)
def test_in_each_language_the_real_times_win_over_the_planned_ones(shop, planned, real):
    instance = shop.read("job,machine,duration A,Saw,4")
    plan, actuals = (
        f"job,step,factory,machine,{planned} A,1,1,Saw,0,4",
        f"job,step,{planned},{real}",
    )
    result = shop.replan(instance, plan, actuals=f"{actuals} A,1,0,4,1,6", now=7)
    assert shop.times(result) == {"A1": (1, 6)}


@pytest.mark.filterwarnings("ignore:.*(no date|not yet begun)")
@pytest.mark.parametrize("none", ["-", "00.00.0000"])
def test_what_systems_write_for_no_date_is_a_blank(shop, none):
    instance = shop.read("job,machine,duration A,Saw,4 B,Saw,1", start="2027-01-04")
    plan = "A,1,1,Saw,2027-01-04T00:00,2027-01-04T04:00 B,1,1,Saw,2027-01-04T04:00,2027-01-04T05:00"
    actuals = f"B,1,{none},{none} A,1,2027-01-04T01:00,{none}"
    result = shop.replan(instance, plan, actuals=actuals, now=2)
    assert shop.times(result) == {"A1": (1, 5), "B1": (5, 6)}
