"""Workbooks of several sheets."""

import pytest

from distsched.formats import SCHEDULE_WRITERS, read, read_schedule
from distsched.formats.files.excel import reader, worksheet
from distsched.formats.files.source import Source
from distsched.model.errors import InputError
from distsched.model.input.library import generate
from distsched.model.input.limits import MAX_FACTORIES

ORDERS = [["job", "machine", "duration", "plant"], ["A", "M", 1, "Lyon"], ["B", "M", 1, "Porto"]]
NOTES = [["Week 3"]]


def test_cells_count_sheet_by_sheet(workbook, refusal, monkeypatch):
    monkeypatch.setattr(worksheet, "MAX_CELLS", 12)
    path = workbook({"May": ORDERS, "June": ORDERS + NOTES})
    assert read(path, sheet="May").jobs == ("A", "B")
    assert '"June" holds more than 12 cells' in refusal(path, sheet="June")


def test_a_part_counts_for_each_sheet_that_names_it(workbook, repacked, refusal, monkeypatch):
    path = workbook({"May": [["x" * 30_000]], "June": NOTES, "July": NOTES})
    links = "xl/_rels/workbook.xml.rels"
    monkeypatch.setattr(reader, "MAX_UNPACKED_BYTES", 70_000)
    assert "no column for job" in refusal(path)
    shared = repacked(path, {links: [("sheet2.", "sheet1."), ("sheet3.", "sheet1.")]})
    assert "more than 70,000 bytes" in refusal(shared)


@pytest.mark.parametrize(("limit", "most"), [("MAX_SHEETS", 2), ("MAX_PARTS", 10)])
def test_sheets_and_parts_are_counted(limit, most, workbook, refusal, monkeypatch):
    monkeypatch.setattr(reader, limit, most)
    assert read(workbook({"Orders": ORDERS, "Notes": []})).jobs == ("A", "B")
    assert f"more than {most} sheets" in refusal(workbook({"Orders": ORDERS, "A": [], "B": []}))


def test_the_work_lists_of_the_most_factories_are_within_the_limits(serial):
    instance = generate(MAX_FACTORIES, 1).with_factories(MAX_FACTORIES)
    source = Source("plan.xlsx", SCHEDULE_WRITERS[".xlsx"](serial(instance)))
    assert len(reader.open_workbook(source)) == MAX_FACTORIES + 1


def test_sheets_are_named_in_their_own_order(workbook, refusal):
    assert '"May", "June".' in refusal(workbook({"May": ORDERS[:2], "June": ORDERS}))
    assert 'sheet "May", row 1' in refusal(workbook({"May": NOTES, "June": NOTES * 9}))


def test_work_lists_are_held_to_the_limit_as_they_are_read(workbook, monkeypatch):
    header = ["job", "step", "factory", "machine", "start", "end"]
    instance = read(workbook(ORDERS))
    lists = {plant: [header, [job, 1, plant, "M", 0, 1]] for job, *_, plant in ORDERS[1:]}
    assert read_schedule(workbook(lists), instance).table.num_rows == 2
    monkeypatch.setattr("distsched.formats.schedule.reading.MAX_ROWS", 1)
    with pytest.raises(InputError, match="more than 1 rows"):
        read_schedule(workbook(lists), instance)
