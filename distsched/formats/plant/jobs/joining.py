"""Joining operations and orders into jobs."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import chain
from typing import NamedTuple

from distsched.formats.files.sheet import as_text
from distsched.formats.limits import check_limit
from distsched.formats.plant.jobs.operations import OperationsTable
from distsched.formats.plant.jobs.orders import OrdersTable, Terms
from distsched.formats.plant.jobs.routes.pieces import left_after_pieces
from distsched.formats.plant.jobs.routes.rows import DoneRow, OperationRow, Routing
from distsched.formats.plant.jobs.timescale import Timescale
from distsched.formats.plant.names import nearest, speller
from distsched.formats.problems import SHOWN, quoted, warn
from distsched.formats.tables.table import Table
from distsched.model.errors import InputError
from distsched.model.input.jobs import Order, Parent
from distsched.model.input.limits import MAX_OPERATIONS
from distsched.model.input.setups import set_up
from distsched.model.phrases import counted

NO_TERMS = Terms()


class Job(NamedTuple):
    """An order with the routings that it may take, one for each factory."""

    name: str
    terms: Terms
    routings: list[Routing]
    parents: tuple[Parent, ...] = ()

    @property
    def family(self) -> str:
        """The family of the job's steps that give none of their own."""
        return self.terms.family or self.terms.product or self.name

    def values(self, row: OperationRow | DoneRow) -> dict[str, str]:
        """A step's value of each attribute that it, or else its order, has one for."""
        return dict(self.terms.values or ()) | dict(row.values)

    def family_of(self, attributes: Sequence[str], row: OperationRow | DoneRow) -> str:
        """A step's family, with its values of the `attributes` that the changeovers speak of."""
        family = row.family or self.family
        if not attributes:
            return family
        values = self.values(row)
        return set_up(family, {name: values.get(name) for name in attributes}) or family

    def rows(self) -> Iterator[OperationRow]:
        """The rows of all its routings."""
        return chain.from_iterable(routing.rows for routing in self.routings)


class Joined(NamedTuple):
    jobs: list[Job]
    """Those that have work left."""
    finished: dict[str, str | None]
    """The orders that are done, each with its family if that is known."""
    ended: dict[str, Terms]
    """The orders that are done or cancelled."""


def join(
    operations: OperationsTable, orders: OrdersTable | None, tables: Mapping[str, Table]
) -> Joined:
    """The jobs: those of the operations, or the orders for their products."""
    name = tables["operations"].name
    if operations.owner == "job":
        jobs = list(_own_jobs(operations, orders or OrdersTable({}, {}), tables))
    elif orders:
        jobs = list(_made_jobs(operations, orders, tables["orders"]))
    else:
        raise InputError(
            f"{name} has products but no jobs, so it holds routings and needs a table of orders. "
            "Add one with --table orders=FILE, or name the jobs with --column job=HEADER."
        )
    finished = dict.fromkeys(operations.finished) | dict(orders.finished if orders else {})
    ended = {job.name: job.terms for job in jobs}
    for order, terms in orders.ended.items() if orders else ():
        ended[order] = terms.beside(operations.terms.get(order, NO_TERMS))
    if tables["operations"].has("pieces done"):
        jobs = _after_pieces([job for job in jobs if job.routings], name)
        finished |= {job.name: job.family for job in jobs if not job.routings}
    jobs = [job for job in jobs if job.routings]
    if not jobs:
        raise InputError(f"{name}: nothing is left to plan. Add an order that is still open.")
    size = sum(len(routing.rows) for job in jobs for routing in job.routings)
    check_limit(name, size, MAX_OPERATIONS, "operations")
    for job in jobs:
        finished.pop(job.name, None)
        del ended[job.name]
    return Joined(jobs, finished, ended)


def to_order(job: Job, timescale: Timescale) -> Order:
    terms = job.terms
    due = None if terms.due is None else timescale.ticks(timescale.value(terms.due))
    weight = 1 if terms.weight is None else terms.weight
    return Order(
        due,
        weight,
        terms.product or "",
        terms.quantity,
        factory=terms.factory,
        others=terms.others or (),
        parents=job.parents,
    )


def _own_jobs(
    operations: OperationsTable, orders: OrdersTable, tables: Mapping[str, Table]
) -> Iterator[Job]:
    """The jobs of the operations, with their orders. Where both give a value, the orders win."""
    spell = speller(operations.routings.keys() - orders.terms.keys() - orders.ended.keys())
    orders = OrdersTable(
        {spell(job) or job: terms for job, terms in orders.terms.items()},
        {spell(job) or job: terms for job, terms in orders.ended.items()},
    )
    strays = [(i, job) for i, job in enumerate(orders.terms) if job not in operations.routings]
    if strays:
        table, (index, job) = tables["orders"], strays[0]
        warn(
            f"{table.name}, row {table.rows[index]}: job {quoted(job)} has no operations, so it is "
            f"not planned{f', and nor are {len(strays) - 1:,} more' * (len(strays) > 1)}."
            + nearest(job, operations.routings)
        )
    listed = {*orders.terms, *orders.ended}
    if listed and (
        unlisted := [j for j, r in operations.routings.items() if r and j not in listed]
    ):
        warn(f"{tables['orders'].name}: {_some(unlisted)} no row here, but will be planned too.")
    overruled: dict[str, str] = {}
    for job, routings in operations.routings.items():
        own, ordered = operations.terms.get(job, NO_TERMS), orders.terms.get(job)
        if ordered:
            given = own._replace(release=routings[0].release if routings else None)
            for column, one, other in zip(Terms._fields, given, ordered, strict=True):
                if None not in (one, other) and one != other:
                    overruled.setdefault(column.replace("_", " "), job)
        if job not in orders.ended:
            yield Job(job, ordered.beside(own) if ordered else own, routings)
    for column, job in overruled.items():
        warn(
            f"{tables['orders'].name}: job {quoted(job)} has another {column} here than in the "
            "operations. Where they differ, that of the orders counts."
        )


def _made_jobs(operations: OperationsTable, orders: OrdersTable, table: Table) -> Iterator[Job]:
    """A job for each order, which follows its product's routing."""
    if "product" not in table.columns:
        raise InputError(
            f"{table.name} has no column for the product, which says what routing an order takes. "
            f"Name it with {table.spec.option('product')}."
        )
    unknown, spell = 0, speller(operations.routings)
    for index, (job, terms) in enumerate(orders.terms.items()):
        product = spell(terms.product or "")
        if job in operations.own:
            yield Job(job, terms._replace(product=product), operations.own[job])
        elif product:
            yield Job(job, terms._replace(product=product), operations.routings[product])
        elif terms.product is None:
            table.fault(index, f"job {quoted(job)} has a blank product. Fill it in.")
        else:
            unknown += 1
            table.fault(
                index,
                f"job {quoted(job)} is for {quoted(terms.product)}, which has no routing."
                + (nearest(terms.product, operations.routings) if unknown <= SHOWN else "")
                + " Correct the name, or add its operations.",
            )
    table.problems.check()


def _after_pieces(jobs: list[Job], name: str) -> list[Job]:
    """The jobs without the steps whose pieces are all done."""
    left, uncounted, shortened = [], [], []
    for job in jobs:
        if job.terms.quantity is None:
            uncounted += [job.name] * any(row.pieces_done for row in job.rows())
            left.append(job)
            continue
        left.append(job._replace(routings=left_after_pieces(job.routings, job.terms.quantity)))
        shortened += [job.name] * (list(left[-1].rows()) != list(job.rows()))
    if uncounted:
        warn(f"{name}: {_some(uncounted)} pieces done but no quantity, so they change nothing.")
    if shortened:
        warn(
            f"{name}: {_some(shortened)} rows that are left out, since all of a step's pieces are "
            "done, or some are done in another factory."
        )
    return left


def warn_of_quantities(jobs: list[Job], table: Table) -> None:
    """Warn of a quantity without a piece time, and of a piece time without a quantity."""
    idle, single = [], []
    for job in jobs:
        if job.terms.quantity is None:
            single += [job.name] * any(row.counts_pieces for row in job.rows())
        elif job.terms.quantity != 1 and not any(r.piece_time or r.pieces for r in job.rows()):
            idle.append(job.name)
    if idle:
        header = as_text(table.headers.get("duration", "HEADER"))
        warn(
            f"{table.name}: {_some(idle)} a quantity but no piece time, so the quantity changes "
            f"nothing. If the durations are for one piece, give "
            f"{table.spec.option('piece time', header)}."
        )
    if single:
        warn(
            f"{table.name}: {_some(single)} a piece time but no quantity, so one piece is planned."
        )


def _some(jobs: list[str]) -> str:
    if len(jobs) == 1:
        return f"job {quoted(jobs[0])} has"
    return f"job {quoted(jobs[0])} and {counted(len(jobs) - 1, 'other')} have"
