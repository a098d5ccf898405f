"""Workbooks of several sheets."""

import pytest

from benchmarks.oversized import WORKBOOK_FORMS
from distsched.formats import limits, read, read_schedule
from distsched.formats.excel import reader, survey, worksheet
from distsched.model.errors import InputError

ORDERS = [["job", "machine", "duration", "plant"], ["A", "M", 1, "Lyon"], ["B", "M", 1, "Porto"]]
NOTES = [["Week 3"]]
FORMS = {"plain": lambda saved: saved, **WORKBOOK_FORMS}


@pytest.fixture
def opened(monkeypatch):
    """The names of the sheets, as they are searched for a header."""
    names, open_sheet = [], worksheet.Worksheet.open

    def spy(sheet):
        names.append(sheet.name.split('"')[1])
        return open_sheet(sheet)

    monkeypatch.setattr(worksheet.Worksheet, "open", spy)
    return names


@pytest.mark.parametrize("chunk", [1, 2500, 10**6], ids=["alone", "in batches", "as one"])
@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_the_rows_of_all_sheets_count_together(form, chunk, workbook, file, refusal, monkeypatch):
    def saved(last):
        sheets = {f"Week {number}": ORDERS for number in range(5)} | {"Last": last}
        return file(form(workbook(sheets).read_bytes()))

    monkeypatch.setattr(reader, "MAX_ROWS", 11)
    monkeypatch.setattr(reader, "CHUNK", chunk)
    assert read(saved(ORDERS[:2]), sheet="Week 1").jobs == ("A", "B")
    assert "more than 11 rows" in refusal(saved(ORDERS), sheet="Week 1")


def test_cells_count_sheet_by_sheet(workbook, refusal, monkeypatch):
    monkeypatch.setattr(survey, "MAX_CELLS", 12)
    assert read(workbook({"May": ORDERS, "June": ORDERS}), sheet="May").jobs == ("A", "B")
    path = workbook({"May": ORDERS, "June": ORDERS + NOTES})
    assert '"June" holds more than 12 cells' in refusal(path, sheet="May")


def test_a_part_counts_for_each_sheet_that_names_it(workbook, repacked, refusal, monkeypatch):
    path = workbook({"May": [["x" * 30_000]], "June": NOTES, "July": NOTES})
    links = "xl/_rels/workbook.xml.rels"
    monkeypatch.setattr(reader, "MAX_UNPACKED_BYTES", 70_000)
    assert "no column for job" in refusal(path)
    shared = repacked(path, {links: [("sheet2.", "sheet1."), ("sheet3.", "sheet1.")]})
    assert "more than 70,000 bytes" in refusal(shared)


def test_only_the_named_sheet_is_opened(workbook, opened):
    read(workbook({"Notes": NOTES, "May": ORDERS, "June": ORDERS}), sheet="June")
    assert opened == ["June"]


def test_too_many_factories_are_met_before_smaller_sheets(workbook, opened, refusal, monkeypatch):
    monkeypatch.setattr(limits, "MAX_FACTORIES", 1)
    monkeypatch.setattr(worksheet, "MAX_FACTORIES", 1)
    path = workbook({"Before": NOTES, "Orders": ORDERS, "After": NOTES})
    assert '"Orders" holds more than 1 factories' in refusal(path)
    assert opened == ["Orders"]


def test_sheets_are_named_in_their_own_order(workbook, refusal):
    assert '"May", "June".' in refusal(workbook({"May": ORDERS[:2], "June": ORDERS}))
    assert 'sheet "May", row 1' in refusal(workbook({"May": NOTES, "June": NOTES * 9}))


def test_work_lists_are_held_to_the_limit_as_they_are_read(workbook, monkeypatch):
    header = ["job", "step", "factory", "machine", "start", "end"]
    instance = read(workbook(ORDERS))
    lists = {plant: [header, [job, 1, plant, "M", 0, 1]] for job, *_, plant in ORDERS[1:]}
    assert read_schedule(workbook(lists), instance).table.num_rows == 2
    monkeypatch.setattr("distsched.formats.tabs.MAX_ROWS", 1)
    with pytest.raises(InputError, match="more than 1 rows"):
        read_schedule(workbook(lists), instance)
