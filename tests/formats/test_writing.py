import io
import json
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from distsched.formats import (
    INSTANCE_WRITERS,
    SCHEDULE_WRITERS,
    read,
    read_history,
    read_schedule,
)
from distsched.model.errors import DistschedWarning, InputError
from distsched.model.input.instance import Instance
from distsched.model.input.jobs import Route
from distsched.model.input.library import generate
from distsched.model.plan.schedule import Row

pytestmark = pytest.mark.filterwarnings("error::distsched.model.errors.DistschedWarning")

STORED = Path(__file__).parent / "version1"
NAMES = ["=1+1", "'=1+1", "+A", "-5", "@B", "'tis", "007", "7", 'a,"b";\nc', "<&>", "\x07_x0007_"]
NAMES += ["A_x1200_B", "_x004a\x07"]


def one_step_jobs(names, machines=None):
    pairs = zip(names, machines or names, strict=True)
    return Instance.of(Route(job, [1], [machine], [2]) for job, machine in pairs)


def routes(instance):
    return [instance.route(index) for index in range(len(instance.routes.job))]


def book_of(result):
    return openpyxl.load_workbook(io.BytesIO(SCHEDULE_WRITERS[".xlsx"](result)))


@pytest.mark.parametrize("extension", SCHEDULE_WRITERS)
@pytest.mark.parametrize("name", ["three-plants.csv", "decimals.csv", "milliseconds.csv", None])
def test_a_schedule_reads_back_as_it_was(extension, name, inputs, serial, file):
    instance = read(inputs / name) if name else one_step_jobs(NAMES).with_factories(NAMES)
    result = serial(instance)
    again = read_schedule(file(SCHEDULE_WRITERS[extension](result)), instance)
    assert sorted(again.rows()) == sorted(result.schedule.rows())
    assert again.table.schema == result.schedule.table.schema


@pytest.mark.parametrize("extension", INSTANCE_WRITERS)
def test_an_instance_reads_back_as_it_was(extension, inputs, file):
    instances = [generate(4, 3), read(inputs / "ragged.txt")]
    if extension != ".txt":
        instances += [read(inputs / "three-plants.csv"), read(inputs / "decimals.csv")]
        instances.append(one_step_jobs(NAMES))
    for instance in instances:
        again = read(file(INSTANCE_WRITERS[extension](instance)))
        assert (routes(again), again.scale) == (routes(instance), instance.scale)


def test_the_standard_layout_refuses_what_it_cannot_hold(inputs):
    with pytest.raises(InputError, match="cannot hold"):
        INSTANCE_WRITERS[".txt"](read(inputs / "three-plants.csv"))


def test_csv_guards_formulas_and_writes_plain_decimals(serial):
    instance = Instance.of([Route("=1+1", [10, 20], ["-M", "Säge"], [1, 99999])], scale=100000)
    assert SCHEDULE_WRITERS[".csv"](serial(instance)).decode().splitlines() == [
        "job,step,factory,machine,start,end",
        "'=1+1,10,1,'-M,0,0.00001",
        "'=1+1,20,1,Säge,0.00001,1",
    ]


def test_a_workbook_has_a_summary_and_work_lists_in_machine_and_time_order(serial):
    book = book_of(serial(one_step_jobs(["=1+1", "007", "C"], ["M10", "M2", "M2"])))
    assert book.sheetnames == ["Summary", "1"]
    assert [row[:6] for row in book["1"].values] == [
        ("job", "step", "factory", "machine", "start", "end"),
        ("007", 1, "1", "M2", 2, 4),
        ("C", 1, "1", "M2", 4, 6),
        ("=1+1", 1, "1", "M10", 0, 2),
    ]
    assert book["1"]["A4"].data_type == "s"
    assert (book["1"].print_title_rows, book["1"].freeze_panes) == ("$1:$1", "A2")
    assert {("1", 3, 3, 6), ("Cmax", "", "", 6)} <= set(book["Summary"].values)


def test_sheets_get_names_that_excel_accepts(serial):
    factories = ["summary", "A/B", "A?B", "?", "x" * 40, "x" * 41]
    titles = book_of(serial(one_step_jobs("A").with_factories(factories))).sheetnames
    assert titles[1:] == ["summary (2)", "A B", "A B (4)", "(5)", "x" * 31, "x" * 27 + " (7)"]


def test_a_work_list_too_long_for_a_sheet_goes_on_in_the_next(serial, file, monkeypatch):
    monkeypatch.setattr("distsched.formats.files.excel.writer.SHEET_ROWS", 10)
    result = serial(generate(5, 3))
    assert book_of(result).sheetnames == ["Summary", "1", "1 (3)"]
    again = read_schedule(file(SCHEDULE_WRITERS[".xlsx"](result)), result.instance)
    assert sorted(again.rows()) == sorted(result.schedule.rows())


def test_schedule_json_holds_the_results_keys_the_history_and_the_rows(serial):
    result = replace(serial(one_step_jobs("A")), history=((0.5, 2),))
    row = {"job": "A", "step": 1, "factory": "1", "machine": "A", "start": 0, "end": 2}
    assert json.loads(SCHEDULE_WRITERS[".json"](result)) == {
        "format_version": 1,
        **result.to_dict(),
        "history": [[0.5, 2]],
        "schedule": [row],
    }


@pytest.mark.parametrize("extension", SCHEDULE_WRITERS)
def test_only_json_and_parquet_keep_the_history(extension, serial, file):
    result = replace(serial(one_step_jobs("A")), history=((0.1, 3), (0.5, 2)))
    kept = result.history if extension in (".json", ".parquet") else ()
    assert read_history(file(SCHEDULE_WRITERS[extension](result))) == kept


@pytest.mark.parametrize("extension", [".json", ".parquet"])
def test_files_of_version_one_are_still_read(extension):
    instance = read(STORED / f"instance{extension}")
    assert routes(instance) == [Route("007", [10, 20], ["Saw", "Mill"], [3, 4], "Lyon", 2, 6)]
    assert instance.scale == 2
    assert list(read_schedule(STORED / f"schedule{extension}", instance).rows()) == [
        Row("007", 10, "Lyon", "Saw", 1, 2.5),
        Row("007", 20, "Lyon", "Mill", 2.5, 4.5),
    ]
    assert read_history(STORED / f"schedule{extension}") == ((0.25, 7.5),)


def test_a_newer_version_asks_for_an_upgrade(file, tmp_path, refusal):
    facts = '{"format_version": 4}'
    pq.write_table(pa.table({"job": ["A"]}, metadata={"distsched": facts}), tmp_path / "new")
    for path in (file(facts), tmp_path / "new"):
        assert "has format version 4, but this distsched reads only up to" in refusal(path)


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ('{"operations": [\n{"job": ', "line 2: the JSON is broken or cut short"),
        ('{"schedule": []}', 'no list of rows under "operations"'),
        ('{"operations": [5]}', 'row 1: "5" is no row'),
        ('[{"job": "\\ud800", "machine": "M", "duration": 1}]', "row 1: the job is broken text"),
        pytest.param("[" * 100_000, "nested too deeply", id="deep"),
    ],
)
def test_other_json_is_refused_with_its_cause(text, fault, file, refusal):
    assert fault in refusal(file(text))


def test_importing_the_formats_loads_no_heavy_library():
    code = "import sys, distsched.formats; print(*sys.modules)"
    root = Path(__file__).parents[2]
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True, cwd=root).split()
    assert not {"ray", "numba", "matplotlib", "pandas", "openpyxl"} & set(loaded)


def test_cells_and_sheet_names_keep_within_excels_lengths(serial, file):
    result = serial(one_step_jobs(["😀" * 20_000], ["M"]).with_factories(["😀" * 20]))
    sheet = book_of(result).worksheets[1]
    assert (sheet.title, sheet["A2"].value) == ("😀" * 15, "😀" * 16_383 + "…")
    with pytest.warns(DistschedWarning, match="as the input spells them"):
        again = read_schedule(file(SCHEDULE_WRITERS[".xlsx"](result)), result.instance)
    assert again == result.schedule


def test_a_name_that_an_older_workbook_left_unescaped_is_restored(serial, file, repacked):
    result = serial(one_step_jobs(["A_x1200_B"], ["M"]))
    path = file(SCHEDULE_WRITERS[".xlsx"](result))
    older = repacked(path, {"xl/worksheets/sheet2.xml": [("_x005F_", "_")]})
    with pytest.warns(DistschedWarning, match="as the input spells them"):
        assert read_schedule(older, result.instance) == result.schedule
