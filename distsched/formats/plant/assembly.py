"""Putting a plant's tables together into an instance."""

import math
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace
from datetime import tzinfo
from itertools import chain

from distsched.formats.options import ReadOptions
from distsched.formats.plant.jobs.bill import read_bill, with_components
from distsched.formats.plant.jobs.cells.columns import Columns
from distsched.formats.plant.jobs.finished import finished_families, warn_of_arrivals
from distsched.formats.plant.jobs.joining import (
    NO_TERMS,
    Job,
    Joined,
    join,
    to_order,
    warn_of_quantities,
)
from distsched.formats.plant.jobs.operations import OperationsTable, read_operations
from distsched.formats.plant.jobs.orders import read_orders
from distsched.formats.plant.jobs.parents import with_parents
from distsched.formats.plant.jobs.timescale import Timescale
from distsched.formats.plant.jobs.working_times import TimedRouting, Timer
from distsched.formats.plant.rule_tables import RuleReader, RuleTables
from distsched.formats.plant.rules.factories import read_factories
from distsched.formats.plant.rules.needs import NeedReader
from distsched.formats.plant.rules.resources import resource_names
from distsched.formats.plant.rules.settings import PlanSettings, read_settings
from distsched.formats.plant.sites import (
    in_plans_factories,
    wanted_factories,
    warn_of_passed_factories,
)
from distsched.formats.plant.table_set import TableSet
from distsched.formats.plant.titles import TABLES
from distsched.formats.tables.numerals import Number, simple_fraction
from distsched.formats.tables.table import Table
from distsched.formats.tables.vocabulary import meaning
from distsched.model.input.instance import Instance
from distsched.model.input.jobs import Order
from distsched.model.input.plant import Plant

MOST_WEIGHT_PARTS = 10**9
"""The largest common denominator with which weights are read as simple fractions."""


def assemble(found: TableSet, options: ReadOptions) -> Instance:
    tables, settings = found.tables, _settings(found, options)
    zones: dict[str, tzinfo | None] = found.read("factories", read_factories, {})

    def columns(table: Table) -> Columns:
        return Columns(table, settings, options.mark, _asked_columns(table, found, settings))

    needs = NeedReader(resource_names(found.resources()))
    needs.tell_numbers_apart(tables.values())
    operations = read_operations(columns(tables["operations"]), tables, options.factories, needs)
    found.part_resources(operations.machines)
    if operations.owner == "product":
        found.asked.add("orders")
    joined = found.read(
        "orders", lambda table: join(operations, read_orders(columns(table)), tables), None
    ) or join(operations, None, tables)
    jobs = _jobs(found, operations, joined, options.mark)

    wanted = wanted_factories(options.factories, operations.factories, zones)
    factories = _factories(operations, zones, wanted)
    rules = RuleReader(found, operations, jobs, factories, options.mark).read(settings, needs)
    timescale = Timescale.of(list(tables.values()), settings.unit, settings.clock(zones))
    instance = _instance(tables["operations"].name, jobs, rules, timescale, settings.objective)
    instance = instance.with_then(settings.then)
    if rules.shifts:
        timescale.warn_of_days([table for name, table in tables.items() if name != "transport"])
    instance = in_plans_factories(instance, found, wanted, operations.factories, list(zones))
    finished = finished_families(joined, operations, instance.plant.attributes)
    instance = replace(instance, finished=finished)
    if "orders" in tables:
        warn_of_passed_factories(instance, tables["orders"])
    found.warn_of_columns()
    found.warn_of_guesses()
    return instance


def _settings(found: TableSet, options: ReadOptions) -> PlanSettings:
    """Read the settings, and note which tables they ask for. A sheet of ours asks for all."""
    others = [table for name, table in found.tables.items() if name != "settings"]

    def from_table(table: Table) -> PlanSettings:
        settings = read_settings(table, vars(options), others)
        if any(meaning("settings", name, "settings") for name in table.names("setting")):
            found.asked.update(TABLES)
        return settings

    settings = found.read("settings", from_table, None) or read_settings(
        None, vars(options), others
    )
    if settings.start:
        found.asked.update(("shifts", "closures"))
    if settings.objective not in (None, "makespan"):
        found.asked.add("orders")
    return settings


def _asked_columns(table: Table, found: TableSet, settings: PlanSettings) -> Collection[str]:
    """The columns that the settings or the table's shape call for, whose faults are errors."""
    spec = table.spec
    if spec.name in found.asked:
        return spec.columns
    asked = {"release", "due"} if settings.start else set()
    if settings.objective not in (None, "makespan"):
        asked |= {"weight"} if settings.objective == "flow-time" else {"due", "weight"}
    if spec.name == "operations" and "duration" not in table.columns:
        asked |= {"setup", "piece time", "quantity"}
    if "job" not in table.columns or table.loose & set(spec.required):
        asked |= {"step", "factory"}
    return asked


def _jobs(
    found: TableSet, operations: OperationsTable, joined: Joined, mark: str | None
) -> list[Job]:
    """The jobs that have work left, with their components."""
    jobs = joined.jobs
    if operations.owner == "job":
        found.leave_out("components", 'the operations are no routings. Give jobs a "parent".')
    if bill := found.read("components", lambda t: read_bill(t, operations.routings, mark), None):
        jobs = with_components(bill, jobs, operations, joined.ended)
    warn_of_quantities(jobs, found.tables["operations"])
    if transport := found.tables.get("transport"):
        warn_of_arrivals(transport.name, jobs, joined)
    return with_parents(jobs, operations, joined.ended)


def _factories(
    operations: OperationsTable, listed: Collection[str], wanted: int | Sequence[str] | None
) -> set[str]:
    """The factories that a rule may speak of, also where this plan happens not to use them."""
    counted = map(str, range(1, wanted + 1)) if isinstance(wanted, int) else wanted or ()
    return {*operations.factories, *listed, *counted} or {"1"}


def _instance(
    name: str, jobs: list[Job], rules: RuleTables, timescale: Timescale, objective: str | None
) -> Instance:
    for some in (jobs[:100], jobs):  # A few jobs often show that fractions will not help.
        routings, values = _times(some, rules, timescale)
        if not timescale.suits(values):
            timescale = timescale._replace(simplifies=False)
            routings, values = _times(jobs, rules, timescale)
            break
    longest = max((timescale.value(row.duration) for row in rules.changeovers), default=0)
    steps = longest and sum(len({row.step for row in r.routing.rows}) for r in routings)
    trip = max((timescale.value(row.duration) for row in rules.transport), default=0)
    timescale = timescale.fitting(name, values, longest * steps + trip * len(jobs))
    orders = {job.name: to_order(job, timescale) for job in jobs if job.terms != NO_TERMS}
    plant = rules.plant(timescale)
    routes = [each.route(timescale, plant.attributes) for each in routings if not each.is_variant]
    variants = [each.route(timescale, plant.attributes) for each in routings if each.is_variant]
    return Instance.of(
        routes,
        timescale.scale,
        variants=Instance.of([*routes, *variants], timescale.scale) if variants else None,
        orders=_with_simple_weights(orders),
        plant=plant,
        clock=timescale.clock,
        unit=timescale.unit,
        objective=objective or "makespan",
    )


def _times(
    jobs: list[Job], rules: RuleTables, timescale: Timescale
) -> tuple[list[TimedRouting], Counter[Number]]:
    """The jobs' routings in the plan's unit, and how often each time occurs in the plan."""
    timer = Timer(timescale, Plant([row.untimed for row in rules.machines]))
    routings = list(chain.from_iterable(map(timer.routings, jobs)))
    lengths = (row.duration for rows in (rules.changeovers, rules.transport) for row in rows)
    others = chain((job.terms.due for job in jobs), lengths)
    values = chain(map(timescale.value, others), *(routing.values() for routing in routings))
    return routings, Counter(values)


def _with_simple_weights(orders: dict[str, Order]) -> dict[str, Order]:
    """A weight of 0.333333333333333 becomes a third, unless the fractions are too unlike."""
    simple = {order.weight: simple_fraction(order.weight) for order in orders.values()}
    if math.lcm(*(weight.denominator for weight in simple.values())) > MOST_WEIGHT_PARTS:
        return orders
    return {job: order._replace(weight=simple[order.weight]) for job, order in orders.items()}
