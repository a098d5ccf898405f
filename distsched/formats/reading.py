"""Reading instances and schedules: from a source to the reader that its content calls for."""

import os
from collections.abc import Iterator, Mapping, Sequence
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
from distsched.formats.table import Header, Table, find_header, tabulate
from distsched.formats.text import Text
from distsched.formats.work_lists import SUMMARY
from distsched.model.errors import InputError
from distsched.model.instance import Instance, Time, check_count, listing
from distsched.model.library import builtin, builtin_names
from distsched.model.schedule import Schedule

Readable = str | os.PathLike[str] | Any
"""A path, "-" for standard input, an Arrow table or a DataFrame."""

Opened = list[tuple[Sheet, Header]]
"""A source's sheets, each read as far as its header."""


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
        sheets = _open(content, layout, "operations")
        if isinstance(content, Text) and sheets[0][1].missing and is_benchmark(content):
            _warn_of_idle(name, column=columns, sheet=sheet)
            found = read_benchmark(content, None if instance is None else str(instance))
        else:
            _warn_of_idle(name, instance=instance)
            found = to_instance(tabulate(*_pick_sheet(name, sheets, sheet), layout), layout, mark)
    return found if factories is None else found.with_factories(factories)


def read_schedule(source: Readable, instance: Instance) -> Schedule:
    """Read a schedule that distsched wrote, also after an edit in a spreadsheet.

    The instance settles what a spreadsheet blurs, such as whether 7 was 007. Whether the
    schedule is valid is for `distsched.check` to say.
    """
    name, content = _load(source, None)
    sheets = _open(content, SCHEDULE_LAYOUT, "schedule")
    return to_schedule(name, _work_lists(name, sheets), instance)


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


def _open(content: Sheet | Source | Text, layout: Layout, json_key: str) -> Opened:
    match content:
        case Text() if is_json(content):
            sheets = [open_json(content, json_key, layout)]
        case Text():
            check_limit(content.name, content.line_count - 1, MAX_ROWS, "rows")
            return [open_delimited(content, layout)]
        case Source(kind="parquet"):
            sheets = [open_parquet(content)]
        case Source():
            from distsched.formats.excel.reader import open_workbook  # openpyxl is slow to load.

            sheets = open_workbook(content, layout)
        case Sheet():
            sheets = [content]
    if not sheets:
        raise InputError(f"{content.name} has no worksheet. Save it again from Excel.")
    return [(sheet, find_header(sheet.lines, layout)) for sheet in sheets]


def _pick_sheet(name: str, sheets: Opened, wanted: str | None) -> tuple[Sheet, Header]:
    """The sheet that the user asks for, or else the only one that holds a table of ours."""
    titles = [sheet.title for sheet, _ in sheets]
    if titles == [""]:
        _warn_of_idle(name, sheet=wanted)
    elif wanted is not None:
        for labels in (titles, range(1, len(titles) + 1)):
            for label, opened in zip(labels, sheets, strict=True):
                if str(label).strip().casefold() == str(wanted).strip().casefold():
                    return opened
        raise InputError(
            f"{name} has no sheet {quoted(wanted)}. Give --sheet one of {listing(titles)}."
        )
    fitting = [sheet.title for sheet, header in sheets if not header.missing]
    if len(fitting) > 1:
        raise InputError(
            f"{name} has operations on the sheets {listing(fitting)}. Pick one with --sheet."
        )
    return min(sheets, key=lambda opened: opened[1].rank)


def _work_lists(name: str, sheets: Opened) -> Iterator[tuple[str, Table]]:
    """Every sheet that holds rows of a schedule. One that has lost a header is an error."""
    best = min(len(header.missing) for _, header in sheets)
    for sheet, header in sheets:
        if len(header.missing) <= max(best, len(SCHEDULE_LAYOUT.required) // 2):
            yield sheet.title, tabulate(sheet, header, SCHEDULE_LAYOUT)
        elif header.cells and sheet.title != SUMMARY:
            warn(f"{name}: sheet {quoted(sheet.title)} is not read, since it is no work list.")


def _warn_of_idle(name: str, **options: object) -> None:
    for option, value in options.items():
        if value:
            warn(f"--{option} does not apply to {name}, and has no effect.")
