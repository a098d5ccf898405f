"""Where a plant's tables come from, and what becomes of one that cannot be used."""

import csv
from datetime import date, datetime

import pandas as pd
import pytest

from distsched.formats import read
from distsched.model.input.rules import Changeover

pytestmark = pytest.mark.filterwarnings("ignore::distsched.model.errors.DistschedWarning")

PLANT = {
    "operations": "product,step,machine,setup,piece time\nAxle,10,Saw,10,2\nHub,10,Saw,,1",
    "orders": "job,product,quantity,due,status\nA,Axle,5,2027-01-04,\nB,Hub,3,,\nC,Hub,1,,done",
    "machines": "machine,count\nSaw,2",
    "changeovers": "from,to,duration (h)\nAxle,Hub,1",
    "shifts": "days,from,to\nMon-Fri,06:00,14:00",
    "closures": "from\n2027-01-06",
    "factories": "factory,time zone\nLyon,Europe/Paris\nPorto,Europe/Lisbon",
    "settings": "setting,value\nstart,2027-01-04 06:00\nunit,minutes\nobjective,tardiness",
}
JOBS = [["job", "machine", "duration"], ["A", "M", 1], ["B", "M", 2]]


def rows(table):
    return list(csv.reader(table.splitlines()))


@pytest.fixture
def folder(tmp_path):
    def save(**changes):
        (tmp_path / "plant").mkdir(exist_ok=True)
        for name, table in (PLANT | changes).items():
            if table is not None:
                (tmp_path / "plant" / f"{name}.csv").write_text(table)
        return tmp_path / "plant"

    return save


def assert_is_the_plant(instance):
    assert (instance.jobs, instance.factories) == (("A", "B"), ("Lyon", "Porto"))
    assert instance.modes.duration.tolist() == [20 * 60, 3 * 60]
    assert (instance.order("A").due, instance.objective) == (18 * 3600, "tardiness")
    assert instance.plant.machine("Lyon", "Saw").stations == 2
    assert instance.plant.changeovers == [Changeover("Axle", "Hub", 3600)]
    assert (len(instance.plant.shifts), len(instance.plant.closures)) == (1, 1)
    assert [note.split(": ")[-1] for note in instance.notes] == ["left out, by status (1 done)."]


def test_a_folder_holds_all_eight_tables(folder):
    assert_is_the_plant(read(folder()))


def test_a_folders_operations_are_found_by_their_headers(folder):
    assert_is_the_plant(read(folder(operations=None, export=PLANT["operations"])))


def test_a_workbook_holds_all_eight_tables(workbook):
    sheets = {name.upper(): rows(table) for name, table in PLANT.items()}
    sheets["Week 1"] = sheets.pop("OPERATIONS")
    assert_is_the_plant(read(workbook(sheets)))


def test_frames_hold_all_eight_tables(folder):
    frames = {path.stem: pd.read_csv(path) for path in folder().iterdir()}
    frames["orders"]["due"] = pd.to_datetime(frames["orders"]["due"])
    assert_is_the_plant(read(frames.pop("operations"), tables=frames))


def test_a_given_table_replaces_the_inputs_own_or_takes_it_away(folder, file):
    tables = {"orders": file("Ticket,product\nZ,Hub"), "shifts": "none"}
    instance = read(folder(), tables=tables, columns={"orders.job": "Ticket"})
    assert (instance.jobs, instance.plant.shifts) == (("Z",), [])


def test_options_win_over_the_tables(folder):
    instance = read(folder(), factories=["Porto"], start=date(2027, 1, 3), objective="makespan")
    assert (instance.factories, instance.objective) == (("Porto",), "makespan")
    assert instance.order("A").due == 48 * 3600


def test_a_benchmark_instance_takes_orders_too(file):
    instance = read("ft06", tables={"orders": file("job,due\n1,40")}, objective="tardiness")
    assert (len(instance.steps), instance.order("1").due) == (36, 40)
    assert read("ft06", objective="flow-time").objective == "flow-time"


@pytest.mark.parametrize(
    ("changes", "options", "fault"),
    [
        ({"orders": None}, {}, "needs a table of orders"),
        ({"orders": "job,product\nA,Axel"}, {}, 'no routing. The nearest is "Axle"'),
        ({"orders": "job,product\nA,Hub\nA,Hub"}, {}, 'row 3: job "A" is in row 2 too'),
        ({"orders": "job,product,quantity\nA,Hub,many"}, {}, 'job "A" has quantity "many"'),
        ({"orders": "job,colour\nA,red"}, {}, "--column orders.product=HEADER"),
        ({"settings": None}, {}, "the plan has no start"),
        ({"shifts": "days,from\nMon,6"}, {}, "--column shifts.to=HEADER"),
        ({"holidays": "from\n2027-01-01"}, {}, "in both closures.csv and holidays.csv"),
        ({"operations": None}, {}, "no operations"),
        ({}, {"tables": {"order": "x.csv"}}, 'The nearest is "orders"'),
        ({}, {"columns": {"orders.colour": "x"}}, "not one of ours"),
        ({"shifts": None}, {"columns": {"shifts.days": "x"}}, "--table shifts=FILE"),
    ],
)
def test_a_fault_in_a_folder_is_an_error(changes, options, fault, folder, refusal):
    assert fault in refusal(folder(**changes), **options)


@pytest.mark.parametrize(
    ("title", "table", "note"),
    [
        ("Shifts", PLANT["shifts"], "--start"),
        ("Machines", "machine,count\nM,a few", 'count "a few"'),
        ("Machines", "Bought,Price\n2019,9", "no column for machine"),
        ("Orders", "job,due\nA,2027-01-04", "--start"),
        ("Settings", "setting,value\nunit,pieces", 'unit "pieces"'),
    ],
)
def test_an_extra_sheet_that_cannot_be_used_is_left_out_unless_it_was_asked_for(
    title, table, note, workbook, file, refusal
):
    sheets = {"May": JOBS, title: rows(table)}
    instance = read(workbook(sheets))
    assert (instance.is_classic, instance.has_due_dates) == (True, False)
    assert note in instance.notes[0]
    assert note in refusal(workbook({"May": JOBS}), tables={title: file(table, "t.csv")})
    ours = {"Settings": [["setting", "value"], ["unit", "hours"]]}
    assert title == "Settings" or note in refusal(workbook(sheets | ours))


def test_names_that_match_nothing_get_a_note_with_the_nearest(file):
    tables = {
        "orders": file("job,due\nFrame7,9", "o.csv"),
        "factories": file("factory\nLyon\nPotro", "f.csv"),
    }
    path = file("job,factory,machine,time\nFrame 7,Lyon,M,1\nFrame 7,Porto,M,1")
    instance = read(path, tables=tables)
    assert instance.factories == ("Lyon",)
    for words in ('nearest is "Frame 7"', 'nearest is "Porto"', 'does not list "Porto"'):
        assert words in " ".join(instance.notes)


def test_a_file_that_is_no_table_of_ours_is_named(folder):
    notes = read(folder(calendar="day\nMon", **{"~$orders": "locked"})).notes
    assert 'file "calendar.csv" is not read' in notes[0]


def test_date_cells_are_dates_alone_only_if_all_are_at_midnight(workbook):
    def due(second):
        table = [[*JOBS[0], "due"], [*JOBS[1], datetime(2027, 1, 5)], [*JOBS[2], second]]
        return read(workbook(table), start="2027-01-04", unit="h").order("A").due / 3600

    assert (due(date(2027, 1, 6)), due(datetime(2027, 1, 6, 12))) == (48, 24)


def test_orders_times_routings_are_held_to_the_limit(folder, refusal, monkeypatch):
    monkeypatch.setattr("distsched.formats.plant.jobs.joining.MAX_OPERATIONS", 1)
    assert "more than 1 operations" in refusal(folder())
