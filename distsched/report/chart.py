"""A schedule as the arrays that a Gantt chart is drawn from, on paper or in the page."""

from collections.abc import Sequence
from typing import Any, NamedTuple, Self

import numpy as np
import numpy.typing as npt
import pyarrow as pa
import pyarrow.compute as pc

from distsched.model.result import Result
from distsched.model.routes import Ints, offsets, owned
from distsched.report.colours import palette

Numbers = npt.NDArray[Any]
"""Integers or floats, as in the schedule."""


class Jobs(NamedTuple):
    """An entry per job, in the input's order. Job `j` has bars `first[j]` to `first[j + 1] - 1`."""

    factory: Ints
    release: Numbers
    shipping: Numbers
    colour: npt.NDArray[np.str_]
    first: Ints


class Bars(NamedTuple):
    """An entry per operation, job by job in step order."""

    job: Ints
    step: Numbers
    lane: Ints
    start: Numbers
    end: Numbers


class Lanes(NamedTuple):
    """An entry per machine that a factory uses.

    Factory `f` has lanes `first[f]` to `first[f + 1] - 1`.
    """

    machine: Ints
    busy: Ints
    """In ticks, so that sums stay exact."""
    first: Ints

    def of_factory(self, factory: int) -> Ints:
        return np.arange(self.first[factory], self.first[factory + 1])


class Chart(NamedTuple):
    """Jobs, machines and factories go by their numbers in the instance."""

    jobs: Jobs
    bars: Bars
    lanes: Lanes
    durations: Ints
    """Of each bar, in ticks."""
    slowest: Ints
    """The factories by falling makespan. Those with no jobs come last."""

    @classmethod
    def of(cls, result: Result) -> Self:
        instance, table = result.instance, result.schedule.table
        routes, step = instance.routes, table["step"].to_numpy()
        job = _numbers(table["job"], instance.jobs)
        order = np.lexsort((step, job))
        first = offsets(np.bincount(job))
        factory = _numbers(table["factory"], instance.factories)[order]
        home = factory[first[:-1]]
        places = [instance.factories[number] for number in home.tolist()]
        route = np.array(list(map(instance.route_index, instance.jobs, places)))
        operations = routes.operations(route)

        machines = _machine_order(instance.machines)
        place = factory * len(machines) + np.argsort(machines)[routes.machine[operations]]
        used, lane = np.unique(place, return_inverse=True)
        busy = np.zeros(len(used), np.int64)
        np.add.at(busy, lane, routes.duration[operations])
        lane_counts = np.bincount(used // len(machines), minlength=len(instance.factories))

        def times(ticks: Ints) -> Numbers:
            return np.array([instance.time(time) for time in ticks[route].tolist()])

        # Neighbours in the palette differ most, so a factory's jobs take a run of it.
        colour = np.array(palette(len(home)))[np.argsort(np.argsort(home, kind="stable"))]
        makespans = [result.factory_makespans[name] for name in instance.factories]
        start, end = (table[name].to_numpy()[order] for name in ("start", "end"))
        return cls(
            Jobs(home, times(routes.release), times(routes.shipping), colour, first),
            Bars(job[order], step[order], lane, start, end),
            Lanes(machines[used % len(machines)], busy, offsets(lane_counts)),
            routes.duration[operations],
            np.lexsort((lane_counts == 0, np.negative(makespans))),
        )


def _numbers(column: pa.ChunkedArray, names: Sequence[str]) -> Ints:
    return owned(pc.index_in(column, pa.array(names)))


def _machine_order(names: Sequence[str]) -> Ints:
    """Names such as M2 and M10 go by number. Others keep the input's order, often the flow's."""
    stems = [name.rstrip("0123456789") for name in names]
    if len(set(stems)) > 1:
        return np.arange(len(names))
    return np.array(sorted(range(len(names)), key=lambda m: (len(names[m]), names[m])))
