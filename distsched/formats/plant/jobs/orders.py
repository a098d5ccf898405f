"""The table of orders: what is to be made, and by when."""

from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import NamedTuple

from distsched.formats.files.sheet import Cell, as_text
from distsched.formats.plant.jobs.cells.columns import Columns, Moment
from distsched.formats.plant.jobs.cells.exports import drop_totals
from distsched.formats.plant.jobs.status import drop_ended, read_statuses
from distsched.formats.problems import quoted
from distsched.formats.tables.numerals import Number
from distsched.formats.tables.spec import Spec
from distsched.model.input.jobs import Others

ORDERS = Spec(
    "orders",
    required=("job",),
    lenient=("product", "quantity", "release", "due", "weight", "family", "status"),
    spare=("factory",),
    timed=("release", "due"),
    carries=True,
)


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

    def beside(self, other: "Terms") -> "Terms":
        """These terms, with the other's values in their blanks."""
        return Terms._make(b if a is None else a for a, b in zip(self, other, strict=True))


class OrdersTable(NamedTuple):
    terms: dict[str, Terms]
    """By job, in the order of the table's rows."""
    ended: set[str]
    """The jobs that are done or cancelled."""
    finished: Mapping[str, str | None] = MappingProxyType({})
    """Those that are done, each with its family or else its product."""


def read_orders(columns: Columns) -> OrdersTable:
    table = columns.table
    drop_totals(table, "job", "job")
    jobs, statuses = table.names("job"), read_statuses(columns)
    ended = {job for job, status in zip(jobs, statuses, strict=True) if status}
    rows = zip(jobs, statuses, table.cells("family"), table.cells("product"), strict=True)
    finished = {job: as_text(a) or as_text(b) or None for job, s, a, b in rows if s == "done"}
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
    table.problems.check()
    own = zip(jobs, releases, families, factories, others, strict=True)
    return OrdersTable(
        {
            job: terms.get(job, Terms())._replace(
                release=release, family=family, factory=factory, others=other
            )
            for job, release, family, factory, other in own
        },
        ended - set(jobs),
        finished,
    )


def _others(cells: dict[str, Cell]) -> Others | None:
    """Typed numbers stay numbers, and all else is text."""
    values = (c if isinstance(c, int | float) else as_text(c) for c in cells.values())
    return tuple(zip(cells, values, strict=True)) or None


def read_terms(columns: Columns, jobs: Sequence[str]) -> dict[str, Terms]:
    """Each job's product, quantity, due date and weight, which any of its rows may give."""
    products = columns.once("product", columns.names, jobs)
    quantities = columns.once("quantity", columns.amounts, jobs)
    dues = columns.once("due", columns.moments, jobs)
    weights = columns.once("weight", columns.amounts, jobs)
    return {
        job: Terms(products.get(job), quantities.get(job), dues.get(job), weights.get(job))
        for job in {**products, **quantities, **dues, **weights}
    }
