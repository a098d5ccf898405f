"""Reading instances and schedules: from a source to the reader that its content calls for."""

import os
from collections.abc import Mapping, Sequence
from typing import Any

from distsched.formats.arrow import open_frame
from distsched.formats.benchmark import read_benchmark
from distsched.formats.benchmark_file import is_benchmark
from distsched.formats.decoding import decode
from distsched.formats.delimited import open_delimited
from distsched.formats.headers import Layout
from distsched.formats.json_file import is_json, load_json, open_json
from distsched.formats.limits import MAX_ROWS, check_limit
from distsched.formats.numerals import MARKS
from distsched.formats.orders import order_layout, to_instance
from distsched.formats.parquet import load_facts, open_parquet
from distsched.formats.problems import quoted, warn
from distsched.formats.schedules import SCHEDULE_LAYOUT, to_schedule
from distsched.formats.sheet import Sheet
from distsched.formats.source import Source, load
from distsched.formats.table import find_header, tabulate
from distsched.formats.tabs import Tab, fitting_tab, work_lists
from distsched.formats.text import Text
from distsched.model.errors import InputError
from distsched.model.instance import Instance, Time, check_count
from distsched.model.library import builtin, builtin_names
from distsched.model.schedule import Schedule

Readable = str | os.PathLike[str] | Any
"""A path, "-" for standard input, an Arrow table or a DataFrame."""


def read(
    source: Readable,
    *,
    factories: int | Sequence[str] | None = None,
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    instance: str | None = None,
) -> Instance:
    """Read an instance from a planner's table or a benchmark file.

    Args:
        source: A path, "-" for standard input, a built-in name such as "ta01", an Arrow table or
            a DataFrame. A file's format is told from its content.
        factories: How many identical factories there are, or the names of those to use.
        columns: The table's own header for any of our columns, as in `{"job": "Auftrag"}`.
        sheet: The sheet of a workbook, by name or by number from 1.
        encoding: The encoding of a text file, such as "cp1251".
        decimal: The decimal mark of numbers in text: "." or ",".
        instance: One of several instances in a benchmark file, by name or by number from 1.

    Raises:
        InputError: With the file, the row, the value and the remedy for up to ten faults.
    """
    layout, mark = order_layout(columns or {}), _mark(decimal)
    if isinstance(factories, int):
        check_count(factories)
    if known := _builtin_name(source):
        _warn_of_idle(known, column=columns, sheet=sheet, instance=instance)
        found = builtin(known)
    else:
        name, content = _load(source, encoding)
        tabs = _tabs(content, layout, "operations", sheet)
        if isinstance(content, Text) and tabs[0].open()[1].missing and is_benchmark(content):
            _warn_of_idle(name, column=columns, sheet=sheet)
            found = read_benchmark(content, None if instance is None else str(instance))
        else:
            is_workbook = isinstance(content, Source) and content.kind == "excel"
            _warn_of_idle(name, instance=instance, sheet=None if is_workbook else sheet)
            table = tabulate(*fitting_tab(name, tabs, layout).open(), layout)
            found = to_instance(table, layout, mark)
    return found if factories is None else found.with_factories(factories)


def read_schedule(source: Readable, instance: Instance) -> Schedule:
    """Read a schedule that distsched wrote, also after an edit in a spreadsheet.

    The instance settles what a spreadsheet blurs, such as whether 7 was 007. Whether the
    schedule is valid is for `distsched.check` to say.
    """
    name, content = _load(source, None)
    tabs = _tabs(content, SCHEDULE_LAYOUT, "schedule")
    return to_schedule(name, work_lists(name, tabs), instance)


def read_history(path: str | os.PathLike[str]) -> tuple[tuple[float, Time], ...]:
    """Seconds of search and Cmax at each improvement, if a JSON or Parquet schedule holds them."""
    if not os.path.isfile(path):  # noqa: PTH113 - never raises. A pipe has been read already.
        return ()
    source, facts = load(os.fspath(path)), None
    if source.kind == "parquet":
        facts = load_facts(source)
    elif b'"history"' in source.data and is_json(text := decode(source)):
        facts = load_json(text)
    history = facts.get("history") if isinstance(facts, dict) else None
    points = []
    for point in history if isinstance(history, list) else ():
        match point:
            case [int() | float() as seconds, int() | float() as makespan] if (
                0 <= seconds < 2**63 and 0 <= makespan < 2**63
            ):
                points.append((float(seconds), makespan))
            case _:
                warn(f"{source.name}: its history is left out, since {quoted(point)} is no point.")
                return ()
    return tuple(points)


def _builtin_name(source: Readable) -> str | None:
    if not isinstance(source, str | os.PathLike):
        return None
    name = os.fspath(source).lower()
    return name if name in builtin_names() and not os.path.isfile(source) else None  # noqa: PTH113


def _mark(decimal: str | None) -> str | None:
    for mark, word in MARKS.items():
        if decimal in (mark, word):
            return mark
    if decimal is not None:
        raise InputError(f"--decimal {quoted(decimal)} is not known. Give point or comma.")
    return None


def _load(source: Readable, encoding: str | None) -> tuple[str, Sheet | Source | Text]:
    if not isinstance(source, str | os.PathLike):
        sheet = open_frame(source)
        return sheet.name, sheet
    file = load(os.fspath(source))
    return file.name, decode(file, encoding) if file.kind == "text" else file


def _tabs(
    content: Sheet | Source | Text, layout: Layout, json_key: str, wanted: str | None = None
) -> list[Tab]:
    match content:
        case Text() if is_json(content):
            sheet = open_json(content, json_key, layout)
        case Text():
            check_limit(content.name, content.line_count - 1, MAX_ROWS, "rows")
            return [Tab.of(*open_delimited(content, layout))]
        case Source(kind="parquet"):
            sheet = open_parquet(content)
        case Source():
            from distsched.formats.excel.reader import open_workbook  # openpyxl is slow to load.

            return open_workbook(content, layout, wanted)
        case Sheet():
            sheet = content
    return [Tab.of(sheet, find_header(sheet.lines, layout))]


def _warn_of_idle(name: str, **options: object) -> None:
    for option, value in options.items():
        if value:
            warn(f"--{option} does not apply to {name}, and has no effect.")
