"""The table of resources: the people and tools that steps need."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import chain

from distsched.formats.files.sheet import Cell, as_text
from distsched.formats.plant.names import Names, matched, nearest, speller
from distsched.formats.plant.rules.machines import read_count
from distsched.formats.plant.rules.needs import NeedReader, is_nothing
from distsched.formats.problems import quoted, quoted_list, warn
from distsched.formats.tables.lists import items, list_texts
from distsched.formats.tables.spec import Spec
from distsched.formats.tables.table import Table
from distsched.model.input.rules import MAX_COUNT, Resource

RESOURCES = Spec(
    "resources",
    required=("resource",),
    optional=("factory", "count", "skills"),
    repeated=("skills",),
)


def resource_names(tables: Iterable[Table]) -> list[str]:
    """The resources and skills of tables that are not read yet. Their faults are not for now."""
    views = [table.apart() for table in tables]
    return [name for view in views for name in chain(view.names("resource"), *_skills(view))]


def answering(tables: Iterable[Table], needs: NeedReader) -> set[str]:
    """The resources that answer to a need, by what any of these unread tables says of them."""
    return {
        needs.spelling(title)
        for view in map(Table.apart, tables)
        for title, skills in zip(view.names("resource"), _skills(view), strict=True)
        if any(needs.spelling(name) in needs.met for name in (title, *skills))
    }


def read_resources(
    table: Table, names: Names, needs: NeedReader, needed: Collection[str]
) -> list[Resource]:
    """A table's resources that are `needed`. Rows of one resource add their skills."""
    titles = list(map(needs.spelling, table.names("resource")))
    skills = [list(map(needs.spelling, own)) for own in _skills(table)]
    if idle := [title for title in dict.fromkeys(titles) if title and title not in needed]:
        warn(
            f"{table.name}: no step needs {quoted_list(idle)}, and no machine in the plan has "
            f"{'such a' if idle[1:] else 'that'} name."
            + nearest(idle[0], [*sorted(needs.met), *sorted(names.machines or ())])
        )
    cells = zip(titles, table.cells("count"), strict=True)
    counted = {cell for title, cell in cells if title in needed}
    counts = table.part("count", counted.__contains__).values("count", _count, _count_fault)
    factories = matched(table, "factory", names.factories, "factory")
    found: dict[tuple[str, str | None], Resource] = {}
    stated: dict[tuple[str, str | None], int] = {}
    for index, key in enumerate(zip(titles, factories, strict=True)):
        first = stated.setdefault(key, index) if counts[index] else stated.get(key, index)
        if counts[index] not in (None, counts[first]):
            table.fault(
                index,
                f"resource {quoted(key[0])} has count {counts[index]}, but {counts[first]} in row "
                f"{table.rows[first]}. Keep one, or give each row its factory.",
            )
        earlier = found[key].skills if key in found else ()
        found[key] = Resource(
            *key, counts[first] or 1, (*dict.fromkeys([*earlier, *skills[index]]),)
        )
    table.problems.check()
    return [resource for resource in found.values() if resource.name in needed]


def joined_resources(listed: Iterable[Resource]) -> list[Resource]:
    """The resources of all tables as one list. One that stands in several gets a note."""
    found: dict[tuple[str, str | None], Resource] = {}
    repeated: dict[str, None] = {}
    for each in listed:
        key = each.name, each.factory
        if first := found.get(key):
            repeated[each.name] = None
            skills = tuple(dict.fromkeys((*first.skills, *each.skills)))
            found[key] = first._replace(units=max(first.units, each.units), skills=skills)
        else:
            found[key] = each
    if repeated:
        warn(
            f"Several tables of resources have {quoted_list([*repeated])}. A name is one resource, "
            "with all its skills and its greatest count. If two are meant, rename one."
        )
    return list(found.values())


def unknown_resources(
    listed: Sequence[Resource], needs: Iterable[str], machines: Collection[str]
) -> list[Resource]:
    """One unit in each factory for each need that nothing answers to, with a note."""
    known = {name for resource in listed for name in (resource.name, *resource.skills)}
    unknown = [need for need in dict.fromkeys(needs) if need not in known]
    if unknown:
        warn(
            f"No table of resources has {quoted_list(unknown)}, so each factory is taken to have "
            f"one{' of each' * (len(unknown) > 1)}.{nearest(unknown[0], sorted(known))}"
        )
    for doubt in _doubts(unknown, known, machines):
        warn(doubt)
    return list(map(Resource, unknown))


def _doubts(unknown: list[str], known: Collection[str], machines: Collection[str]) -> Iterator[str]:
    """Warnings of needs that are less than they seem: a machine, or one of a resource's units."""
    if twins := list(filter(speller(machines), unknown)):
        yield (
            f"The need {quoted(twins[0])} is not the machine of that name, which stays free for "
            "other work. To share it, have its own steps need it too."
        )
    if units := [need for need in unknown if need.rpartition("#")[0].strip() in known]:
        yield (
            f"The need {quoted(units[0])} is a further unit, and none of those that are counted. "
            "To ask for a certain one, give it a row of its own, with that name as a skill."
        )


def _skills(table: Table) -> list[list[str]]:
    columns = [list_texts(table, column) for column in table.repeats("skills")]
    texts = map("\n".join, zip(*columns, strict=True)) if columns else [""] * len(table.rows)
    return [
        [skill for line in text.split("\n") for skill in items(line) if not is_nothing(skill)]
        for text in texts
    ]


def _count(cell: Cell) -> int | None:
    return read_count(cell) or None


def _count_fault(index: int, cell: Cell) -> str:
    return (
        f"count {quoted(as_text(cell))} is not a whole number from 1 to {MAX_COUNT:,}. Give the "
        "number of units. For an absence, give a closure."
    )
