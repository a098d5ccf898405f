"""Settling what the rows and columns of the operations are, before any value is read."""

from collections.abc import Mapping

from distsched.formats.files.sheet import as_text
from distsched.formats.plant.jobs.cells.exports import drop_totals, join_continued_rows
from distsched.formats.plant.jobs.routes.own_rows import has_own_rows, name_own_rows
from distsched.formats.plant.jobs.routes.pieces import settle_lot_sizes
from distsched.formats.plant.jobs.routes.steps import settle_step_column
from distsched.formats.problems import quoted, warn
from distsched.formats.tables.numerals import is_clock
from distsched.formats.tables.spec import NONE
from distsched.formats.tables.table import Table
from distsched.model.errors import InputError

ORDER_COLUMNS = ("quantity", "due", "weight")
PARENT_COLUMNS = ("parent", "parent step")


def prepare(table: Table, products: Mapping[str, str], *, are_orders_counted: bool) -> str:
    """Tidy the table, and give what its routes belong to: "job" or "product".

    `products` has each order's product, and the flag says whether the orders give quantities.
    """
    owner = "product" if table.has("product") and not table.has("job") else "job"
    _tidy(table, owner)
    if has_own_rows(table, products):
        owner = "product"
        name_own_rows(table, products)
    settle_lot_sizes(table, are_orders_counted=are_orders_counted or owner == "product")
    if owner == "product":
        _drop_order_columns(table)
    return owner


def _tidy(table: Table, owner: str) -> None:
    join_continued_rows(table)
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
    for column in (*ORDER_COLUMNS, *PARENT_COLUMNS):
        table.drop_column(column, "with routings, it belongs in the orders")
    done = zip(table.cells("pieces done"), table.cells("job"), table.cells("product"), strict=True)
    if any(product != "" and not job and as_text(cell).strip("0.,") for cell, job, product in done):
        table.drop_column("pieces done", "with routings, it belongs in an order's own row")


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
