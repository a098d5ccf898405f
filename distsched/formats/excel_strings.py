"""A workbook's shared strings, each parsed only when a cell asks for it.

openpyxl parses them all before it shows a row, which can take longer than a refusal may.
"""

import re
from array import array
from xml.etree.ElementTree import fromstring, tostring

from openpyxl.xml.constants import SHEET_MAIN_NS

ITEM = re.compile(rb"<(?:\w+:)?si[\s/>]")
TEXT, RUN = f"{{{SHEET_MAIN_NS}}}t", f"{{{SHEET_MAIN_NS}}}r"


class SharedStrings(dict[int, str]):
    def __init__(self, xml: bytes) -> None:
        if b"<!" in xml or b"\0" in xml:  # Comments, CDATA and UTF-16 would mislead the search.
            xml = tostring(fromstring(xml))
        self._xml = xml
        self._starts = array("q", map(re.Match.start, ITEM.finditer(xml)))
        self._starts.append(xml.rfind(b"</"))

    def __missing__(self, index: int) -> str:
        xml, starts = self._xml, self._starts
        alone = xml[: starts[0]] + xml[starts[index] : starts[index + 1]] + xml[starts[-1] :]
        item = fromstring(alone)[0]
        self[index] = "".join(run.findtext(TEXT, "") for run in (item, *item.findall(RUN)))
        return self[index]
