"""Work lists that are handed out, filled in and read back."""

import re
import shutil
import subprocess
from datetime import datetime, time

import openpyxl
import pytest

import distsched

pytestmark = pytest.mark.filterwarnings("ignore::distsched.DistschedWarning")
ROUTES = "product,step,machine,setup,piece_time Door,1,Paint,1,0.5"
ORDERS = (
    "job,product,quantity,due,family A,Door,4,2027-01-04,Black B,Door,8,2027-01-05,White "
    "C,Door,2,2027-01-06,White D,Door,2,2027-01-06,White"
)
PLAN = (
    "job,step,factory,machine,start,end,changeover A,1,1,Paint,2027-01-04T08:00,2027-01-04T11:00,0 "
    "B,1,1,Paint,2027-01-04T12:00,2027-01-05T09:00,1 "
    "C,1,1,Paint,2027-01-05T09:00,2027-01-05T11:00,0 "
    "D,1,1,Paint,2027-01-05T11:00,2027-01-05T13:00,0"
)


@pytest.fixture
def plant(shop):
    tables = {"shifts": "days,from,to Mon-Fri,8:00,16:00", "changeovers": "from,to,duration ,,1"}
    return shop.read(ROUTES, start="2027-01-04", orders=ORDERS, **tables)


@pytest.fixture
def book(shop, plant):
    """The workbook of a plan made anew on Monday at 13:00, when A is done and B is running."""
    result = shop.replan(plant, PLAN, now="2027-01-04 13:00", freeze=99)
    distsched.write(result, path := shop.folder / "lists.xlsx")
    return path


def rows_in(sheet):
    header, *rows = sheet.values
    return [dict(zip(header, row, strict=True)) for row in rows]


def test_a_work_list_has_empty_columns_to_fill_in(book):
    columns = "pin", "actual start", "actual end", "pieces done", "expected end"
    assert {
        row[name] for row in rows_in(openpyxl.load_workbook(book)["1"]) for name in columns
    } == {None}


def test_a_work_list_shows_families_due_dates_and_changeovers(book):
    names = "family", "due", "changeover start", "changeover families"
    a, b, *_ = ([row[name] for name in names] for row in rows_in(openpyxl.load_workbook(book)["1"]))
    assert a == ["Black", datetime(2027, 1, 4), None, None]
    assert b == ["White", datetime(2027, 1, 5), datetime(2027, 1, 4, 11), "Black → White"]


def test_done_rows_and_the_record_are_hidden_and_each_day_starts_a_page(book):
    sheet = openpyxl.load_workbook(book)["1"]
    assert [sheet.row_dimensions[row].hidden for row in range(2, 6)] == [True, False, False, False]
    assert [each.id for each in sheet.row_breaks.brk] == [3]
    hidden = [
        sheet[f"{name}1"].value for name, own in sheet.column_dimensions.items() if own.hidden
    ]
    assert hidden == ["replanned at"]
    issue = r"Issued \d{4}-\d\d-\d\d \d\d:\d\d, as of Mon 2027-01-04 13:00"
    assert re.fullmatch(issue, sheet.oddHeader.right.text)


def fill_in(path, job, cells):
    book = openpyxl.load_workbook(path)
    header, *rows = book["1"].rows
    row = next(row for row in rows if row[0].value == job)
    for heading, cell in zip(header, row, strict=True):
        cell.value = cells.get(heading.value, cell.value)
    book.save(path)


def test_clock_times_typed_into_a_workbook_are_bookings(shop, plant, book):
    fill_in(book, "B", {"actual start": time(12, 30), "pieces done": 2})
    result = shop.replan(plant, distsched.read_schedule(book, plant), now="2027-01-04 15:00")
    assert shop.times(result)["B1"] == (12.5, 34)  # Six pieces take one hour today, and two more.
    assert any("is read as Mon 2027-01-04 12:30" in note for note in result.notes)


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_a_workbook_saved_by_libreoffice_reads_back_whole(shop, plant, book):
    fill_in(book, "B", {"actual start": time(12, 30), "actual end": time(15), "pieces done": 2})
    fill_in(book, "D", {"pin": "machine"})
    result = shop.replan(plant, distsched.read_schedule(book, plant), now="2027-01-04 15:00")
    distsched.write(result, book)
    profile, saved = (shop.folder / "profile").as_uri(), shop.folder / "saved"
    command = ["soffice", f"-env:UserInstallation={profile}", "--headless", "--convert-to", "xlsx"]
    subprocess.run([*command, "--outdir", saved, book], check=True, capture_output=True)
    table = distsched.read_schedule(saved / book.name, plant).table.sort_by("job")
    assert {"pin", "pieces done", "former work"} <= set(table.column_names)
    assert table.to_pydict() == result.schedule.table.to_pydict()
