"""Finding a table: its delimiter, its sheet and its header."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from distsched.formats.files.opening import Content
from distsched.formats.files.sheet import Cell, Line, Sheet
from distsched.formats.limits import MAX_COLUMNS
from distsched.formats.problems import quoted, quoted_list
from distsched.formats.tables.headers import GUESSED
from distsched.formats.tables.numerals import is_number
from distsched.formats.tables.spec import LOOSE, Spec
from distsched.model.errors import InputError
from distsched.model.phrases import listing

HEADER_ROWS = 100
"""How many rows are searched for the header, not counting empty ones."""
SHOWN_HEADERS = 30


class Header(NamedTuple):
    """The row that is most like a header, and the columns that it lacks."""

    row: int
    cells: Sequence[Cell]
    missing: list[str]
    looseness: int = 0
    """1 if a required column is known only by a less common word, and 2 if only by a guess."""

    @property
    def rank(self) -> tuple[int, int]:
        """Less is more like a header: it lacks fewer columns, or else holds more words."""
        return len(self.missing), -sum(any(map(str.isalpha, str(c))) for c in self.cells)


class Found(NamedTuple):
    """A sheet, and the row that is taken for its header."""

    sheet: Sheet
    header: Header


def sheets_of(content: Content, spec: Spec) -> list[Sheet]:
    """A source's sheets. A text is split by the delimiter that best gives this table's header."""

    def rank(lines: Iterator[Line]) -> tuple[int, ...]:
        header = find_header(lines, spec)
        return *header.rank, -len(header.cells)

    return content.sheets(spec.name, rank)


def find_header(lines: Iterator[Line], spec: Spec) -> Header:
    """The first row that names all required columns, or else the nearest thing to one."""
    seen: list[Header] = []
    widths = set()  # Of the rows so far that hold nothing but words.
    for row, whole in islice(filled(lines), HEADER_ROWS):
        cells = whole[:MAX_COLUMNS]
        found = spec.candidates(cells)
        worst = max(found[c][0].rank if c in found else LOOSE for c in spec.required)
        header = Header(row, cells, spec.missing(found), (worst >= LOOSE) + (worst >= GUESSED))
        figures = [str(cell)[0].isdigit() for cell in cells if cell != ""]
        if not any(figures):
            widths.add(len(figures))
        elif len(figures) in widths and len({each[0].place for each in found.values()}) < 2:
            continue  # It is data below such a row, even if a cell says "Setup".
        seen.append(header)
        if not header.missing:
            break
    return min(seen, key=lambda header: header.rank, default=Header(0, [], list(spec.required)))


def find_table(
    name: str, sheets: Sequence[Sheet], spec: Spec, order: Callable[[Sheet], int] = lambda _: 0
) -> Found:
    """The sheet that holds such a table, or else the nearest. `order` puts likelier ones first."""

    def fit(found: Found) -> tuple[bool, int, int]:
        header = found.header
        return bool(header.missing), 0 if header.missing else header.looseness, order(found.sheet)

    every = [Found(sheet, find_header(sheet.lines(), spec)) for sheet in sheets]
    best = min(every, key=lambda found: (fit(found), found.header.rank))
    rivals = [found.sheet.title for found in every if fit(found) == fit(best)]
    if len(rivals) > 1 and not best.header.missing:
        remedy = "Pick one with --sheet" if spec.name == "operations" else "Keep one"
        raise InputError(f"{name} has {spec.name} on the sheets {listing(rivals)}. {remedy}.")
    return best


def named_sheet(name: str, sheets: Sequence[Sheet], wanted: str) -> Sheet:
    """The sheet that --sheet names, by its title or else by its number."""
    titles = [sheet.title for sheet in sheets]
    for labels in (titles, range(1, len(sheets) + 1)):
        for label, sheet in zip(labels, sheets, strict=True):
            if str(label).strip().casefold() == str(wanted).strip().casefold():
                return sheet
    raise InputError(
        f"{name} has no sheet {quoted(wanted)}. Give --sheet one of {listing(titles)}."
    )


def filled(lines: Iterable[Line]) -> Iterator[Line]:
    """The rows that are not empty."""
    return (line for line in lines if line[1].count("") < len(line[1]))


def no_header(name: str, header: Header, spec: Spec) -> InputError:
    """The error for a table that lacks columns, with the headers that it has."""
    needed = ", ".join(spec.required)
    if not header.cells:
        return InputError(f"{name} has no rows. It needs a header with {needed}.")
    titles = quoted_list([cell for cell in header.cells if cell != ""], SHOWN_HEADERS)
    wanted = [
        f"{column} ({quoted(spec.chosen[column])})" if column in spec.chosen else column
        for column in header.missing
    ]
    remedy = spec.remedy or f"Name them with {' '.join(map(spec.option, header.missing))}."
    if any(map(is_number, header.cells)):  # Naming such a row's cells would lose the row.
        remedy = f"If that row is data, put a header with {needed} above it. {remedy}"
    return InputError(
        f"{name}{f', row {header.row}' * bool(header.row)}: there is no column for "
        f"{', '.join(wanted)}. The headers found are {titles}. {remedy}"
    )
