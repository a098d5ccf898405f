"""The table of changeovers: the time that a station needs between two families."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from fnmatch import fnmatchcase
from functools import partial
from itertools import product
from typing import NamedTuple

from distsched.formats.limits import MAX_ROWS, check_limit
from distsched.formats.plant.names import Names, matched, nearest, scopes
from distsched.formats.problems import quoted, quoted_list, warn
from distsched.formats.tables.amounts import read_amounts
from distsched.formats.tables.lengths import Length, read_lengths, settle_mark
from distsched.formats.tables.spec import NONE, Spec
from distsched.formats.tables.table import Table
from distsched.formats.tables.vocabulary import folded
from distsched.model.input.rules import Changeover

CHANGEOVERS = Spec(
    "changeovers",
    required=("from", "to", "duration"),
    optional=("machine", "factory"),
    lenient=("priority",),
    spare=("attribute",),
    timed=("duration",),
)


class ChangeoverRow(NamedTuple):
    """A row of the table of changeovers, whose time is not yet in ticks. None is a blank."""

    earlier: str | None
    later: str | None
    duration: Length
    machine: str | None
    factory: str | None
    attribute: str | None = None

    def rule(self, ticks: Callable[[Length], int]) -> Changeover:
        return Changeover(*self[:2], ticks(self.duration), *self[3:])


def read_changeovers(table: Table, names: Names, mark: str | None = None) -> list[ChangeoverRow]:
    mark = mark or settle_mark(table, ["duration"])
    durations = read_lengths(table, "duration", mark, lambda index: "the changeover")
    table.require("duration", "Fill it in, with 0 for no changeover.")
    places = scopes(table, names)
    attributes = table.if_usable("attribute", partial(_attributes, table, names), None)
    attributes = attributes or [None] * len(table.rows)
    order, found = _priorities(table, mark), list[ChangeoverRow]()
    if order:
        warn(
            f"{table.name}: of the rows that fit, the lowest {quoted(table.headers['priority'])} "
            f"counts. With {table.spec.option('priority', NONE)}, the fewest blanks do."
        )
    for attribute in (each for each in (None, *names.values) if each in attributes):
        known = names.values[attribute] if attribute else names.families
        ends = (matched(table, column, known, None) for column in ("from", "to"))
        columns = list(zip(*ends, durations, places, attributes, strict=True))
        table.problems.check()
        ranked = map(columns.__getitem__, order) if order else columns
        rows = [
            ChangeoverRow(one, other, time, machine, factory, attribute)
            for one, other, time, (machine, factory), own in ranked
            if time and own == attribute
        ]
        found += _rules(table, rows, known, is_ranked=bool(order))
    return found


def attributes_in(table: Table) -> list[str | None]:
    """Each row's attribute, as its first row spells it. None is the family."""
    firsts: dict[str, str | None] = {"": None, "family": None}
    names = table.names("attribute", required=False)
    return [firsts.setdefault(folded(name), name) for name in names]


def _attributes(table: Table, names: Names) -> list[str | None]:
    """Each row's attribute. Where some have a column, the rows of the others are passed over."""
    attributes = attributes_in(table)
    for stray in dict.fromkeys(each for each in attributes if each and each not in names.values):
        index = attributes.index(stray)
        fault = (
            f"no column of the operations or orders is called {quoted(stray)}. Name one that is."
        )
        if "attribute" in table.spec.chosen or not names.values:
            table.fault(index, fault)
        else:
            warn(
                f"{table.name}, row {table.rows[index]}: {fault} Until then, its rows are left out."
            )
    table.problems.check()
    return attributes


def _rules(
    table: Table, rows: list[ChangeoverRow], known: Collection[str] | None, *, is_ranked: bool
) -> list[ChangeoverRow]:
    """The rows of the families or of one attribute, with patterns and priorities spelt out."""
    families, kind = known or (), rows[0].attribute or "family"
    strays = [name for name in _families(rows) if name not in families]
    patterns = {name: fitting for name in strays if (fitting := _fitting(name, families))}
    if patterns:
        warn(f"{table.name}: in {quoted_list([*patterns])}, a star is read as any text.")
    if strays := [name for name in strays if name not in patterns and known is not None]:
        warn(
            f"{table.name}: the rows for {quoted_list(strays)} match no {kind} in the plan, which "
            f"is right if there is no such order.{nearest(strays[0], families)}"
        )
    if is_ranked:
        return _first_fitting(table.name, [_spelt_out(row, patterns) for row in rows])
    named = [row for row in rows if patterns.keys().isdisjoint(row[:2])]
    keys = {(*row[:2], *row[3:]) for row in named}
    spelt = (
        each for row in rows if patterns.keys() & row[:2] for each in _spelt_out(row, patterns)
    )
    return named + [row for row in spelt if (*row[:2], *row[3:]) not in keys]


def warn_of_idle_rules(
    name: str,
    rows: Sequence[ChangeoverRow],
    used: Mapping[str, Collection[str]],
    given: Collection[str],
) -> None:
    """Warn of families that the changeovers miss, and of rows that can never apply.

    `used` holds the families of each machine's steps, and `given` all that the orders give.
    """
    in_use = set[str]().union(*used.values())
    if hidden := [family for family in _families(rows) if family in given and family not in in_use]:
        warn(
            f"{name}: the rows for {quoted_list(hidden)} never apply, since a step's own family "
            "wins over its order's, and that over the product. Clear the one, or give rows for it."
        )
    by_machine: dict[str | None, set[str | None]] = {None: set()}
    for row in rows:
        by_machine.setdefault(row.machine, set()).update(row[:2])
    missed: dict[str, tuple[str, set[str | None]]] = {}
    for machine, families in used.items():
        known = by_machine.get(machine, set()) | by_machine[None]
        if None not in known and (machine in by_machine or not known.isdisjoint(families)):
            missed |= {family: (machine, known) for family in families if family not in known}
    if missed:
        family, (machine, known) = next(iter(missed.items()))
        warn(
            f"{name} has no row for {quoted_list([*missed])}, so to or from it takes no time, "
            f"as on {quoted(machine)}.{nearest(family, sorted(filter(None, known)))}"
        )


def _families(rows: Sequence[ChangeoverRow]) -> list[str]:
    return list(dict.fromkeys(family for row in rows for family in row[:2] if family))


def _fitting(name: str, families: Collection[str]) -> list[str]:
    """The families that a pattern such as *green or RAL.* stands for. M8*20 is no pattern."""
    if not (".*" in name or name.strip("*") != name):
        return []
    pattern = name.casefold().replace(".*", "*").replace("[", "[[]")
    return sorted(family for family in families if fnmatchcase(family.casefold(), pattern))


def _spelt_out(row: ChangeoverRow, patterns: Mapping[str, list[str]]) -> Iterator[ChangeoverRow]:
    """A row for each pair of different families that a row's patterns stand for."""
    sides: list[Sequence[str | None]] = [patterns.get(name or "") or [name] for name in row[:2]]
    check_limit("A pattern", len(sides[0]) * len(sides[1]), MAX_ROWS, "changeovers")
    for pair in product(*sides):
        if pair[0] != pair[1] or pair == row[:2]:
            yield row._replace(earlier=pair[0], later=pair[1])


def _priorities(table: Table, mark: str) -> list[int]:
    """The rows' indices from the lowest priority number up, or none without such a column."""

    def read() -> list[int]:
        table.require("priority", "Fill it in.")
        priorities = read_amounts(table, "priority", mark)
        return sorted(range(len(priorities)), key=lambda index: priorities[index] or 0)

    if not table.has("priority"):
        return []
    return read() if "priority" in table.spec.chosen else table.attempt("priority", read, [])


def _first_fitting(name: str, ranked: list[Iterator[ChangeoverRow]]) -> list[ChangeoverRow]:
    """Rows under which the fewest blanks give what the first fitting one of `ranked` would.

    Where "a to any" meets "any to b", neither has fewer blanks, so that pair gets a row too.
    """
    scoped: dict[object, dict[tuple[str | None, str | None], tuple[int, ChangeoverRow]]] = {}
    for rank, row in enumerate(row for rows in ranked for row in rows):
        scoped.setdefault(row[3:], {}).setdefault(row[:2], (rank, row))
    found = []
    for rules in scoped.values():
        froms, tos = [a for a, b in rules if a and not b], [b for a, b in rules if b and not a]
        check_limit(name, len(froms) * len(tos), MAX_ROWS, "changeovers")
        for a, b in dict.fromkeys([*rules, *((a, b) for a, b in product(froms, tos) if a != b)]):
            pairs = [(a, b)] if a == b else product((a, None), (b, None))
            _, first = min(rules[pair] for pair in pairs if pair in rules)
            found.append(first._replace(earlier=a, later=b))
    return found
