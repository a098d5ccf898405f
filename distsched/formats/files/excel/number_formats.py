"""What a cell's number format changes in the meaning of its number."""

import re
from typing import NamedTuple
from xml.etree.ElementTree import Element

from openpyxl.styles.numbers import BUILTIN_FORMATS

LOCALE_FORMATS = {
    **dict.fromkeys([*range(27, 37), *range(50, 59), *range(71, 82)], "yyyy-mm-dd"),
    77: "yyyy-mm-dd h:mm",
    **dict.fromkeys([32, 33, 75, 76, 78, 79, 80], "h:mm:ss"),
}
"""East Asian and Thai formats, which a file names by number alone: ECMA-376, part 1, 18.8.30."""

LITERAL = r'"[^"]*"|\\.'
NO_CODE = re.compile(rf"{LITERAL}|[_*].|\[(?![hms]+\])[^\]]*\]", re.IGNORECASE)
"""What in a format is no code: text, padding, colours and locales. [h] is a code."""
LABELLED = re.compile(rf"(?:[#0.,]+|General)((?:{LITERAL}|[ %])+)")


class Format(NamedTuple):
    is_time: bool = False
    """Whether it shows a date, a time or both."""
    is_date: bool = False
    has_hours: bool = False
    width: int = 0
    """The digits of a format of zeros alone, which shows 7 as 007."""
    label: str = ""
    """The text that it shows after the number."""

    @classmethod
    def of(cls, code: str) -> "Format":
        letters = set(NO_CODE.sub("", code).split(";")[0].lower())
        labelled = LABELLED.match(code)
        return cls(
            is_time=bool(letters & set("dmyhs")),
            is_date=bool(letters & set("dy")) and "[" not in letters,
            has_hours="h" in letters,
            width=len(code) * (set(code) == {"0"}),
            label=re.sub(r'["\\]', "", labelled[1]).strip() if labelled else "",
        )


GENERAL = Format()


def number_formats(styles: Element) -> dict[str, Format]:
    """The number format of each of a workbook's styles, by the style's number."""
    codes = {str(number): code for number, code in (BUILTIN_FORMATS | LOCALE_FORMATS).items()}
    for own in styles.iterfind("{*}numFmts/*"):
        codes[own.get("numFmtId", "")] = own.get("formatCode", "")
    formats = {number: Format.of(code) for number, code in codes.items()}
    return {
        str(number): formats.get(style.get("numFmtId", "0"), GENERAL)
        for number, style in enumerate(styles.iterfind("{*}cellXfs/*"))
    }
