"""A week that has a column for each day, whose cells hold hours or ticks."""

import re
from collections.abc import Sequence
from dataclasses import replace

from distsched.formats.files.sheet import Cell, as_text
from distsched.formats.tables.spec import CHOSEN, LONGEST, Candidate, Spec
from distsched.formats.tables.vocabulary import folded, meaning
from distsched.formats.tables.weekdays import is_weekday, weekdays

WEEK = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
WEEK_ENDS = tuple(f"{day} to" for day in WEEK)
"""The columns of each day's end, where its own column holds only its beginning."""
INITIALS = ("mtwtfss", "mdmdfss", "lmmjvsd", "пвсчпсв")
"""A week's first letters, from Monday, in our languages. One by one, they would be ambiguous."""
SIGNS = dict.fromkeys("✓✔☑✅●•+", "yes") | dict.fromkeys("-–—−/✗✘☐❌", "no")


class WeekSpec(Spec):
    """A kind of table whose headers may also name days: "Sat", "Mon-Thu" or "Sat start"."""

    def candidates(self, header: Sequence[Cell]) -> dict[str, list[Candidate]]:
        split = [self._split(as_text(cell)[:LONGEST]) for cell in header]
        days = _day_columns([text for text, _ in split])
        found = super().candidates(["" if at in days else cell for at, cell in enumerate(header)])
        for place, named in days.items():
            columns = WEEK_ENDS if split[place][1] else WEEK
            for column in {columns[day] for day in named} - self.chosen.keys():
                # Only at this rank may several columns share a place.
                found.setdefault(column, []).append(Candidate(CHOSEN, place))
        return found

    def _split(self, header: str) -> tuple[str, bool]:
        """A header without a word such as "start" or "end", and whether that was an end."""
        first, *others = re.split(r"[\s_]+", header)
        for days, word in ((others, first), ([first, *others[:-1]], others[-1])) if others else ():
            if is_weekday(days[-1].rpartition("-")[2]):
                meant = Spec.candidates(replace(self, chosen={}), [word])
                if meant.keys() & {"from", "to"}:
                    return " ".join(days), "to" in meant
        return header, False


def mark(text: str) -> str | None:
    """What a cell says: "yes" for a tick, "no" for such as "off" or "-", and otherwise None."""
    found = SIGNS.get(text[:1]) if not folded(text) else meaning("marks", text, "shifts")
    return {"yes": "yes", "no": "no", "off": "no"}.get(found or "")


def _day_columns(headers: list[str]) -> dict[int, frozenset[int]]:
    """The days that each place stands for. One such header alone makes no grid."""
    letters = "".join(text.casefold() if len(text) == 1 else " " for text in headers)
    for week in INITIALS:
        for days in (range(7), (6, *range(6)), range(6), range(5)):
            if (first := letters.find("".join(week[day] for day in days))) >= 0:
                return {place: frozenset({day}) for place, day in enumerate(days, first)}
    named = weekdays(headers)
    found = {place: named[text] for place, text in enumerate(headers) if text in named}
    if sum(len(days) == 1 for days in found.values()) >= 5:  # "Weekday" then heads other rows.
        found = {place: days for place, days in found.items() if len(days) < 5}
    return found if len(set(found.values())) > 1 else {}
