"""Pins: what a planner has fixed of a plan, and the narrower instance that keeps to them."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from graphlib import TopologicalSorter
from typing import Any, Literal, NamedTuple, Self

import numpy as np

from distsched.model.input.instance import Instance
from distsched.model.input.jobs import Step
from distsched.model.input.precedence import steps_before

Level = Literal["factory", "machine", "start"]
"""What a pin holds. Each level holds those before it too, and a machine comes with its station."""
Node = tuple[str, Step | None]
"""A job and a step, or with None, the job's completion."""


class Pin(NamedTuple):
    job: str
    step: Step
    level: Level
    factory: str
    machine: str
    station: int | None
    """Its number from 1, or None if the step shares no station."""
    start: int
    """In ticks."""

    @classmethod
    def of(cls, row: Any, station: int | None, start: int) -> Self:
        """The pin of a plan's row, which has a `job`, `step`, `pin`, `factory` and `machine`."""
        return cls(row.job, row.step, row.pin, row.factory, row.machine, station, start)


def with_pins(instance: Instance, pins: Sequence[Pin]) -> Instance:
    """The instance in which pinned jobs have one factory left, and pinned steps one machine.

    A pinned start becomes an earliest start, whose delay a search makes least before any cost.
    Each pin must be possible, and a job's pins must agree on its factory.
    """
    if not pins:
        return instance
    instance = instance.held_in({pin.job: pin.factory for pin in pins})
    routes, modes = instance.routes, instance.modes
    earliest, station, turn, pinned = (own.copy() for own in modes[:4])
    kept = np.ones(len(modes.machine), bool)
    for number, pin in enumerate(_in_turn(instance, [p for p in pins if p.level != "factory"]), 1):
        route = instance.route_index(pin.job, pin.factory) or 0
        low, high = routes.first[route : route + 2]
        at = low + instance.steps[low:high].searchsorted(pin.step)
        own = slice(*modes.first[at : at + 2])
        kept[own] = modes.machine[own] == instance.machines.index(pin.machine)
        station[at] = pin.station or 0
        if pin.level == "start":
            turn[at], pinned[at] = number, max(pin.start, 0)
            earliest[at] = max(earliest[at], pin.start)
    modes = modes._replace(earliest=earliest, station=station, turn=turn, pin=pinned)
    return replace(instance, modes=modes).with_modes(kept)


def _in_turn(instance: Instance, pins: Sequence[Pin]) -> list[Pin]:
    """Pins by their starts. Where those contradict the order of steps or components, that wins."""
    before: dict[Node, list[Node]] = defaultdict(list)
    for job, factory in {pin.job: pin.factory for pin in pins}.items():
        for step, earlier in steps_before(instance.steps_in(job, factory)).items():
            before[job, step] += ((job, each) for each in earlier)
            before[job, None].append((job, step))
    for job, components in instance.components.items():
        steps = [step for _, step in before[job, None]]
        for component, at in components:
            for waiting in (None, *(each for each in steps if at in (None, each))):
                before[job, waiting].append((component, None))
    start: dict[Node, int] = {pin[:2]: pin.start for pin in pins if pin.level == "start"}
    depth: dict[Node, int] = {}
    for node in TopologicalSorter(before).static_order():
        start[node] = max([0, start.get(node, 0), *(start[each] for each in before[node])])
        depth[node] = max((depth[each] + 1 for each in before[node]), default=0)
    return sorted(pins, key=lambda pin: (start[pin[:2]], depth[pin[:2]]))
