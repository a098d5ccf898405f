"""The table of machines: their stations, how they start set up, and how reliable they are."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from distsched.formats.files.sheet import Cell, as_text
from distsched.formats.plant.names import Names, matched, scopes
from distsched.formats.problems import quoted, warn
from distsched.formats.tables.amounts import read_amounts
from distsched.formats.tables.lengths import Length, read_lengths, settle_mark
from distsched.formats.tables.numerals import MARKS, Number, number
from distsched.formats.tables.spec import Spec
from distsched.formats.tables.table import Table
from distsched.formats.tables.vocabulary import meaning
from distsched.model.input.plant import MAX_COUNT, UNLIMITED, Machine

MACHINES = Spec(
    "machines",
    required=("machine",),
    optional=("factory", "count", "family", "spread", "mtbf", "mttr"),
    spare=("efficiency",),
    timed=("mtbf", "mttr"),
)


MOST_FACTOR = 2
"""If no efficiency is greater, they were likely meant as factors, such as 0.85."""


class MachineRow(NamedTuple):
    """A row of the table of machines, whose times are not yet in ticks."""

    untimed: Machine
    mtbf: Length | None
    mttr: Length | None

    def rule(self, ticks: Callable[[Length], Number]) -> Machine:
        mtbf, mttr = (float(ticks(time)) if time else None for time in (self.mtbf, self.mttr))
        return self.untimed._replace(mtbf=mtbf, mttr=mttr)


def read_machines(table: Table, names: Names, mark: str | None = None) -> list[MachineRow]:
    for column in filter(table.is_spare, list(table.columns)):
        alone = table.apart()
        alone.columns = {c: table.cells(c) for c in ("machine", "factory", column)}
        table.attempt(column, partial(_rows, alone, names, mark), list[MachineRow]())
    rows = _rows(table, names, mark)
    if 0 < (most := max((row.untimed.efficiency or 0 for row in rows), default=0)) <= MOST_FACTOR:
        warn(
            f"{table.name}: column {quoted(table.headers['efficiency'])} is read in per cent, so "
            f"steps take at least {float(100 / most):.0f} times as long. For full speed, write 100."
        )
    return rows


def _rows(table: Table, names: Names, decimal: str | None) -> list[MachineRow]:
    mark = decimal or settle_mark(table, ["spread", "mtbf", "mttr", "efficiency"])
    mtbfs, mttrs = (read_lengths(table, column, mark) for column in MACHINES.timed)
    # A machine may be set up for a family that only the changeovers know, so none is a stray yet.
    families = matched(table, "family", names.families, None)
    spreads = [
        None if each is None else float(each) for each in read_amounts(table, "spread", mark)
    ]
    counts = table.values("count", _count, _count_fault)
    efficiencies = read_amounts(table, "efficiency", mark)
    columns = scopes(table, names), counts, families, spreads, efficiencies, mtbfs, mttrs
    rows = [
        MachineRow(Machine(machine, factory, count, family, spread, efficiency=pace), mtbf, mttr)
        for (machine, factory), count, family, spread, pace, mtbf, mttr in zip(
            *columns, strict=True
        )
    ]
    for index, mtbf in enumerate(mtbfs):
        if mtbf and not mtbf.value:
            table.fault(index, 'mtbf is "0". Leave it blank for a machine that never fails.')
    _check_repeats(table, rows)
    table.problems.check()
    return rows


def _count_fault(index: int, cell: Cell) -> str:
    return f"count {quoted(as_text(cell))} is not a whole number from 1 to {MAX_COUNT:,}. " + (
        "To take a machine out of use, give it a closure."
        if number(cell, ".") == 0
        else 'Give its number of stations, or "unlimited".'
    )


def _count(cell: Cell) -> int | None:
    if cell == "∞" or meaning("counts", as_text(cell), "machines"):
        return UNLIMITED
    values = [value for mark in MARKS if (value := number(cell, mark)) is not None]
    value = min(values, default=0)  # ERP systems write 2,000 or 2.000 for two.
    return value if isinstance(value, int) and 1 <= value <= MAX_COUNT else None


def _check_repeats(table: Table, rows: list[MachineRow]) -> None:
    """Note a fault where two rows of one machine disagree."""
    first: dict[tuple[object, ...], tuple[int, object]] = {}
    for index, (rule, mtbf, mttr) in enumerate(rows):
        values = rule.stations, rule.family, rule.spread, mtbf, mttr, rule.efficiency
        for column, value in zip((*MACHINES.optional[1:], *MACHINES.spare), values, strict=True):
            if value is None:
                continue
            other, stated = first.setdefault((rule.machine, rule.factory, column), (index, value))
            if stated != value:
                owner = f"machine {quoted(rule.machine)}" if rule.machine else "every machine"
                here, there = (quoted(as_text(table.cells(column)[at])) for at in (index, other))
                table.fault(
                    index,
                    f"{owner} has {column} {here}, but {there} in row "
                    f"{table.rows[other]}. Keep one, or give each row its factory.",
                )
