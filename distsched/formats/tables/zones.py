"""Time zones by name: Europe/Vienna, or UTC+1 for a clock that never changes."""

import re
from datetime import tzinfo
from difflib import get_close_matches
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

from distsched.formats.problems import quoted, warn
from distsched.formats.tables.dates import CellError, fixed_zone
from distsched.formats.tables.numerals import LONGEST

OFFSET = re.compile(r"(?:utc|gmt)?_?([-+](?:0?\d|1[0-4])(?::?[0-5]\d)?)")
ALL_YEAR = {"est": "America/New_York", "mst": "America/Denver"}
"""Names that are often meant for a place whose clocks change, but stand for a fixed offset."""


def read_zone(text: str) -> tzinfo:
    """The zone of a name or an offset. A name that is not known is a `CellError`."""
    key = text[:LONGEST].casefold().replace(" ", "_").replace("−", "-")
    if offset := OFFSET.fullmatch(key):
        return fixed_zone(offset[1])
    if key in ALL_YEAR:
        warn(f"Time zone {quoted(text)} has no summer time. If yours has, write {ALL_YEAR[key]}.")
    names = _names()
    if key in names:
        return ZoneInfo(names[key])
    known = {name.rpartition("/")[2]: name for name in sorted(names)} | {n: n for n in names}
    if near := get_close_matches(key, known, 1, cutoff=0.8):
        raise CellError(f"is not known. Did you mean {names[known[near[0]]]}?")
    raise CellError("is not known. Give a region and city, such as Europe/Vienna, or UTC+1.")


@cache
def _names() -> dict[str, str]:
    """The zones' names by their lower case, but for "localtime", which differs between hosts."""
    return {name.casefold(): name for name in available_timezones() - {"localtime"}}
