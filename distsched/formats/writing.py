"""The formats that we write, by extension."""

from collections.abc import Callable
from datetime import datetime

import pyarrow as pa

from distsched.formats.benchmarks.layouts import write_benchmark
from distsched.formats.files.delimited import write_delimited
from distsched.formats.files.excel.page import Page
from distsched.formats.files.excel.writer import SHEET_ROWS, write_workbook
from distsched.formats.files.json_file import write_json
from distsched.formats.files.parquet import write_parquet
from distsched.formats.files.version import FIRST_VERSION, PLANT_VERSION, VERSION, VERSION_KEY
from distsched.formats.plant.instance_table import to_table
from distsched.formats.schedule.moments import dated_columns, local_dates
from distsched.formats.schedule.workbook import result_pages
from distsched.model.errors import InputError
from distsched.model.input.instance import Instance
from distsched.model.plan.schedule import COLUMNS, RECORD
from distsched.model.result import Result


def _facts(result: Result) -> dict[str, object]:
    """The summary and history. Dates, further columns or another objective need version 2, and
    a record for the next run or people and tools need version 3."""
    schedule = result.schedule
    is_new = schedule.is_dated or schedule.table.num_columns > len(COLUMNS)
    version = PLANT_VERSION if is_new or result.objective != "makespan" else FIRST_VERSION
    if not {*RECORD, "resources"}.isdisjoint(schedule.table.column_names):
        version = VERSION
    return {VERSION_KEY: version, **result.to_dict(), "history": result.history}


def _as_text(result: Result) -> pa.Table:
    """The schedule, with any dates in ISO 8601."""
    table = result.schedule.table
    if clock := result.instance.clock:
        for name in dated_columns(table):
            dates = local_dates(table, name, clock, datetime.isoformat)
            table = table.set_column(table.column_names.index(name), name, pa.array(dates))
    return table


def write_excel_csv(result: Result) -> bytes:
    return write_delimited(_as_text(result), for_excel=True)


def _instance_workbook(instance: Instance) -> bytes:
    table = to_table(instance)
    if table.num_rows > SHEET_ROWS:
        raise InputError(f"An Excel sheet holds only {SHEET_ROWS:,} rows. Write .csv or .parquet.")
    return write_workbook([Page.of("Operations", table)])


SCHEDULE_WRITERS: dict[str, Callable[[Result], bytes]] = {
    ".csv": lambda result: write_delimited(_as_text(result)),
    ".xlsx": lambda result: write_workbook(result_pages(result)),
    ".parquet": lambda result: write_parquet(result.schedule.table, _facts(result)),
    ".json": lambda result: write_json(_as_text(result), "schedule", _facts(result)),
}

INSTANCE_WRITERS: dict[str, Callable[[Instance], bytes]] = {
    ".txt": write_benchmark,
    ".csv": lambda instance: write_delimited(to_table(instance)),
    ".tsv": lambda instance: write_delimited(to_table(instance), "\t"),
    ".xlsx": _instance_workbook,
    ".parquet": lambda instance: write_parquet(to_table(instance), {}),
    ".json": lambda instance: write_json(to_table(instance), "operations", {}),
}
