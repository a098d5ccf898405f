"""The columns that count a step's pieces: `per`, `batch` and `pieces done`."""

from collections.abc import Sequence
from functools import cache, partial

from distsched.formats.files.sheet import as_text
from distsched.formats.plant.jobs.cells.columns import Columns
from distsched.formats.plant.jobs.routes.rows import DoneRow, PieceCounts, Routing
from distsched.formats.plant.jobs.routes.steps import RouteKey, per_step
from distsched.formats.problems import quoted
from distsched.formats.tables.numerals import Number
from distsched.formats.tables.table import Table
from distsched.model.input.jobs import Step

LOTS = ("per", "batch")


def settle_lot_sizes(table: Table, *, are_orders_counted: bool) -> None:
    """Decide what a header such as "Lot Size" means: the quantity, unless something else gives it.

    `are_orders_counted` says whether the quantities are the orders' to give, as with routings.
    """

    def meanings(column: str) -> list[str]:
        is_open = column in table.headers and column not in table.spec.chosen
        return list(table.spec.meanings(table.headers[column])) if is_open else []

    for column in LOTS:
        if column in (*table.spec.chosen, *table.columns):
            if "quantity" in meanings(column) and not (are_orders_counted or table.has("quantity")):
                table.drop_column(column, f"it is the {column} only beside a quantity")
        elif are_orders_counted and column in meanings("quantity"):
            table.rename("quantity", column)


def read_pieces(
    columns: Columns, keys: Sequence[RouteKey], steps: Sequence[Step]
) -> Sequence[PieceCounts | None]:
    """Each row's `PieceCounts`, or None where all three cells are blank."""
    table = columns.table
    if not any(map(table.has, (*LOTS, "pieces done"))):
        return [None] * len(steps)
    sizes = [columns.each(column, columns.amounts) for column in LOTS]
    if both := [index for index, own in enumerate(zip(*sizes, strict=True)) if all(own)]:
        per, batch = (quoted(as_text(table.columns[column][both[0]])) for column in LOTS)
        fault = f"{columns.owner(both[0])} has both per {per} and batch {batch}. Clear one."
        for column in LOTS:
            columns.attempt(column, partial(table.fail, both[0], fault), None)
        sizes = [[None] * len(steps)] * len(LOTS)
    return list(
        map(cache(_pieces), *sizes, per_step(columns, "pieces done", columns.amounts, keys, steps))
    )


def _pieces(per: Number | None, batch: Number | None, done: Number | None) -> PieceCounts | None:
    return PieceCounts(per, batch, done or None) if per or batch or done else None


def left_after_pieces(routings: list[Routing], quantity: Number) -> list[Routing]:
    """What is left of a job's routings. A step with no piece left is done, and a job that has
    made some piece stays in that row's factory."""
    begun = [each for each in routings if any(row.pieces_done for row in each.rows)]
    left = (_without_made_steps(routing, quantity) for routing in begun)
    return [routing for routing in left if routing.rows] if begun else routings


def _without_made_steps(routing: Routing, quantity: Number) -> Routing:
    made = {
        row.step: DoneRow(row.step, row.machine, row.family or "", (row.wait, row.move), row.values)
        for row in reversed(routing.rows)
        if row.pieces_done and row.pieces_done >= quantity
    }
    return routing._replace(
        rows=[row for row in routing.rows if row.step not in made],
        done=sorted([*routing.done, *made.values()], key=lambda row: row.step),
    )
