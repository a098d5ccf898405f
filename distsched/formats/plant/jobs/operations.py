"""The table of operations, a row for each: to the routes of jobs or of products."""

from collections.abc import Mapping, Sequence
from itertools import compress
from typing import NamedTuple

from distsched.formats.files.sheet import as_text
from distsched.formats.plant.jobs.cells.choices import listed_choices, warn_of_twins
from distsched.formats.plant.jobs.cells.columns import (
    ONE_STEP,
    PLAIN_TIMES,
    WAITS,
    WORK,
    Columns,
    Moment,
)
from distsched.formats.plant.jobs.orders import Terms, read_terms
from distsched.formats.plant.jobs.routes.after import read_after
from distsched.formats.plant.jobs.routes.own_rows import lay_over_routings
from distsched.formats.plant.jobs.routes.pieces import LOTS, read_pieces
from distsched.formats.plant.jobs.routes.preparing import ORDER_COLUMNS, PARENT_COLUMNS, prepare
from distsched.formats.plant.jobs.routes.route_keys import read_route_keys
from distsched.formats.plant.jobs.routes.rows import OperationRow, Routing, RowTies
from distsched.formats.plant.jobs.routes.step_names import StepNames
from distsched.formats.plant.jobs.routes.steps import (
    OWN,
    RouteKey,
    RouteRows,
    number_steps,
    per_step,
    refuse_repeats,
    route_rows,
)
from distsched.formats.plant.jobs.routes.ties import (
    read_ties,
    warn_of_idle_overlap,
    warn_of_unreceived_pieces,
)
from distsched.formats.plant.jobs.status import drop_ended_work, finished_routes
from distsched.formats.plant.rules.attributes import read_attribute_values
from distsched.formats.plant.rules.needs import NeedReader
from distsched.formats.problems import quoted, warn
from distsched.formats.tables.lengths import Length
from distsched.formats.tables.spec import Spec
from distsched.formats.tables.table import Table
from distsched.model.input.jobs import Step
from distsched.model.phrases import plain

OPERATIONS = Spec(
    "operations",
    required=("job", "machine", "duration"),
    optional=("step", "factory", "release", "shipping"),
    lenient=(
        *("product", "setup", "piece time", *WAITS, "unit", "family", "description"),
        *("status", "spread", *ORDER_COLUMNS),
    ),
    spare=(
        "earliest",
        *LOTS,
        "pieces done",
        "after",
        "send ahead",
        "pause",
        "needs",
        *PARENT_COLUMNS,
    ),
    repeated=("needs",),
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
    steps: StepNames


def read_operations(
    columns: Columns,
    others: Mapping[str, Table],
    factories: int | Sequence[str] | None,
    needs: NeedReader,
) -> OperationsTable:
    """Read the routes, with a glance at the `others` tables. `factories` is the option."""
    table, orders = columns.table, others.get("orders")
    products = dict(zip(_glance(orders, "job"), _glance(orders, "product"), strict=True))
    owner = prepare(table, products, are_orders_counted=any(_glance(orders, "quantity")))
    owners = table.names(owner, fill=True)
    warn_of_twins(table.name, f"{owner}s", owners)
    columns.owner = lambda index: _named(owner, owners[index])
    keys = read_route_keys(columns, owner, owners, factories)
    steps = number_steps(columns, keys)
    if owner == "product" and table.has("job"):
        table.problems.check()
        keys, steps = lay_over_routings(table, keys, steps, products)
        owners = [name for name, _ in keys]
    terms = read_terms(columns, owners) if owner == "job" else {}
    releases = columns.once("release", columns.moments, keys)
    shippings = columns.once("shipping", columns.lengths, keys)
    machines = set(map(as_text, set(table.columns["machine"]))) - {""}
    routings: dict[str, list[Routing]] = {name: [] for name in owners}
    named_factories = {factory for _, factory in keys if factory}

    names = StepNames(table, keys, steps)
    kept, done = drop_ended_work(columns, keys, steps)
    done = {key: own for key, own in done.items() if owner == "job" or key[0].startswith(OWN)}
    finished = [name.removeprefix(OWN) for name, _ in finished_routes(keys, steps, done)]
    if kept:
        keys, steps = list(compress(keys, kept)), list(compress(steps, kept))
        owners = [name for name, _ in keys]
    routes = route_rows(keys, steps)
    ties = read_ties(columns, keys, steps, read_after(columns, names, routes, steps), needs)
    rows = _rows(columns, keys, steps, ties)
    if columns.settings.same_step is None:
        refuse_repeats(columns, routes, steps)
    choices = {}
    if columns.settings.same_step != "in-order":
        lists = (each for each in others.values() if each.spec.name == "machines")
        known = {name for each in lists for name in _glance(each, "machine")}
        choices = listed_choices(table.name, sorted(machines), known)
    for key, indices in routes.items():
        modes = _modes(columns, rows, indices, choices)
        past = done.get(key, ())
        routing = Routing(key[1] or None, modes, releases.get(key), shippings.get(key), past)
        routings[key[0]].append(routing)
    table.problems.check()

    if any(releases.values()):
        _warn_of_late_release(columns, routes, steps, releases)
    warn_of_idle_overlap(columns, rows)
    warn_of_unreceived_pieces(columns, rows, routes.values())
    machines.update(*choices.values())
    warn_of_twins(table.name, "machines", (row.machine for row in rows))
    warn_of_twins(table.name, "factories", (factory for _, factory in routes))
    own = {n.removeprefix(OWN): routings.pop(n) for n in list(routings) if n.startswith(OWN)}
    return OperationsTable(owner, routings, own, terms, machines, named_factories, finished, names)


def _glance(table: Table | None, column: str) -> list[str]:
    """A column of a table that is not read yet, and whose faults are not for now."""
    return table.apart().names(column, required=False) if table else []


def _named(owner: str, name: str) -> str:
    return f"job {quoted(name[1:])}" if name.startswith(OWN) else f"{owner} {quoted(name)}"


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


def _rows(
    columns: Columns, keys: Sequence[RouteKey], steps: Sequence[Step], ties: Sequence[RowTies]
) -> list[OperationRow]:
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
    own = pieces, earliest, ties, read_attribute_values(table), *texts, spreads
    return list(map(OperationRow, steps, machines, *times, *own))


def _modes(
    columns: Columns, rows: list[OperationRow], indices: list[int], choices: dict[str, list[str]]
) -> list[OperationRow]:
    """A route's rows, with one for each machine that a cell lists."""
    if not choices and columns.settings.same_step != "choice":
        return [rows[index] for index in indices]
    modes, firsts, offered = [], dict[object, OperationRow](), set()
    for index in indices:
        row = rows[index]
        for machine in choices.get(row.machine, [row.machine]):
            modes.append(row if machine is row.machine else row._replace(machine=machine))
            way = row.step, machine, *sorted(row.ties.needs or ())
            first = firsts.setdefault((row.step, machine), row)
            if first is not row and columns.settings.same_step == "choice":
                twice = (
                    f"{columns.owner(index)} has machine {quoted(machine)} twice for step "
                    f"{plain(row.step)}"
                )
                if way in offered:
                    remedy = "Keep one row, or give the other a step of its own."
                    columns.table.fault(index, f"{twice}. {remedy}")
                elif unlike := first.unlike(row):
                    remedy = "Such rows may differ only in their needs and working times."
                    columns.table.fault(index, f"{twice}, with another {unlike}. {remedy}")
            offered.add(way)
    return modes
