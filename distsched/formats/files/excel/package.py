"""What a workbook says of its parts. openpyxl takes five times as long to list many sheets."""

import posixpath
from collections.abc import Iterator
from datetime import datetime
from typing import NamedTuple
from xml.etree.ElementTree import Element

from openpyxl.utils.datetime import CALENDAR_MAC_1904, CALENDAR_WINDOWS_1900
from openpyxl.xml.constants import ARC_WORKBOOK, XLSM, XLSX, XLTM, XLTX

from distsched.formats.files.excel.archive import Archive

CONTENT_TYPES = "[Content_Types].xml"


class Part(NamedTuple):
    kind: str
    path: str


class Package(NamedTuple):
    sheets: list[tuple[str, str]]
    """Each worksheet's title and path, hidden ones too."""
    strings: str
    styles: str
    """The paths of the shared strings and the styles, or "" where there are none."""
    namespace: str
    """The XML namespace in braces, as tags start with it. Strict Open XML has its own."""
    epoch: datetime
    """The day from which its dates are counted."""
    is_stale: bool
    """Whether Excel is told to calculate all formulas when it opens the file."""

    @classmethod
    def of(cls, archive: Archive) -> "Package":
        overrides = archive.xml(CONTENT_TYPES).iterfind("{*}Override")
        typed = {part.get("ContentType", ""): part.get("PartName", "")[1:] for part in overrides}
        main = next((typed[k] for k in (XLTM, XLTX, XLSM, XLSX) if k in typed), ARC_WORKBOOK)
        book, parts = archive.xml(main), _linked_parts(archive, main)
        paths = {part.kind: part.path for part in parts.values()}
        is_1904 = _is_set(book, "workbookPr", "date1904")
        return cls(
            list(_worksheets(book, parts)),
            paths.get("sharedStrings", ""),
            paths.get("styles", ""),
            book.tag.removesuffix("workbook"),
            CALENDAR_MAC_1904 if is_1904 else CALENDAR_WINDOWS_1900,
            _is_set(book, "calcPr", "fullCalcOnLoad"),
        )


def _linked_parts(archive: Archive, main: str) -> dict[str, Part]:
    """The parts that the main one links to, by the link's id. Their names may have any case."""
    folder, name = posixpath.split(main)
    present = {path.lower(): path for path in archive.sizes}
    parts = {}
    for link in archive.xml(posixpath.join(folder, "_rels", f"{name}.rels")):
        target = posixpath.normpath(posixpath.join(folder, link.get("Target", "")))
        if path := present.get(target.lstrip("/").lower()):
            parts[link.get("Id", "")] = Part(posixpath.basename(link.get("Type", "")), path)
    return parts


def _worksheets(book: Element, parts: dict[str, Part]) -> Iterator[tuple[str, str]]:
    for sheet in book.iterfind("{*}sheets/*"):
        link = next((value for key, value in sheet.items() if key.endswith("}id")), "")
        if link in parts and parts[link].kind != "chartsheet":
            yield sheet.get("name", ""), parts[link].path


def _is_set(book: Element, tag: str, flag: str) -> bool:
    return any(element.get(flag) in ("1", "true") for element in book.iterfind(f"{{*}}{tag}"))
