"""A week that has a column for each day, whose cells hold hours or ticks."""

from collections.abc import Sequence

from distsched.formats.files.sheet import Cell, as_text
from distsched.formats.tables.spec import CHOSEN, Candidate, Spec
from distsched.formats.tables.vocabulary import folded, meaning
from distsched.formats.tables.weekdays import weekdays

WEEK = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
INITIALS = ("mtwtfss", "mdmdfss", "lmmjvsd", "пвсчпсв")
"""A week's first letters, from Monday, in our languages. One by one, they would be ambiguous."""
SIGNS = dict.fromkeys("✓✔☑✅●•+", "yes") | dict.fromkeys("-–—−/✗✘☐❌", "no")


class WeekSpec(Spec):
    """A kind of table whose headers may also name days of the week, as "Sat" or "Mon-Thu"."""

    def candidates(self, header: Sequence[Cell]) -> dict[str, list[Candidate]]:
        days = _day_columns([as_text(cell) for cell in header])
        found = super().candidates(["" if at in days else cell for at, cell in enumerate(header)])
        for place, named in days.items():
            for column in {WEEK[day] for day in named} - self.chosen.keys():
                # Only at this rank may several columns share a place.
                found.setdefault(column, []).append(Candidate(CHOSEN, place))
        return found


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
