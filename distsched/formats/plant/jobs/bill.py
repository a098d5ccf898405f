"""The table of components: a bill of materials, which gives each order the jobs for its parts."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from graphlib import TopologicalSorter
from typing import NamedTuple

from distsched.formats.files.sheet import as_text
from distsched.formats.plant.jobs.cells.exports import drop_totals
from distsched.formats.plant.jobs.joining import Job
from distsched.formats.plant.jobs.operations import OperationsTable
from distsched.formats.plant.jobs.orders import Mention, Terms, mentions
from distsched.formats.plant.jobs.parents import WaitingSteps, parent_names
from distsched.formats.plant.names import nearest, speller, unspelt
from distsched.formats.problems import SHOWN, quoted, quoted_list, warn
from distsched.formats.tables.amounts import read_amounts
from distsched.formats.tables.lengths import settle_mark
from distsched.formats.tables.numerals import Number
from distsched.formats.tables.spec import Spec
from distsched.formats.tables.table import Table
from distsched.model.errors import InputError
from distsched.model.input.jobs import Parent
from distsched.model.input.limits import MAX_OPERATIONS
from distsched.model.input.precedence import circle_in
from distsched.model.phrases import counted, first_few

COMPONENTS = Spec("components", required=("product", "component"), optional=("quantity", "step"))
MAX_LEVELS = 100


class Usage(NamedTuple):
    """What one piece of a product takes of one component."""

    quantity: Number
    steps: tuple[Mention | None, ...]
    """The step that needs it, from each of its rows."""


class Bill(NamedTuple):
    name: str
    """What messages call the table."""
    parts: dict[str, dict[str, Usage]]
    """By product and component."""


def read_bill(table: Table, products: Collection[str], mark: str | None) -> Bill:
    """`products` are those that have a routing."""
    if "component" not in table.columns:  # "Item" could be either, as in a list by levels.
        raise InputError(
            f"{table.name} names products, but has no further column for their components. Give "
            'each row a "product" and a "component": levels and indents are not read.'
        )
    drop_totals(table, "product", "component")
    spell, firsts = speller(products), dict[str, str]()
    parents, components = (
        [spell(name) or firsts.setdefault(unspelt(name), name) for name in names]
        for names in (table.names("product", fill=True), table.names("component"))
    )
    mark = mark or settle_mark(table, ["quantity"])
    quantities = read_amounts(table, "quantity", mark, lambda at: quoted(components[at]))
    rows = zip(parents, components, quantities, mentions(table, "step"), strict=True)
    table.problems.check()
    parts: dict[str, dict[str, Usage]] = {}
    for product, component, quantity, step in (row for row in rows if row[2] != 0):
        own = parts.setdefault(product, {})
        before = own.get(component, Usage(0, ()))
        steps = tuple(dict.fromkeys((*before.steps, step)))
        own[component] = Usage(before.quantity + (quantity or 1), steps)
    if strays := [product for product in parts if product not in products]:
        warn(
            f"{table.name}, row {table.rows[parents.index(strays[0])]}: there is no routing for "
            f"{quoted_list(strays)}, so the rows for that product make no jobs."
            + nearest(strays[0], products)
        )
    return Bill(table.name, parts)


def with_components(
    bill: Bill, jobs: list[Job], operations: OperationsTable, ended: Mapping[str, Terms]
) -> list[Job]:
    """The jobs, and one for each component that has a routing and no order of its own yet."""
    if circle := circle_in(bill.parts):
        found = "are components of each other" if circle[1:] else "is its own component"
        raise InputError(
            f"{bill.name}: {quoted_list(circle, 100)} {found}, in a circle. Delete one such row."
        )
    expansion = _Expansion(bill, jobs, operations, ended)
    expansion.check_size()
    return expansion.all_jobs()


class _Expansion:
    def __init__(
        self, bill: Bill, jobs: list[Job], operations: OperationsTable, ended: Mapping[str, Terms]
    ) -> None:
        self._bill, self._routings, self._ended = bill, operations.routings, ended
        self._jobs = {job.name: job for job in jobs}
        self._steps = WaitingSteps(operations, "step")
        self._bought: dict[str, None] = {}
        orders = {**ended, **{job.name: job.terms for job in jobs}}
        spell, spell_product = speller(orders), speller(self._routings)
        self._supplied: dict[tuple[str, str | None], dict[str, Number]] = {}
        """By parent and component, the orders that supply it, each with its pieces."""
        for name, terms in orders.items():
            for parent in parent_names(terms.parent, spell):
                key = parent, spell_product(terms.product or "")
                self._supplied.setdefault(key, {})[name] = _pieces(terms)

    def check_size(self) -> None:
        """Refuse a bill that is too large, from its products' sizes and before any job is made."""
        sizes, levels = dict[str, int](), dict[str, int]()
        for product in TopologicalSorter(self._bill.parts).static_order():
            routings = self._routings.get(product, ())
            parts = self._bill.parts.get(product, {}) if routings else {}
            size = sum(len(each.rows) for each in routings) + sum(map(sizes.__getitem__, parts))
            sizes[product] = min(size, MAX_OPERATIONS + 1)
            levels[product] = max((levels[part] + 1 for part in parts), default=0)
        total = 0
        for job in self._jobs.values():
            total += sum(len(routing.rows) for routing in job.routings)
            total += sum(sizes[own] for own, name in self._wanted(job) if name not in self._jobs)
            is_deep = levels.get(job.terms.product or "", 0) > MAX_LEVELS
            if is_deep or total > MAX_OPERATIONS:
                limit = f"{MAX_LEVELS} levels" if is_deep else f"{MAX_OPERATIONS:,} operations"
                raise InputError(
                    f"{self._bill.name}: with the components of job {quoted(job.name)}, the plan "
                    f"would have more than {limit}, which is the limit. Plan fewer orders at a "
                    "time, or take out the routings of parts that are in stock."
                )

    def all_jobs(self) -> list[Job]:
        """An order that has a component's name is that component, so parents are taken first."""
        ordered = set(self._jobs)
        for root in sorted(self._jobs, key=len):
            waiting = [root]
            for parent in map(self._jobs.__getitem__, waiting):
                for component, name in self._wanted(parent):
                    self._jobs[name] = self._component(parent, component, name)
                    waiting += [name] * (name not in ordered)
        self._steps.warn()
        self._warn_of_shortages()
        if bought := list(self._bought):
            warn(
                f"{self._bill.name}: {counted(len(bought), 'component has', 'components have')} no "
                f"routing, and {'are' if bought[1:] else 'is'} taken to be bought and in stock: "
                f"{quoted_list(bought)}."
            )
        return list(self._jobs.values())

    def _warn_of_shortages(self) -> None:
        """Name the orders that supply too few pieces. Parents that share them add their needs."""
        needs: dict[tuple[tuple[str, Number], ...], Number] = defaultdict(int)
        for job in self._jobs.values():
            for component, usage in self._bill.parts.get(job.terms.product or "", {}).items():
                if orders := self._supplied.get((job.name, component)):
                    needs[tuple(orders.items())] += usage.quantity * _pieces(job.terms)
        short = [
            f"{quoted_list([name for name, _ in own])} with {as_text(float(made))} of "
            f"{as_text(float(needed))}"
            for own, needed in needs.items()
            if (made := sum(pieces for _, pieces in own)) < needed
        ]
        if short:
            warn(
                f"{self._bill.name}: orders supply their parents with fewer pieces than this table "
                f"asks for: {first_few(short, SHOWN, str)}. No job makes the rest, so raise the "
                "quantity unless it is in stock."
            )

    def _wanted(self, parent: Job) -> Iterator[tuple[str, str]]:
        """The components that a job needs a job for, each with that job's name."""
        for component in self._bill.parts.get(parent.terms.product or "", ()):
            name = f"{parent.name}/{component}"
            if (parent.name, component) in self._supplied or name in self._ended:
                continue
            if self._routings.get(component):
                yield component, name
            else:
                self._bought[component] = None

    def _component(self, parent: Job, product: str, name: str) -> Job:
        part = self._bill.parts[parent.terms.product or ""][product]
        terms = Terms(
            product,
            part.quantity * _pieces(parent.terms),
            release=parent.terms.release or parent.routings[0].release,
        )
        job = self._jobs.get(name, Job(name, terms, self._routings[product]))
        if job.terms.product != product or job.parents:
            raise InputError(
                f"{self._bill.name}: the {quoted(product)} of job {quoted(parent.name)} would be "
                f"called {quoted(name)}, as another job is. Rename an order or a product."
            )
        steps = [step for mention in part.steps for step in self._steps.find(parent, mention)]
        waiting = [None] if None in steps else dict.fromkeys(steps)
        parents = tuple(Parent(parent.name, step) for step in waiting)
        return job._replace(terms=job.terms.beside(terms), parents=parents)


def _pieces(terms: Terms) -> Number:
    return 1 if terms.quantity is None else terms.quantity
