import gzip

import pyarrow as pa
import pytest

from benchmarks.oversized import as_excel_saves, workbook_with
from distsched.formats import INSTANCE_WRITERS, benchmark_file, limits, read, text
from distsched.formats.delimited import write_delimited
from distsched.formats.excel_reader import open_workbook
from distsched.formats.excel_writer import Page, write_workbook
from distsched.formats.json_file import write_json
from distsched.formats.parquet import write_parquet
from distsched.formats.source import Source
from distsched.model.library import generate

HEADER = "job,machine,duration,factory\n"


def test_an_archive_that_unpacks_to_gigabytes_is_refused(file, refusal):
    bomb = gzip.compress(bytes(10**7)) * 400
    assert "more than 150,000,000 bytes when unpacked" in refusal(file(bomb))


def test_one_row_too_many_is_refused(file, refusal):
    assert "more than 2,000,000 rows" in refusal(file(HEADER + "A,M,1\n" * 2_000_001))


def test_ten_thousand_factories_are_read_but_no_more(file, refusal):
    table = HEADER + "".join(f"A,M,1,{number}\n" for number in range(10_000))
    assert len(read(file(table)).factories) == 10_000
    assert "more than 10,000 factories" in refusal(file(table + "A,M,1,more"))


SAVERS = {
    "csv": write_delimited,
    "json": lambda table: write_json(table, "operations", {"factory": "no factory"}),
    "parquet": lambda table: write_parquet(table, {}),
    "our workbook": lambda table: write_workbook([Page.of("Orders", table)]),
    "Excel's workbook": lambda table: as_excel_saves(SAVERS["our workbook"](table)),
    "arrow": lambda table: table,
    "pandas": lambda table: table.to_pandas(),
}


@pytest.mark.parametrize("save", SAVERS.values(), ids=SAVERS)
def test_factories_are_counted_by_name_before_any_row_is_read(save, file, refusal, monkeypatch):
    def source(*plants):
        rows = [
            {"job": f"J{n}", "machine": "M", "duration": 1, "Plant": p}
            for n, p in enumerate(plants)
        ]
        saved = save(pa.Table.from_pylist(rows))
        return file(saved) if isinstance(saved, bytes) else saved

    monkeypatch.setattr(limits, "MAX_FACTORIES", 3)
    three = ["", "=A&B", " =A&B ", 'Köln, "Süd"', 'Ko\u0308ln, "Süd"', "7\n_x000A_"]
    assert len(read(source(*three)).factories) == 3
    monkeypatch.delattr("distsched.formats.table._used_cells")
    assert "more than 3 factories" in refusal(source(*three, "8"))


def test_calculated_factories_are_skimmed_too(file):
    cells = ['<f>A1&amp;"&lt;"</f><v>Lyon</v>', '<f t="shared" si="0"/><v>Porto</v>', "<f>A1</f>"]
    rows = (f'<row><c r="Z{row}" t="str">{cell}</c></row>' for row, cell in enumerate(cells, 3))
    (sheet,) = open_workbook(Source("orders", workbook_with("".join(rows).encode(), 1)))
    assert set().union(*sheet.skim(25)) == {"Lyon", "Porto"}


def test_a_title_above_the_factory_column_is_no_factory(file, monkeypatch):
    monkeypatch.setattr(limits, "MAX_FACTORIES", 1)
    table = "Week 3\nplant,job,machine,duration\nLyon,A,M,1\n"
    assert read(file(table)).factories == ("Lyon",)


@pytest.mark.parametrize("top", ["2 1 10001\n", "2 1\n10001\n"])
def test_a_benchmarks_factories_are_checked_before_its_jobs(top, file, refusal):
    assert '"10001" factories' in refusal(file(top + "0 5\n0 x\n"))


def test_a_count_of_factories_is_checked_before_the_file_is_opened(refusal):
    assert "1 to 10,000 factories" in refusal("absent.csv", factories=10_001)


def test_a_line_is_measured_across_chunks(file, refusal, monkeypatch):
    monkeypatch.setattr(text, "CHUNK", 7)
    monkeypatch.setattr(text, "MAX_LINE", 30)
    assert read(file(HEADER + "A" * 26 + ",M,1\nB,M,1")).jobs == ("A" * 26, "B")
    assert "more than 30 characters" in refusal(file(HEADER + "A" * 27 + ",M,1\nB,M,1"))


def test_a_benchmark_is_limited_by_its_operations_not_by_its_header(file, refusal, monkeypatch):
    monkeypatch.setattr(benchmark_file, "MAX_OPERATIONS", 10)
    assert len(read(file("10 100\n" + "0 5 -1 -1\n" * 10)).jobs) == 10
    assert "more than 10 operations" in refusal(file("10 2\n" + "0 5 1 5\n" * 10))


@pytest.mark.parametrize(
    ("extension", "limit"),
    [
        (".xlsx", "excel_reader.MAX_ROWS"),
        (".xlsx", "excel_reader.MAX_CELLS"),
        (".xlsx", "excel_scan.MAX_ROWS"),
        (".xlsx", "excel_scan.MAX_CELLS"),
        (".xlsx", "excel_scan.MAX_UNPACKED_BYTES"),
        (".parquet", "parquet.MAX_ROWS"),
        (".parquet", "parquet.MAX_CELLS"),
        (".parquet", "parquet.MAX_UNPACKED_BYTES"),
        (".json", "json_file.MAX_ROWS"),
        (".json", "json_file.MAX_CELLS"),
        (".csv", "source.MAX_BYTES"),
        (".csv", "text.MAX_LINE"),
    ],
)
def test_each_format_keeps_to_each_limit(extension, limit, file, refusal, monkeypatch):
    monkeypatch.setattr(f"distsched.formats.{limit}", 20)
    assert "more than 20 " in refusal(file(INSTANCE_WRITERS[extension](generate(10, 5))))
