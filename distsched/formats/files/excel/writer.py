"""Writing Excel workbooks whose sheets are plain tables, ready to print.

The XML is written here because XlsxWriter took nine times as long, which is too slow for a search
that saves every 5 s and at once when it is interrupted. The parts are those of ECMA-376, part 1.
"""

import io
import re
from collections.abc import Iterable, Iterator, Sequence
from html import escape
from zipfile import ZIP_DEFLATED, ZipFile

from distsched.formats.files.excel.page import Page, clipped, worksheet
from distsched.formats.files.excel.styles import MAIN, SCHEMAS, STYLES

SHEET_ROWS = 1_048_575
"""How many rows Excel can hold below a header."""
TITLE_LENGTH = 31
NOT_IN_TITLES = re.compile(r"[\x00-\x1f\ufffe\uffff:\\/?*\[\]']|_(?=x[0-9A-Fa-f]{4}_)")

RELATIONS = f"{SCHEMAS}/officeDocument/2006/relationships"
CONTENT = "application/vnd.openxmlformats-officedocument.spreadsheetml"
DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'


def write_workbook(pages: Iterable[Page]) -> bytes:
    """A workbook's bytes. No text becomes a formula, and a long page goes on in a new sheet."""
    sheets = [
        page.part(page.title, start, start + SHEET_ROWS)
        for page in pages
        for start in range(0, page.length or 1, SHEET_ROWS)
    ]
    paths = [f"worksheets/sheet{number}.xml" for number in range(1, len(sheets) + 1)]
    parts = [*((path, "worksheet") for path in paths), ("styles.xml", "styles")]
    file = io.BytesIO()
    with ZipFile(file, "w", ZIP_DEFLATED, compresslevel=1) as archive:

        def add(path: str, xml: str) -> None:
            archive.writestr(path, DECLARATION + xml)

        add("[Content_Types].xml", _content_types([("workbook.xml", "sheet.main"), *parts]))
        add("_rels/.rels", _relations([("xl/workbook.xml", "officeDocument")]))
        add("xl/workbook.xml", _workbook(sheets))
        add("xl/_rels/workbook.xml.rels", _relations(parts))
        add("xl/styles.xml", STYLES)
        for path, sheet in zip(paths, sheets, strict=True):
            add(f"xl/{path}", worksheet(sheet))
    return file.getvalue()


def _titles(names: Iterable[str]) -> Iterator[str]:
    """Names that Excel takes for sheets: short, without certain signs, and all different."""
    taken = {"history"}  # Excel keeps this one for itself.
    for place, name in enumerate(names, 1):
        title = stem = clipped(NOT_IN_TITLES.sub(" ", name), TITLE_LENGTH).strip()
        while not title or title.casefold() in taken:
            suffix = f" ({place})"
            title, place = (clipped(stem, TITLE_LENGTH - len(suffix)) + suffix).strip(), place + 1
        taken.add(title.casefold())
        yield title


def _content_types(parts: Iterable[tuple[str, str]]) -> str:
    overrides = "".join(
        f'<Override PartName="/xl/{path}" ContentType="{CONTENT}.{kind}+xml"/>'
        for path, kind in parts
    )
    return (
        f'<Types xmlns="{SCHEMAS}/package/2006/content-types"><Default Extension="rels" '
        'ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
        f'<Default Extension="xml" ContentType="application/xml"/>{overrides}</Types>'
    )


def _relations(parts: Iterable[tuple[str, str]]) -> str:
    links = "".join(
        f'<Relationship Id="rId{number}" Type="{RELATIONS}/{kind}" Target="{path}"/>'
        for number, (path, kind) in enumerate(parts, 1)
    )
    return f'<Relationships xmlns="{SCHEMAS}/package/2006/relationships">{links}</Relationships>'


def _workbook(pages: Sequence[Page]) -> str:
    titles = list(_titles(page.title for page in pages))
    sheets = "".join(
        f'<sheet name="{escape(title)}" sheetId="{number}" r:id="rId{number}"/>'
        for number, title in enumerate(titles, 1)
    )
    repeated_headers = "".join(
        f'<definedName name="_xlnm.Print_Titles" localSheetId="{index}">'
        f"'{escape(title)}'!$1:${pages[index].heading_row}</definedName>"
        for index, title in enumerate(titles)
    )
    return (
        f'<workbook xmlns="{MAIN}" xmlns:r="{RELATIONS}"><bookViews><workbookView/></bookViews>'
        f"<sheets>{sheets}</sheets><definedNames>{repeated_headers}</definedNames></workbook>"
    )
