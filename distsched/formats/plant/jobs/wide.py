"""Tables with a row per job, made into a row per operation."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import chain
from typing import NamedTuple

from distsched.formats.files.sheet import Cell, Line, as_text
from distsched.formats.limits import MAX_ROWS, check_limit
from distsched.formats.problems import Problems, quoted
from distsched.formats.tables.finding import Found, Header
from distsched.formats.tables.headers import BRACKETS, unit, word
from distsched.formats.tables.lengths import length
from distsched.formats.tables.numerals import MARKS
from distsched.formats.tables.spec import LOOSE, Spec
from distsched.formats.tables.table import Table
from distsched.formats.tables.tabulating import lines_below, tabulate, title
from distsched.formats.tables.vocabulary import folded, is_total, meaning

SEPARATORS = ("→", "->", ">", ";", "|", ",", "\n", " - ", "-", " ")
"""What may stand between the items of a list. The first of these that occurs counts."""

NO_MACHINES = ("parent", "parent step", "send ahead")
"""The spare columns whose usual headers are not a machine's name, as "Batch" or "Tool" may be."""

Visit = tuple[Cell, Cell, str, *tuple[Cell, ...]]
"""A machine, a time, the unit in the time's header, and any cells of needs."""


class WideLayout(NamedTuple):
    """Where a wide table has its machines and times, and how to get one row's."""

    machines: list[int]
    times: list[int]
    visits: Callable[[int, Sequence[Cell]], list[Visit]]
    needs: Sequence[Sequence[int]] = ()
    """For each of a visit's cells of needs, the places that it comes from."""


class Wide:
    """A sheet's rows, all as wide as its titles."""

    def __init__(self, found: Found, spec: Spec) -> None:
        self.sheet, header = found
        self.problems = Problems(self.sheet.name)
        self.header, self.spec = header, spec
        fitting = spec.candidates(header.cells)
        sure = {c for c in NO_MACHINES if c in fitting and fitting[c][0].rank < LOOSE}
        spare = set(spec.spare) - set(spec.chosen) - sure
        self.ours = {c: places[0].place for c, places in fitting.items() if c not in spare}
        self.ours |= spec.attribute_places(header.cells)
        self.job = self.ours.get("job", 0)
        lines = list(lines_below(self.sheet, header))
        width = max(len(cells) for cells in (header.cells, *(cells for _, cells in lines)))
        self.lines = [(row, [*cells, *[""] * (width - len(cells))]) for row, cells in lines]
        self.titles = [*map(as_text, header.cells), *[""] * (width - len(header.cells))]
        if self.lines and self.lines[0][1][self.job] == "":  # The header takes two rows.
            self.titles = list(map(_joined, self.titles, map(as_text, self.lines.pop(0)[1])))

    def table(self, layout: WideLayout) -> Table:
        """The table with a row for each visit, which repeats the job's other columns."""
        own = {*layout.machines, *layout.times, *chain(*layout.needs)}
        others = [at for at in range(len(self.titles)) if at not in own]
        added = ["machine", "duration", "duration unit"]
        added += (f"needs {number}" for number in range(1, len(layout.needs) + 1))
        titles = [*(self.titles[at] or "job" * (at == self.job) for at in others), *added]
        chosen = {**self.spec.chosen, "job": titles[others.index(self.job)]}
        spec = replace(self.spec, chosen={c: h for c, h in chosen.items() if c not in added})
        header = Header(self.header.row, titles, [])

        def lines() -> Iterator[Line]:
            yield header.row, titles
            count = 0
            for row, cells in self.lines:
                visits = [] if is_total(cells[self.job]) else layout.visits(row, cells)
                check_limit(self.sheet.name, count := count + len(visits), MAX_ROWS, "operations")
                rest = [cells[at] for at in others]
                yield from (
                    (row, [*rest, *visit])
                    for visit in visits or [("", "", "", *[""] * len(layout.needs))]
                )
            self.problems.check()

        table = tabulate(Found(self.sheet._replace(lines=lines, delimiter=""), header), spec)
        shown = self.header._replace(cells=self.titles)
        sources = dict(zip(added, (layout.machines, layout.times, (), *layout.needs), strict=True))
        for column, name in table.headers.items():
            if places := sources.get(name):
                table.headers[column] = ", ".join(title(shown, place) for place in places)
        table.drop_column("after", "a row per job gives its steps in order")
        if not table.has("duration unit"):
            table.drop_column("duration unit")
        return table

    def items(self, place: int) -> Callable[[Cell], list[str]]:
        """A function that splits a column's lists, which all have one separator."""
        text = "\0".join(as_text(cells[place]) for _, cells in self.lines)
        separator = next((each for each in SEPARATORS if each in text), ",")
        return lambda cell: _split(cell, separator)


def wide_table(found: Found, spec: Spec, *, is_wanted: bool) -> Table | None:
    """A table with a row per job, made long. None unless it is wanted or its headers show it."""
    titles, missing = list(map(as_text, found.header.cells)), found.header.missing
    machines, times = (_numbered(titles, spec, column) for column in ("machine", "duration"))
    has_pairs = len(machines) == len(times) > 1
    repeats = len({titles[place] for place in machines}) < len(machines)
    route, listed = (_place(titles, kind) for kind in ("route", "times"))
    is_evident = (has_pairs and (missing or repeats)) or (missing and route is not None)
    if not titles or not (is_wanted or (is_evident and "job" not in missing)):
        return None
    wide = Wide(found, spec)
    if has_pairs:
        return wide.table(_pairs(wide, machines, times))
    if is_wanted and route is None:
        route = wide.ours.get("machine") if "duration" in wide.ours else None
    listed = wide.ours.get("duration") if listed is None else listed
    if route is not None and listed is not None:
        return wide.table(_lists(wide, route, listed))
    layout = _matrix(wide) if route is None else _routed(wide, route)
    return wide.table(layout) if layout.times else None


def _pairs(wide: Wide, machines: list[int], times: list[int]) -> WideLayout:
    """The layout with a pair of columns for each step: Machine 1, Time 1, Machine 2, Time 2."""
    pairs = [(m, t, unit(wide.titles[t]) or "") for m, t in zip(machines, times, strict=True)]

    # "Operator 2" belongs to "Machine 2". Without a number, it is needed for all steps.
    steps = {_digits(wide.titles[at]): at for at in machines}
    needs: dict[str, dict[int, int]] = defaultdict(dict)
    for at in _numbered(wide.titles, wide.spec, "needs") if "needs" not in wide.spec.chosen else ():
        number, kind = _digits(wide.titles[at]), re.sub(r"\d", "", wide.titles[at])
        if number and number in steps:
            needs[kind][steps[number]] = at
        elif wide.titles.count(wide.titles[at]) > 1 and at > machines[0]:
            needs[kind][max(each for each in machines if each < at)] = at

    def visits(row: int, cells: Sequence[Cell]) -> list[Visit]:
        return [
            (cells[m], cells[t], u, *(cells[own[m]] if m in own else "" for own in needs.values()))
            for m, t, u in pairs
            if (cells[m], cells[t]) != ("", "")
        ]

    return WideLayout(machines, times, visits, [[*own.values()] for own in needs.values()])


def _lists(wide: Wide, route: int, listed: int) -> WideLayout:
    """The layout with lists of machines and of times. Beside two machines, 3,4 is two times."""
    names, stated = wide.items(route), unit(wide.titles[listed]) or ""

    def visits(row: int, cells: Sequence[Cell]) -> list[Visit]:
        machines, cell = names(cells[route]), cells[listed]
        splits = [_split(cell, each) for each in SEPARATORS if each in str(cell)]
        for times in [[cell]] if len(machines) == 1 else splits:
            if len(times) == len(machines):
                return [(*pair, stated) for pair in zip(machines, times, strict=True)]
        wide.problems.add(
            row,
            f"the route {quoted(cells[route])} and the times {quoted(cell)} do not match. "
            'Give one time for each machine, as in "Saw; Drill" and "3; 4".',
        )
        return []

    return WideLayout([route], [listed], visits)


def _routed(wide: Wide, route: int) -> WideLayout:
    """The layout with a column per machine and a route for their order, where 2 may mean M2."""
    names, spellings = wide.items(route), dict[str, int]()
    for spell in (_digits, word):
        spellings |= {spell(BRACKETS.sub("", t)): at for at, t in enumerate(wide.titles) if t}
    spellings = {k: at for k, at in spellings.items() if k and at not in (wide.job, route)}
    visited = {spellings.get(folded(n)) for _, cells in wide.lines for n in names(cells[route])}
    places = sorted(place for place in visited if place is not None)

    def visits(row: int, cells: Sequence[Cell]) -> list[Visit]:
        order = {name: spellings.get(folded(name)) for name in names(cells[route])}
        start = f"the route {quoted(cells[route])}"
        for name in (name for name, place in order.items() if place is None):
            wide.problems.add(row, f"{start} has {quoted(name)}. Add a column for that machine.")
        for place in places:
            if place not in order.values() and cells[place] not in ("", "-", "0", 0):
                machine = quoted(wide.titles[place])
                wide.problems.add(row, f"{start} skips {machine}. Add it, or clear its time.")
        stops = (order[name] for name in names(cells[route]))
        return [_visit(wide.titles[at], cells[at]) for at in stops if at is not None]

    return WideLayout([route], places, visits)


def _matrix(wide: Wide) -> WideLayout:
    """The layout with a column per machine, visited from left to right. A blank skips one."""

    def is_machine(place: int) -> bool:
        if place in (wide.job, *wide.ours.values()) or is_total(wide.titles[place]):
            return False
        cells = {cells[place] for _, cells in wide.lines}
        return bool(wide.titles[place]) and any(length(c, m) for c in cells for m in MARKS)

    def visits(row: int, cells: Sequence[Cell]) -> list[Visit]:
        return [_visit(wide.titles[at], cells[at]) for at in places if cells[at] not in ("", "-")]

    places = list(filter(is_machine, range(len(wide.titles))))
    return WideLayout(places, places, visits)


def _visit(header: str, time: Cell) -> Visit:
    """A visit to a header's machine. Only brackets give a unit, since Line S may be a name."""
    stated = unit(header) if BRACKETS.search(header) else None
    return BRACKETS.sub("", header).strip() if stated else header, time, stated or ""


def _numbered(titles: list[str], spec: Spec, column: str) -> list[int]:
    """The places of headers such as Time 2 or Op 2 time, in the order of their numbers."""
    bare = [re.sub(r"(?i)^(op|operation|step)?[\W_]*\d+[\W_]*|[\s_#.]*\d+", "", t) for t in titles]
    places = [place for _, place in replace(spec, chosen={}).candidates(bare).get(column, [])]
    return sorted(places, key=lambda at: (_digits(titles[at]).zfill(9), at))


def _digits(title: str) -> str:
    return re.sub(r"\D", "", title)


def _place(titles: list[str], kind: str) -> int | None:
    return next((at for at, t in enumerate(titles) if meaning("lists", word(t)) == kind), None)


def _split(cell: Cell, separator: str) -> list[str]:
    items = (item.strip() for item in as_text(cell).strip("{}[]() ").split(separator))
    return [item.strip("'\"") for item in items if item]


def _joined(upper: str, lower: str) -> str:
    return f"{upper} ({lower})" if upper and meaning("units", lower) else lower or upper
