"""The arrays that the kernels work on, for some routes in some factories.

A *placement* is a job in one factory. Each has operations and modes of its own, so a job that
moves to another factory becomes another placement.
"""

from collections.abc import Sequence
from typing import NamedTuple, Self, cast

import numpy as np

from distsched.model import ragged
from distsched.model.arrays.problem import Problem, WholePlant
from distsched.model.arrays.shop_floor import NO_FAMILY
from distsched.model.input.routes import ANYWHERE, Modes, Routes
from distsched.model.objective import NO_DUE
from distsched.model.ragged import Ints, owners, spans
from distsched.model.time.calendars import ENDLESS
from distsched.model.time.working_time import WorkingTime
from distsched.search.core.arrays import Indices, Records, record
from distsched.search.plant.graph.changeovers import NO_MATRIX, Rules, rules_of
from distsched.search.plant.graph.timing import ALWAYS, first_window, windows_of
from distsched.search.plant.graph.web import Web, woven

MODE = record(
    i8="work wait earliest",
    i4="family matrix arrival_window end_window",
    u4="first_station stop_station station_1 choice",
)
"""One way to do an operation. It may take the stations from `first_station` to before
`stop_station`, among those of its machine, which begin at `station_1`.

A mode has one calendar. So where stations differ in theirs, one of the instance's modes becomes
several neighbours, which share their `choice`. That number rises along the shop's modes.
"""
NODE = record(
    i8="end done changeover latest needed ready job_due",
    f4="flow job_flow",
    i4="place family pin",
    u4="before after job_before job_after mode station "
    "first_mode stop_mode placement queued finger",
)
"""An operation, with its neighbours on its station and in its job.

`end` is in working time. `done` is when its job can go on, by the clock.
For slack and flows, see `sensitivity`.

After the operations come sentinels, which spare the inner loops their branches. A placement's
*gate* stands before and after its operations, and is `done` at its release. A station closes the
ring of its operations if it is `queued`; its `end` and `family` are its state at the start. The
last node is the station of operations that need none.
"""

PLACEMENT = record(
    i8="route factory host job release shipping target",
    f8="weight",
    u4="first last gate away pinned first_unit stop_unit",
)
"""A job in one factory, with its `first` and `last` operations. A delivery after `target` costs
something. It is `away` if the plan in force has the job in another factory, and
`pinned` if one of its starts is. Its `host` is its factory, or 0 where all factories are planned as
one. The host has the units from `first_unit` to before `stop_unit`."""
PIN = record(i8="start due host", u4="operation follows")
"""A pinned start, whose delay counts from `start`. If it `follows`, the pin before it in the shop's
list is on its station too. While a search runs, it is `due` to end by a working time."""
NO_PIN = -1
"""In `NODE.pin`, which otherwise is the operation's place in the shop's list of pins."""


class Shop(NamedTuple):
    nodes: Records
    modes: Records
    late_modes: Records
    """A copy of `modes` for latest times, which need windows far from those that modes remember."""
    placements: Records
    windows: Records
    rules: Rules
    pins: Records
    size: int
    """The number of operations."""
    web: Web
    """None unless the problem has `Ties`. `either` then leaves out all kernels that read it."""

    @classmethod
    def of(cls, problem: Problem, route: Ints, factory: Ints) -> Self:
        """The shop that has a placement for each pair of a route and a factory."""
        assert problem.plant, "the paper's problem has a search of its own"
        plant, routes = problem.plant, problem.routes.take(route)
        modes = ragged.take(plant.modes, operations := problem.routes.operations(route))
        size, count = len(routes.duration), len(route)
        placements = np.zeros(count, PLACEMENT)
        placements["route"], placements["factory"], placements["job"] = route, factory, routes.job
        placements["release"], placements["shipping"] = routes.release, routes.shipping
        due, placements["weight"], home = (column[route] for column in plant.orders)
        placements["target"] = problem.objective.target(routes.release, due)
        placements["host"] = host = factory * (not problem.is_linked)
        placements["away"] = (home != ANYWHERE) & (home != factory)
        placements["first"], placements["last"] = routes.first[:-1], routes.last
        placements["gate"] = size + np.arange(count)
        centre = plant.centres.find(
            factory[owners(routes.first)][owners(modes.first)], modes.machine
        )
        records = _modes(plant, modes, centre, size + count)
        first = records["choice"].searchsorted(modes.first)
        nodes = _nodes(plant, routes, first)
        pins = _pins(modes, records["first_station"][first[:-1]], host[owners(routes.first)])
        nodes["pin"][pins["operation"]] = np.arange(len(pins))
        placements["pinned"][nodes["placement"][pins["operation"]]] = True
        web = cast(Web, None)
        if plant.ties:
            nodes, records, web = woven(plant, nodes, records, placements, operations)
            placements["first_unit"] = web.units[host]
            placements["stop_unit"] = web.units[-1 if problem.is_linked else host + 1]
            if problem.objective.summed:  # a component has no flow time, and so no deadline
                placements["target"][placements["weight"] == 0] = NO_DUE
        return cls(
            nodes,
            records,
            records.copy(),
            placements,
            windows_of(plant.calendars),
            rules_of(plant.changeovers, plant.ties),
            pins,
            size,
            web,
        )

    @property
    def is_tied(self) -> bool:
        return self.web is not None

    def choices(self, operations: Indices) -> Ints:
        """Which of its modes in the instance each operation is in, from 0."""
        nodes, choice = self.nodes[operations], self.modes["choice"]
        return np.asarray(choice[nodes["mode"]] - choice[nodes["first_mode"]], np.int64)

    def alike(self, modes: Indices | Ints) -> tuple[Ints, Ints]:
        """Where the modes begin and stop that share their choice with each of these."""
        choice = self.modes["choice"]
        return choice.searchsorted(choice[modes]), choice.searchsorted(choice[modes], "right")

    def locate(self, operations: Indices, choice: Ints, station: Ints) -> tuple[Ints, Ints]:
        """The shop's modes and stations for the instance's, of which both are counted from 0.

        A station that the operation cannot take lies outside its mode's.
        """
        choices = self.modes["choice"].astype(np.int64)
        choice = choice + choices[self.nodes["first_mode"][operations]]
        first, stop = self.alike(choices.searchsorted(choice))
        station = station + self.modes["station_1"][first]
        keys = (choices << 32) + self.modes["stop_station"]
        return keys.searchsorted((choice << 32) + station, "right").clip(first, stop - 1), station


def placements(routes: Routes, factories: Sequence[int], most: int = ENDLESS) -> tuple[Ints, Ints]:
    """Each route and factory in which its job may be made, by job and then factory.

    Routes that hold anywhere take the factories in turn, at `most` so many each.
    """
    among, each = np.sort(factories), min(most, len(factories))
    own = np.flatnonzero(np.isin(routes.factory, among))
    general = np.flatnonzero(routes.factory == ANYWHERE).repeat(each)
    route = np.concatenate([own, general])
    factory = np.concatenate([routes.factory[own], np.resize(among, len(general))])
    first = np.unique((routes.job[route] << 32) + factory, return_index=True)[1]
    return route[first], factory[first]


def _nodes(plant: WholePlant, routes: Routes, first_mode: Ints) -> Records:
    centres, size, count = plant.centres, len(routes.duration), len(routes.job)
    nodes = np.zeros(size + count + len(centres.ready) + 1, NODE)
    nodes["place"], nodes["family"], nodes["latest"] = -1, NO_FAMILY, ENDLESS
    nodes["pin"] = NO_PIN
    operations, gates, stations = np.split(nodes, [size, size + count])
    for side, step, ends in (("job_before", -1, routes.first[:-1]), ("job_after", 1, routes.last)):
        operations[side] = np.arange(size) + step
        operations[side][ends] = size + np.arange(count)
    operations["first_mode"], operations["stop_mode"] = first_mode[:-1], first_mode[1:]
    operations["placement"] = owners(routes.first)
    gates["done"] = routes.release
    centre = owners(centres.first)
    stations["before"] = stations["after"] = np.arange(size + count, len(nodes))
    stations["family"][:-1], stations["queued"][:-1] = centres.family, 1 - centres.unlimited[centre]
    if centres.ready.any():
        time = WorkingTime(plant.calendars)
        stations["end"][:-1] = time.worked(centres.station_calendar, centres.ready)
    return nodes


def _modes(plant: WholePlant, modes: Modes, centre: Ints, stations_from: int) -> Records:
    """A mode that takes no time needs no station, shift or changeover."""
    centres, busy = plant.centres, modes.duration > 0
    records = np.zeros(len(centre), MODE)
    records["work"], records["wait"], records["family"] = modes.duration, modes.wait, modes.family
    matrix = centres.matrix[centre]
    has_rules = np.diff(plant.changeovers.first)[matrix] > 0
    records["matrix"] = np.where(busy & has_rules, matrix, NO_MATRIX)
    none = len(centres.ready)
    low = records["station_1"] = stations_from + np.where(busy, centres.first[centre], none)
    count = np.where(busy, np.diff(centres.first)[centre], 1)
    operation = owners(modes.first)
    pinned = modes.station[operation] * busy
    records["first_station"] = low + (pinned - 1).clip(0)
    records["stop_station"] = low + np.where(pinned, pinned, count)
    records["earliest"] = modes.earliest[operation]
    return _by_calendar(plant, records, stations_from)


def _by_calendar(plant: WholePlant, records: Records, stations_from: int) -> Records:
    """The modes, with one for each run of their stations that share a calendar."""
    window = np.append(first_window(plant.calendars, plant.centres.station_calendar), ALWAYS)
    edges = stations_from + np.flatnonzero(np.diff(window, prepend=ALWAYS - 1, append=ALWAYS - 1))
    first = edges.searchsorted(records["first_station"], "right") - 1
    stop = edges.searchsorted(records["stop_station"])
    records["choice"] = np.arange(len(records))
    records, run = records.repeat(stop - first), spans(first, stop)
    records["first_station"] = np.maximum(records["first_station"], edges[run])
    records["stop_station"] = np.minimum(records["stop_station"], edges[run + 1])
    records["arrival_window"] = records["end_window"] = window[edges[run] - stations_from]
    return records


def _pins(modes: Modes, first_station: Indices, host: Ints) -> Records:
    """The pinned starts, station by station and in their order. The rest is by operation."""
    pinned = np.flatnonzero(modes.turn)
    station = first_station[pinned].astype(np.int64)
    order = np.lexsort((modes.turn[pinned], station))
    pins, pinned = np.zeros(len(pinned), PIN), pinned[order]
    pins["operation"], pins["start"], pins["host"] = pinned, modes.pin[pinned], host[pinned]
    pins["follows"] = (np.diff(station[order], prepend=-1) == 0) & (modes.station[pinned] > 0)
    return pins
