"""`distsched.read_schedule`: finding a schedule's tables and its history in a file."""

import os
from collections.abc import Iterator
from itertools import islice

from distsched.formats.files.decoding import decode
from distsched.formats.files.json_file import is_json, load_json
from distsched.formats.files.opening import Content, Readable
from distsched.formats.files.parquet import load_facts
from distsched.formats.files.sheet import Cell, Sheet
from distsched.formats.files.source import load
from distsched.formats.limits import MAX_ROWS, check_limit
from distsched.formats.problems import noting, quoted, warn
from distsched.formats.schedule.resource_lists import UNIT_HEADER
from distsched.formats.schedule.table import schedule_spec, to_schedule
from distsched.formats.schedule.workbook import CHANGES, NOTES_HEADER, ORDERS, SUMMARY
from distsched.formats.tables.finding import Found, find_header, no_header, sheets_of
from distsched.formats.tables.spec import Spec
from distsched.formats.tables.table import Table
from distsched.formats.tables.tabulating import tabulate
from distsched.model.errors import InputError
from distsched.model.input.instance import Instance, Time
from distsched.model.plan.schedule import Schedule


def read_schedule(source: Readable, instance: Instance) -> Schedule:
    """Read a schedule that distsched wrote, also after an edit in a spreadsheet.

    The instance settles what a spreadsheet blurs, such as whether 7 was 007. Whether the
    schedule is valid is for `distsched.check` to say.
    """
    with noting():
        content = Content(source)
        return to_schedule(content.name, _work_lists(content, schedule_spec(instance)), instance)


def read_history(path: str | os.PathLike[str]) -> tuple[tuple[float, Time], ...]:
    """Seconds of search and the cost at each improvement, if a JSON or Parquet file holds them."""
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


def _work_lists(content: Content, spec: Spec) -> Iterator[tuple[str, Table]]:
    """Every sheet that holds rows of a schedule. One that has lost a header is an error."""
    rows, others = 0, []
    sheets = [sheet for sheet in sheets_of(content, spec) if not _is_copy(sheet)]
    if not sheets:
        raise InputError(
            f"{content.name} has only work lists of people and tools, which are copies. "
            "Give the workbook with the factories' own sheets."
        )
    for sheet in sheets:
        found = Found(sheet, find_header(sheet.lines(), spec))
        # The orders' own columns may have any headers, such as Start and End.
        is_orders = sheet.title == ORDERS and "delivery" in _top_row(sheet)
        if is_orders or len(found.header.missing) > len(spec.required) // 2:
            others.append(found)
            continue
        table = tabulate(found, spec)
        check_limit(content.name, rows := rows + len(table.rows), MAX_ROWS, "rows")
        yield sheet.title, table
    if len(others) == len(sheets):
        sheet, header = min(others, key=lambda other: len(other.header.missing))
        raise no_header(sheet.name, header, spec)
    for sheet, header in others:
        is_ours = sheet.title in (SUMMARY, ORDERS, CHANGES) or _top_row(sheet) == NOTES_HEADER
        if header.cells and not is_ours:
            title = quoted(sheet.title)
            warn(f"{content.name}: sheet {title} is not read, since it is no work list.")


def _is_copy(sheet: Sheet) -> bool:
    """Whether it is a work list of people and tools, with or without its line of help."""
    return any(tuple(cells[:1]) == (UNIT_HEADER,) for _, cells in islice(sheet.lines(), 2))


def _top_row(sheet: Sheet) -> tuple[Cell, ...]:
    return next((tuple(filter(None, cells)) for _, cells in sheet.lines()), ())
