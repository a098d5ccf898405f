"""What a workbook's cell shows, given its XML."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import NamedTuple
from xml.etree.ElementTree import Element

from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format, is_timedelta_format
from openpyxl.utils.datetime import from_excel, from_ISO8601, to_excel

from distsched.formats.excel.strings import MAIN, SharedStrings, plain_text
from distsched.formats.sheet import Cell, Unusable, cell

VALUE, INLINE, FORMULA = f"{MAIN}v", f"{MAIN}is", f"{MAIN}f"
ESCAPE = re.compile(r"_x(00[01][0-9A-F]|005F|FFF[EF])_")
DATE_CODE = re.compile(r"[dy](?![^\[]*\])", re.IGNORECASE)


class Format(NamedTuple):
    """What a number format changes in the meaning of a number."""

    is_time: bool = False
    is_date: bool = False
    width: int = 0
    """Of a format of zeros alone, which shows 7 as 007."""

    @classmethod
    def of(cls, code: str) -> "Format":
        is_date = bool(DATE_CODE.search(code)) and not is_timedelta_format(code)
        return cls(is_date_format(code), is_date, len(code) * (set(code) == {"0"}))


GENERAL = Format()


def number_formats(styles: Element) -> dict[str, Format]:
    """By the number of a cell's style."""
    codes = {str(number): code for number, code in BUILTIN_FORMATS.items()}
    for own in styles.iterfind(f"{MAIN}numFmts/*"):
        codes[own.get("numFmtId", "")] = own.get("formatCode", "")
    formats = {number: Format.of(code) for number, code in codes.items()}
    return {
        str(number): formats.get(style.get("numFmtId", "0"), GENERAL)
        for number, style in enumerate(styles.iterfind(f"{MAIN}cellXfs/*"))
    }


@dataclass(frozen=True)
class Cells:
    """What all cells of a workbook refer to."""

    strings: SharedStrings
    formats: dict[str, Format]
    epoch: datetime

    def read(self, element: Element) -> Cell:
        kind, stored = element.get("t", "n"), element.findtext(VALUE)
        if kind == "inlineStr":
            return "" if (item := element.find(INLINE)) is None else _text(plain_text(item))
        if not stored:
            waits = kind != "str" and element.find(FORMULA) is not None
            return Unusable("a formula that Excel has not yet calculated") if waits else ""
        match kind:
            case "s":
                return _text(self.strings[int(stored)])
            case "n":
                return self._number(stored, self._format(element))
            case "b":
                return cell(bool(int(stored)))
            case "e":
                return Unusable(stored)
            case "d":
                return self._moment(from_ISO8601(stored), self._format(element))
        return _text(stored)

    def read_all(self, elements: list[Element]) -> list[Cell]:
        self.fetch(elements)
        return list(map(self.read, elements))

    def fetch(self, elements: Iterable[Element]) -> None:
        """The shared strings of cells from anywhere in the workbook, in one pass."""
        indices = (element.findtext(VALUE) for element in elements if element.get("t") == "s")
        self.strings.fetch(map(int, filter(None, indices)))

    def _format(self, element: Element) -> Format:
        return self.formats.get(element.get("s", "0"), GENERAL)

    def _number(self, stored: str, shown: Format) -> Cell:
        number = float(stored) if "." in stored or "e" in stored.lower() else int(stored)
        if shown.is_time:
            try:
                moment = from_excel(number, self.epoch, timedelta=not shown.is_date)
            except (OverflowError, ValueError):
                return Unusable("#VALUE!")
            return cell(moment)
        if shown.width > 1 and isinstance(number, int):
            return f"{number:0{shown.width}}"
        return cell(number)

    def _moment(self, moment: object, shown: Format) -> Cell:
        if isinstance(moment, datetime) and not shown.is_date:  # Past 24:00, as h:mm
            return cell(timedelta(days=to_excel(moment, self.epoch)))
        return cell(moment)


def _text(text: str) -> Cell:
    return cell(ESCAPE.sub(lambda match: chr(int(match[1], 16)), text) if "_x" in text else text)
