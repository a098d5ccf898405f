"""A whole plant's schedule, out to each format and back."""

import io
import json
import random
import warnings
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime
from zoneinfo import ZoneInfo

import openpyxl
import pyarrow as pa
import pytest

import distsched
from distsched.formats import SCHEDULE_WRITERS, read_schedule
from distsched.formats.arguments import read_moment
from distsched.model.checker import check
from distsched.model.clock import Clock
from distsched.model.errors import DistschedWarning, InputError
from distsched.model.input.instance import Instance
from distsched.model.input.jobs import Order, Route
from distsched.model.input.plant import Plant
from distsched.model.input.rules import Changeover, Machine
from distsched.model.plan.changes import Changes
from distsched.model.plan.schedule import Schedule
from distsched.model.result import Result
from tests.formats.test_fuzz import damaged, rounds
from tests.random_plants import random_plant

pytestmark = pytest.mark.filterwarnings("error::distsched.model.errors.DistschedWarning")

VIENNA, CHICAGO = ZoneInfo("Europe/Vienna"), ZoneInfo("America/Chicago")
HEADER = "job,step,factory,machine,start,end\n"


def dated(routes, start, **more):
    clock = Clock(start, VIENNA, {"Peoria": CHICAGO})
    return Instance.of(routes, 60, clock=clock, unit="minutes", **more)


def result_of(instance, rows, **columns):
    """From rows whose times are minutes after the start."""
    job, step, factory, machine, *times = zip(*rows, strict=True)
    start, end = (
        pa.array([instance.clock.origin + 60 * time for time in own], pa.timestamp("s", "UTC"))
        for own in times
    )
    table = {"job": job, "step": step, "factory": factory, "machine": machine}
    return Result.of(instance, Schedule(pa.table(table | {"start": start, "end": end} | columns)))


@pytest.fixture
def result():
    routes = [
        Route("A", [10], ["Drill"], [3600], "Graz", descriptions=["Drill four holes"]),
        Route("B", [10], ["Drill"], [1800], "Graz"),
        Route("C", [10], ["Drill"], [1800], "Graz"),
        Route("D", [10, 20], ["Drill", "Test"], [5400, 0], "Peoria"),
    ]
    instance = dated(
        routes,
        datetime(2027, 1, 4, 8),
        plant=Plant([Machine("Drill", stations=2)], [Changeover(None, None, 450)]),
        orders={"A": Order(2700, 1, "Bracket", 60), "D": Order(7200)},
    )
    rows = [
        ("A", 10, "Graz", "Drill", 0, 60),
        ("B", 10, "Graz", "Drill", 0, 30),
        ("C", 10, "Graz", "Drill", 40, 70),
        ("D", 10, "Peoria", "Drill", 0, 90),
        ("D", 20, "Peoria", "Test", 90, 90),
    ]
    return result_of(instance, rows, station=[2, 1, 1, 1, None], changeover=[0, 0, 7.5, 0, 0])


def book_of(result):
    return openpyxl.load_workbook(io.BytesIO(SCHEDULE_WRITERS[".xlsx"](result)))


def without_offsets(book):
    """As a planner types dates, and as earlier versions wrote them."""
    for cell in (cell for row in book["Graz"]["E:F"] for cell in row[1:]):
        if isinstance(cell.value, str):
            cell.value = datetime.fromisoformat(cell.value).replace(tzinfo=None)
    return book


@pytest.mark.parametrize("extension", SCHEDULE_WRITERS)
def test_dates_stations_changeovers_and_statuses_read_back(extension, result, file):
    table = result.schedule.table.append_column("status", [["running", "done", None, None, None]])
    result = replace(result, schedule=Schedule(table), notes=("A guess.",))
    again = read_schedule(file(SCHEDULE_WRITERS[extension](result)), result.instance)
    assert again.table.sort_by("job") == table


def test_csv_and_json_give_each_factorys_own_time_with_its_offset(result):
    assert SCHEDULE_WRITERS[".csv"](result).decode().splitlines()[3:] == [
        "C,10,Graz,Drill,2027-01-04T08:40:00+01:00,2027-01-04T09:10:00+01:00,1,7.5",
        "D,10,Peoria,Drill,2027-01-04T01:00:00-06:00,2027-01-04T02:30:00-06:00,1,0",
        "D,20,Peoria,Test,2027-01-04T02:30:00-06:00,2027-01-04T02:30:00-06:00,,0",
    ]
    document = json.loads(SCHEDULE_WRITERS[".json"](result))
    last = document["schedule"][-1]
    assert (last["start"], last["station"]) == ("2027-01-04T02:30:00-06:00", None)
    assert document["format_version"] == 2


def test_work_lists_have_a_printed_page_for_each_station(result):
    sheet = book_of(result)["Graz"]
    header, *rows = sheet.values
    assert header[6:12] == ("station", "changeover", "product", "quantity", "due", "description")
    assert [row[0] for row in rows] == ["B", "C", "A"]
    times = datetime(2027, 1, 4, 8), datetime(2027, 1, 4, 9)
    due = datetime(2027, 1, 4, 8, 45)
    assert rows[2][4:12] == (*times, 2, 0, "Bracket", 60, due, "Drill four holes")
    assert [each.id for each in sheet.row_breaks.brk] == [3]


def test_orders_are_listed_in_the_plans_zone_and_notes_come_last(result):
    book = book_of(replace(result, notes=("=A guess.",)))
    assert book.sheetnames == ["Summary", "Orders", "Graz", "Peoria", "Notes"]
    header, late, *_, early = (row[3:] for row in book["Orders"].values)
    assert header == ("factory", "delivery", "due", "lateness (minutes)")
    assert late == ("Graz", datetime(2027, 1, 4, 9), datetime(2027, 1, 4, 8, 45), 15)
    assert early == ("Peoria", datetime(2027, 1, 4, 9, 30), datetime(2027, 1, 4, 10), 0)
    assert (book["Notes"]["A2"].value, book["Notes"]["A2"].data_type) == ("=A guess.", "s")


def test_a_replanned_workbook_lists_what_changed_and_still_reads_back(result, file):
    table = result.schedule.table
    old = Schedule(table.set_column(6, "station", [[1, 1, 1, 1, None]]).take([0, 2, 3, 4]))
    result = replace(result, changes=Changes.between(old, result.schedule, 0, 0))
    eight, half_past, nine = (datetime(2027, 1, 4, *at) for at in [(8, 0), (8, 30), (9, 0)])
    assert list(book_of(result)["Changes"].values)[1:] == [
        ("A", 10, "station", "Graz", "Drill #1", eight, nine, "Graz", "Drill #2", eight, nine),
        ("B", 10, "new", None, None, None, None, "Graz", "Drill #1", eight, half_past),
    ]
    again = read_schedule(file(SCHEDULE_WRITERS[".xlsx"](result)), result.instance)
    assert again.by_job() == result.schedule.by_job()


@pytest.mark.parametrize("seed", range(6))
def test_the_plan_of_any_plant_reads_back_from_every_format(seed, file):
    result = distsched.solve(random_plant(seed), engine="threads", iterations=1)
    for write in SCHEDULE_WRITERS.values():
        again = read_schedule(file(write(result)), result.instance)
        assert again.by_job() == result.schedule.by_job()


def test_an_edited_date_cell_reaches_the_checker(result, tmp_path):
    book = book_of(result)
    book["Graz"]["E3"], book["Graz"]["F3"] = datetime(2027, 1, 4, 8, 10), "4.1.2027 8:40"
    book.save(tmp_path / "plan.xlsx")
    schedule = read_schedule(tmp_path / "plan.xlsx", result.instance)
    assert [violation.kind for violation in check(result.instance, schedule)] == ["overlap"]


@pytest.mark.parametrize("order", ["as written", "reversed"])
def test_in_a_repeated_hour_the_reading_that_fits_is_taken(order, tmp_path):
    """From 01:00 on that night, minutes 60 to 180 all show as 02:00 to 03:00."""
    rows = [
        ("A", 1, "Graz", "Saw", 0, 130),  # Its length tells.
        ("A", 2, "Graz", "Mill", 130, 140),  # The step before it tells.
        ("B", 1, "Graz", "Mill", 70, 80),  # By the clock, it is just as the one above.
        ("C", 1, "Graz", "Saw", 130, 150),  # The saw is taken an hour earlier.
        ("D", 1, "Graz", "Oven", 110, 125),  # It seems to end before it starts.
    ]
    routes = [Route("A", [1, 2], ["Saw", "Mill"], [7800, 600], "Graz")]
    routes += [Route(j, [1], [m], [60 * (end - at)], f) for j, _, f, m, at, end in rows[2:]]
    result = result_of(dated(routes, datetime(2027, 10, 31, 1)), rows)
    book = without_offsets(book_of(result))
    if order == "reversed":
        for number, row in enumerate(list(book["Graz"].values)[:0:-1], 2):
            for column, value in enumerate(row, 1):
                book["Graz"].cell(number, column, value)
    book.save(tmp_path / "plan.xlsx")
    again = read_schedule(tmp_path / "plan.xlsx", result.instance)
    assert again.by_job() == result.schedule.by_job()


@pytest.fixture
def in_the_second_hour():
    """The plan starts at the first 02:00, and its one row at the second 02:10."""
    plant = Plant([Machine("M", family="red")], [Changeover("red", "A", 4200)])
    instance = dated(
        [Route("A", [1], ["M"], [600], "Graz")], datetime(2027, 10, 31, 2), plant=plant
    )
    return result_of(instance, [("A", 1, "Graz", "M", 70, 80)], changeover=[70])


def test_a_workbook_carries_the_offset_where_the_hour_is_repeated(in_the_second_hour, file):
    result = in_the_second_hour
    book = book_of(result)
    assert book["Graz"]["E2"].value == "2027-10-31 02:10:00+01:00"
    assert book["Orders"]["C2"].value == "2027-10-31 02:20:00+01:00"
    path, instance = (
        file(SCHEDULE_WRITERS[".xlsx"](result)),
        replace(result.instance, plant=Plant()),
    )
    assert read_schedule(path, instance).table["start"] == result.schedule.table["start"]


def test_without_offsets_a_stations_first_changeover_tells_the_hour(in_the_second_hour, tmp_path):
    without_offsets(book_of(in_the_second_hour)).save(path := tmp_path / "plan.xlsx")
    instance = in_the_second_hour.instance
    assert check(instance, read_schedule(path, instance)) == []
    with pytest.warns(DistschedWarning, match=r"comes twice .* 02:10:00\+02:00"):
        read_schedule(path, replace(instance, plant=Plant()))


def test_a_now_in_the_repeated_hour_is_the_first_with_a_warning(in_the_second_hour):
    with pytest.warns(DistschedWarning, match=r'second, write "2027-10-31 02:30:00\+01:00"'):
        assert read_moment("--now", "2027-10-31 02:30", in_the_second_hour.instance) == 1800


@pytest.fixture
def one_hour():
    return dated([Route("A", [1], ["M"], [3600], "Graz")], datetime(2027, 3, 4, 8))


@pytest.mark.parametrize(
    ("times", "said"),
    [
        ("3/4/2027 8:00,3/4/2027 9:00", "month first"),
        ("04/03/2027 08:00,04/03/2027 09:00", "day first"),
        ("0,60", "minutes from the start"),
        ("46450.33333333,46450.375", "number for a date"),  # 4 March 2027 is day 46,450
        ("2027-03-04 08:00,2027-03-04 09:00\nTotal,1,,,,", "as a total"),
    ],
)
def test_the_plans_start_settles_times_that_are_written_otherwise(times, said, one_hour, file):
    with pytest.warns(DistschedWarning, match=said):
        schedule = read_schedule(file(f"{HEADER}A,1,Graz,M,{times}"), one_hour)
    assert schedule.table["end"].to_pylist() == [datetime(2027, 3, 4, 8, tzinfo=UTC)]


def test_a_dated_schedule_for_an_undated_input_asks_for_the_start(one_hour, file):
    path = file(f"{HEADER}A,1,Graz,M,2027-03-04T08:00,2027-03-04T09:00")
    with pytest.raises(InputError, match=r"row 2: .* is a date, but .* Give the --start"):
        read_schedule(path, replace(one_hour, clock=None))


def test_a_planners_own_status_column_is_not_taken_for_begun_work(one_hour, file):
    path = file(f"status,{HEADER}checked,A,1,Graz,M,2027-03-04 08:00,2027-03-04 09:00")
    with pytest.warns(DistschedWarning, match='status "checked" is read as not begun'):
        assert "status" not in read_schedule(path, one_hour).table.column_names


def test_csv_for_excel_has_a_byte_order_mark_and_reads_back(result, tmp_path):
    distsched.write(result, tmp_path / "plan.csv", csv="excel")
    assert (tmp_path / "plan.csv").read_bytes().startswith(b"\xef\xbb\xbfjob,step,")
    assert read_schedule(tmp_path / "plan.csv", result.instance) == result.schedule
    with pytest.raises(InputError, match="Give plain or excel"):
        distsched.write(result, tmp_path / "plan.csv", csv="calc")


@pytest.mark.parametrize("extension", [".csv", ".xlsx"])
def test_a_damaged_dated_schedule_is_checked_or_refused(extension, result, file):
    rng, data, judged = random.Random(6), SCHEDULE_WRITERS[extension](result), []
    for _ in rounds(extension):
        with suppress(InputError), warnings.catch_warnings(action="ignore"):
            schedule = read_schedule(file(damaged(data, rng)), result.instance)
            judged.append(check(result.instance, schedule))
    assert 0 < len(judged) < len(rounds(extension))
