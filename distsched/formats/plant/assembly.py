"""Putting a plant's tables together into an instance."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from datetime import tzinfo
from functools import partial
from itertools import chain
from typing import NamedTuple, TypeVar

from distsched.formats.options import ReadOptions
from distsched.formats.plant.jobs.cells.columns import Columns
from distsched.formats.plant.jobs.joining import NO_TERMS, Job, join, to_order
from distsched.formats.plant.jobs.operations import OperationsTable, read_operations
from distsched.formats.plant.jobs.orders import read_orders
from distsched.formats.plant.jobs.timescale import Timescale
from distsched.formats.plant.jobs.working_times import TimedRouting, Timer
from distsched.formats.plant.names import Names, matched, speller
from distsched.formats.plant.rules.changeovers import (
    ChangeoverRow,
    read_changeovers,
    warn_of_idle_rules,
)
from distsched.formats.plant.rules.closures import read_closures
from distsched.formats.plant.rules.factories import read_factories
from distsched.formats.plant.rules.machines import MachineRow, read_machines
from distsched.formats.plant.rules.needs import NeedReader
from distsched.formats.plant.rules.settings import PlanSettings, read_settings
from distsched.formats.plant.rules.shifts import read_shifts
from distsched.formats.plant.sites import (
    in_plans_factories,
    wanted_factories,
    warn_of_passed_factories,
)
from distsched.formats.plant.table_set import TableSet
from distsched.formats.plant.titles import TABLES
from distsched.formats.problems import warn
from distsched.formats.tables.numerals import Number, simple_fraction
from distsched.formats.tables.table import Table
from distsched.formats.tables.vocabulary import meaning
from distsched.model.errors import InputError
from distsched.model.input.instance import Instance
from distsched.model.input.jobs import Order
from distsched.model.input.plant import Closure, Plant, Resource, Shift
from distsched.model.phrases import listing

Rule = TypeVar("Rule")
MOST_WEIGHT_PARTS = 10**9
"""The largest common denominator with which weights are read as simple fractions."""


class RuleTables(NamedTuple):
    """A `Plant` whose times are not yet in ticks."""

    machines: list[MachineRow]
    changeovers: list[ChangeoverRow]
    shifts: list[Shift]
    closures: list[Closure]

    def plant(self, timescale: Timescale) -> Plant:
        value, ticks = timescale.value, timescale.ticks
        return Plant(
            [row.rule(lambda time: value(time) * timescale.scale) for row in self.machines],
            [row.rule(lambda time: ticks(value(time))) for row in self.changeovers],
            self.shifts,
            self.closures,
        )


def assemble(found: TableSet, options: ReadOptions) -> Instance:
    tables, settings = found.tables, _settings(found, options)
    zones: dict[str, tzinfo | None] = found.read("factories", read_factories, {})

    def columns(table: Table) -> Columns:
        return Columns(table, settings, options.mark, _asked_columns(table, found, settings))

    operations = read_operations(
        columns(tables["operations"]), tables, options.factories, NeedReader()
    )
    if operations.owner == "product":
        found.asked.add("orders")
    jobs, finished = found.read(
        "orders", lambda table: join(operations, read_orders(columns(table)), tables), None
    ) or join(operations, None, tables)

    wanted = wanted_factories(options.factories, operations.factories, zones)
    rules = _rules(found, _names(operations, jobs, zones, wanted), settings, options.mark)
    if rules.changeovers:
        warn_of_idle_rules(tables["changeovers"].name, rules.changeovers, *_families(jobs))
    timescale = Timescale.of(list(tables.values()), settings.unit, settings.clock(zones))
    instance = _instance(tables["operations"].name, jobs, rules, timescale, settings.objective)
    needed = dict.fromkeys(n for job in jobs for row in job.rows() for n in row.ties.needs or ())
    if needed:
        warn(f"{listing(list(needed))} are in no table of resources, so each factory has one.")
    plant = replace(instance.plant, resources=list(map(Resource, needed)))
    instance = replace(instance, plant=plant).with_then(settings.then)
    if rules.shifts:
        timescale.warn_of_days(list(tables.values()))
    instance = in_plans_factories(instance, found, wanted, operations.factories, list(zones))
    instance = replace(instance, finished=finished)
    if "orders" in tables:
        warn_of_passed_factories(instance, tables["orders"])
    for table in tables.values():
        table.warn_of_guesses()
        table.warn_of_unused()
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


def _names(
    operations: OperationsTable,
    jobs: list[Job],
    listed: Collection[str],
    wanted: int | Sequence[str] | None,
) -> Names:
    """The names that a rule may speak of, also where this plan happens not to use them."""
    counted = map(str, range(1, wanted + 1)) if isinstance(wanted, int) else wanted or ()
    routings = chain(*operations.routings.values(), *operations.own.values())
    families = {row.family for routing in routings for row in routing.rows if row.family}
    # Rows for "A" mean the steps' family "a", rather than a job or a product "A" that has them.
    spell, products = (
        speller(families),
        operations.routings if operations.owner == "product" else (),
    )
    own = {job.family for job in jobs if not all(row.family for row in job.rows())}
    families |= own | {name for name in (*products, *(j.family for j in jobs)) if not spell(name)}
    factories = {*operations.factories, *listed, *counted} or {"1"}
    return Names(factories, operations.machines, families)


def _families(jobs: list[Job]) -> tuple[dict[str, list[str]], set[str]]:
    """The families of each machine's steps, and all that the jobs have, even if steps hide them."""
    used: dict[str, dict[str, None]] = defaultdict(dict)
    for job in jobs:
        for row in job.rows():
            used[row.machine][row.family or job.family] = None
    given = {name for job in jobs for name in (job.family, job.terms.product) if name}
    return {machine: list(families) for machine, families in used.items()}, given


def _rules(found: TableSet, names: Names, settings: PlanSettings, mark: str | None) -> RuleTables:
    def dated(read: Callable[[Table, Names, str | None], list[Rule]], table: Table) -> list[Rule]:
        if table.rows and settings.start is None:
            raise InputError(
                f"{table.name}: {table.spec.name} need the plan's start. Give it in the settings, "
                'or as in --start "2027-01-04 06:00".'
            )
        return read(table, names, settings.dates)

    machines: list[MachineRow]
    machines = found.read("machines", lambda table: read_machines(table, names, mark), [])
    set_up = {row.untimed.family for row in machines if row.untimed.family}
    known = names._replace(families={*(names.families or ()), *set_up})
    changeovers: list[ChangeoverRow]
    changeovers = found.read("changeovers", lambda table: read_changeovers(table, known, mark), [])
    if changeovers and set_up:
        families = {*(names.families or ()), *(row.earlier for row in changeovers if row.earlier)}
        matched(found.tables["machines"], "family", families, "family")
    shifts: list[Shift] = found.read("shifts", partial(dated, read_shifts), [])
    plant = Plant([row.untimed for row in machines], shifts=shifts)
    closing = partial(dated, partial(read_closures, plant=plant))
    return RuleTables(machines, changeovers, shifts, found.read("closures", closing, []))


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
    timescale = timescale.fitting(name, values, longest * steps)
    orders = {job.name: to_order(job.terms, timescale) for job in jobs if job.terms != NO_TERMS}
    routes = [each.route(timescale) for each in routings if not each.is_variant]
    variants = [each.route(timescale) for each in routings if each.is_variant]
    return Instance.of(
        routes,
        timescale.scale,
        variants=Instance.of([*routes, *variants], timescale.scale) if variants else None,
        orders=_with_simple_weights(orders),
        plant=rules.plant(timescale),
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
    others = chain((job.terms.due for job in jobs), (row.duration for row in rules.changeovers))
    values = chain(map(timescale.value, others), *(routing.values() for routing in routings))
    return routings, Counter(values)


def _with_simple_weights(orders: dict[str, Order]) -> dict[str, Order]:
    """A weight of 0.333333333333333 becomes a third, unless the fractions are too unlike."""
    simple = {order.weight: simple_fraction(order.weight) for order in orders.values()}
    if math.lcm(*(weight.denominator for weight in simple.values())) > MOST_WEIGHT_PARTS:
        return orders
    return {job: order._replace(weight=simple[order.weight]) for job, order in orders.items()}
