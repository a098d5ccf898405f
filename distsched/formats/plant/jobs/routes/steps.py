"""The order of a job's rows, and what a repeated step means."""

import re
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from itertools import groupby, pairwise
from math import inf, isnan, nan

from distsched.formats.files.sheet import Cell, as_text
from distsched.formats.plant.jobs.cells.columns import Columns, Value
from distsched.formats.problems import quoted, warn
from distsched.formats.tables.headers import word
from distsched.formats.tables.numerals import decimal_mark, is_clock, is_number, number
from distsched.formats.tables.table import Table
from distsched.model.input.jobs import Step
from distsched.model.phrases import plain

MAX_STEP = 10**15

OWN = "\0"
"""Before a job's name in place of a product's, it marks the rows that are for that order alone."""

RouteKey = tuple[str, str]
"""A job or a product, and a factory or "" for everywhere else."""
RouteRows = Mapping[RouteKey, list[int]]
"""The indices of each route's rows, in step order."""


def route_rows(keys: Sequence[RouteKey], steps: Sequence[Step] | None = None) -> RouteRows:
    routes = defaultdict(list)
    for index, key in enumerate(keys):
        routes[key].append(index)
    if steps:
        for indices in routes.values():
            indices.sort(key=steps.__getitem__)
    return routes


def per_step(
    columns: Columns,
    column: str,
    read: Callable[[str], list[Value | None]],
    keys: Sequence[RouteKey],
    steps: Sequence[Step],
) -> list[Value | None]:
    """Each row's value in a column that speaks of a whole step. Any of its choices may give it."""
    if not columns.table.has(column):
        return [None] * len(steps)
    own = list(zip(keys, steps, strict=True))
    return list(map(columns.once(column, read, own).get, own))


def settle_step_column(table: Table) -> None:
    """Take a step column with no numbers, such as "operation" above "Weld", for descriptions."""
    cells = set(table.cells("step")) - {""}
    if cells and ("step" in table.spec.chosen or word(table.headers["step"]) == "step"):
        return
    if any(map(is_number, cells)):
        return
    if cells and all(re.search(r"\d", str(cell)) for cell in cells):
        warn(
            f"{table.name}: column {quoted(table.headers['step'])} does not hold plain numbers, "
            "so each job follows the order of its rows."
        )
    if cells and "description" not in (*table.columns, *table.spec.chosen):
        table.rename("step", "description")
    table.drop_column("step", "it holds no numbers")


def number_steps(columns: Columns, keys: Sequence[RouteKey]) -> list[Step]:
    """Each row's step: that of its column if that can be used, or else a count."""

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


def read_steps(columns: Columns) -> list[Step]:
    """Each row's step, or NaN where it is at fault. 1.1 is a step in any language."""
    table, cells = columns.table, columns.table.columns["step"]
    mark, doubtful = decimal_mark(cells, decimal_point=False)
    if doubtful:
        mark = columns.mark("step")
    values = {}
    for cell in set(cells):
        value = None if is_clock(cell) else number(cell, mark)
        if value is not None and -MAX_STEP < value < MAX_STEP:
            values[cell] = value if isinstance(value, int) else float(value)
    for index, cell in enumerate(cells):
        if cell not in values:
            found = "a blank step" if cell == "" else f"step {quoted(as_text(cell))}"
            table.fault(
                index,
                f"{columns.owner(index)} has {found}. Give each row a number such as 10, or leave "
                f"out the column {quoted(table.headers['step'])} with --column step=none.",
            )
    return [values.get(cell, nan) for cell in cells]


def count_steps(columns: Columns, routes: RouteRows) -> list[Step]:
    """Number the rows from 1. Neighbours with one description may be a choice of machines."""
    table, same_step = columns.table, columns.settings.same_step
    descriptions = table.cells("description")
    ways = list(zip(*map(table.cells, ("machine", *table.repeats("needs"))), strict=True))
    steps: list[Step] = [0] * len(table.rows)
    doubt = None
    for indices in routes.values():
        step, above, offered = 0, indices[0], set[tuple[Cell, ...]]()
        for index in indices:
            is_alike = step and descriptions[index] == descriptions[above] != ""
            may_join = is_alike and ways[index] not in offered
            doubt = doubt or (may_join and (above, index))
            if not (may_join and same_step == "choice"):
                step, offered = step + 1, set()
            steps[index], above = step, index
            offered.add(ways[index])
    if doubt and same_step is None:
        warn(
            f"{table.name}, rows {table.rows[doubt[0]]} and {table.rows[doubt[1]]}: "
            f"{columns.owner(doubt[0])} has {quoted(descriptions[doubt[0]])} on two machines, "
            "and both are planned. If either will do, give --same-step choice; "
            "if not, --same-step in-order."
        )
    return steps


def tell_apart(table: Table, routes: RouteRows, steps: list[Step]) -> None:
    """Give the rows of one step numbers of their own: 10, 10.1, 10.2."""
    example = ""
    for indices in routes.values():
        runs = [(step, list(run)) for step, run in groupby(indices, steps.__getitem__)]
        for (step, run), (following, _) in pairwise([*runs, (inf, [])]):
            if len(run) == 1:
                continue
            low, gap = Decimal(str(step)), Decimal("0.1")
            while float(low + (len(run) - 1) * gap) >= min(following, step + 1):
                gap /= 10
            for place, index in enumerate(run):
                steps[index] = float(low + place * gap)
            example = example or f"{plain(step)} and {plain(steps[run[1]])}"
    if example:
        warn(f"{table.name}: rows with one step run in order, and are numbered as in {example}.")


def refuse_repeats(columns: Columns, routes: RouteRows, steps: Sequence[Step]) -> None:
    table = columns.table
    for indices in routes.values():
        for first, second in pairwise(indices):
            if steps[first] == steps[second]:
                table.fault(
                    second,
                    f"{columns.owner(first)} has step {plain(steps[first])} twice, in row "
                    f"{table.rows[first]} and row {table.rows[second]}. Give --same-step choice if "
                    "either machine will do, or --same-step in-order if both must run. If one is a "
                    'person or a tool, put it in a column "needs" of the other row.',
                )
