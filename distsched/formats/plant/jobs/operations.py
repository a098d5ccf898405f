"""The table of operations, a row for each: to the routes of jobs or of products."""

from collections.abc import Mapping, Sequence
from itertools import compress
from math import isnan
from typing import NamedTuple

from distsched.formats.files.sheet import as_text
from distsched.formats.plant.jobs.choices import listed_choices, warn_of_twins
from distsched.formats.plant.jobs.columns import ONE_STEP, PLAIN_TIMES, WAITS, WORK, Columns, Moment
from distsched.formats.plant.jobs.exports import drop_totals
from distsched.formats.plant.jobs.orders import Terms, read_terms
from distsched.formats.plant.jobs.own_rows import has_own_rows, lay_over_routings, name_own_rows
from distsched.formats.plant.jobs.pieces import LOTS, read_pieces, settle_lot_sizes
from distsched.formats.plant.jobs.route_keys import read_route_keys
from distsched.formats.plant.jobs.rows import OperationRow, Routing
from distsched.formats.plant.jobs.status import drop_ended_work
from distsched.formats.plant.jobs.steps import (
    OWN,
    RouteKey,
    RouteRows,
    count_steps,
    per_step,
    read_steps,
    refuse_repeats,
    route_rows,
    settle_step_column,
    tell_apart,
)
from distsched.formats.problems import quoted, warn
from distsched.formats.tables.lengths import Length
from distsched.formats.tables.numerals import is_clock
from distsched.formats.tables.spec import NONE, Spec
from distsched.formats.tables.table import Table
from distsched.model.errors import InputError
from distsched.model.input.instance import plain
from distsched.model.input.jobs import Step

ORDER_COLUMNS = ("quantity", "due", "weight")

OPERATIONS = Spec(
    "operations",
    required=("job", "machine", "duration"),
    optional=("step", "factory", "release", "shipping"),
    lenient=(
        *("product", "setup", "piece time", *WAITS, "unit", "family", "description"),
        *("status", "spread", *ORDER_COLUMNS),
    ),
    spare=("earliest", *LOTS, "pieces done"),
    timed=(*PLAIN_TIMES, "setup", "piece time", *WAITS, "due", "earliest"),
    stand_ins={"job": ("product",), "duration": ("setup", "piece time")},
)


class OperationsTable(NamedTuple):
    owner: str
    """What the routings belong to: "job" or "product"."""
    routings: dict[str, list[Routing]]
    """By job or product. One whose work is all done or cancelled has an empty list."""
    own: dict[str, list[Routing]]
    """By job, the routings of the orders that have rows of their own beside their products'."""
    terms: dict[str, Terms]
    machines: set[str]
    factories: set[str]
    """All factories that are named, also in rows that are left out."""
    finished: list[str]
    """The jobs whose steps are all done."""


def read_operations(
    columns: Columns, others: Mapping[str, Table], factories: int | Sequence[str] | None
) -> OperationsTable:
    """Read the routes, with a glance at the `others` tables. `factories` is the option."""
    table, orders = columns.table, others.get("orders")
    products = dict(zip(_glance(orders, "job"), _glance(orders, "product"), strict=True))
    owner = "product" if table.has("product") and not table.has("job") else "job"
    _tidy(table, owner)
    if is_mixed := has_own_rows(table, products):
        owner = "product"
        name_own_rows(table, products)
    settle_lot_sizes(
        table, are_orders_counted=owner == "product" or any(_glance(orders, "quantity"))
    )
    if owner == "product":
        _drop_order_columns(table)
    owners = table.names(owner, fill=True)
    warn_of_twins(table.name, f"{owner}s", owners)
    columns.owner = lambda index: _named(owner, owners[index])
    keys = read_route_keys(columns, owner, owners, factories)
    steps = _steps(columns, keys)
    if is_mixed:
        table.problems.check()
        keys, steps = lay_over_routings(table, keys, steps, products)
        owners = [name for name, _ in keys]
    terms = read_terms(columns, owners) if owner == "job" else {}
    releases = columns.once("release", columns.moments, keys)
    shippings = columns.once("shipping", columns.lengths, keys)
    machines = set(map(as_text, set(table.columns["machine"]))) - {""}
    routings: dict[str, list[Routing]] = {name: [] for name in owners}
    named_factories = {factory for _, factory in keys if factory}

    kept, done = drop_ended_work(columns, keys, steps)
    over = {(key, row.step) for key, own in done.items() for row in own}
    unfinished = (
        {pair[0] for pair in zip(keys, steps, strict=True) if pair not in over} if over else ()
    )
    finished = [key[0] for key in done if owner == "job" and key not in unfinished]
    if kept:
        keys, steps = list(compress(keys, kept)), list(compress(steps, kept))
        owners = [name for name, _ in keys]
    rows, routes = _rows(columns, keys, steps), route_rows(keys, steps)
    if columns.settings.same_step is None:
        refuse_repeats(columns, routes, steps)
    choices = {}
    if columns.settings.same_step != "in-order":
        known = set(_glance(others.get("machines"), "machine"))
        choices = listed_choices(table.name, sorted(machines), known)
    for key, indices in routes.items():
        modes = _modes(columns, rows, indices, choices)
        past = done.get(key, ()) if owner == "job" or key[0].startswith(OWN) else ()
        routing = Routing(key[1] or None, modes, releases.get(key), shippings.get(key), past)
        routings[key[0]].append(routing)
    table.problems.check()

    if any(releases.values()):
        _warn_of_late_release(columns, routes, steps, releases)
    machines.update(*choices.values())
    warn_of_twins(table.name, "machines", (row.machine for row in rows))
    warn_of_twins(table.name, "factories", (factory for _, factory in routes))
    own = {n.removeprefix(OWN): routings.pop(n) for n in list(routings) if n.startswith(OWN)}
    return OperationsTable(owner, routings, own, terms, machines, named_factories, finished)


def _glance(table: Table | None, column: str) -> list[str]:
    """A column of a table that is not read yet, and whose faults are not for now."""
    return table.apart().names(column, required=False) if table else []


def _named(owner: str, name: str) -> str:
    return f"job {quoted(name[1:])}" if name.startswith(OWN) else f"{owner} {quoted(name)}"


def _tidy(table: Table, owner: str) -> None:
    drop_totals(table, owner, "machine")
    if not table.rows:
        raise InputError(f"{table.name} has a header but no rows. Add a row for each operation.")
    settle_step_column(table)
    if table.spec.chosen.get("wait") == NONE and "move" not in table.spec.chosen:
        table.drop_column("move")
    for column in table.spec.timed:
        if table.units.get(column) == "minutes":
            _warn_of_seconds(table, column)


def _drop_order_columns(table: Table) -> None:
    """Leave out what a routing cannot say, since it holds for all of a product's orders."""
    for column in ORDER_COLUMNS:
        table.drop_column(column, "with routings, it belongs in the orders")
    done = zip(table.cells("pieces done"), table.cells("job"), table.cells("product"), strict=True)
    if any(product != "" and not job and as_text(cell).strip("0.,") for cell, job, product in done):
        table.drop_column("pieces done", "with routings, it belongs in an order's own row")


def _warn_of_late_release(
    columns: Columns, routes: RouteRows, steps: Sequence[Step], releases: Mapping[RouteKey, Moment]
) -> None:
    """Warn of a release that stands only on a later step, for which alone it may be meant."""
    table, cells = columns.table, columns.table.cells("release")
    for key, indices in routes.items():
        index = next((index for index in indices if cells[index] != ""), indices[0])
        if steps[index] > steps[indices[0]] and releases.get(key) != Length(0):
            warn(
                f"{table.name}, row {table.rows[index]}: the release on step {plain(steps[index])} "
                f"holds all of {columns.owner(index)}, also its earlier steps. {ONE_STEP}"
            )
            return


def _warn_of_seconds(table: Table, column: str) -> None:
    """Warn of 83:45 in a column of minutes, since Odoo means minutes and seconds by it."""
    for cell in dict.fromkeys(table.columns[column]):
        if is_clock(cell) and str(cell).count(":") == 1:
            first, second = str(cell).split(":")
            warn(
                f"{table.name}, row {table.rows[table.columns[column].index(cell)]}: "
                f"{quoted(cell)} is read as hours and minutes, though it stands under "
                f"{quoted(table.headers[column])}. "
                f"For minutes and seconds, write {first}m {second}s."
            )
            return


def _steps(columns: Columns, keys: Sequence[RouteKey]) -> list[Step]:
    def stated() -> list[Step]:
        steps = read_steps(columns)
        if any(map(isnan, steps)):  # They have no order until those faults are mended.
            return steps
        if columns.settings.same_step == "in-order":
            tell_apart(columns.table, route_rows(keys, steps), steps)
        elif columns.settings.same_step is None and columns.is_tentative("step"):
            refuse_repeats(columns, route_rows(keys, steps), steps)
        return steps

    return columns.attempt("step", stated, []) or count_steps(columns, route_rows(keys))


def _rows(columns: Columns, keys: Sequence[RouteKey], steps: Sequence[Step]) -> list[OperationRow]:
    table = columns.table
    times = [columns.each(column, columns.lengths) for column in (*WORK, *WAITS)]
    for index, cells in enumerate(zip(*map(table.cells, WORK), strict=True)):
        if cells == ("", "", ""):
            blank = "duration" if "duration" in table.columns else "time"
            table.fault(
                index,
                f"{columns.owner(index)} has a blank {blank}. "
                "Fill it in, with 0 if the step takes no time.",
            )
    texts = [columns.each(column, columns.names) for column in ("family", "description")]
    spreads = columns.each("spread", columns.amounts)
    pieces = read_pieces(columns, keys, steps)
    earliest = per_step(columns, "earliest", columns.moments, keys, steps)
    machines = table.names("machine")
    return list(map(OperationRow, steps, machines, *times, pieces, earliest, *texts, spreads))


def _modes(
    columns: Columns, rows: list[OperationRow], indices: list[int], choices: dict[str, list[str]]
) -> list[OperationRow]:
    """A route's rows, with one for each machine that a cell lists."""
    if not choices and columns.settings.same_step != "choice":
        return [rows[index] for index in indices]
    modes, offered = [], set()
    for index in indices:
        row = rows[index]
        for machine in choices.get(row.machine, [row.machine]):
            modes.append(row if machine is row.machine else row._replace(machine=machine))
            if (row.step, machine) in offered and columns.settings.same_step == "choice":
                columns.table.fault(
                    index,
                    f"{columns.owner(index)} has machine {quoted(machine)} twice for step "
                    f"{plain(row.step)}. Keep one row, or give the other a step of its own.",
                )
            offered.add((row.step, machine))
    return modes
