"""The table of orders: what is to be made, and by when."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from types import MappingProxyType
from typing import NamedTuple

from distsched.formats.files.sheet import Cell, as_text
from distsched.formats.plant.jobs.cells.columns import Columns, Moment
from distsched.formats.plant.jobs.cells.exports import drop_totals, join_continued_rows
from distsched.formats.plant.jobs.status import drop_ended, read_statuses
from distsched.formats.plant.rules.attributes import AttributeValues, read_attribute_values
from distsched.formats.problems import quoted
from distsched.formats.tables.lists import list_texts
from distsched.formats.tables.numerals import Number
from distsched.formats.tables.spec import Spec
from distsched.formats.tables.table import Table
from distsched.model.input.jobs import Others

ORDERS = Spec(
    "orders",
    required=("job",),
    lenient=("product", "quantity", "release", "due", "weight", "family", "status"),
    spare=("factory", "parent", "parent step"),
    timed=("release", "due"),
    carries=True,
)


@dataclass(frozen=True)
class Mention:
    """A cell that names jobs or steps, which can be looked up only when all tables are read."""

    text: str
    table: Table = field(compare=False, repr=False)
    row: int = field(compare=False)

    @property
    def place(self) -> str:
        return f"{self.table.name}, row {self.row}"


class Terms(NamedTuple):
    """What is ordered, and by when. None is a blank."""

    product: str | None = None
    quantity: Number | None = None
    due: Moment | None = None
    weight: Number | None = None
    release: Moment | None = None
    family: str | None = None
    factory: str | None = None
    others: Others | None = None
    parent: Mention | None = None
    parent_step: Mention | None = None
    values: AttributeValues | None = None

    def beside(self, other: "Terms") -> "Terms":
        """These terms, with the other's values in their blanks."""
        return Terms._make(b if a is None else a for a, b in zip(self, other, strict=True))


class OrdersTable(NamedTuple):
    terms: dict[str, Terms]
    """By job, in the order of the table's rows."""
    ended: Mapping[str, Terms]
    """The jobs that are done or cancelled, with only their products, set-ups and parents."""
    finished: Mapping[str, str | None] = MappingProxyType({})
    """Those that are done, each with its family or else its product."""


def read_orders(columns: Columns) -> OrdersTable:
    table = columns.table
    join_continued_rows(table)
    drop_totals(table, "job", "job")
    jobs, statuses = table.names("job"), read_statuses(columns)
    ended = {jobs[index]: terms for index, terms in _ended_terms(table, statuses)}
    done = (job for job, status in zip(jobs, statuses, strict=True) if status == "done")
    finished = {job: ended[job].family or ended[job].product for job in done}
    jobs = [job for job, status in zip(jobs, statuses, strict=True) if not status]
    drop_ended(table, statuses)
    firsts: dict[str, int] = {}
    for index, job in enumerate(jobs):
        if job and firsts.setdefault(job, index) != index:
            row = table.rows[firsts[job]]
            table.fault(index, f"job {quoted(job)} is in row {row} too. Give each its own name.")
    table.problems.check()
    columns.owner = lambda index: f"job {quoted(jobs[index])}"
    terms = read_terms(columns, jobs)
    releases = columns.each("release", columns.moments)
    families = columns.each("family", columns.names)
    factories = columns.each("factory", columns.names)
    others = (_others(table.carried.get(row, {})) for row in table.rows)
    own = zip(
        jobs, releases, families, factories, others, read_attribute_values(table), strict=True
    )
    table.problems.check()
    return OrdersTable(
        {
            job: terms.get(job, Terms())._replace(
                release=release, family=family, factory=factory, others=other, values=values or None
            )
            for job, release, family, factory, other, values in own
        },
        {job: own for job, own in ended.items() if job not in firsts},
        finished,
    )


def _ended_terms(table: Table, statuses: Sequence[str | None]) -> Iterator[tuple[int, Terms]]:
    """By row, what still matters of an order that is done or cancelled. It causes no error."""
    products, families = table.cells("product"), table.cells("family")
    parents, values = mentions(table.apart(), "parent"), read_attribute_values(table)
    for at in (at for at, status in enumerate(statuses) if status):
        product, family = as_text(products[at]) or None, as_text(families[at]) or None
        yield at, Terms(product, family=family, parent=parents[at], values=values[at] or None)


def _others(cells: dict[str, Cell]) -> Others | None:
    """Typed numbers stay numbers, and all else is text."""
    values = (c if isinstance(c, int | float) else as_text(c) for c in cells.values())
    return tuple(zip(cells, values, strict=True)) or None


def read_terms(columns: Columns, jobs: Sequence[str]) -> dict[str, Terms]:
    """Each job's product, quantity, due date, weight and parent, which any of its rows may give."""
    products = columns.once("product", columns.names, jobs)
    quantities = columns.once("quantity", columns.amounts, jobs)
    dues = columns.once("due", columns.moments, jobs)
    weights = columns.once("weight", columns.amounts, jobs)
    parents, steps = (
        columns.once(column, partial(mentions, columns.table), jobs)
        for column in ("parent", "parent step")
    )
    return {
        job: Terms(
            *(products.get(job), quantities.get(job), dues.get(job), weights.get(job)),
            parent=parents.get(job),
            parent_step=steps.get(job),
        )
        for job in {**products, **quantities, **dues, **weights, **parents, **steps}
    }


def mentions(table: Table, column: str) -> list[Mention | None]:
    texts = zip(list_texts(table, column), table.rows, strict=True)
    return [Mention(text, table, row) if text else None for text, row in texts]
