"""What a workbook says of its parts. openpyxl takes five times as long to list many sheets."""

import posixpath
from collections.abc import Iterator
from datetime import datetime
from typing import NamedTuple
from xml.etree.ElementTree import Element, fromstring

from openpyxl.utils.datetime import CALENDAR_MAC_1904, CALENDAR_WINDOWS_1900
from openpyxl.xml.constants import (
    ARC_CONTENT_TYPES,
    ARC_WORKBOOK,
    REL_NS,
    SHARED_STRINGS,
    XLSM,
    XLSX,
    XLTM,
    XLTX,
)

from distsched.formats.excel.archive import Archive
from distsched.formats.excel.tags import pieces
from distsched.formats.limits import MAX_SHEETS, check_limit


class Package(NamedTuple):
    sheets: list[tuple[str, str]]
    """Each worksheet's title and path, hidden ones too."""
    strings: str
    """The path of the shared strings, if there are any."""
    epoch: datetime

    @classmethod
    def of(cls, name: str, archive: Archive) -> "Package":
        parts = fromstring(archive.read(ARC_CONTENT_TYPES)).iterfind("{*}Override")
        paths = {part.get("ContentType"): part.get("PartName", "")[1:] for part in parts}
        main = next((paths[k] for k in (XLTM, XLTX, XLSM, XLSX) if k in paths), ARC_WORKBOOK)
        sheets = 0
        for piece in pieces(archive.chunks(main), b"sheet"):
            check_limit(name, sheets := sheets + len(piece.tags(b"sheet")), MAX_SHEETS, "sheets")
        book = fromstring(archive.read(main))
        is_1904 = any(p.get("date1904") in ("1", "true") for p in book.iterfind("{*}workbookPr"))
        return cls(
            list(_worksheets(archive, main, book)),
            paths.get(SHARED_STRINGS, ""),
            CALENDAR_MAC_1904 if is_1904 else CALENDAR_WINDOWS_1900,
        )


def _worksheets(archive: Archive, main: str, book: Element) -> Iterator[tuple[str, str]]:
    folder, name = posixpath.split(main)
    relations = fromstring(archive.read(posixpath.join(folder, "_rels", f"{name}.rels")))
    links, present = {link.get("Id"): link for link in relations}, set(archive.namelist())
    for sheet in book.iterfind("{*}sheets/*"):
        if key := sheet.get(f"{{{REL_NS}}}id"):  # Old workbooks list their macros without one.
            path = posixpath.normpath(posixpath.join(folder, links[key].attrib["Target"]))
            if path.lstrip("/") in present and "chartsheet" not in links[key].attrib["Type"]:
                yield sheet.attrib["name"], path.lstrip("/")
