"""The table of orders: what is to be made, and by when."""

from collections.abc import Sequence
from typing import NamedTuple

from distsched.formats.plant.jobs.columns import Columns, Moment
from distsched.formats.plant.jobs.exports import drop_totals
from distsched.formats.plant.jobs.status import drop_ended, read_statuses
from distsched.formats.problems import quoted
from distsched.formats.tables.numerals import Number
from distsched.formats.tables.spec import Spec

ORDERS = Spec(
    "orders",
    required=("job",),
    lenient=("product", "quantity", "release", "due", "weight", "family", "status"),
    timed=("release", "due"),
)


class Terms(NamedTuple):
    """What is ordered, and by when. None is a blank."""

    product: str | None = None
    quantity: Number | None = None
    due: Moment | None = None
    weight: Number | None = None
    release: Moment | None = None
    family: str | None = None

    def beside(self, other: "Terms") -> "Terms":
        """These terms, with the other's values in their blanks."""
        return Terms._make(b if a is None else a for a, b in zip(self, other, strict=True))


class OrdersTable(NamedTuple):
    terms: dict[str, Terms]
    """By job, in the order of the table's rows."""
    ended: set[str]
    """The jobs that are done or cancelled."""


def read_orders(columns: Columns) -> OrdersTable:
    table = columns.table
    drop_totals(table, "job", "job")
    jobs, statuses = table.names("job"), read_statuses(columns)
    ended = {job for job, status in zip(jobs, statuses, strict=True) if status}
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
    table.problems.check()
    return OrdersTable(
        {
            job: terms.get(job, Terms())._replace(release=release, family=family)
            for job, release, family in zip(jobs, releases, families, strict=True)
        },
        ended - set(jobs),
    )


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
