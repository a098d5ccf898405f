"""The further arrays of a shop whose problem has `Ties`: its arcs, and its people and tools."""

from functools import cache
from typing import NamedTuple

import numpy as np

from distsched.model import ragged
from distsched.model.arrays.problem import WholePlant
from distsched.model.arrays.ties import NONE, Ties
from distsched.model.input.resources import matching
from distsched.model.ragged import Ints, ints, offsets, owners, spans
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
    size, placement = len(operations), nodes["placement"][: len(operations)]
    counts = np.zeros(max(ties.units.factory) + 1, np.int64)
    counts[ties.units.factory] = np.diff(ties.units.first)
    units, first_unit = offsets(counts) + 1, len(nodes) - 1
    stations = size + len(placements) + np.arange(len(plant.centres.ready))
    nodes = widened(np.append(nodes, nodes[-1:].repeat(units[-1])), TIED_NODE)
    nodes["before"][first_unit:] = nodes["after"][first_unit:] = np.arange(first_unit, len(nodes))
    nodes["job_before"][:size] = placements["gate"][placement]
    nodes["needed"] = nodes["latest_end"] = nodes["start"] = ENDLESS
    nodes["finish"][stations] = plant.centres.ready
    nodes["finish"][first_unit + 1 : -1] = ties.units.ready
    nodes["handover"][-1] = -ENDLESS

    demands = ragged.take(ties.demands, operations)
    modes, choice = widened(modes, TIED_MODE), modes["choice"]
    modes["lead"], modes["unbroken"] = demands.lead[choice], demands.unbroken[choice]
    factory = placements["factory"][placement[owners(demands.first)[choice]]]
    teams, team = np.unique((factory << 32) + demands.crew[choice], return_inverse=True)
    first, needs, able = _needs(ties, *np.divmod(teams, 2**32), units)
    modes["first_need"], modes["stop_need"] = first[team], first[team + 1]

    most = (
        np.maximum.reduceat(np.diff(first)[team], nodes["first_mode"][:size]) if size else ints([])
    )
    nodes["first_hold"][:size] = nodes["stop_hold"][:size] = units[-1] + offsets(most)[:-1]
    holds = np.zeros(units[-1] + most.sum(), HOLD)
    holds["operation"] = np.append(first_unit + np.arange(units[-1]), np.arange(size).repeat(most))
    own = holds[: units[-1]]
    own["unit"] = own["before"] = own["after"] = own["finger"] = np.arange(len(own))
    window = np.append(ALWAYS, first_window(plant.calendars, ties.units.calendar))
    own["window"] = own["late_window"] = window

    ins = _arcs(ties, nodes, modes, placements, operations)
    outs = ins[np.argsort(ins["earlier"], kind="stable")]
    for side, arcs in ("in", ins["later"]), ("out", outs["earlier"]):
        bounds = arcs.searchsorted(np.arange(len(nodes) + 1))
        nodes[f"first_{side}"], nodes[f"stop_{side}"] = bounds[:-1], bounds[1:]
    trial, chosen, former = np.zeros((3, ties.most_held), HOLD)
    room = trial, chosen, former, np.zeros(ties.most_held, NEED)
    return (
        nodes,
        modes,
        Web(ins, outs, needs, able, holds, units, *room, plant.calendars.closes),
    )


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
