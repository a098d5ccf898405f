"""The numbers of a plant's rules, worked out for each machine that a factory may use."""

import math
from collections.abc import Sequence
from datetime import date
from itertools import chain
from typing import NamedTuple

import numpy as np

from distsched.model import ragged
from distsched.model.arrays.ties import FamilyTraits
from distsched.model.clock import DAY, MAX_YEARS, WEEK
from distsched.model.errors import InputError, check_limit
from distsched.model.input.instance import Instance
from distsched.model.input.limits import MAX_TICKS
from distsched.model.input.routes import ANYWHERE
from distsched.model.input.rules import UNLIMITED, Changeover, StationState, by_scope, scopes
from distsched.model.ragged import Ints, distinct, ints, offsets, owners
from distsched.model.time.calendars import ENDLESS, MAX_DAYS, Calendars, Roster, Rosters

MAX_STATIONS = 1_000_000
MAX_CHANGEOVERS = 20_000_000

NO_FAMILY = -1
"""The family of a station that is set up for nothing yet. In a changeover, any other family."""


class Centres(NamedTuple):
    """A row per machine of a factory, sorted by both, with a list of its stations."""

    factory: Ints
    machine: Ints
    calendar: Ints
    """That of the machine as a whole. A station with closures of its own works less."""
    matrix: Ints
    """Its row in `Changeovers`."""
    unlimited: Ints
    """1 if every operation gets a new station. The machine then lists just one, for them all."""
    first: Ints
    ready: Ints
    family: Ints
    station_calendar: Ints

    def find(self, factory: Ints, machine: Ints) -> Ints:
        return ((self.factory << 32) + self.machine).searchsorted((factory << 32) + machine)


class Changeovers(NamedTuple):
    """A row per matrix, with a list of its rules: at most one for a pair of families."""

    first: Ints
    earlier: Ints
    later: Ints
    duration: Ints
    blanks: Ints
    attribute: Ints
    """Which of a family's `Traits` the rule speaks of. Its values are numbered like families, and
    where the plant has no attributes, they are those."""


def shop_floor(instance: Instance) -> tuple[Centres, Calendars, Changeovers, FamilyTraits]:
    """The arrays of an instance's machines, working times, changeovers and families."""
    if instance.clock:
        _check_reach(instance)
    factory, machine, load = _machines_in_use(instance)
    plant, rosters = instance.plant, Rosters(instance.plant, instance.clock)
    names = [
        (instance.factories[f], instance.machines[m])
        for f, m in zip(factory.tolist(), machine.tolist(), strict=True)
    ]
    machines = [plant.machine(*name) for name in names]
    counts = ints(each.stations or 1 for each in machines)
    check_limit(int(counts.sum()), MAX_STATIONS, "stations")
    states = [
        plant.states.get((*name, station), StationState(0, each.family))
        for name, each in zip(names, machines, strict=True)
        for station in range(1, (each.stations or 1) + 1)
    ]
    named = (state.family for state in states if state.family is not None)
    families = {name: n for n, name in enumerate(dict.fromkeys([*instance.families, *named]))}
    traits = [plant.traits(family) for family in families]
    values: dict[str | None, int] = {None: NO_FAMILY}
    value = ints(values.setdefault(each, len(values) - 1) for own in traits for each in own)
    rules = by_scope(plant.changeovers)
    which_matrix, matrices = distinct(
        tuple(scope for scope in scopes(*name) if scope in rules) for name in names
    )
    stations = map(rosters.of_stations, *zip(*names, strict=True), counts.tolist())
    which_calendar, kinds = distinct(chain((rosters.of(*name) for name in names), *stations))
    centres = Centres(
        *(factory, machine, which_calendar[: len(names)], which_matrix),
        ints(each.stations == UNLIMITED for each in machines),
        offsets(counts),
        ints(state.ready for state in states),
        ints(NO_FAMILY if state.family is None else families[state.family] for state in states),
        which_calendar[len(names) :],
    )
    check_limit(sum(len(rules[s]) for own in matrices for s in own), MAX_CHANGEOVERS, "changeovers")
    until = _horizon(instance, rosters, kinds, centres, load)
    return (
        centres,
        rosters.calendars(kinds, until),
        ragged.join(
            _matrix([r for s in own for r in rules[s]], values, plant.attributes)
            for own in matrices
        ),
        FamilyTraits(offsets(ints(map(len, traits))), value),
    )


def _check_reach(instance: Instance) -> None:
    """Refuse a job that, even alone, would end later than a dated schedule can say."""
    routes = instance.routes
    ends = routes.release + np.add.reduceat(routes.duration, routes.first[:-1])
    if ends.max() > MAX_YEARS * 365 * DAY:
        raise InputError(
            f'Job "{instance.jobs[routes.job[ends.argmax()]]}" would end over {MAX_YEARS} years '
            "after the plan's start. Check its release, its times and their unit."
        )


def _machines_in_use(instance: Instance) -> tuple[Ints, Ints, Ints]:
    """Each factory and machine, and the most work that could fall to it, with its changeovers."""
    routes, modes, count = instance.routes, instance.modes, len(instance.factories)
    longest = max((rule.duration for rule in instance.plant.changeovers), default=0)
    longest *= 1 + len(instance.plant.attributes)
    if longest * len(routes.duration) > MAX_TICKS // 2:
        raise InputError("The changeovers add up to more than 18 digits. Use a larger unit.")
    place = routes.factory[owners(routes.first)][owners(modes.first)]
    work, anywhere = modes.duration + float(longest), place == ANYWHERE
    shared, which = np.unique(modes.machine[anywhere], return_inverse=True)
    check_limit(len(shared) * count, MAX_STATIONS, "stations")
    everywhere = ((np.arange(count)[:, None] << 32) + shared).ravel()
    keys = np.concatenate([((place << 32) + modes.machine)[~anywhere], everywhere])
    work = np.concatenate([work[~anywhere], np.tile(np.bincount(which, work[anywhere]), count)])
    used, which = np.unique(keys, return_inverse=True)
    return used >> 32, used & (2**32 - 1), np.bincount(which, work).astype(np.int64)


def _horizon(
    instance: Instance, rosters: Rosters, kinds: Sequence[Roster], centres: Centres, load: Ints
) -> int:
    """A tick by which a factory would be done if it made all that it can, one step at a time."""
    clock, routes, plant = instance.clock, instance.routes, instance.plant
    if not (clock and plant.has_calendars):
        return ENDLESS
    hours = ints(map(rosters.weekly_work, kinds))
    if instance.has_ties or not hours.all():
        return MAX_DAYS * DAY
    weeks = np.bincount(centres.factory, load / hours[centres.calendar] + 1).max()
    weeks += routes.lengths.max() + 1
    closed = (clock.ticks(each.end) for each in plant.closures)
    firsts = (shift.first for roster in kinds for shift in roster.shifts)
    begun = (max(firsts, default=date.min) - clock.start.date()).days * DAY + WEEK
    ready = (int(own.max()) for own in (routes.release, instance.modes.earliest, centres.ready))
    last = max(*ready, begun, *closed)
    return min(last + int(instance.modes.wait.sum()) + math.ceil(weeks) * WEEK, MAX_DAYS * DAY)


def _matrix(
    rules: list[Changeover], values: dict[str | None, int], attributes: Sequence[str]
) -> Changeovers:
    """The winning rule for each pair of values that the plan has."""
    best = {}
    for rule in sorted(rules, key=lambda rule: rule.precedence):
        pair, attribute = (
            tuple(map(values.get, rule[:2])),
            [None, *attributes].index(rule.attribute),
        )
        if None not in pair:
            best[pair, attribute] = (*pair, rule.duration, rule.blanks, attribute)
    columns = np.array(list(best.values()), np.int64).reshape(-1, 5).T.copy()
    return Changeovers(ints([0, len(best)]), *columns)
