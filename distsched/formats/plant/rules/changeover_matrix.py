"""Changeovers typed as a matrix, with a row for each earlier family and a column for each later.

Transport between factories may be typed in the same way.
"""

from collections.abc import Iterator, Sequence
from itertools import islice

from distsched.formats.files.sheet import Cell, Line, as_text
from distsched.formats.problems import Problems, quoted, quoted_list, warn
from distsched.formats.tables.finding import HEADER_ROWS, Found, Header, filled
from distsched.formats.tables.headers import GAP, unit
from distsched.formats.tables.spec import Spec
from distsched.formats.tables.tabulating import lines_below
from distsched.formats.tables.vocabulary import folded, is_total

SCOPES = ("machine", "factory", "attribute")
LABEL_PLACES = 4
"""The rows' families are looked for in so many columns from the left."""
NO_RULE = ("", "-", "–", "—")
CROSSES = ("x", "X")
"""They strike out the diagonal. Elsewhere one may forbid a changeover, which no plan can keep."""


def unfolded(found: Found, spec: Spec) -> Found:
    """A matrix as a sheet with a row for each of its cells. Any other sheet stays as it is."""
    sheet = found.sheet
    first = list(islice(filled(sheet.lines()), HEADER_ROWS))
    is_named = not spec.chosen.keys().isdisjoint(spec.required)
    if is_named or not found.header.missing or not (corner := _corner(first, spec)):
        return found
    (row, cells), label = corner
    scopes = [c[0].place for name, c in spec.candidates(cells).items() if name in SCOPES]
    below = [own for number, own in first if number > row]
    named = [at for at in range(label + 1, len(cells)) if cells[at] != "" and at not in scopes]
    targets = [at for at in named if not _is_remark(cells[at], [c[at] for c in below if c[at:]])]
    if unused := [cells[at] for at in named if at not in targets]:
        warn(f"{sheet.name}: {quoted_list(unused)} holds no {spec.name}, and is not used.")
    is_turned = _directions(as_text(cells[label]), spec) == ["to", "from"]
    families = ["to", "from"] if is_turned else ["from", "to"]
    stated = unit(as_text(cells[label]))
    titles = [*families, f"duration ({stated})" if stated else "duration"]
    titles += [as_text(cells[place]) for place in scopes]

    def lines() -> Iterator[Line]:
        yield row, titles
        scope, problems, seen = [""] * len(scopes), Problems(sheet.name), dict[object, int]()
        for number, ragged in lines_below(sheet, Header(row, cells, [])):
            own = [*ragged, *[""] * len(cells)]
            is_header = own[label : len(cells)] == list(cells[label:])
            if not (is_header or is_total(own[label])):
                scope = [as_text(own[at]) or above for at, above in zip(scopes, scope, strict=True)]
                family = folded(as_text(own[label]))
                times = [
                    at
                    for at in targets
                    if own[at] not in NO_RULE
                    and not (own[at] in CROSSES and folded(as_text(cells[at])) == family)
                ]
                if times and seen.setdefault((own[label], *scope), number) != number:
                    problems.fail(
                        number,
                        f"{quoted(own[label])} is in row {seen[own[label], *scope]} too. If each "
                        'machine has its own matrix, name it in a first column "machine".',
                    )
                yield from ((number, [own[label], cells[at], own[at], *scope]) for at in times)

    kind = "family" if spec.name == "changeovers" else "factory"
    warn(
        f"{sheet.name} is read as a matrix, from each {'column' if is_turned else 'row'}'s {kind} "
        f"to each {'row' if is_turned else 'column'}'s. For the other way, write "
        f'"{"/".join(reversed(families))}" in its corner.'
        + ' It holds for all machines, unless a first column "machine" names one.'
        * (kind == "family" and not scopes)
    )
    return Found(sheet._replace(lines=lines, delimiter=""), Header(row, titles, []))


def _is_remark(header: Cell, cells: Sequence[Cell]) -> bool:
    """Whether a column holds totals, or words and no times."""
    texts = [as_text(cell) for cell in cells if cell not in (*NO_RULE, *CROSSES)]
    return is_total(header) or (bool(texts) and not any(map(str.isdigit, "".join(texts))))


def _corner(lines: Sequence[Line], spec: Spec) -> tuple[Line, int] | None:
    """The row of the columns' families, and the place of the column of the rows' families.

    The two share names, or else their corner says "from/to".
    """
    for index, (_, cells) in enumerate(lines):
        texts = list(map(as_text, cells))
        for place in range(min(len(cells) - 1, LABEL_PLACES)):
            below = {folded(as_text(c[place])) for _, c in lines[index + 1 :] if place < len(c)}
            beside = set(map(folded, texts[place + 1 :])) - {""}
            is_square = 2 * len(below & beside) >= max(len(beside), 3)
            if is_square or (len(beside) > 1 and len(_directions(texts[place], spec)) == 2):
                return lines[index], place
        if len(texts) - texts.count("") > 2:  # It is no title, so the rows below are data.
            break
    return None


def _directions(corner: str, spec: Spec) -> list[str]:
    """Which of the columns "from" and "to" a corner's words name, in their order."""
    named = (name for word in GAP.split(corner[:100]) for name in spec.candidates([word]))
    return list(dict.fromkeys(name for name in named if name in ("from", "to")))
