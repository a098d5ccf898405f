"""The numbers of what ties operations together, besides a chain of steps and their stations.

Those are steps side by side, components, overlap, work that cannot pause, people and tools, and
changeovers of several attributes. A plant with none of them has no `Ties`, and pays nothing.
"""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import chain, pairwise, repeat
from typing import NamedTuple

import numpy as np

from distsched.model import ragged
from distsched.model.arrays.assemblies import Bools, Supplies
from distsched.model.clock import DAY
from distsched.model.input.instance import Instance
from distsched.model.input.jobs import Mode, Step
from distsched.model.input.precedence import first_pieces, following, last_pieces
from distsched.model.ragged import Ints, distinct, ints, offsets, owners
from distsched.model.time.calendars import MAX_DAYS, Calendars, Rosters

NONE = -1


class Arcs(NamedTuple):
    """A row per operation, with a list of what it waits for besides its job's release."""

    first: Ints
    earlier: Ints
    """A step of its route, counted from 0, or `NONE`."""
    component: Ints
    """A job that must be complete and have arrived, or `NONE`."""
    arrival: Ints
    """Where both are `NONE`: the tick at which the last pieces of begun work arrive."""
    choice: Ints
    """Which of the operation's modes the entry is for, from 0, or `NONE` for all of them."""
    last: Ints
    """The working time that must be left when the last pieces arrive. `NONE` without overlap."""


class Demands(NamedTuple):
    """A row per operation, with a list like that of `Modes`."""

    first: Ints
    crew: Ints
    """The mode's row in `Crews`."""
    unbroken: Ints
    """1 if it must fit into one stretch of working time."""
    lead: Ints
    """The working time until the pieces that it sends ahead are made. `NONE` if it sends none."""


class Crews(NamedTuple):
    """A row for each set of needs, with a list that has a skill for each unit that is needed."""

    first: Ints
    skill: Ints


class SkillPools(NamedTuple):
    """A row per factory and skill, sorted by both, with a list of the `Units` that have it."""

    factory: Ints
    skill: Ints
    first: Ints
    unit: Ints
    """Its place among the factory's, from 0."""


class Units(NamedTuple):
    """A row per factory, with a list of its people and tools."""

    factory: Ints
    first: Ints
    calendar: Ints
    ready: Ints


class Journeys(NamedTuple):
    """A row per factory, with a list of the time to each factory: `NONE` if no transport leads
    there. It has no rows unless some component may travel."""

    first: Ints
    duration: Ints


class FamilyTraits(NamedTuple):
    """A row per family, with a list of the numbers that `Changeovers` has for its `Traits`."""

    first: Ints
    value: Ints


class Ties(NamedTuple):
    arcs: Arcs
    demands: Demands
    crews: Crews
    pools: SkillPools
    units: Units
    journeys: Journeys
    traits: FamilyTraits

    @property
    def is_linked(self) -> bool:
        """Whether components may travel, so that all factories must be planned as one."""
        return len(self.journeys.first) > 1

    @property
    def travel(self) -> Ints:
        """The `journeys` as a square table."""
        return self.journeys.duration.reshape([len(self.journeys.first) - 1] * 2)

    @property
    def most_held(self) -> int:
        """The most units that a mode needs."""
        return int(np.diff(self.crews.first).max(initial=0))

    def take(self, operations: Ints, factories: Sequence[int]) -> "Ties":
        """Those of some operations, in some factories."""
        pools, units = (np.flatnonzero(np.isin(own.factory, factories)) for own in self[3:5])
        return self._replace(
            arcs=ragged.take(self.arcs, operations),
            demands=ragged.take(self.demands, operations),
            pools=ragged.take(self.pools, pools),
            units=ragged.take(self.units, units),
        )

    def supplies(self, job: Ints) -> Supplies:
        """The components and parents, given each operation's job."""
        own = self.arcs.component != NONE
        pairs = np.unique((self.arcs.component[own] << 32) + job[owners(self.arcs.first)[own]])
        return Supplies(*np.divmod(pairs, 2**32), self.travel != NONE if self.is_linked else None)


def ties_of(
    instance: Instance, calendars: Calendars, traits: FamilyTraits
) -> tuple[Ties, Calendars]:
    """The ties of an instance that is `narrowed`, and the calendars with those of its units."""
    demands, crews = _demands(instance)
    skills = list(dict.fromkeys(chain.from_iterable(crews)))
    number = {name: number for number, name in enumerate(skills)}
    staffs = [instance.plant.staff(factory) for factory in instance.factories]
    able = [staff.able.get(skill, []) for staff in staffs for skill in skills]
    places = zip(instance.factories, staffs, strict=True)
    units = [(factory, unit) for factory, staff in places for unit in staff.units]
    rosters = Rosters(instance.plant, instance.clock)
    calendar, kinds = distinct(rosters.of_unit(*each) for each in units)
    travel = travel_times(instance)
    ties = Ties(
        _arcs(instance),
        demands,
        Crews(offsets(ints(map(len, crews))), ints(number[s] for own in crews for s in own)),
        SkillPools(
            *np.divmod(np.arange(len(able)), len(skills) or 1),
            offsets(ints(map(len, able))),
            ints(chain.from_iterable(able)),
        ),
        Units(
            np.arange(len(staffs)),
            offsets(ints(len(staff.units) for staff in staffs)),
            calendar + len(calendars.first) - 1,
            ints(instance.plant.taken.get(each, 0) for each in units),
        ),
        Journeys(np.arange(len(travel) + 1) * len(travel), travel.ravel()),
        traits,
    )
    own = [rosters.calendars(kinds, MAX_DAYS * DAY)] if kinds else []
    return ties, ragged.join([calendars, *own])


def travel_times(instance: Instance) -> Ints:
    """By pair of factories, the time of a transport or `NONE`. Empty if nothing can travel."""
    plant, names = instance.plant, instance.factories
    if plant.transport and instance.components:
        times = (plant.travel(source, goal) for source in names for goal in names)
        table = ints(NONE if time is None else time for time in times)
        if (table != NONE).sum() > len(names):
            return table.reshape(len(names), len(names))
    return np.zeros((0, 0), np.int64)


def supplies_of(instance: Instance) -> Supplies:
    number = {job: number for number, job in enumerate(instance.jobs)}
    pairs = [(number[c], number[job]) for job, own in instance.components.items() for c, _ in own]
    leads: Bools = travel_times(instance) != NONE
    component, parent = np.array(pairs, np.int64).reshape(-1, 2).T
    return Supplies(component, parent, leads if leads.size else None)


def _demands(instance: Instance) -> tuple[Demands, list[tuple[str, ...]]]:
    """The demands, and the needs of each crew. The first factory stands for all."""
    routes, modes, details = instance.routes, instance.modes, instance.details
    route = owners(routes.first)[owners(modes.first)]
    rules = cache(lambda f, m: instance.plant.machine(instance.factories[f], instance.machines[m]))
    factory = routes.factory[route].clip(0)
    machines = list(map(rules, factory.tolist(), modes.machine.tolist()))
    given = (details.get(name, repeat(None)) for name in ("needs", "pauses"))
    terms = [machine.terms(*own) for machine, *own in zip(machines, *given, strict=False)]
    busy = (modes.duration > 0).tolist()
    crew, crews = distinct(needs * own for (needs, _), own in zip(terms, busy, strict=True))
    lead = np.full(len(route), NONE)
    for index in np.unique(route[np.flatnonzero(details.get("aheads", ()))]).tolist():
        times = [first_pieces(mode) for own in instance.steps_of(index).values() for mode in own]
        lead[modes.first[routes.first[index]] :][: len(times)] = [_or_none(t) for t in times]
    return Demands(modes.first, crew, ints(not may for _, may in terms), lead), crews


def _arcs(instance: Instance) -> Arcs:
    routes, first = instance.routes, instance.modes.first[:-1]
    number = {job: number for number, job in enumerate(instance.jobs)}
    steps, blank = instance.steps.tolist(), np.full(len(instance.modes.machine), None)
    after, aheads, inbound = (
        instance.details.get(name, blank)[first].tolist() for name in ("after", "aheads", "inbound")
    )
    counts, entries = [], list[tuple[int, ...]]()
    for index, (low, high) in enumerate(pairwise(routes.first.tolist())):
        before = following(dict(zip(steps[low:high], after[low:high], strict=True)))
        place = {step: place for place, step in enumerate(before)}
        modes = instance.steps_of(index) if any(aheads[low:high] + inbound[low:high]) else {}
        components = instance.components.get(instance.jobs[routes.job[index]], ())
        for step, earlier in before.items():
            awaited = (number[job] for job, at in components if _feeds(at, step, earlier))
            own: list[tuple[int, ...]] = [(NONE, job, 0, NONE, NONE) for job in awaited]
            if modes:
                own += _overlapping(modes, step, {each: place[each] for each in earlier})
            else:
                own += ((place[each], NONE, 0, NONE, NONE) for each in earlier)
            counts.append(len(own))
            entries += own
    return Arcs(offsets(ints(counts)), *np.array(entries, np.int64).reshape(-1, 5).T.copy())


def _feeds(parent_step: Step | None, step: Step, earlier: Sequence[Step]) -> bool:
    """Whether a step waits for a component directly: it is named, or none is and it is a first."""
    return not earlier if parent_step is None else parent_step == step


def _overlapping(
    modes: dict[Step, list[Mode]], step: Step, earlier: dict[Step, int]
) -> Iterator[tuple[int, ...]]:
    """A step's entries for the steps before it, at their places, in a route that has overlap."""
    senders = [(NONE, tick, pieces) for tick, pieces in modes[step][0].inbound or ()]
    for each, place in earlier.items():
        if any(first_pieces(mode) is not None for mode in modes[each]):
            senders.append((place, 0, modes[each][0].ahead or 0))
        else:
            yield place, NONE, 0, NONE, NONE
    for place, tick, pieces in senders:
        for choice, mode in enumerate(modes[step]):
            yield place, NONE, tick, choice, _or_none(last_pieces(mode, pieces))


def _or_none(time: int | None) -> int:
    return NONE if time is None else time
