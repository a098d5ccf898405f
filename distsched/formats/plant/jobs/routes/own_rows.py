"""Rows for one order alone, which stand among the routings with a job and no product.

Such an order gets a copy of its product's rows, with its own laid over them. From then on it is
read like any other routing, under a name that no product can have.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby

from distsched.formats.files.sheet import Cell, as_text
from distsched.formats.plant.jobs.cells.columns import WAITS, WORK
from distsched.formats.plant.jobs.routes.steps import OWN, RouteKey, route_rows
from distsched.formats.plant.names import nearest, speller
from distsched.formats.problems import quoted, warn
from distsched.formats.tables.headers import unit
from distsched.formats.tables.lengths import length, unit_column
from distsched.formats.tables.numerals import MARKS
from distsched.formats.tables.table import Table
from distsched.model.input.jobs import Step

Layers = list[int]
"""The indices of the rows that make one row. A later one's filled cells win."""
OF_THE_ROUTE = ("release", "shipping")


def has_own_rows(table: Table, products: Mapping[str, str]) -> bool:
    """Whether routings and single jobs' rows are mixed. `products` has each order's product.

    A report that names each job only on its first row also has rows with just a product.
    """
    if not (table.has("job") and table.has("product")):
        return False
    named = [
        (j != "", p != "") for j, p in zip(table.cells("job"), table.cells("product"), strict=True)
    ]
    routings = named.count((False, True))
    is_plain = routings > (not any(products.values())) and (True, True) not in named
    return named[0] == (False, True) or is_plain


def name_own_rows(table: Table, products: Mapping[str, str]) -> None:
    """Put each such row's job in place of its product, spelled as in the orders."""
    spell, cells = speller(products), table.columns["product"]
    for index, job in enumerate(table.names("job", required=False)):
        if job and (cells[index] != "" or not table.has("step")):
            remedy = "Clear its product" if cells[index] != "" else "Number the steps in a column"
            table.fault(
                index,
                f"job {quoted(job)} has a row of its own among routings, which have a product and "
                f"no job. {remedy} if it is for that order alone, or else name the job on "
                "every row.",
            )
        cells[index] = OWN + (spell(job) or job) if job else cells[index]
    table.problems.check()


def lay_over_routings(
    table: Table, keys: Sequence[RouteKey], steps: Sequence[Step], products: Mapping[str, str]
) -> tuple[list[RouteKey], list[Step]]:
    """Replace the orders' own rows with their whole routes. Gives each row's key and step."""
    routes: dict[str, dict[str, list[int]]] = defaultdict(dict)
    for (owner, factory), indices in route_rows(keys, steps).items():
        routes[owner][factory] = indices
    spell = speller([owner for owner in routes if not owner.startswith(OWN)])
    rows = [(key, [index]) for index, key in enumerate(keys) if not key[0].startswith(OWN)]
    for owner in (owner for owner in routes if owner.startswith(OWN)):
        job, own = owner.removeprefix(OWN), routes[owner]
        if job not in products:
            warn(
                f"{table.name}, row {table.rows[min(map(min, own.values()))]}: job {quoted(job)} "
                f"is not in the orders, so its rows are left out.{nearest(job, products)}"
            )
        elif (product := spell(products[job])) or not products[job]:
            routings = routes[product] if product else {factory: [] for factory in own}
            for factory, route in _routes(table, job, routings, own, steps):
                rows += [((owner, factory), layers) for layers in route]
    _rewrite(table, rows)
    return [key for key, _ in rows], [steps[layers[-1]] for _, layers in rows]


def _routes(
    table: Table,
    job: str,
    routings: Mapping[str, list[int]],
    own: Mapping[str, list[int]],
    steps: Sequence[Step],
) -> Iterator[tuple[str, list[Layers]]]:
    """An order's route in each factory. Its rows that name no factory hold in all of them."""
    for factory in dict.fromkeys([*routings, *filter(None, own)]):
        routing = routings.get(factory, routings.get(""))
        if routing is None:
            table.fail(
                own[factory][0],
                f"job {quoted(job)} has a row in {quoted(factory)}, where its product has no "
                "routing. Correct the factory, or leave it blank.",
            )
        route = {step: [[i] for i in run] for step, run in groupby(routing, steps.__getitem__)}
        for scope in dict.fromkeys(("", factory)):
            for step, run in groupby(own.get(scope, ()), steps.__getitem__):
                below = route.get(step, [[]])
                route[step] = [[*each, i] for i in run for each in _changed(table, below, i)]
        yield factory, [layers for step in route.values() for layers in step]


def _changed(table: Table, choices: list[Layers], index: int) -> list[Layers]:
    """Those of a step's choices that a row changes: all, unless it names the machine.

    If it names needs, each machine keeps one choice: that with those needs, or else its first.
    """
    machines = table.columns["machine"]
    if name := as_text(machines[index]):
        same = [layers for layers in choices if name in (as_text(machines[i]) for i in layers)]
        choices = same or choices[:1]
    if not (needs := [c for c in map(table.cells, table.repeats("needs")) if c[index] != ""]):
        return choices
    kept: dict[Cell, Layers] = {}
    for layers in choices:
        machine = _top(machines, layers)
        if machine not in kept or all(_top(cells, layers) == cells[index] for cells in needs):
            kept[machine] = layers
    return list(kept.values())


def _rewrite(table: Table, rows: list[tuple[RouteKey, Layers]]) -> None:
    """Make the table's rows from their layers. Each takes the number of its top one."""
    for _, layers in rows:
        _check_units(table, layers)
    merged = {
        column: [_top(cells, layers) for _, layers in rows]
        for column, cells in table.columns.items()
    }
    jobs = table.columns["product"]
    for column in filter(table.has, OF_THE_ROUTE):  # any row may give it, and the order's wins
        cells = table.columns[column]
        own = [[i for i in layers if str(jobs[i]).startswith(OWN)] for _, layers in rows]
        stated = [_top(cells, layers) for layers in own]
        changed = {key for (key, _), cell in zip(rows, stated, strict=True) if cell != ""}
        for index, (key, _) in enumerate(rows):
            merged[column][index] = stated[index] if key in changed else merged[column][index]
    table.rows, table.columns = [table.rows[layers[-1]] for _, layers in rows], merged


def _top(cells: Sequence[Cell], layers: Layers) -> Cell:
    return next((cells[index] for index in reversed(layers) if cells[index] != ""), "")


def _check_units(table: Table, layers: Layers) -> None:
    """Note a fault where an order's unit would change a time that it takes from the routing."""
    for column in (*WORK, *WAITS) if layers[1:] else ():
        cells, units = table.cells(column), table.cells(unit_column(table, column))
        kept, above = _top(cells, layers[:-1]), unit(as_text(units[layers[-1]]))
        is_plain = any((time := length(kept, m)) and time.value and not time.unit for m in MARKS)
        below = unit(as_text(_top(units, layers[:-1])))
        if is_plain and cells[layers[-1]] == "" and above not in (None, below):
            table.fault(
                layers[-1],
                f"the unit {quoted(units[layers[-1]])} would also hold for the routing's {column} "
                f'{quoted(as_text(kept))}. Write it in the cell of the time, as in "2 h".',
            )
