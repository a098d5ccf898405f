"""Taking in the rows below a header."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, islice
from operator import itemgetter

from distsched.formats.files.opening import Content, Readable
from distsched.formats.files.sheet import Cell, Line, Sheet, as_text
from distsched.formats.limits import check_limit
from distsched.formats.problems import Problems, quoted
from distsched.formats.tables.finding import (
    HEADER_ROWS,
    Found,
    Header,
    filled,
    find_table,
    no_header,
    sheets_of,
)
from distsched.formats.tables.headers import unit
from distsched.formats.tables.placing import place_columns
from distsched.formats.tables.spec import Spec
from distsched.formats.tables.table import Table
from distsched.formats.tables.vocabulary import folded
from distsched.model.input.limits import MAX_FACTORIES

ROWS_AT_ONCE = 200
"""Rows are taken in batches so small that they are gone before the garbage collector runs."""
FENCE = "```"
"""The last line of a table that was copied from a chat or a README."""


def read_table(source: Readable, spec: Spec, encoding: str | None = None) -> Table:
    """The one table of this kind in a file or a frame."""
    content = Content(source, encoding)
    return tabulate(find_table(content.name, sheets_of(content, spec), spec), spec)


def tabulate(found: Found, spec: Spec) -> Table:
    """The rows below a sheet's header, as columns under our own names."""
    sheet, header = found
    if header.missing:
        raise no_header(sheet.name, header, spec)
    lines = lines_below(sheet, header)
    first = list(islice(lines, HEADER_ROWS))
    places, reasons, ranks = place_columns(sheet.name, header, spec, first)
    headers = {column: title(header, place) for column, place in places.items()}
    table = Table(sheet.name, spec, [], {c: [] for c in places}, headers, sheet.decimal_point)
    table.ranks = ranks
    rows = _used_cells(table, header, places, reasons, chain(first, lines))
    # Equal cells share one object, since a table says the same few things many times.
    distinct: dict[str, dict[Cell, Cell]] = {column: {} for column in places}
    while batch := list(islice(rows, ROWS_AT_ONCE)):
        numbers, records = zip(*batch, strict=True)
        table.rows += numbers
        for column, cells in zip(places, zip(*records, strict=True), strict=True):
            table.columns[column] += map(distinct[column].setdefault, cells, cells)
        if len(factories := distinct.get("factory", {})) > MAX_FACTORIES:
            names = set(map(as_text, factories)) - {""}
            check_limit(sheet.name, len(names), MAX_FACTORIES, "factories")
    _take_units(table)
    return table


def lines_below(sheet: Sheet, header: Header) -> Iterator[Line]:
    """The rows that hold something. In CSV, one wider than the header has had a cell split."""
    problems, width, is_below = Problems(sheet.name), len(header.cells), False
    for row, cells in filled(sheet.lines()):
        if is_below and cells != [FENCE]:
            is_split = sheet.delimiter and len(cells) > width
            if is_split and (extra := next(filter(None, cells[width:]), "")):
                problems.add(
                    row,
                    f"{quoted(extra)} stands beyond the header's {width} columns. Put quotation "
                    f"marks round a name or number that holds {quoted(sheet.delimiter)}, "
                    "or add a header.",
                )
            yield row, cells
        is_below = is_below or row == header.row
    problems.check()


def title(header: Header, place: int) -> str:
    """What messages call a column."""
    text = as_text(header.cells[place]) if place < len(header.cells) else ""
    return text or f"column {place + 1}"


def _used_cells(
    table: Table,
    header: Header,
    places: Mapping[str, int],
    reasons: Mapping[int, str],
    lines: Iterable[Line],
) -> Iterator[Line]:
    """Each row's cells in these places. Long exports repeat their header on every page."""
    used = list(places.values())
    pick = itemgetter(*used) if used[1:] else lambda cells: (cells[used[0]],)
    titles, blanks = pick(header.cells), ("",) * len(used)
    width, empty, unused, notes = 0, list[int](), list[int](), []
    for row, cells in lines:
        if len(cells) != width:
            widest = max(len(cells), len(header.cells), width)
            empty += [place for place in range(width, widest) if place not in used]
            cells, width = [*cells, *[""] * (widest - len(cells))], widest
        values = pick(cells)
        if values == titles:
            continue
        if empty and (held := {place for place in empty if cells[place] != ""}):
            unused, empty = [*unused, *held], [place for place in empty if place not in held]
        if values == blanks:
            notes.append(row)
            continue
        if table.spec.carries and unused:
            table.carried[row] = _carried(header, cells, sorted(unused))
        yield row, values
    table.unused = {title(header, place): reasons.get(place, "") for place in sorted(unused)}
    if notes:
        table.note_rows(notes, "since every used column is blank")


def _carried(header: Header, cells: Sequence[Cell], places: list[int]) -> dict[str, Cell]:
    """A row's filled cells in these places, by header. A repeated header gets its column number."""
    found = {}
    for place in (place for place in places if cells[place] != ""):
        name = title(header, place)
        is_repeat = any(as_text(other) == name for other in header.cells[:place])
        found[f"{name} ({place + 1})" if is_repeat else name] = cells[place]
    return found


def _take_units(table: Table) -> None:
    """Note the columns' units: from the headers, and from a first row of nothing but units."""
    timed = [column for column in table.spec.timed if column in table.columns]
    table.units = {column: found for column in timed if (found := unit(table.headers[column]))}
    if not table.rows or not timed:
        return
    first = {column: as_text(cells[0]) for column, cells in table.columns.items()}
    stated = {column: found for column in timed if (found := unit(first[column]))}
    is_idle = not any(folded(text) for column, text in first.items() if column != "quantity")
    if (stated or is_idle) and not re.search(r"\d", "".join(first.values())):
        table.units |= stated
        table.drop_rows([0], "since it gives the units")
