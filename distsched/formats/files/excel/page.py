"""One sheet of a workbook that we write: a plain table, ready to print."""

import re
from bisect import bisect_left
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from datetime import date, datetime, time, timedelta
from html import escape
from itertools import chain, repeat
from string import ascii_uppercase
from typing import NamedTuple

import pyarrow as pa

from distsched.formats.files.columns import values_of
from distsched.formats.files.excel.styles import MAIN, Style

Value = str | int | float | date | None
"""What a cell may hold. A date has no zone: a workbook cannot hold one."""

CELL_LENGTH = 32_767
MOST_BREAKS = 1_023
WIDEST = 70
PORTRAIT_WIDTH = 90
"""The characters across an upright page. A wider table is printed in landscape."""
FORM_ROW_HEIGHT = 30
"""In points. It leaves room for two lines, or for handwriting."""
NARROW_MARGINS = (
    '<pageMargins left="0.3" right="0.3" top="0.7" bottom="0.7" header="0.3" footer="0.3"/>'
)
DAY_ZERO = datetime(1899, 12, 30)
DATE_WIDTHS = {Style.DAY: 14, Style.MINUTE: 20, Style.SECOND: 23, Style.BRIEF: 10}

UNSAFE = re.compile(
    r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}[_\x00-\x1f\ufffe\uffff])"
)
"""What XML cannot hold, and underscores that would be taken for the escape of it."""


class Form(NamedTuple):
    """What makes a page one to hand out and fill in."""

    header: str
    """Printed at the top right of each page."""
    widths: Mapping[str, int]
    """The columns to write in, each with its least width in characters."""
    hidden_columns: Collection[str] = ()
    brief_dates: Collection[str] = ()
    """The columns whose dates show only their weekday and time. They are never read back."""


class Page(NamedTuple):
    """Columns of one length, under their headings."""

    title: str
    columns: Mapping[str, Sequence[Value]]
    breaks: Sequence[int] = ()
    """The indices of the rows that start a new printed page."""
    help: str = ""
    """A line above the headings."""
    hidden: Sequence[int] = ()
    """The indices of the rows that are neither shown nor printed, rising."""
    form: Form | None = None

    @property
    def length(self) -> int:
        return min(map(len, self.columns.values()))

    @property
    def heading_row(self) -> int:
        return 2 if self.help else 1

    def part(self, title: str, start: int, stop: int) -> "Page":
        columns = {name: cells[start:stop] for name, cells in self.columns.items()}
        breaks, hidden = (
            [index - start for index in own[bisect_left(own, start) : bisect_left(own, stop)]]
            for own in (self.breaks, self.hidden)
        )
        first = next((at for at, index in enumerate(hidden) if at != index), len(hidden))
        breaks = [index for index in breaks if index > first]
        return Page(title, columns, breaks, self.help, hidden, self.form)

    @classmethod
    def of(cls, title: str, table: pa.Table) -> "Page":
        return cls(title, {name: values_of(table[name]) for name in table.column_names})

    @classmethod
    def of_rows(cls, title: str, header: Sequence[str], rows: Sequence[Sequence[Value]]) -> "Page":
        return cls(title, {name: [row[at] for row in rows] for at, name in enumerate(header)})


def clipped(text: str, length: int) -> str:
    """Text cut to a length as Excel counts it: in UTF-16 units, of which an emoji takes two."""
    return text.encode("utf-16-le")[: 2 * length].decode("utf-16-le", "ignore")


def worksheet(page: Page) -> str:
    """The XML of a page's sheet."""
    top, last = page.heading_row, page.heading_row + page.length
    numbers = list(map(str, range(top, last + 1)))
    form, height = page.form or Form("", {}), f' ht="{FORM_ROW_HEIGHT}" customHeight="1"'
    ends = [f'"{height * bool(page.form)}>'] * (page.length + 1)
    for index in page.hidden:
        ends[index + 1] = f'"{height} hidden="1">'
    # Each entry gives one piece of every row, so that no Python code runs per cell.
    pieces: list[Iterable[str]] = [repeat('<row r="'), numbers, ends]
    columns, across = "", 0
    for place, (heading, values) in enumerate(page.columns.items(), 1):
        letter, (cells, width) = _letters(place - 1), _column(heading, values, page.form)
        if heading in form.widths and values.count(None) == len(values):
            pieces.append(chain([f'<c r="{letter}{top}{next(cells)}'], repeat("")))
        else:
            pieces += [repeat(f'<c r="{letter}'), numbers, cells]
        width, is_hidden = (
            max(width, form.widths.get(heading, 0)),
            heading in form.hidden_columns,
        )
        hidden, across = ' hidden="1"' * is_hidden, across + width * (not is_hidden)
        columns += f'<col min="{place}" max="{place}" width="{width}" customWidth="1"{hidden}/>'
    rows = "".join(map("".join, zip(*pieces, repeat("</row>"))))
    above = f'<row r="1"><c r="A1{_text(page.help, Style.HELP)}</row>' if page.help else ""
    return (
        f'<worksheet xmlns="{MAIN}"><sheetPr><pageSetUpPr fitToPage="1"/></sheetPr>'
        f'<dimension ref="A1:{letter}{last}"/><sheetViews><sheetView workbookViewId="0">'
        f'<pane ySplit="{top}" topLeftCell="A{top + 1}" activePane="bottomLeft" state="frozen"/>'
        f"</sheetView></sheetViews><cols>{columns}</cols><sheetData>{above}{rows}</sheetData>"
        f"{_print_setup(page, max(across, len(page.help)))}</worksheet>"
    )


def _letters(place: int) -> str:
    """The name of a column, counted from 0: A to Z, then AA."""
    rounds, last = divmod(place, len(ascii_uppercase))
    return (_letters(rounds - 1) if rounds else "") + ascii_uppercase[last]


def _print_setup(page: Page, width: int) -> str:
    across = ' orientation="landscape"' * (width > PORTRAIT_WIDTH)
    count = len(page.breaks)
    breaks = "".join(
        f'<brk id="{page.heading_row + index}" max="16383" man="1"/>' for index in page.breaks
    )
    right = f"&amp;R{escape(page.form.header.replace('&', '&&'))}" if page.form else ""
    margins = NARROW_MARGINS * bool(page.form)
    return (
        f'<printOptions gridLines="1"/>{margins}<pageSetup fitToHeight="0"{across}/><headerFooter>'
        f"<oddHeader>&amp;L&amp;A{right}</oddHeader><oddFooter>&amp;R&amp;P / &amp;N</oddFooter>"
        "</headerFooter>"
    ) + f'<rowBreaks count="{count}" manualBreakCount="{count}">{breaks}</rowBreaks>' * (
        0 < count <= MOST_BREAKS
    )


def _column(heading: str, values: Sequence[Value], form: Form | None) -> tuple[Iterator[str], int]:
    """Each cell's XML from the end of its address, the heading first, and the column's width.

    A form has many columns to print, so it saves room: its text may take two lines.
    """
    distinct = set(values)
    dates = Style.BRIEF if form and heading in form.brief_dates else _date_style(distinct)
    widths = {value: _width(value, dates) for value in (heading, *distinct)}
    if form:
        widths |= {text: _halved(text) + 2 for text in widths if isinstance(text, str)}
    width = min(max(widths.values()), WIDEST)
    xml = {value: _cell(value, dates, width - 2 * bool(form)) for value in distinct}
    is_text = isinstance(next((value for value in values if value is not None), ""), str)
    top = _text(heading, Style.HEADING if is_text else Style.NUMBER_HEADING)
    return chain([top], map(xml.__getitem__, values)), width + (1 if form else 3)


def _halved(text: str) -> int:
    """The least width in which a text fits on two lines."""
    cuts = (at for at, character in enumerate(text[: 2 * WIDEST]) if character == " ")
    return min([len(text), *(max(at, len(text) - at - 1) for at in cuts)])


def _date_style(values: Collection[Value]) -> Style:
    """The shortest style that hides nothing, since a sheet saved as CSV keeps what it shows."""
    moments = [value for value in values if isinstance(value, datetime)]
    if any(moment.second for moment in moments):
        return Style.SECOND
    return Style.MINUTE if moments else Style.DAY


def _width(value: Value, dates: Style) -> int:
    if isinstance(value, date):
        return DATE_WIDTHS[dates]
    return len(f"{value:.10g}" if isinstance(value, float) else str(value))


def _cell(value: Value, dates: Style, room: int) -> str:
    match value:
        case None:
            return '"/>'
        case str():
            return _text(value, Style.WRAPPED if len(value) > room else Style.TEXT)
        case date():
            moment = value if isinstance(value, datetime) else datetime.combine(value, time.min)
            return f'" s="{dates}"><v>{(moment - DAY_ZERO) / timedelta(days=1)}</v></c>'
    return f'"><v>{value}</v></c>'


def _text(text: str, style: Style) -> str:
    if 2 * len(text) > CELL_LENGTH and clipped(text, CELL_LENGTH) != text:
        text = clipped(text, CELL_LENGTH - 1) + "…"
    text = escape(UNSAFE.sub(lambda match: f"_x{ord(match[0]):04X}_", text), quote=False)
    return f'" s="{style}" t="inlineStr"><is><t>{text}</t></is></c>'
