"""What a workbook's cell shows, given its XML."""

import re
from datetime import date, datetime, time
from xml.etree.ElementTree import Element

from openpyxl.utils.datetime import from_excel, from_ISO8601, to_excel

from distsched.formats.files.excel.archive import Archive
from distsched.formats.files.excel.number_formats import GENERAL, Format, number_formats
from distsched.formats.files.excel.package import Package
from distsched.formats.files.sheet import Cell, Measure, Unusable, cell

ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
UNCALCULATED = Unusable(
    "a formula that Excel has not yet calculated", "Open the workbook in Excel and save it."
)
LONGEST_DAYS = 20_000
"""No length of time is so long. A greater number that is shown as a time is a date."""


class Cells:
    """Reads the cells of one workbook."""

    def __init__(self, archive: Archive, package: Package) -> None:
        self.package, self._parsed = package, archive.parsed
        self._value, self._formula, self._inline, self._run, self._text = (
            package.namespace + tag for tag in ("v", "f", "is", "r", "t")
        )
        styles, strings = package.styles, package.strings
        self._formats = number_formats(archive.xml(styles)) if styles else {}
        items = archive.elements(strings, f"{package.namespace}si") if strings else ()
        self._strings = list(map(self._string, items))

    def read(self, element: Element) -> Cell:
        kind, stored = element.get("t", "n"), element.findtext(self._value)
        if kind == "inlineStr":
            return "" if (item := element.find(self._inline)) is None else self._string(item)
        if kind == "s" and stored:
            return self._parsed(self._shared_string, stored)
        # Programs that cannot calculate store a formula with no value, or with 0.
        is_unknown = stored == "0" and self.package.is_stale if stored else kind != "str"
        if is_unknown and element.find(self._formula) is not None:
            return UNCALCULATED
        if not stored:
            return ""
        match kind:
            case "n":
                parse = float if "." in stored or "e" in stored.lower() else int
                return self._number(self._parsed(parse, stored), self._format(element))
            case "b":
                return cell(bool(self._parsed(int, stored)))
            case "e":
                return Unusable(stored)
            case "d":
                moment, shown = self._parsed(from_ISO8601, stored), self._format(element)
                if isinstance(moment, date) and shown.is_time:
                    return self._moment(to_excel(moment, self.package.epoch), shown)
                return cell(moment)
        return cell(unescaped(stored))

    def _shared_string(self, index: str) -> Cell:
        return self._strings[int(index)]

    def _string(self, item: Element) -> Cell:
        """A string's text, without its formatting and its phonetic guide."""
        runs = (item, *item.findall(self._run))
        return cell(unescaped("".join([run.findtext(self._text, "") for run in runs])))

    def _format(self, element: Element) -> Format:
        return self._formats.get(element.get("s", "0"), GENERAL)

    def _number(self, number: float, shown: Format) -> Cell:
        if shown.is_time:
            return self._moment(number, shown)
        if shown.width > 1 and isinstance(number, int):
            return f"{number:0{shown.width}}"
        value = cell(number)
        return Measure(number, shown.label) if shown.label and value == number else value

    def _moment(self, days: float, shown: Format) -> Cell:
        """A date, a time of day or a length of time, from its count of days."""
        if shown.is_date and not days:  # What a formula makes of a blank cell: 00.01.1900.
            return ""
        is_length = not shown.is_date and days < LONGEST_DAYS
        try:
            moment = from_excel(days, self.package.epoch, timedelta=is_length)
        except (OverflowError, ValueError):
            return Unusable("#VALUE!")
        if isinstance(moment, datetime) and moment.time() == time.min and not shown.has_hours:
            return moment.date().isoformat()  # Unlike a `DateCell`, it is surely a date alone.
        return cell(moment)


def unescaped(text: str) -> str:
    """Text in which each _xHHHH_ is replaced by the UTF-16 unit that it stands for."""
    if "_x" not in text:
        return text
    units = ESCAPE.sub(lambda match: chr(int(match[1], 16)), text)
    return units.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
