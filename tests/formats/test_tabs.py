"""Workbooks of several sheets."""

from zipfile import ZipFile

import pytest

from benchmarks.oversized import WORKBOOK_FORMS, edited, titled
from distsched.formats import SCHEDULE_WRITERS, limits, read, read_schedule
from distsched.formats.excel import glance, package, reader, survey, worksheet
from distsched.formats.schedules import SCHEDULE_LAYOUT
from distsched.formats.source import load
from distsched.model.errors import InputError
from distsched.model.instance import MAX_FACTORIES
from distsched.model.library import generate

ORDERS = [["job", "machine", "duration", "plant"], ["A", "M", 1, "Lyon"], ["B", "M", 1, "Porto"]]
NOTES = [["Week 3"]]
STOCK = [["item", "bin", "unit", "count"], *[["Bolt", "B7", "box", 4]] * 9]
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


@pytest.fixture
def one_factory_at_most(monkeypatch):
    """So that a sheet of two rows is a long one."""
    monkeypatch.setattr(limits, "MAX_FACTORIES", 1)
    monkeypatch.setattr(worksheet, "MAX_FACTORIES", 1)
    monkeypatch.setattr(glance, "SHORT", 0)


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


@pytest.mark.usefixtures("one_factory_at_most")
def test_too_many_factories_are_met_before_smaller_sheets(workbook, opened, refusal, monkeypatch):
    monkeypatch.setattr(glance, "TOP_ROWS", 0)  # So that the glance misses the header.
    path = workbook({"Before": NOTES, "Orders": ORDERS, "After": NOTES})
    assert '"Orders" holds more than 1 factories' in refusal(path)
    assert opened == ["Orders"]


@pytest.mark.usefixtures("one_factory_at_most")
@pytest.mark.parametrize("top", [lambda xml: xml, titled], ids=["at the top", "below notes"])
@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_too_many_factories_are_met_before_larger_sheets(
    form, top, workbook, file, opened, refusal, monkeypatch
):
    saved = workbook({"Before": STOCK, "Orders": ORDERS, "After": STOCK}).read_bytes()
    monkeypatch.delattr(reader, "_batches")
    assert '"Orders" holds more than 1 factories' in refusal(file(form(edited(saved, top))))
    assert opened == ["Orders"]


@pytest.mark.usefixtures("one_factory_at_most")
@pytest.mark.parametrize("sheet", ["June", "2"])
def test_the_factories_of_a_sheet_that_is_not_named_do_not_count(sheet, workbook):
    assert read(workbook({"May": ORDERS, "June": ORDERS[:2]}), sheet=sheet).jobs == ("A",)


@pytest.mark.usefixtures("one_factory_at_most")
def test_the_factories_of_another_table_do_not_count(workbook):
    plants = [["plant", "manager"], *[[f"Plant {number}", 1] for number in range(100)], ORDERS[0]]
    sheets = {"Plants": [*plants, *ORDERS[1:]], "Orders": ORDERS[:2]}
    assert read(workbook(sheets)).jobs == ("A",)


@pytest.mark.usefixtures("one_factory_at_most")
def test_a_sheet_is_surveyed_for_its_factories_once(workbook, monkeypatch):
    places = []

    def spy(name, chunks, place):
        places.append(place)
        return survey.survey(name, chunks, place)

    monkeypatch.setattr(worksheet, "survey", spy)
    assert read(workbook({"Notes": NOTES, "Orders": ORDERS[:2]})).jobs == ("A",)
    assert places.count(ORDERS[0].index("plant")) == 1


def test_sheets_are_counted_before_they_are_listed(workbook, refusal, monkeypatch):
    monkeypatch.setattr(package, "MAX_SHEETS", 2)
    assert read(workbook({"Orders": ORDERS, "Notes": NOTES})).jobs == ("A", "B")
    monkeypatch.delattr(package, "_worksheets")
    assert "more than 2 sheets" in refusal(workbook({"Orders": ORDERS, "A": NOTES, "B": NOTES}))


def test_parts_are_counted_before_the_archive_is_opened(workbook, refusal, monkeypatch):
    path = workbook(ORDERS)
    with ZipFile(path) as archive:
        parts = len(archive.namelist())
    monkeypatch.setattr(reader, "MAX_PARTS", parts)
    assert read(path).jobs == ("A", "B")
    monkeypatch.setattr(reader, "MAX_PARTS", parts - 1)
    monkeypatch.delattr(reader, "Archive")
    assert f"more than {parts - 1} sheets and other parts" in refusal(path)


def test_the_work_lists_of_the_most_factories_are_within_the_limits(file, serial):
    instance = generate(MAX_FACTORIES, 1).with_factories(MAX_FACTORIES)
    source = load(str(file(SCHEDULE_WRITERS[".xlsx"](serial(instance)))))
    assert len(reader.open_workbook(source, SCHEDULE_LAYOUT, None)) == MAX_FACTORIES + 1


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
