import json
import subprocess
import sys

import pyarrow as pa
import pytest

from benchmarks.oversized import TOO_LARGE, workbook_with
from distsched.formats import INSTANCE_WRITERS, limits, read
from distsched.formats.benchmarks import sections
from distsched.formats.files import text
from distsched.formats.files.delimited import write_delimited
from distsched.formats.files.excel.writer import Page, write_workbook
from distsched.formats.files.json_file import write_json
from distsched.formats.files.parquet import write_parquet
from distsched.formats.tables import tabulating
from distsched.model.input.library import generate
from tests.formats.workbooks import WORKBOOK_FORMS

HEADER = "job,machine,duration,factory\n"


CAPPED = """
import resource, sys, psutil, distsched
room = psutil.Process().memory_info().vms + 600_000_000
resource.setrlimit(resource.RLIMIT_AS, (room, room))
resource.setrlimit(resource.RLIMIT_CPU, (60, 60))
for path in sys.argv[1:]:
    try:
        distsched.read(path)
    except distsched.InputError as error:
        print(error)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux holds a process to these caps.")
def test_files_past_the_limits_are_refused_under_a_cap_on_memory_and_time(file):
    paths = [file(content(), name) for name, content in TOO_LARGE.items()]
    said = subprocess.check_output([sys.executable, "-c", CAPPED, *paths], text=True).splitlines()
    assert ["limit" in line for line in said] == [True] * len(paths)
    for path in paths:
        path.unlink()


def test_ten_thousand_factories_are_read_but_no_more(file, refusal):
    table = HEADER + "".join(f"A,M,1,{number}\n" for number in range(10_000))
    assert len(read(file(table)).factories) == 10_000
    assert "more than 10,000 factories" in refusal(file(table + "A,M,1,more"))


SAVERS = {
    "csv": write_delimited,
    "csv in UTF-16": lambda table: write_delimited(table).decode().encode("utf-16"),
    "json": lambda table: write_json(table, "operations", {"factory": "no factory"}),
    "json in UTF-16": lambda table: json.dumps(table.to_pylist(), indent=2).encode("utf-16"),
    "parquet": lambda table: write_parquet(table, {}),
    "workbook": lambda table: write_workbook([Page.of("Orders", table)]),
    **{
        f"workbook {name}": lambda table, save=save: save(SAVERS["workbook"](table))
        for name, save in WORKBOOK_FORMS.items()
    },
    "arrow": lambda table: table,
    "pandas": lambda table: table.to_pandas(),
}


@pytest.mark.parametrize("save", SAVERS.values(), ids=SAVERS)
def test_factories_are_counted_by_name(save, file, refusal, monkeypatch):
    def source(*plants):
        rows = [
            {"job": f"J{n}", "machine": "M", "duration": 1, "Plant": p}
            for n, p in enumerate(plants)
        ]
        saved = save(pa.Table.from_pylist(rows))
        return file(saved) if isinstance(saved, bytes) else saved

    monkeypatch.setattr(tabulating, "MAX_FACTORIES", 3)
    three = [*[""] * 9, "=A&B", " =A&B ", 'Köln, "Süd"', 'Ko\u0308ln, "Süd"', "7\n_x000A_"]
    assert len(read(source(*three)).factories) == 3
    assert "more than 3 factories" in refusal(source(*three, "8"))


@pytest.mark.parametrize(
    ("limit", "things"), [("MAX_ROWS", "rows"), ("MAX_COLUMNS", "columns"), ("MAX_CELLS", "cells")]
)
def test_json_is_refused_at_its_exact_limit(limit, things, file, refusal, monkeypatch):
    rows = [{"job": job, "machine": "M", "duration": 1} for job in "ABC"]
    monkeypatch.setattr(limits, limit, 9 if things == "cells" else 3)
    assert read(file(json.dumps(rows))).jobs == ("A", "B", "C")
    assert f" {things}, which is the limit" in refusal(file(json.dumps([*rows, {"note": 1}])))


@pytest.mark.parametrize("rows", [b"<row/>" * 20, b'<row r="22"/>'], ids=["empty", "skipped"])
def test_a_workbooks_rows_count_without_cells_too(rows, file, refusal, monkeypatch):
    monkeypatch.setattr("distsched.formats.files.excel.worksheet.MAX_ROWS", 20)
    assert "more than 20 rows" in refusal(file(workbook_with(rows, 1)))


def test_a_title_above_the_factory_column_is_no_factory(file, monkeypatch):
    monkeypatch.setattr(tabulating, "MAX_FACTORIES", 1)
    table = "Week 3\nplant,job,machine,duration\nLyon,A,M,1\n"
    assert read(file(table)).factories == ("Lyon",)


@pytest.mark.parametrize("top", ["9 1 10001\n", "9 1\n10001\n"])
def test_a_benchmarks_factories_are_checked_before_its_jobs(top, file, refusal):
    another = "instance two\n1 1\n0 5\n"  # Once read, it would ask for --instance.
    assert '"10001" factories' in refusal(file(top + "0 5\n" * 9 + another))


def test_a_line_is_refused_at_its_exact_limit(file, refusal, monkeypatch):
    monkeypatch.setattr(text, "MAX_LINE", 30)
    assert read(file(HEADER + "A" * 26 + ",M,1\nB,M,1")).jobs == ("A" * 26, "B")
    assert "more than 30 characters" in refusal(file(HEADER + "A" * 27 + ",M,1\nB,M,1"))


def test_a_benchmark_is_limited_by_its_operations_not_by_its_header(file, refusal, monkeypatch):
    monkeypatch.setattr(sections, "MAX_OPERATIONS", 10)
    assert len(read(file("10 100\n" + "0 5 -1 -1\n" * 10)).jobs) == 10
    assert len(read(file("A shop of 10 jobs\n10 1\n2\n" + "0 5 # 1 5\n" * 10)).jobs) == 10
    assert "more than 10 operations" in refusal(file("10 2\n0 5 1 5\n" + "0 5\n" * 9))


@pytest.mark.parametrize(
    ("extension", "limit"),
    [
        (".xlsx", "excel.worksheet.MAX_ROWS"),
        (".xlsx", "excel.worksheet.MAX_CELLS"),
        (".xlsx", "excel.reader.MAX_UNPACKED_BYTES"),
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
    monkeypatch.setattr(f"distsched.formats.files.{limit}", 20)
    assert "more than 20 " in refusal(file(INSTANCE_WRITERS[extension](generate(10, 5))))
