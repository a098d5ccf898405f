"""Which route each row belongs to, and signs that one route has been taken for several."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from math import isnan
from numbers import Integral

from distsched.formats.plant.jobs.cells.columns import Columns
from distsched.formats.plant.jobs.cells.exports import grouped_factories
from distsched.formats.plant.jobs.routes.steps import OWN, RouteKey, read_steps, route_rows
from distsched.formats.problems import quoted, warn
from distsched.model.input.jobs import Step
from distsched.model.phrases import plain

RowsByRoute = list[tuple[str, list[int]]]
"""One job's routes: each one's factory, and the indices of its rows."""


def read_route_keys(
    columns: Columns, owner: str, owners: list[str], option: int | Sequence[str] | None
) -> list[RouteKey]:
    """Each row's job or product, and its factory. `option` is the user's --factories."""

    def stated() -> list[RouteKey]:
        factories = grouped_factories(columns.table, owner)
        keys = list(zip(owners, factories, strict=True))
        if option is not None and any(factories) and columns.is_tentative("factory"):
            _check_option(columns, keys, option)
        if len(set(keys)) > len(set(owners)):
            _check_alternatives(columns, keys)
        return keys

    return columns.attempt("factory", stated, []) or [(name, "") for name in owners]


def _check_option(columns: Columns, keys: list[RouteKey], option: int | Sequence[str]) -> None:
    """Fail if --factories is a count, or names none of the rows' factories.

    A number is a factory's name only if every job can be made there.
    """
    named = {factory for _, factory in keys}
    if isinstance(option, int | Integral):
        there = {factory for factory in named if factory.lstrip("0") == str(option)}
        fits = there and {job for job, f in keys if f in there or not f} == {job for job, _ in keys}
        named -= there if named - there - {""} else set()
    else:
        wanted = [option] if isinstance(option, str) else map(str, option)
        fits = {name.casefold() for name in named} & {"", *map(str.casefold, wanted)}
    if not fits:
        columns.table.problems.fail(
            columns.table.rows[0],
            f"--factories does not name {quoted(max(named))}. To plan there, give its name.",
        )


def _check_alternatives(columns: Columns, keys: list[RouteKey]) -> None:
    """Refuse or warn where a job's routes look like one route through several factories."""
    table = columns.table
    steps = read_steps(replace(columns, table=table.apart())) if table.has("step") else []
    steps = [] if any(map(isnan, steps)) else steps
    jobs: dict[str, RowsByRoute] = defaultdict(list)
    for (job, factory), indices in route_rows(keys, steps).items():
        jobs[job].append((factory, indices))
    doubts = [
        _steps_go_on(columns, routes, steps) if steps else _share_no_machine(columns, routes)
        for job, routes in jobs.items()
        if len(routes) > 1 and not job.startswith(OWN)
    ]
    if doubt := next(filter(None, doubts), None):
        warn(
            f"{table.name}, {doubt} They are read as two routes, and only one is planned. "
            "If all must run, give them one factory."
        )


def _steps_go_on(columns: Columns, routes: RowsByRoute, steps: list[Step]) -> str | None:
    """A doubt about routes whose step numbers do not start over. A plain case is a fault."""
    numbers = [step for _, indices in routes for step in {steps[index] for index in indices}]
    if len(set(numbers)) < len(numbers):
        return None
    (here, (first, *_)), (there, (later, *_)), *_ = sorted(routes, key=lambda r: steps[r[1][0]])
    found = (
        f"{columns.owner(later)} has step {plain(steps[first])} {_place(here)}, "
        f"but step {plain(steps[later])} {_place(there)}."
    )
    are_alike = len(set(_machines(columns, routes))) == 1
    if are_alike or sum(bool(factory) for factory, _ in routes) < 2:
        return f"row {columns.table.rows[later]}: {found}"
    columns.table.fault(
        later,
        f"{found} A job is made in one factory. If these are routes to choose from, start "
        "each at the same number. To plan the plants as one, give --column factory=none.",
    )
    return None


def _share_no_machine(columns: Columns, routes: RowsByRoute) -> str | None:
    """A doubt about routes with no machine in common, the only sign without step numbers."""
    if any(one & other for one, other in pairwise(_machines(columns, routes))):
        return None
    (here, _), (there, (index, *_)), *_ = routes
    return (
        f"row {columns.table.rows[index]}: {columns.owner(index)} has rows {_place(here)}, "
        f"and rows on other machines {_place(there)}."
    )


def _machines(columns: Columns, routes: RowsByRoute) -> list[frozenset[object]]:
    cells = columns.table.cells("machine")
    return [frozenset(cells[index] for index in indices) for _, indices in routes]


def _place(factory: str) -> str:
    return f"in {quoted(factory)}" if factory else "with no factory"
