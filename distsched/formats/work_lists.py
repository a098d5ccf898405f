"""A result as a workbook: a summary, and a work list for each factory.

Each operation stands in one place only, so whatever a planner edits is what is read back.
"""

import re
from collections.abc import Iterator

from distsched.formats.excel_writer import Page, Value
from distsched.model.result import STOP_REASONS, Result
from distsched.model.schedule import Row

SUMMARY = "Summary"


def result_pages(result: Result) -> list[Page]:
    queues: dict[str, dict[str, list[Row]]] = {name: {} for name in result.factory_makespans}
    for row in result.schedule.rows():
        queues[row.factory].setdefault(row.machine, []).append(row)
    lists = {factory: list(_in_order(machines)) for factory, machines in queues.items()}
    factories: list[tuple[Value, ...]] = [
        (name, len({row.job for row in rows}), len(rows), result.factory_makespans[name])
        for name, rows in lists.items()
    ]
    facts = [(label, "", "", value) for label, value in _facts(result)]
    return [
        Page(SUMMARY, ("factory", "jobs", "operations", "makespan"), [*factories, *facts]),
        *(Page(name, Row._fields, rows) for name, rows in lists.items()),
    ]


def _in_order(queues: dict[str, list[Row]]) -> Iterator[Row]:
    for machine in sorted(queues, key=_natural):
        yield from sorted(queues[machine], key=lambda row: (row.start, row.end))


def _natural(name: str) -> str:
    """M2 comes before M10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), name.casefold())


def _facts(result: Result) -> Iterator[tuple[str, Value]]:
    yield "", ""
    yield "Cmax", result.makespan
    yield "Lower bound", result.lower_bound
    yield "Gap (%)", round(100 * result.gap, 2)
    yield "Status", result.status
    if result.algorithm:
        yield "Search", f"{result.algorithm}, seed {result.seed}"
    if result.stop_reason:
        yield "Stopped because", STOP_REASONS[result.stop_reason]
