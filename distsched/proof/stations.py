"""The constraints of one factory's machine, in its working time."""

from itertools import pairwise, permutations
from typing import NamedTuple

from distsched.proof.parts import Booking, Centre, Option, Station
from distsched.proof.variables import Extent, Term, Variables


class Visit(NamedTuple):
    """An operation that may come to a machine, or to one of its stations."""

    option: Option
    extent: Extent
    present: Term
    hint: Booking | None
    """Its booking in the hint, or None if the hint has it elsewhere."""


def add_centre(variables: Variables, centre: Centre, tasks: list[Visit]) -> list[list[Visit]]:
    """Keep a machine's visits apart. Gives each station's, or none if its stations are alike."""
    count = len(centre.stations)
    if count > 1:
        variables.model.add_cumulative(_intervals(variables, tasks), [1] * len(tasks), count)
        is_free = not (centre.rules or any(task.option.station for task in tasks))
        if is_free and len({station.free for station in centre.stations}) == 1:
            return []
    queues: list[list[Visit]] = [[] for _ in range(count)]
    for task in tasks:
        hinted = [task.hint is not None and task.hint.station == each for each in range(count)]
        literals = variables.one_of(hinted, task.present)
        if task.option.station:
            variables.require(literals[task.option.station - 1] == 1, task.present)
        for queue, here, literal in zip(queues, hinted, literals, strict=True):
            queue.append(task._replace(present=literal, hint=task.hint if here else None))
    for station, queue in zip(centre.stations, queues, strict=True):
        variables.model.add_no_overlap(_intervals(variables, queue))
        if station.free:
            for task in queue:
                variables.require(task.extent.start >= station.free, task.present)
        families = {task.option.family for task in queue}
        if any(centre.changeover(a, b) for a in {*families, station.family} for b in families):
            _add_changeovers(variables, centre, station, queue)
    return queues


def _intervals(variables: Variables, tasks: list[Visit]) -> list[Term]:
    return [variables.interval(task.extent, task.present) for task in tasks]


def _add_changeovers(
    variables: Variables, centre: Centre, station: Station, tasks: list[Visit]
) -> None:
    """A circuit from node 0 through the tasks that are present.

    Only neighbours need a changeover, so the triangle inequality need not hold.
    """
    nodes = dict(enumerate(tasks, 1))
    order = sorted((task.hint.start, node) for node, task in nodes.items() if task.hint)
    hinted = set(pairwise([0, *(node for _, node in order), 0]))
    arcs = [(0, 0, variables.boolean(not order))]
    arcs += [(node, node, ~task.present) for node, task in nodes.items()]
    for a, b in permutations([0, *nodes], 2):
        follows = variables.boolean((a, b) in hinted)
        arcs.append((a, b, follows))
        if a and b:
            before, after = nodes[a].option, nodes[b].option
            gap = centre.changeover(before.family, after.family)
            variables.require(nodes[b].extent.start >= nodes[a].extent.end + gap, follows)
        elif b:
            first = centre.earliest(station, nodes[b].option.family)
            variables.require(nodes[b].extent.start >= first, follows)
    variables.model.add_circuit(arcs)
