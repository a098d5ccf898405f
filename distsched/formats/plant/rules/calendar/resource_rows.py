"""The rows of shifts and closures that are for a person or a tool.

Such a row is read like a machine's, with the resource's name in the machine's place.
"""

from collections.abc import Iterable
from datetime import date
from functools import partial

from distsched.formats.files.sheet import Cell, as_text
from distsched.formats.plant.names import Names, speller
from distsched.formats.plant.rules.calendar.entries import Entry
from distsched.formats.problems import quoted, warn
from distsched.formats.tables.numerals import MARKS, number
from distsched.formats.tables.spec import NONE
from distsched.formats.tables.table import Table
from distsched.model.input.rules import MAX_COUNT


def merge_resources(table: Table, names: Names) -> Names:
    """Move the column `resource` into `machine`, and give the names that may stand there."""
    if table.spec.chosen.get("resource") == NONE:
        return names._replace(resources=())
    if not table.has("resource"):
        return names
    spell, cells, doubts = speller(names.resources), list(table.cells("machine")), dict[bool, str]()
    for index, (machine, cell) in enumerate(zip(cells, table.cells("resource"), strict=True)):
        name = as_text(cell)
        is_known = spell(name) or spell(name.rpartition("#")[0].strip())
        if is_known or machine == "":
            cells[index] = cell
        if name and machine not in ("", cell):
            kept, lost = (name, machine) if is_known else (machine, name)
            doubts.setdefault(
                bool(is_known),
                f"{table.name}, row {table.rows[index]}: this row is for {quoted(kept)}, and says "
                f"nothing about {quoted(lost)}{', which is no resource' * (not is_known)}.",
            )
    for doubt in doubts.values():
        warn(doubt)
    table.columns["machine"] = cells
    return names


def read_units(table: Table, are_resources: list[bool]) -> list[int | None]:
    """How many units each row of shifts has at work. None is all, or a machine's row."""
    blanks: list[int | None] = [None] * len(table.rows)
    cells = zip(table.cells("count"), are_resources, strict=True)
    if not any(are_resources):
        table.drop_column("count", "it counts only the units of a resource")
    elif strays := [at for at, (cell, is_own) in enumerate(cells) if cell != "" and not is_own]:
        warn(
            f"{table.name}, row {table.rows[strays[0]]}: the count is passed over, since the row "
            "names no resource. All of a machine's stations work in its shifts."
        )
    read = partial(table.values, "count", _units, _units_fault)
    counts = table.if_usable("count", read, blanks)
    return [count if is_own else None for count, is_own in zip(counts, are_resources, strict=True)]


def warn_of_odd_weeks(name: str, entries: Iterable[Entry]) -> None:
    """A resource's weekly rows are all its working time, and without any, it has no limit."""
    by_resource: dict[str | None, list[Entry]] = {}
    for entry in entries:
        by_resource.setdefault(entry.shift.machine, []).append(entry)
    for resource, own in by_resource.items():
        subject = f"{name}, row {own[0].row}: {quoted(resource)}"
        if all(isinstance(entry.shift.days, date) for entry in own):
            warn(
                f"{subject} has no weekly rows, and so is at work whenever the machine is. Rows "
                "for dates add nothing to that. For an absence, give a closure."
            )
        elif not any(entry.shift.days for entry in own):
            warn(f"{subject} is never at work, since its rows give no hours. Add those it works.")


def _units(cell: Cell) -> int | None:
    value = min((v for mark in MARKS if (v := number(cell, mark)) is not None), default=None)
    return value if isinstance(value, int) and 0 <= value <= MAX_COUNT else None


def _units_fault(index: int, cell: Cell) -> str:
    return (
        f"count {quoted(as_text(cell))} is not a whole number from 0 to {MAX_COUNT:,}. "
        "Give the number of units at work, or a blank for all."
    )
