"""What a workbook says of its parts, in each way that the format allows."""

from datetime import datetime

import pytest
from openpyxl.chart import BarChart
from openpyxl.utils.datetime import CALENDAR_MAC_1904
from openpyxl.xml.constants import XLSM, XLSX, XLTM, XLTX

from distsched.formats import read
from distsched.formats.files.excel.archive import Archive
from distsched.formats.files.excel.package import Package
from distsched.formats.files.source import Source

ORDERS = [["job", "machine", "duration"], ["A", "M", 1]]
TYPES, BOOK, LINKS = "[Content_Types].xml", "xl/workbook.xml", "xl/_rels/workbook.xml.rels"
EDITS = {
    "with macros": {TYPES: [(XLSX, XLSM)]},
    "a template": {TYPES: [(XLSX, XLTX)]},
    "a template with macros": {TYPES: [(XLSX, XLTM)]},
    "typed by default": {TYPES: [(XLSX, "text/xml"), ("application/xml", XLSX)]},
    "relative links": {LINKS: [("/xl/worksheets/", "worksheets/")]},
    "links by way of the root": {LINKS: [("/xl/worksheets/", "../xl/worksheets/")]},
    "a hidden sheet": {BOOK: [('state="visible"', 'state="veryHidden"')]},
    "a macro as a sheet": {BOOK: [("</sheets>", '<sheet name="Module" sheetId="9"/></sheets>')]},
}


@pytest.mark.parametrize("edits", EDITS.values(), ids=EDITS)
def test_the_sheets_are_found(edits, workbook, repacked):
    path = repacked(workbook(ORDERS), edits)
    sheets = Package.of(Archive(Source(path.name, path.read_bytes()))).sheets
    assert sheets == [("Orders", "xl/worksheets/sheet1.xml")]
    assert read(path).jobs == ("A",)


def test_the_workbook_part_may_have_any_name(workbook, repacked):
    names = {BOOK: "xl/book2.xml", LINKS: "xl/_rels/book2.xml.rels"}
    assert read(repacked(workbook(ORDERS), {TYPES: [(BOOK, names[BOOK])]}, names)).jobs == ("A",)


def test_a_chart_is_no_worksheet(workbook, refusal):
    path = workbook(ORDERS, lambda sheet: sheet.parent.create_chartsheet().add_chart(BarChart()))
    assert 'one of "Orders".' in refusal(path, sheet="Chart")


def test_dates_may_count_from_1904(workbook):
    rows = [ORDERS[0], [datetime(2026, 3, 1), "M", 1]]
    path = workbook(rows, lambda sheet: setattr(sheet.parent, "epoch", CALENDAR_MAC_1904))
    assert read(path).jobs == ("2026-03-01",)
