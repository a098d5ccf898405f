"""The rows of the plan in force, as a sequence of the remainder."""

from collections.abc import Sequence

import numpy as np

from distsched.model.arrays.assemblies import Bools
from distsched.model.arrays.ties import NONE
from distsched.model.input.instance import Instance
from distsched.model.plan.row import Row
from distsched.model.plan.row_modes import RowModes
from distsched.model.ragged import Ints, ints, offsets, owners
from distsched.model.time.calendars import ENDLESS
from distsched.replanning.assemblies import NOWHERE
from distsched.replanning.operations import Operation
from distsched.replanning.repair.factories import Factories
from distsched.search.core.arrays import Indices, Records
from distsched.search.retiming import rising

GONE = ENDLESS
"""In place of the planned start of an operation that has no old station to go back to."""


def old_sequence(factories: Factories, plan: Sequence[Operation]) -> tuple[Records, Ints]:
    """The jobs that have a home, on their old stations and units, and their planned starts.

    No step starts before one that it waits for. So from a step that is new, has lost its station or
    lacks a component, all has the start `GONE`. A step of no work needs no station.
    A job with a pinned start stays whole, and what that start waits for is drawn up to it.
    """
    instance, shop = factories.instance, factories.planner.shop
    at_home = np.flatnonzero(factories.is_home)
    route = shop.placements["route"][at_home]
    own, nodes = instance.routes.operations(route), factories.planner.operations(at_home)
    job = instance.routes.job[route].repeat(instance.routes.lengths[route])
    by_key = {each.key: each for each in plan}
    keys = zip(job.tolist(), instance.steps[own].tolist(), strict=True)
    rows = [by_key.get((instance.jobs[number], step)) for number, step in keys]
    sequence, is_there = _entries(factories, nodes, own, rows)

    def lifted(values: Ints, back: bool = False) -> Ints:
        """The greatest value among what each waits for, or with `back`, what waits for it."""
        if shop.is_tied:
            return factories.planner.waits.rising(nodes, values, back=back)
        return rising(values[::-1], -job[::-1])[::-1] if back else rising(values, job)

    has_pin = shop.placements["pinned"][shop.nodes["placement"][nodes]] > 0
    start = np.where(is_there, ints(row.start if row else 0 for row in rows), ~has_pin * GONE)
    start[unsupplied(factories, nodes) & ~has_pin] = GONE
    turn, pin = instance.modes.turn[own], instance.modes.pin[own]
    is_pinned = turn > 0
    turn, pin = (-lifted(-np.where(is_pinned, each, ENDLESS), True) for each in (turn, lifted(pin)))
    start = lifted(np.where(is_pinned, pin, np.minimum(start, pin)))
    order = factories.planner.in_order(nodes, np.lexsort((turn, start)).argsort())
    return sequence[order], start[order]


def unsupplied(factories: Factories, operations: Indices) -> Bools:
    """Whether each of some operations needs a component that has no home."""
    if not (ties := factories.problem.ties):
        return np.zeros(len(operations), bool)
    shop, component = factories.planner.shop, ties.arcs.component
    is_new = factories.factories_of(np.flatnonzero(factories.is_home)) == NOWHERE
    lacking = owners(ties.arcs.first)[(component != NONE) & is_new[component]]
    own = shop.placements[shop.nodes["placement"][operations]]
    return np.isin(
        factories.problem.routes.first[own["route"]] + operations - own["first"], lacking
    )


def _entries(
    factories: Factories, nodes: Indices, own: Ints, rows: Sequence[Operation | None]
) -> tuple[Records, Bools]:
    """An entry for each of the shop's `nodes`, which are the instance's `own` operations, and
    whether that is where its row has it."""
    instance, shop = factories.instance, factories.planner.shop
    numbers = {name: number for number, name in enumerate(instance.machines)}
    machine = ints(numbers.get(row.machine, -1) if row else -1 for row in rows)
    station = ints((row.station or 1) if row else 1 for row in rows)
    first = offsets(np.diff(instance.modes.first)[own])
    owner, choice = owners(first), np.zeros_like(own)
    fits = instance.modes.machine[instance.modes.of_operations(own)] == machine[owner]
    known, fitting = np.unique(owner[fits], return_index=True)
    choice[known] = np.flatnonzero(fits)[fitting] - first[known]

    sequence, ways = np.zeros(len(nodes), factories.planner.step), RowModes(instance)
    factory = shop.placements["factory"][shop.nodes["placement"][nodes]]
    for at in known.tolist() if shop.is_tied else ():
        if row := rows[at]:
            choice[at], team = _way(instance, ways, row, instance.factories[factory[at]])
            if team:
                sequence["units"][at, : len(team)] = shop.web.units[factory[at]] + team
    mode, station = shop.locate(nodes, choice, station - 1)
    low, high, work = (shop.modes[f][mode] for f in ("first_station", "stop_station", "work"))
    is_there = np.isin(np.arange(len(mode)), known) & (station >= low) & (station < high)
    sequence["operation"], sequence["mode"] = nodes, mode
    sequence["station"] = np.where(is_there, station, low)
    return sequence, is_there | (work == 0)


def _way(instance: Instance, ways: RowModes, row: Operation, factory: str) -> tuple[int, list[int]]:
    """The choice that a row means on its machine, and a unit for each need. It keeps the listed
    ones as far as they will do. If none will, the team is empty, and those that are free are taken.
    """
    there = Row(*row.key, factory, row.machine, 0, 0)
    staff, listed = instance.plant.staff(factory), ways.listed(factory, row.resources)
    old = row.mode and (row.mode.needs, row.mode.duration, row.mode.wait, row.mode.family)
    way = max(
        ways.on_machine(there),
        key=lambda way: (
            bool(ways.staffed(there, way, listed)),
            (way.mode.needs, way.mode.duration, way.mode.wait, way.mode.family) == old,
        ),
    )
    team = staff.team(way.needs, listed)
    team = team or staff.team(way.needs, [*listed, *range(len(staff.units))]) or []
    return way.choice, [] if set(team).isdisjoint(listed) else team
