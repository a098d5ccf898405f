"""The table of machines: their stations, how they start set up, and how reliable they are."""

from collections import ChainMap, defaultdict
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from distsched.formats.files.sheet import Cell, as_text
from distsched.formats.plant.names import Names, matched, scopes, speller
from distsched.formats.plant.rules.attributes import AttributeValues, read_attribute_values
from distsched.formats.plant.rules.needs import NeedReader, read_pauses
from distsched.formats.problems import quoted, warn
from distsched.formats.tables.amounts import read_amounts
from distsched.formats.tables.lengths import Length, read_lengths, settle_mark
from distsched.formats.tables.numerals import MARKS, Number, number
from distsched.formats.tables.spec import Spec, attribute_column
from distsched.formats.tables.table import Table
from distsched.formats.tables.vocabulary import meaning
from distsched.model.input.rules import MAX_COUNT, UNLIMITED, Machine, Scope
from distsched.model.input.rules import scopes as wider
from distsched.model.input.setups import set_up

MACHINES = Spec(
    "machines",
    required=("machine",),
    optional=("factory", "count", "family", "spread", "mtbf", "mttr"),
    spare=("efficiency", "pause", "needs"),
    repeated=("needs",),
    timed=("mtbf", "mttr"),
)


MOST_FACTOR = 2
"""If no efficiency is greater, they were likely meant as factors, such as 0.85."""


class MachineRow(NamedTuple):
    """A row of the table of machines, whose times are not yet in ticks."""

    untimed: Machine
    mtbf: Length | None
    mttr: Length | None
    values: AttributeValues = ()
    """What its stations start with, besides a family."""

    def rule(self, ticks: Callable[[Length], Number]) -> Machine:
        mtbf, mttr = (float(ticks(time)) if time else None for time in (self.mtbf, self.mttr))
        return self.untimed._replace(mtbf=mtbf, mttr=mttr)


def read_machines(
    table: Table, names: Names, mark: str | None = None, needs: NeedReader | None = None
) -> list[MachineRow]:
    needs = needs or NeedReader()
    read_pauses(table)  # These two leave out the columns whose cells they cannot read.
    needs.read(table)

    def read_alone(column: str) -> None:
        alone = table.part(column, lambda cell: True)
        alone.columns = {c: table.cells(c) for c in ("machine", "factory", column)}
        _rows(alone, names, mark, needs)

    for column in filter(table.is_spare, list(table.columns)):
        table.attempt(column, partial(read_alone, column), None)
    rows = _rows(table, names, mark, needs)
    if 0 < (most := max((row.untimed.efficiency or 0 for row in rows), default=0)) <= MOST_FACTOR:
        warn(
            f"{table.name}: column {quoted(table.headers['efficiency'])} is read in per cent, so "
            f"steps take at least {float(100 / most):.0f} times as long. For full speed, write 100."
        )
    return rows


def with_start_values(rows: list[MachineRow], attributes: Sequence[str]) -> list[MachineRow]:
    """The rows with these attributes' values in their families. Blanks take those of wider rows."""
    cells: dict[Scope, dict[str | None, str]] = defaultdict(dict)
    for rule, _, _, values in rows:
        cells[rule.factory, rule.machine].update(values)
        if rule.family:
            cells[rule.factory, rule.machine][None] = rule.family

    def family_of(rule: Machine) -> str | None:
        own = ChainMap(*(cells.get(each, {}) for each in wider(rule.factory, rule.machine)))
        is_stated = cells[rule.factory, rule.machine]
        return set_up(own.get(None), {a: own.get(a) for a in attributes}) if is_stated else None

    return [
        row._replace(untimed=row.untimed._replace(family=family_of(row.untimed))) for row in rows
    ]


def _rows(table: Table, names: Names, decimal: str | None, needs: NeedReader) -> list[MachineRow]:
    mark = decimal or settle_mark(table, ["spread", "mtbf", "mttr", "efficiency"])
    mtbfs, mttrs = (read_lengths(table, column, mark) for column in MACHINES.timed)
    # A machine may be set up for a family that only the changeovers know, so none is a stray yet.
    families = matched(table, "family", names.families, None)
    spreads = [
        None if each is None else float(each) for each in read_amounts(table, "spread", mark)
    ]
    counts = table.values("count", read_count, _count_fault)
    efficiencies = read_amounts(table, "efficiency", mark)
    machines, factories = zip(*scopes(table, names), strict=True) if table.rows else ((), ())
    blanks, terms = [None] * len(table.rows), (needs.read(table), read_pauses(table))
    own = machines, factories, counts, families, spreads, blanks, blanks, efficiencies, *terms
    rows = list(map(MachineRow, map(Machine, *own), mtbfs, mttrs, _values(table, names)))
    for index, mtbf in enumerate(mtbfs):
        if mtbf and not mtbf.value:
            table.fault(index, 'mtbf is "0". Leave it blank for a machine that never fails.')
    _check_repeats(table, rows)
    table.problems.check()
    return rows


def _values(table: Table, names: Names) -> list[AttributeValues]:
    """Each row's values of the attributes, spelled as the steps spell them."""
    spell = {attribute: speller(values) for attribute, values in names.values.items()}
    return [
        tuple((name, spell[name](value) or value) for name, value in own if name in spell)
        for own in read_attribute_values(table)
    ]


def _count_fault(index: int, cell: Cell) -> str:
    return f"count {quoted(as_text(cell))} is not a whole number from 1 to {MAX_COUNT:,}. " + (
        "To take a machine out of use, give it a closure."
        if number(cell, ".") == 0
        else 'Give its number of stations, or "unlimited".'
    )


def read_count(cell: Cell) -> int | None:
    """A number of stations or units, or None if the cell gives none."""
    if cell == "∞" or meaning("counts", as_text(cell), "machines"):
        return UNLIMITED
    values = [value for mark in MARKS if (value := number(cell, mark)) is not None]
    value = min(values, default=0)  # ERP systems write 2,000 or 2.000 for two.
    return value if isinstance(value, int) and 1 <= value <= MAX_COUNT else None


def _check_repeats(table: Table, rows: list[MachineRow]) -> None:
    """Note a fault where two rows of one machine disagree."""
    first: dict[tuple[object, ...], tuple[int, object]] = {}
    for index, (rule, mtbf, mttr, values) in enumerate(rows):
        own = rule.stations, rule.family, rule.spread, mtbf, mttr, rule.efficiency, rule.pause
        cells = dict[str, object](
            zip((*MACHINES.optional[1:], "efficiency", "pause"), own, strict=True)
        )
        cells |= dict.fromkeys(table.repeats("needs")[:1], rule.needs and sorted(rule.needs))
        cells |= {attribute_column(name): value for name, value in values}
        for column, value in cells.items():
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
