"""Reading the tables of a plant's rules, each with the names that it may speak of."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from functools import partial
from itertools import chain
from typing import NamedTuple, TypeVar

from distsched.formats.plant.jobs.joining import Job
from distsched.formats.plant.jobs.operations import OperationsTable
from distsched.formats.plant.jobs.routes.rows import OperationRow
from distsched.formats.plant.jobs.timescale import Timescale
from distsched.formats.plant.names import Names, matched, speller
from distsched.formats.plant.rules.attributes import attributes_of
from distsched.formats.plant.rules.changeovers import (
    ChangeoverRow,
    read_changeovers,
    warn_of_idle_rules,
)
from distsched.formats.plant.rules.closures import read_closures
from distsched.formats.plant.rules.machines import MachineRow, read_machines, with_start_values
from distsched.formats.plant.rules.needs import NeedReader
from distsched.formats.plant.rules.resources import (
    answering,
    joined_resources,
    read_resources,
    unknown_resources,
)
from distsched.formats.plant.rules.settings import PlanSettings
from distsched.formats.plant.rules.shifts import read_shifts
from distsched.formats.plant.rules.transport import TransportRow, read_transport
from distsched.formats.plant.sources import MORE_MACHINES
from distsched.formats.plant.table_set import TableSet
from distsched.formats.problems import quoted
from distsched.formats.tables.spec import attribute_column
from distsched.formats.tables.table import Table
from distsched.model.errors import InputError
from distsched.model.input.plant import Plant
from distsched.model.input.resources import MAX_NEEDS
from distsched.model.input.rules import Closure, Machine, Resource, Shift

Timed = TypeVar("Timed", Shift, Closure)


class RuleTables(NamedTuple):
    """A `Plant` whose times are not yet in ticks."""

    machines: list[MachineRow]
    changeovers: list[ChangeoverRow]
    shifts: list[Shift]
    closures: list[Closure]
    resources: list[Resource]
    transport: list[TransportRow]

    def plant(self, timescale: Timescale) -> Plant:
        value, ticks = timescale.value, timescale.ticks
        return Plant(
            [row.rule(lambda time: value(time) * timescale.scale) for row in self.machines],
            [row.rule(lambda time: ticks(value(time))) for row in self.changeovers],
            self.shifts,
            self.closures,
            resources=self.resources,
            transport=[row.rule(lambda time: ticks(value(time))) for row in self.transport],
        )


class RuleReader:
    """Reads the rules for some jobs. Those for what this plan happens not to use are no strays."""

    def __init__(
        self,
        found: TableSet,
        operations: OperationsTable,
        jobs: list[Job],
        factories: Collection[str],
        mark: str | None,
    ) -> None:
        self._found, self._operations, self._jobs, self._mark = found, operations, jobs, mark
        self._names = Names(factories, operations.machines, self._families(), self._values())

    def read(self, settings: PlanSettings, needs: NeedReader) -> RuleTables:
        found, names = self._found, self._names
        read = partial(read_machines, names=names, mark=self._mark, needs=needs)
        none = list[MachineRow]()
        machines = found.read(MORE_MACHINES, read, none) + found.read("machines", read, none)
        changeovers = self._changeovers(machines)
        if attributes := [*dict.fromkeys(row.attribute for row in changeovers if row.attribute)]:
            machines = with_start_values(machines, attributes)
        rules = [row.untimed for row in machines]
        resources, known = self._resources(rules, needs)
        shifts, closures = self._calendars(settings, rules, resources, known)
        own_shifts, own_closures = _by_worker(shifts, known), _by_worker(closures, known)
        return RuleTables(
            machines,
            changeovers,
            own_shifts[None],
            own_closures[None],
            [
                each._replace(
                    shifts=(*own_shifts[each.name],), closures=(*own_closures[each.name],)
                )
                for each in resources
            ],
            self._transport(),
        )

    def _all_rows(self) -> Iterator[OperationRow]:
        routings = chain(*self._operations.routings.values(), *self._operations.own.values())
        return chain.from_iterable(routing.rows for routing in routings)

    def _families(self) -> set[str]:
        operations, jobs = self._operations, self._jobs
        families = {row.family for row in self._all_rows() if row.family}
        # Rows for "A" mean the steps' family "a", rather than a job or a product "A" that has them.
        spell = speller(families)
        products = operations.routings if operations.owner == "product" else ()
        own = {job.family for job in jobs if not all(row.family for row in job.rows())}
        others = (*products, *(job.family for job in jobs))
        return families | own | {name for name in others if not spell(name)}

    def _values(self) -> dict[str, set[str]]:
        tables = (self._found.tables.get(name) for name in ("operations", "orders"))
        values = {name: set[str]() for table in tables if table for name in attributes_of(table)}
        ordered = (job.terms.values or () for job in self._jobs)
        for own in {*ordered, *(row.values for row in self._all_rows())} if values else ():
            for name, value in own:
                values[name].add(value)
        return values

    def _changeovers(self, machines: list[MachineRow]) -> list[ChangeoverRow]:
        """A machine may start set up for what only the changeovers know."""
        found, names = self._found, self._names
        set_up = {row.untimed.family for row in machines if row.untimed.family}
        starts = [pair for row in machines for pair in row.values]
        known = names._replace(
            families={*(names.families or ()), *set_up},
            values={
                name: {*own, *(value for each, value in starts if each == name)}
                for name, own in names.values.items()
            },
        )
        read = partial(read_changeovers, names=known, mark=self._mark)
        rows = found.read("changeovers", read, list[ChangeoverRow]())
        for attribute in dict.fromkeys(row.attribute for row in rows):
            own = [row for row in rows if row.attribute == attribute]
            self._warn_of_idle(own, attribute)
        return rows

    def _warn_of_idle(self, rows: list[ChangeoverRow], attribute: str | None) -> None:
        """Warn of families, or an attribute's values, that these rows and the plan do not share."""
        tables, names = self._found.tables, self._names
        known = names.values[attribute] if attribute else names.families or ()
        column = attribute_column(attribute) if attribute else "family"
        starts = {*known, *(row.earlier for row in rows if row.earlier)}
        for table in (table for table in tables.values() if table.spec.name == "machines"):
            matched(table, column, starts, attribute or "family")
        used: dict[str, dict[str, None]] = defaultdict(dict)
        for job in self._jobs:
            for row in job.rows():
                if own := job.values(row).get(attribute) if attribute else row.family or job.family:
                    used[row.machine][own] = None
        given = {name for job in self._jobs for name in (job.family, job.terms.product) if name}
        warn_of_idle_rules(tables["changeovers"].name, rows, used, () if attribute else given)

    def _resources(
        self, machines: list[Machine], needs: NeedReader
    ) -> tuple[list[Resource], set[str]]:
        """The resources that are needed, and the names of all that a calendar may speak of."""
        found, names, tables = self._found, self._names, self._found.resources()
        known = {needs.spelling(n) for table in tables for n in table.apart().names("resource")}
        kinds = dict.fromkeys((r.machine, r.ties.needs) for j in self._jobs for r in j.rows())
        _check_needs(kinds, machines)
        own = [*(each for _, each in kinds), *(rule.needs for rule in machines)]
        needed = [need for each in own for need in each or ()]
        read = partial(read_resources, names=names, needs=needs, needed=answering(tables, needs))
        lists = [found.read(name, read, list[Resource]()) for name in found.of_resources]
        listed = joined_resources(chain.from_iterable(lists))
        resources = listed + unknown_resources(listed, needed, names.machines or ())
        skills = {skill for each in listed for skill in each.skills}
        is_machine = speller(names.machines or ())
        return resources, {n for n in known | (needs.met - skills) if n and not is_machine(n)}

    def _calendars(
        self,
        settings: PlanSettings,
        machines: list[Machine],
        resources: list[Resource],
        known: set[str],
    ) -> tuple[list[Shift], list[Closure]]:
        """The shifts and closures, of which a resource's have its name for their machine."""

        def dated(
            read: Callable[[Table, Names, str | None], list[Timed]], table: Table
        ) -> list[Timed]:
            if table.rows and settings.start is None:
                raise InputError(
                    f"{table.name}: {table.spec.name} need the plan's start. Give it in the "
                    'settings, or as in --start "2027-01-04 06:00".'
                )
            return read(table, self._names._replace(resources=known), settings.dates)

        shifts = self._found.read("shifts", partial(dated, read_shifts), list[Shift]())
        units = [Machine(r.name, r.factory, r.units) for r in resources if r.name in known]
        closing = partial(read_closures, plant=Plant([*machines, *units], shifts=shifts))
        return shifts, self._found.read("closures", partial(dated, closing), list[Closure]())

    def _transport(self) -> list[TransportRow]:
        if not any(job.parents for job in self._jobs):
            self._found.leave_out("transport", "no job is a component of another.")
        read = partial(read_transport, names=self._names, mark=self._mark)
        return self._found.read("transport", read, list[TransportRow]())


def _by_worker(rules: list[Timed], resources: Collection[str]) -> dict[str | None, list[Timed]]:
    """The rules of each resource, and under None those of the machines."""
    found: dict[str | None, list[Timed]] = defaultdict(list)
    for rule in rules:
        if rule.machine in resources:
            found[rule.machine].append(rule._replace(machine=None))
        else:
            found[None].append(rule)
    return found


def _check_needs(kinds: Collection[tuple[str, Sequence[str] | None]], rules: list[Machine]) -> None:
    """Refuse a step that needs too many units, with all its columns and its machine's together."""
    plant, factories = Plant(rules), {"", *(r.factory for r in rules if r.factory and r.needs)}
    most = max((len(rule.needs or ()) for rule in rules), default=0)
    for machine, own in ((m, own or ()) for m, own in kinds if len(own or ()) + most > MAX_NEEDS):
        count = len(own) + max(len(plant.machine(f, machine).needs or ()) for f in factories)
        if count > MAX_NEEDS:
            raise InputError(
                f"A step on {quoted(machine)} needs {count} units, with those of its machine, and "
                f"the limit is {MAX_NEEDS}. Count a whole team as one resource."
            )
