import io
import zipfile
from datetime import date, datetime, time, timedelta
from pathlib import Path

import openpyxl
import pytest

from distsched.formats import read
from distsched.formats.files.excel.cells import Cells
from distsched.formats.files.excel.page import Page
from distsched.formats.files.excel.writer import write_workbook
from distsched.model.errors import DistschedWarning
from tests.formats.workbooks import as_excel_saves, edited, in_utf16, prefixed, unplaced

pytestmark = pytest.mark.filterwarnings("error::distsched.model.errors.DistschedWarning")

HEADER = ["job", "machine", "duration"]


def test_numbers_count_to_fifteen_digits_and_may_be_text(workbook, operations):
    rows = [["Plan"], [], HEADER, [7, 1.0, 0.3000000000000001], ["007", "M", " 1,5 "]]
    assert operations(workbook(rows)) == [("7", "1", 0.3), ("007", "M", 1.5)]


def test_a_number_shown_with_leading_zeros_keeps_them_as_a_name(workbook):
    def pad(sheet):
        sheet["A2"].number_format = "000"

    assert read(workbook([HEADER, [7, "M", 1]], pad)).jobs == ("007",)


def test_time_cells_are_minutes_also_past_a_day(workbook, operations):
    def as_clock(sheet):
        sheet["C4"].number_format = sheet["C5"].number_format = "h:mm"

    rows = [HEADER, ["A", "M", time(1, 30)], ["B", "M", timedelta(hours=25)], ["C", "M", 1.0625]]
    rows.append(["D", "M", 60])  # As a date, it is the 29 February 1900 that never was.
    minutes = [duration for *_, duration in operations(workbook(rows, as_clock))]
    assert minutes == [90, 1500, 1530, 86_400]


@pytest.mark.parametrize("form", [bytes, prefixed, unplaced, in_utf16])
def test_merged_cells_hold_for_their_rows_and_no_further(form, workbook, file):
    def merge(sheet):
        sheet.merged_cells.add("A2:A4")
        sheet.merged_cells.add("D2:D3")

    rows = [[*HEADER, "site"], ["A", "M", 1, "Lyon"], ["", "N", 2], ["", "N", 3]]
    routes = map(read(file(edited(workbook(rows, merge).read_bytes(), form))).route, (0, 1))
    assert [(r.factory, r.machines) for r in routes] == [(None, ["N"]), ("Lyon", ["M", "N"])]


@pytest.mark.parametrize(
    ("row", "fault"),
    [
        (["#N/A", "M", 1], "the job is #N/A"),
        (["=A2", "M", 1], "the job is a formula that Excel has not yet calculated"),
        (["B", "M", date(2025, 5, 1)], 'job "B" has duration "2025-05-01"'),
        (["B", "M", True], 'job "B" has duration "TRUE"'),
    ],
)
def test_a_cell_without_a_usable_value_is_named(row, fault, workbook, refusal):
    message = refusal(workbook([HEADER, ["A", "M", 1], [], row]))
    assert f'orders.xlsx, sheet "Orders", row 4: {fault}' in message


def test_an_uncalculated_formula_is_no_blank_under_a_prefix_either(workbook, file, refusal):
    saved = workbook([HEADER, ["A", "M", 1], ["=A2", "M", 1]]).read_bytes()
    assert "row 3: the job is a formula that" in refusal(file(edited(saved, prefixed)))


def test_a_row_that_is_stored_out_of_order_is_not_dropped(workbook, file):
    saved = workbook([HEADER, ["A", "M", 1], ["B", "M", 1]]).read_bytes()
    assert read(file(edited(saved, lambda xml: xml.replace(b'r="2"', b'r="9"')))).jobs == ("A", "B")


def test_the_only_sheet_with_operations_is_found(workbook):
    path = workbook({"Notes": [["Hello"]], "Empty": [], "May": [HEADER, ["A", "M", 1]]})
    with pytest.warns(DistschedWarning, match='sheet "Notes" is not read'):
        assert read(path).jobs == ("A",)


def test_several_sheets_with_operations_need_the_option(workbook, refusal):
    path = workbook({"May": [HEADER, ["A", "M", 1]], "June": [HEADER, ["B", "M", 1]]})
    assert '"May", "June". Pick one with --sheet' in refusal(path)
    assert 'no sheet "July"' in refusal(path, sheet="July")
    assert read(path, sheet="june").jobs == read(path, sheet="2").jobs == ("B",)


def test_a_wrong_stated_size_cuts_no_rows_off(workbook, file):
    saved = workbook([HEADER, ["A", "M", 1], ["B", "M", 1]]).read_bytes()
    shrunk = edited(saved, lambda xml: xml.replace(b'"A1:C3"', b'"A1:C2"'))
    assert read(file(shrunk)).jobs == ("A", "B")


def test_a_damaged_workbook_and_another_archive_are_told_apart(workbook, file, tmp_path, refusal):
    assert "damaged or cut short" in refusal(file(workbook([HEADER]).read_bytes()[:-99]))
    with zipfile.ZipFile(tmp_path / "orders.zip", "w") as archive:
        archive.writestr("orders.csv", "job")
    assert "not an .xlsx workbook" in refusal(tmp_path / "orders.zip")


def formatted(workbook, code, value):
    return workbook([HEADER, ["A", "M", value]], lambda s: setattr(s["C2"], "number_format", code))


@pytest.mark.parametrize(
    ("code", "value", "expected"),
    [
        ('0.0 "days"', 1.5, (1.5, "days")),
        ("0.0\\ \\h", 1.5, (1.5, "hours")),
        ('0 "as planned"', 3, (3, None)),
        ('[Red]#,##0_);"dry"', 3, (3, None)),
        ('h "hours and" mm "days"', 0.0625, (90, "minutes")),
        ("[$-F400]h:mm:ss\\ AM/PM", 0.0625, (90, "minutes")),
        ("[mm]:ss", 0.0625, (90, "minutes")),
    ],
)
def test_text_in_a_number_format_is_no_code_but_may_be_a_unit(code, value, expected, workbook):
    instance = read(formatted(workbook, code, value))
    assert (instance.time(instance.route(0).durations[0]), instance.unit) == expected


@pytest.mark.parametrize("number", [32, 33, 75, 79])
def test_a_locales_built_in_time_format_is_a_time(number, workbook, repacked, operations):
    edits = {"xl/styles.xml": [('numFmtId="20"', f'numFmtId="{number}"')]}
    assert operations(repacked(formatted(workbook, "h:mm", 0.0625), edits)) == [("A", "M", 90)]


def test_the_styles_may_have_another_name(workbook, repacked, operations):
    rename = [("styles.xml", "styles2.xml")]
    edits = {"[Content_Types].xml": rename, "xl/_rels/workbook.xml.rels": rename}
    path = repacked(formatted(workbook, "h:mm", 0.0625), edits, {"xl/styles.xml": "xl/styles2.xml"})
    assert operations(path) == [("A", "M", 90)]


def test_a_formulas_zero_counts_once_excel_has_calculated_it(repacked, operations, refusal):
    path = Path(__file__).parents[1] / "exports" / "uncalculated.xlsx"
    assert "Open the workbook in Excel and save it" in refusal(path)
    saved = repacked(path, {"xl/workbook.xml": [(' fullCalcOnLoad="1"', "")]})
    assert 0 in [duration for *_, duration in operations(saved)]


def test_strings_are_read_without_their_formatting_and_escapes(workbook, file):
    runs = "<r><rPr><b/></rPr><t>S_x00e4_ge</t></r><r><t>_x005F_x0041__xD83D__xDE00_</t></r>"
    guide = '<rPh sb="0" eb="2"><t>トウキョウ</t></rPh>'
    saved = as_excel_saves(workbook([HEADER, ["A", "M", 1]]).read_bytes())
    rich = edited(saved, lambda xml: xml.replace(b"<t>A</t>", f"{runs}{guide}".encode()))
    assert read(file(rich)).jobs == ("Säge_x0041_😀",)


def test_a_percentage_cell_is_a_spread_in_per_cent(workbook):
    rows = [[*HEADER, "spread"], ["A", "M", 1, 0.15], ["A", "M", 1, 20], ["A", "M", 1, "5 %"]]
    path = workbook(rows, lambda sheet: setattr(sheet["D2"], "number_format", "0%"))
    assert read(path).route(0).spreads == [15, 20, 5]


@pytest.mark.parametrize("iso_dates", [False, True])
@pytest.mark.parametrize(
    ("value", "code", "hours"),
    [
        (0, "dd.mm.yyyy", None),
        (0, "yyyy-mm-dd hh:mm", None),
        (datetime(2027, 5, 3), "dd.mm.yyyy", 24),
        (datetime(2027, 5, 3, 14), "dd.mm.yyyy", 14),
        (datetime(2027, 5, 3, 14), "h:mm", 14),
        (datetime(2027, 5, 4, 14), "[h]:mm", 38),
    ],
)
def test_a_due_cell_is_blank_a_day_or_a_moment_whatever_its_neighbour_is(
    value, code, hours, iso_dates, workbook
):
    def show(sheet):
        sheet["D2"].number_format, sheet.parent.iso_dates = code, iso_dates

    rows = [[*HEADER, "due"], ["A", "M", 1, value], ["B", "M", 1, datetime(2027, 5, 4, 12)]]
    instance = read(workbook(rows, show), start="2027-05-03", unit="hours")
    assert instance.order("A").due == (hours and hours * 3600)


def test_a_fault_in_our_own_parser_is_not_blamed_on_the_file(workbook, monkeypatch):
    monkeypatch.setattr(Cells, "_number", lambda *_: {}["slip"])
    with pytest.raises(KeyError, match="slip"):
        read(workbook([HEADER, ["A", "M", 1]]))


def test_a_page_keeps_its_columns_past_z_and_zz():
    numbers = list(range(710))
    saved = write_workbook([Page.of_rows("Wide", list(map(str, numbers)), [numbers])])
    assert [cell.value for cell in openpyxl.load_workbook(io.BytesIO(saved)).active[2]] == numbers
