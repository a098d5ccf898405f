"""Choosing among a source's sheets. A workbook may have thousands, so one is open at a time."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from distsched.formats.headers import Layout
from distsched.formats.limits import MAX_ROWS, check_limit
from distsched.formats.problems import quoted, warn
from distsched.formats.schedules import SCHEDULE_LAYOUT
from distsched.formats.sheet import Sheet
from distsched.formats.table import Header, Table, no_header, skim_factories, tabulate
from distsched.formats.work_lists import SUMMARY
from distsched.model.errors import InputError
from distsched.model.instance import listing

Opened = tuple[Sheet, Header]
"""A sheet, read as far as its header."""


class Tab(NamedTuple):
    """A sheet that is yet to be opened. Only those of a workbook have a title and a size."""

    open: Callable[[], Opened]
    title: str = ""
    size: int = 0

    @classmethod
    def of(cls, sheet: Sheet, header: Header) -> "Tab":
        return cls(lambda: (sheet, header))


def fitting_tab(name: str, tabs: list[Tab], layout: Layout) -> Tab:
    """The only one that holds a table of ours. If none does, the nearest."""
    if len(tabs) == 1:
        return tabs[0]
    ranks, fitting = {}, set[Tab]()
    for tab in sorted(tabs, key=lambda tab: -tab.size):  # So one past a limit is met early.
        sheet, header = tab.open()
        ranks[tab] = header.rank
        if not header.missing:
            if not fitting:
                skim_factories(sheet, header, layout)
            fitting.add(tab)
    if len(fitting) > 1:
        titles = listing([tab.title for tab in tabs if tab in fitting])
        raise InputError(f"{name} has operations on the sheets {titles}. Pick one with --sheet.")
    return min(tabs, key=ranks.__getitem__)


def work_lists(name: str, tabs: list[Tab]) -> Iterator[tuple[str, Table]]:
    """Every sheet that holds rows of a schedule. One that has lost a header is an error."""
    rows, others = 0, []
    for tab in tabs:
        sheet, header = tab.open()
        if len(header.missing) > len(SCHEDULE_LAYOUT.required) // 2:
            others.append((tab.title, sheet.name, header._replace(above=())))
            continue
        table = tabulate(sheet, header, SCHEDULE_LAYOUT)
        check_limit(name, rows := rows + len(table.rows), MAX_ROWS, "rows")
        yield tab.title, table
    if len(others) == len(tabs):
        _, nearest, header = min(others, key=lambda other: len(other[2].missing))
        raise no_header(nearest, header, SCHEDULE_LAYOUT)
    for title, _, header in others:
        if header.cells and title != SUMMARY:
            warn(f"{name}: sheet {quoted(title)} is not read, since it is no work list.")
