"""The tables that a factory is sent in a simulation.

They number its jobs, machines, stations and units for themselves. The column `number` leads back to
those of the whole plan.
"""

from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from distsched.model import ragged
from distsched.model.arrays.problem import Tables
from distsched.model.plan.timed_operations import NONE
from distsched.model.plan.timeline import Timeline
from distsched.model.ragged import Floats, Ints
from distsched.simulation.model.links import Columns


class WholePlan(NamedTuple):
    """The columns of all factories together."""

    timeline: Timeline
    order: Ints
    """The operations that runs draw, in the order in which they are played."""
    operations: Columns
    arcs: Columns
    jobs: Columns
    free_stations: Floats
    free_units: Floats

    def part(self, factories: np.ndarray) -> Tables:
        """The tables of the factories that are marked."""
        timeline, operations = self.timeline, self.timeline.operations
        jobs, centres, units = (
            np.flatnonzero(factories[each.factory])
            for each in (timeline.jobs, timeline.centres, timeline.units)
        )
        own = self.order[factories[timeline.jobs.factory[operations.job[self.order]]]]
        stations, station = np.unique(self.operations["station"][own], return_inverse=True)
        calendars = np.union1d(operations.calendar[own], operations.station_calendar[own])
        place = np.full(len(operations.job), NONE)
        place[own] = np.arange(len(own))
        arcs = self.arcs | {name: place[self.arcs[name]] for name in ("later", "earlier")}
        holder, unit, _ = timeline.holds
        holds = {"operation": place[holder], "unit": units.searchsorted(unit)}
        return {
            "operations": _table(
                self.operations,
                own,
                job=jobs.searchsorted(operations.job[own]),
                machine=centres.searchsorted(operations.centre[own]),
                station=station,
                calendar=calendars.searchsorted(operations.calendar[own]),
                station_calendar=calendars.searchsorted(operations.station_calendar[own]),
            ),
            "arcs": _table(arcs, _placed(arcs["later"])),
            "holds": _table(holds, _placed(holds["operation"])),
            "jobs": _table(self.jobs, jobs, number=jobs),
            "machines": pa.table({"number": centres}),
            "stations": pa.table({"initial": self.free_stations[stations]}),
            "units": pa.table({"initial": self.free_units[units]}),
            "calendars": ragged.to_arrow(ragged.take(timeline.working.calendars, calendars)),
        }


def _table(columns: Columns, rows: Ints, **more: Any) -> pa.Table:
    return pa.table({name: values[rows] for name, values in columns.items()} | more)


def _placed(place: Ints) -> Ints:
    """The entries that have a place, sorted by it."""
    return np.argsort(place, kind="stable")[np.count_nonzero(place == NONE) :]
