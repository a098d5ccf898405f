"""The further arrays of a shop whose problem has `Ties`: its arcs, and its people and tools."""

from functools import cache
from typing import NamedTuple

import numpy as np

from distsched.model import ragged
from distsched.model.arrays.problem import WholePlant
from distsched.model.arrays.ties import NONE, Ties
from distsched.model.input.resources import matching
from distsched.model.ragged import Ints, offsets, owners, spans
from distsched.model.time.calendars import ENDLESS
from distsched.search.core.arrays import Indices, Records, record, widened
from distsched.search.plant.graph.timing import ALWAYS, first_window

TIED_NODE = record(
    i8="start finish handover latest_end",
    f4="onward",
    i4="cause",
    u4="first_in stop_in first_out stop_out first_hold stop_hold stale",
)
"""What a node has besides. An operation's calendar depends on the units that it holds, so its
times are by the clock, `ready` and `job_due` too. Only `end` is still in working time.

At its `handover`, the pieces that it sends ahead can go on. Its `cause` is what it waited for last.
`onward` is the part of its flow that comes from later steps, and a `stale` one is yet to be timed.
A gate has an arc from each last step of its job. Each unit has a node, as a station has.
"""
TIED_MODE = record(i8="lead", u4="unbroken first_need stop_need")
ARC = record(i8="delay last", i4="choice number", u4="earlier later")
"""The `later` node waits for the `earlier`, and a `delay`. See `Arcs` for `last` and `choice`."""
NEED = record(u4="first stop usual")
"""One unit that a mode needs, from a range of `Web.able`. The `usual` ones make a whole team."""
HOLD = record(u4="operation unit before after finger", i4="window late_window")
"""An operation's place among those that hold one unit. The first holds are the units themselves,
which close these rings, and know where they last were in their calendars and their rings."""
NO_UNIT = 0


class Web(NamedTuple):
    ins: Records
    outs: Records
    """The same arcs twice: by their later nodes, and by their earlier ones."""
    needs: Records
    able: Indices
    """Lists of units. It begins with all of them, so that a range can stand for a single one."""
    holds: Records
    units: Ints
    """By factory, its first unit, and then the number after the last of all."""
    trial: Records
    chosen: Records
    former: Records
    """Room for three teams: one on trial, the best so far, and the one that a mover has left."""
    fixed: Records
    """Room for needs that each allow only one unit."""
    closes: bool
    """Whether any calendar ever stops working."""


def woven(
    plant: WholePlant, nodes: Records, modes: Records, placements: Records, operations: Ints
) -> tuple[Records, Records, Web]:
    """A shop's nodes and modes with their further fields, and its web.

    `operations` are the shop's, by their numbers in the problem.
    """
    ties = plant.ties
    assert ties
    counts = np.zeros(max(ties.units.factory) + 1, np.int64)
    counts[ties.units.factory] = np.diff(ties.units.first)
    size, units = len(operations), offsets(counts) + 1
    nodes = _tied_nodes(plant, ties, nodes, placements, size)

    demands, choice = ragged.take(ties.demands, operations), modes["choice"]
    modes = widened(modes, TIED_MODE)
    modes["lead"], modes["unbroken"] = demands.lead[choice], demands.unbroken[choice]
    factory = placements["factory"][nodes["placement"][owners(demands.first)[choice]]]
    crews, crew = np.unique((factory << 32) + demands.crew[choice], return_inverse=True)
    first, needs, able = _needs(ties, *np.divmod(crews, 2**32), units)
    modes["first_need"], modes["stop_need"] = first[crew], first[crew + 1]
    most = np.zeros(size, np.int64)
    np.maximum.at(most, owners(demands.first)[choice], np.diff(first)[crew])
    holds = _holds(plant, ties, nodes, most)

    ins = _arcs(ties, nodes, modes, placements, operations)
    outs = ins[np.argsort(ins["earlier"], kind="stable")]
    for side, ends in ("in", ins["later"]), ("out", outs["earlier"]):
        bounds = ends.searchsorted(np.arange(len(nodes) + 1))
        nodes[f"first_{side}"], nodes[f"stop_{side}"] = bounds[:-1], bounds[1:]
    trial, chosen, former = np.zeros((3, ties.most_held), HOLD)
    room = trial, chosen, former, np.zeros(ties.most_held, NEED)
    return nodes, modes, Web(ins, outs, needs, able, holds, units, *room, plant.calendars.closes)


def _tied_nodes(
    plant: WholePlant, ties: Ties, plain: Records, placements: Records, size: int
) -> Records:
    """After the plain nodes come one for each unit, and the station of work that has no place yet.

    The last plain one, which is the station of work that needs none, also stands for `NO_UNIT`.
    """
    further = plain[-1:].repeat(len(ties.units.ready) + 1)
    further["before"] = further["after"] = len(plain) + np.arange(len(further))
    nodes = widened(np.append(plain, further), TIED_NODE)
    nodes["job_before"][:size] = placements["gate"][nodes["placement"][:size]]
    nodes["needed"] = nodes["latest_end"] = nodes["start"] = ENDLESS
    nodes["finish"][size + len(placements) : len(plain) - 1] = plant.centres.ready
    nodes["finish"][len(plain) : -1] = ties.units.ready
    nodes["handover"][-1] = -ENDLESS
    return nodes


def _holds(plant: WholePlant, ties: Ties, nodes: Records, most: Ints) -> Records:
    """The units' empty rings, and then room for the `most` that each operation holds."""
    count, operations = len(ties.units.ready) + 1, np.arange(len(most))
    nodes["first_hold"][operations] = nodes["stop_hold"][operations] = count + offsets(most)[:-1]
    holds, units = np.zeros(count + most.sum(), HOLD), np.arange(count)
    holds["operation"] = np.append(len(nodes) - 1 - count + units, operations.repeat(most))
    for field in "unit", "before", "after", "finger":
        holds[field][units] = units
    for field in "window", "late_window":
        holds[field][units] = np.append(ALWAYS, first_window(plant.calendars, ties.units.calendar))
    return holds


def _needs(ties: Ties, factory: Ints, crew: Ints, units: Ints) -> tuple[Ints, Records, Indices]:
    """For each crew in its factory: where its needs start. Then the needs, and their units."""
    pools, crews, able = ties.pools, ties.crews, list(range(units[-1]))
    keys = zip(pools.factory.tolist(), pools.skill.tolist(), strict=True)
    lists = np.split(pools.unit + units[pools.factory][owners(pools.first)], pools.first[1:-1])
    pool = {key: tuple(own.tolist()) for key, own in zip(keys, lists, strict=False)}

    @cache
    def listed(own: tuple[int, ...]) -> tuple[int, int]:
        able.extend(own)
        return len(able) - len(own), len(able)

    needs = []
    for place, number in zip(factory.tolist(), crew.tolist(), strict=True):
        wanted = [pool[place, skill] for skill in crews.skill[slice(*crews.first[number:][:2])]]
        usual = matching(wanted)
        assert usual is not None, "narrowing has dropped the modes whose needs cannot be met"
        needs += [(*listed(_spared(wanted, at)), unit) for at, unit in enumerate(usual)]
    first = offsets(np.diff(crews.first)[crew])
    return first, np.array(needs, NEED), np.array(able, np.uint32)


def _spared(pools: list[tuple[int, ...]], need: int) -> tuple[int, ...]:
    """The units for one need that the others can do without, since teams are chosen greedily."""
    scarce = {unit for own in pools if len(own) < len(pools) for unit in own}
    return tuple(
        unit
        for unit in pools[need]
        if unit not in scarce or matching([*pools[:need], [unit], *pools[need + 1 :]])
    )


def _arcs(
    ties: Ties, nodes: Records, modes: Records, placements: Records, operations: Ints
) -> Records:
    """All arcs, by their later nodes. A component has them from each factory that it may be in."""
    given = ragged.take(ties.arcs, operations)
    arcs, later = np.zeros(len(given.earlier), ARC), owners(given.first)
    own = placements[nodes["placement"][later]]
    arcs["later"], arcs["delay"], arcs["last"] = later, given.arrival, given.last
    arcs["earlier"] = np.where(given.earlier == NONE, len(nodes) - 1, own["first"] + given.earlier)
    first_choice = modes["choice"][nodes["first_mode"][later]]
    arcs["choice"] = np.where(given.choice == NONE, NONE, first_choice + given.choice)
    is_inner = given.component == NONE

    last = np.setdiff1d(np.arange(len(operations)), arcs["earlier"][is_inner])
    ends = np.zeros(len(last), ARC)
    ends["earlier"], ends["later"] = last, placements["gate"][nodes["placement"][last]]
    ends["last"] = ends["choice"] = NONE

    order = np.lexsort((placements["factory"], placements["job"]))
    keys = ((placements["job"] << 32) + placements["factory"])[order]
    wanted, goal = given.component[~is_inner] << 32, own["factory"][~is_inner]
    low, high = (wanted, wanted + 2**32) if ties.is_linked else (wanted + goal, wanted + goal + 1)
    low, high = keys.searchsorted(low), keys.searchsorted(high)
    source, outer = placements[order[spans(low, high)]], arcs[~is_inner].repeat(high - low)
    if ties.is_linked:
        outer["delay"] = ties.travel[source["factory"], goal.repeat(high - low)]
        source, outer = (each[outer["delay"] != NONE] for each in (source, outer))
    low, high = last.searchsorted(source["first"]), last.searchsorted(source["last"], "right")
    outer = outer.repeat(high - low)
    outer["earlier"] = last[spans(low, high)]

    arcs = np.concatenate([arcs[is_inner], outer, ends], dtype=ARC)
    arcs = arcs[np.argsort(arcs["later"], kind="stable")]
    arcs["number"] = np.arange(len(arcs))
    return arcs
