"""The table of operations, a row for each: to the routes of jobs or of products."""

from collections.abc import Collection, Sequence
from itertools import compress
from math import isnan
from typing import NamedTuple

from distsched.formats.files.sheet import as_text
from distsched.formats.plant.jobs.choices import listed_choices, warn_of_twins
from distsched.formats.plant.jobs.columns import PLAIN_TIMES, WORK, Columns, Moment
from distsched.formats.plant.jobs.exports import drop_totals
from distsched.formats.plant.jobs.orders import Terms, read_terms
from distsched.formats.plant.jobs.route_keys import read_route_keys
from distsched.formats.plant.jobs.status import WAITS, DoneRow, drop_ended_work
from distsched.formats.plant.jobs.steps import (
    RouteKey,
    count_steps,
    read_steps,
    refuse_repeats,
    route_rows,
    settle_step_column,
    tell_apart,
)
from distsched.formats.problems import quoted, warn
from distsched.formats.tables.lengths import Length
from distsched.formats.tables.numerals import Number, is_clock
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
    timed=(*PLAIN_TIMES, "setup", "piece time", *WAITS, "due"),
    stand_ins={"job": ("product",), "duration": ("setup", "piece time")},
)


class OperationRow(NamedTuple):
    """One way to do a step. None is a blank."""

    step: Step
    machine: str
    setup: Length | None
    duration: Length | None
    piece_time: Length | None
    wait: Length | None
    move: Length | None
    family: str | None
    description: str | None
    spread: Number | None


class Routing(NamedTuple):
    """A way through `factory`, or through every other one if that is None."""

    factory: str | None
    rows: list[OperationRow]
    release: Moment | None
    shipping: Length | None
    done: Sequence[DoneRow]


class OperationsTable(NamedTuple):
    owner: str
    """What the routings belong to: "job" or "product"."""
    routings: dict[str, list[Routing]]
    """By job or product. One whose work is all done or cancelled has an empty list."""
    terms: dict[str, Terms]
    machines: set[str]
    factories: set[str]
    """All factories that are named, also in rows that are left out."""


def read_operations(
    columns: Columns, known_machines: Collection[str], factories: int | Sequence[str] | None
) -> OperationsTable:
    """Read the routes. `known_machines` are the table of machines', and `factories` the option."""
    table = columns.table
    owner = "product" if table.has("product") and not table.has("job") else "job"
    _tidy(table, owner)
    _refuse_rework(table)
    owners = table.names(owner, fill=True)
    warn_of_twins(table.name, f"{owner}s", owners)
    columns.owner = lambda index: f"{owner} {quoted(owners[index])}"
    keys = read_route_keys(columns, owner, owners, factories)
    steps = _steps(columns, keys)
    terms = read_terms(columns, owners) if owner == "job" else {}
    releases = columns.once("release", columns.moments, keys)
    shippings = columns.once("shipping", columns.lengths, keys)
    machines = set(map(as_text, set(table.columns["machine"]))) - {""}
    found = OperationsTable(
        owner, {o: [] for o in owners}, terms, machines, {f for _, f in keys if f}
    )

    kept, done = drop_ended_work(columns, keys, steps)
    if kept:
        keys, steps = list(compress(keys, kept)), list(compress(steps, kept))
        owners = [name for name, _ in keys]
    rows, routes = _rows(columns, steps), route_rows(keys, steps)
    if columns.settings.same_step is None:
        refuse_repeats(columns, routes, steps)
    choices = {}
    if columns.settings.same_step != "in-order":
        choices = listed_choices(table.name, sorted(machines), known_machines)
    for key, indices in routes.items():
        modes = _modes(columns, rows, indices, choices)
        past = done.get(key, ()) if owner == "job" else ()
        routing = Routing(key[1] or None, modes, releases.get(key), shippings.get(key), past)
        found.routings[key[0]].append(routing)
    table.problems.check()

    machines.update(*choices.values())
    warn_of_twins(table.name, "machines", (row.machine for row in rows))
    warn_of_twins(table.name, "factories", (factory for _, factory in routes))
    return found


def _tidy(table: Table, owner: str) -> None:
    drop_totals(table, owner, "machine")
    if not table.rows:
        raise InputError(f"{table.name} has a header but no rows. Add a row for each operation.")
    settle_step_column(table)
    if table.spec.chosen.get("wait") == NONE and "move" not in table.spec.chosen:
        table.drop_column("move")
    for column in ORDER_COLUMNS if owner == "product" else ():
        table.drop_column(column, "with routings, it belongs in the orders")
    for column in table.spec.timed:
        if table.units.get(column) == "minutes":
            _warn_of_seconds(table, column)


def _refuse_rework(table: Table) -> None:
    """Refuse the rows of single jobs among products' routings, whose rows name no job."""
    if not (table.has("job") and table.has("product")):
        return
    named = [
        (j != "", p != "") for j, p in zip(table.cells("job"), table.cells("product"), strict=True)
    ]
    routings = named.count((False, True))
    if named[0] == (False, True) or (routings > 1 and (True, True) not in named):
        for index, job in enumerate(table.cells("job")):
            if job != "":
                table.fault(
                    index,
                    f"job {quoted(as_text(job))} has a row of its own, but others are routings, "
                    "with a product and no job. Give its order a product with a routing of its "
                    "own, or else name the job on every row.",
                )
        table.problems.check()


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


def _rows(columns: Columns, steps: Sequence[Step]) -> list[OperationRow]:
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
    return list(map(OperationRow, steps, table.names("machine"), *times, *texts, spreads))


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
