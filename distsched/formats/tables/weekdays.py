"""Days of the week as people write them: Mon-Fri, "Mo, Mi, Fr" or du lundi au vendredi."""

import re
from collections.abc import Iterable

from distsched.formats.tables.numerals import narrowed
from distsched.formats.tables.vocabulary import meaning

LANGUAGES = ("english", "german", "french", "spanish", "russian")
LONGEST = 200
ON = "по"
"""Russian for "to", but at the beginning for "on", as in "по средам"."""
DASH = re.compile(r"[-‐‑–—−~…]|\.\.")
TOKEN = re.compile(rf"[^\W_]+|{DASH.pattern}")


def is_weekday(word: str) -> bool:
    return any(_days(word, language) for language in LANGUAGES)


def link(text: str) -> str | None:
    """Whether a sign or word makes a range, "to", or merely joins the items of a list, "and"."""
    return "to" if DASH.fullmatch(text) else meaning("links", text, "calendar")


def weekdays(texts: Iterable[str]) -> dict[str, frozenset[int]]:
    """The days that each text names, with Monday as 0. One that is unclear is left out.

    Where languages differ, as over "Di", the one that reads most of the texts decides.
    """
    distinct = set(texts)
    read = [
        {text: days for text in distinct if (days := _listed(text, language))}
        for language in LANGUAGES
    ]
    found = {}
    for text in distinct:
        most = max((len(own) for own in read if text in own), default=0)
        meanings = {own[text] for own in read if text in own and len(own) == most}
        if len(meanings) == 1:
            found[text] = meanings.pop()
    return found


def _listed(text: str, language: str) -> frozenset[int]:
    """The days in a text, or none unless every word is understood. A range may pass Sunday."""
    if len(text) > LONGEST:
        return frozenset()
    if len(whole := _days(text, language)) > 1:
        return frozenset(whole)
    days: list[int] = []
    in_range = False
    for token in TOKEN.findall(narrowed(text)):
        if link(token) == "to" and days:
            in_range = True
        elif link(token) != "and" and token.casefold() != ON:
            if not (named := _days(token, language)):
                return frozenset()
            if in_range:
                days += [(days[-1] + later) % 7 for later in range((named[0] - days[-1]) % 7 or 7)]
            days, in_range = days + named, False
    return frozenset(() if in_range else days)


def _days(word: str, language: str) -> list[int]:
    return list(map(int, (meaning(language, word, "calendar") or "").removeprefix("days")))
