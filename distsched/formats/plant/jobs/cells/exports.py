"""What a report adds to its rows, and what it leaves unsaid: totals, and a group's factory."""

import math
import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from distsched.formats.files.sheet import Cell, as_text
from distsched.formats.plant.jobs.cells.columns import WORK
from distsched.formats.problems import quoted, warn
from distsched.formats.tables.numerals import MARKS, is_number, number
from distsched.formats.tables.spec import attribute_column
from distsched.formats.tables.table import Table
from distsched.formats.tables.vocabulary import is_total

SUMMED = (*WORK, "quantity")


def drop_totals(table: Table, owner: str, subject: str) -> None:
    """Leave out rows of totals. Real rows fill the column `subject`; a job may be called Total."""
    labels = {cell for cell in set(table.cells(subject)) if is_total(cell)}
    totals = []
    for index, cell in enumerate(table.cells(subject)):
        if cell in labels or (cell == "" and _sums_up(table, index, owner)):
            totals.append(index)
    table.drop_rows(totals, "as a total" if len(totals) == 1 else "as totals")


def join_continued_rows(table: Table) -> None:
    """Leave out the rows that fill only spare columns. Odoo gives each further item of a list
    such a row, so those items join the row above."""
    lists = [*table.repeats("needs"), *table.repeats("after"), *table.repeats("parent")]
    spare = {*lists, *table.spec.spare, *map(attribute_column, table.spec.attributes)}
    if spare.isdisjoint(table.columns):
        return
    rows = zip(
        *(cells for column, cells in table.columns.items() if column not in spare), strict=True
    )
    bare = {index for index, cells in enumerate(rows) if cells.count("") == len(cells)}
    joined, above = set(), None
    for index in range(len(table.rows)) if bare else ():
        if index not in bare:
            above = index
            continue
        for cells in (table.columns[column] for column in lists):
            if above is not None and "" not in (cells[above], cells[index]):
                cells[above] = f"{as_text(cells[above])}\n{as_text(cells[index])}"
                joined.add(index)
    if joined:
        row = table.rows[min(joined)]
        warn(
            f"{table.name}, row {row}: such a row is read as going on with a list in the one above."
        )
    if notes := sorted(bare - joined):
        table.note_rows([table.rows[index] for index in notes], "since it names no job or machine")
    table.keep_rows_but(bare)


def _sums_up(table: Table, index: int, owner: str) -> bool:
    """Whether a row has a label such as "Frame Total", or as in SAP, nothing but the sums."""
    row = {column: cells[index] for column, cells in table.columns.items() if cells[index] != ""}
    words = [re.split(r"[\s:]+", str(cell).strip(" :")) for cell in row.values()]
    if any(is_total(" ".join(w)) or is_total(w[0]) or is_total(w[-1]) for w in words):
        return True
    is_last = index == len(table.rows) - 1
    return is_last and owner not in row and bool(row) and _are_sums(table, row)


def _are_sums(table: Table, row: dict[str, Cell]) -> bool:
    def is_sum(column: str, mark: str) -> bool:
        *above, last = (number(cell, mark) or 0 for cell in table.columns[column])
        return len(above) > 1 and math.isclose(sum(above), last, rel_tol=1e-4)

    return all(c in SUMMED and any(is_sum(c, mark) for mark in MARKS) for c in row)


def grouped_factories(table: Table, owner: str) -> list[str]:
    """Each row's factory. One that stands only beside its job holds for the rows below."""
    factories, steps = table.names("factory", required=False), table.cells("step")
    if not any(factories):
        return factories
    filled = []
    for group in _groups(table.columns[owner]):
        if spread := _spread(factories[group], steps[group]):
            factories[group] = spread
            filled.append(group.start)
    if filled:
        first = filled[0]
        warn(
            f"{table.name}, row {table.rows[first]}: the factory {quoted(factories[first])} "
            f"stands only on its {owner}'s first row, so it holds for the rows below"
            + f", and likewise for {len(filled) - 1:,} more" * (len(filled) > 1)
            + f". If those rows are the route for all other factories, repeat the {owner}'s name."
        )
        _warn_of_unplaced(table, owner, factories, first)
    return factories


def _warn_of_unplaced(table: Table, owner: str, factories: list[str], first: int) -> None:
    """Warn of a job with no factory, since a report may name it only once, above all its jobs."""
    if "" in factories[first:]:
        warn(
            f"{table.name}, row {table.rows[factories.index('', first)]}: this {owner} has a blank "
            "factory, so it may go to any. If the one above is meant, repeat it."
        )


def _groups(owners: Sequence[Cell]) -> Iterator[slice]:
    """Each run of a row that names its job and of the rows below it that name none."""
    heads = [index for index, cell in enumerate(owners) if cell != ""]
    return (slice(a, b) for a, b in pairwise([*heads, len(owners)]) if b > a + 1)


def _spread(factories: list[str], steps: Sequence[Cell]) -> list[str]:
    """Factories filled down. Empty unless each stands once above blanks, and no step repeats."""
    named = list(filter(None, factories))
    is_grouped = factories[0] and not any(map(all, pairwise(factories)))
    if not is_grouped or len(set(named)) < len(named):
        return []
    spread = factories[:1]
    for factory in factories[1:]:
        spread.append(factory or spread[-1])
    numbered = [pair for pair in zip(spread, steps, strict=True) if is_number(pair[1])]
    return spread if len(set(numbered)) == len(numbered) else []
