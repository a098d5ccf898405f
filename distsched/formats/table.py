"""A sheet's columns under our own names."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from typing import NamedTuple

from distsched.formats.headers import Layout
from distsched.formats.limits import MAX_COLUMNS, check_factories
from distsched.formats.numerals import MARKS, number
from distsched.formats.problems import Problems, quoted, warn
from distsched.formats.sheet import Cell, Line, Sheet, Unusable, as_text
from distsched.model.errors import InputError

HEADER_ROWS = 100
"""How many rows are searched for the header, not counting empty ones."""
ROWS_AT_ONCE = 10_000


class Header(NamedTuple):
    """The row that is most like a header, and the columns that it lacks."""

    row: int
    cells: Sequence[Cell]
    missing: list[str]
    above: Sequence[Sequence[Cell]] = ()

    @property
    def rank(self) -> tuple[int, int]:
        """Less is more like a header."""
        return len(self.missing), -sum(isinstance(c, str) and c != "" for c in self.cells)


@dataclass
class Table:
    """The cells below a header, column by column, and the faults found in them so far."""

    name: str
    rows: list[int]
    columns: dict[str, list[Cell]]
    headers: dict[str, str]
    """The user's header for each column."""
    unused: list[str]
    decimal_point: bool
    problems: Problems

    def names(self, column: str, *, required: bool = True) -> list[str]:
        """A column as text. Only a blank job takes the value above it."""
        cells = self.columns[column]
        texts = {cell: as_text(cell) for cell in set(cells)}
        names = [texts[cell] for cell in cells]
        for index, cell in enumerate(cells):
            if isinstance(cell, Unusable):
                self.problems.add(self.rows[index], f"the {column} is {cell}. Type its name there.")
            elif cell == "" and column == "job" and index:
                names[index] = names[index - 1]
            elif cell == "" and required:
                self.problems.add(
                    self.rows[index],
                    f"the {column} is blank. Fill it in, or delete the row if it is no operation.",
                )
        return names


def find_header(lines: Iterator[Line], layout: Layout) -> Header:
    """Read up to and including the header. If there is none, give the nearest thing to one."""
    seen: list[Header] = []
    for row, whole in islice(_filled(lines), HEADER_ROWS):
        cells = whole[:MAX_COLUMNS]
        seen.append(Header(row, cells, layout.missing(cells), [other.cells for other in seen]))
        if not seen[-1].missing:
            break
    return min(seen, key=lambda header: header.rank, default=Header(0, [], list(layout.required)))


def tabulate(sheet: Sheet, header: Header, layout: Layout) -> Table:
    """Take in the rest of a sheet whose header has been looked for."""
    if header.missing:
        raise no_header(sheet.name, header, layout)
    skim_factories(sheet, header, layout)
    first = list(islice(_filled(sheet.lines), HEADER_ROWS))
    places = _places(sheet.name, header, layout, first)
    titles = [as_text(cell) for cell in header.cells]
    table = Table(
        sheet.name,
        rows=[],
        columns={column: [] for column in places},
        headers={column: titles[place] for column, place in places.items()},
        unused=[title for at, title in enumerate(titles) if title and at not in places.values()],
        decimal_point=sheet.decimal_point,
        problems=Problems(sheet.name),
    )
    lines = _used_cells(sheet.name, chain(first, sheet.lines), header, list(places.values()))
    # Equal cells share one object, since a table says the same few things many times.
    distinct: dict[str, dict[Cell, Cell]] = {column: {} for column in places}
    while batch := list(islice(lines, ROWS_AT_ONCE)):
        rows, records = zip(*batch, strict=True)
        table.rows += rows
        for column, cells in zip(places, zip(*records, strict=True), strict=True):
            table.columns[column] += map(distinct[column].setdefault, cells, cells)
    check_factories(sheet.name, [distinct.get("factory", {}).keys()])  # A skim may miss some.
    return table


def skim_factories(sheet: Sheet, header: Header, layout: Layout) -> None:
    """Hold a table of ours to the limit on factories, without reading its rows."""
    if header.missing:
        return
    for place in layout.candidates(header.cells).get("factory", [])[:1]:
        headings = [cells[place] for cells in (*header.above, header.cells) if place < len(cells)]
        check_factories(sheet.name, sheet.skim(place), headings)


def _filled(lines: Iterable[Line]) -> Iterator[Line]:
    return (line for line in lines if line[1].count("") < len(line[1]))


def _used_cells(
    name: str, lines: Iterable[Line], header: Header, places: list[int]
) -> Iterator[Line]:
    """Each row's cells in these places. Long exports repeat their header on every page."""
    titles, blanks = [header.cells[place] for place in places], [""] * len(places)
    width = max(places) + 1
    notes = []
    for row, cells in _filled(lines):
        if len(cells) < width:
            cells = [*cells, *[""] * (width - len(cells))]
        used = [cells[place] for place in places]
        if used == blanks:
            notes.append(row)
        elif used != titles:
            yield row, used
    if notes:
        more = f" and {len(notes) - 1:,} more" * (len(notes) > 1)
        warn(f"{name}, row {notes[0]}{more}: left out, since every used column is blank.")


def _places(name: str, header: Header, layout: Layout, first: list[Line]) -> dict[str, int]:
    found = layout.candidates(header.cells)
    if rivals := found.get("step"):  # Of "Operation" and "Operation no.", one holds descriptions.
        found["step"] = [place for place in rivals if _holds_numbers(first, place)] or rivals[:1]
    for column, places in found.items():
        if len(places) > 1:
            both = " and ".join(quoted(header.cells[place]) for place in places[:2])
            raise InputError(
                f"{name}, row {header.row}: both {both} could be the {column}. "
                + layout.remedy.format(column=column)
            )
    return {column: places[0] for column, places in found.items()}


def _holds_numbers(lines: list[Line], place: int) -> bool:
    column = (cells[place] for _, cells in lines if place < len(cells))
    return any(number(cell, mark) is not None for cell in column for mark in MARKS)


def no_header(name: str, header: Header, layout: Layout) -> InputError:
    if not header.cells:
        return InputError(
            f"{name} has no rows. It needs a header with {', '.join(layout.required)}."
        )
    titles = [quoted(cell) for cell in header.cells if cell != ""]
    wanted = [
        f"{column} ({quoted(layout.chosen[column])})" if column in layout.chosen else column
        for column in header.missing
    ]
    return InputError(
        f"{name}{f', row {header.row}' * bool(header.row)}: there is no column for "
        f"{', '.join(wanted)}. The headers found are {', '.join(titles[:30])}"
        f"{' …' * (len(titles) > 30)}. {layout.remedy.format(column=header.missing[0])}"
    )
