"""A plan as the board draws it: the report's chart, with rows for idle machines too."""

import math
from functools import cached_property

import numpy as np

from distsched.model.clock import WEEK
from distsched.model.input.routes import ANYWHERE
from distsched.model.input.rules import UNLIMITED
from distsched.model.plan.causes import Causes
from distsched.model.plan.timed_operations import UsedCentres
from distsched.model.ragged import Ints, ints, offsets, owners
from distsched.model.result import Result
from distsched.report.chart import IDLE_STATIONS, MOST_COLOURS, Chart
from distsched.report.colours import palette
from distsched.report.loads import MachineLoads
from distsched.report.page.data import Data, chart_data
from distsched.report.page.reach import out_of_reach

ROOM = 1.15
"""The time axis is so much longer than the report's, so that work can be dragged past the end."""


class Drawing:
    def __init__(self, plan: Result) -> None:
        self.plan, self.chart = plan, Chart.of(plan)

    @cached_property
    def causes(self) -> Causes:
        return Causes.of(self.chart.timeline)

    @cached_property
    def soonest(self) -> dict[int, int]:
        return out_of_reach(self.plan.instance, self.chart)

    def data(self) -> Data:
        """Factories keep their order and jobs their colours, so that an edit moves nothing else."""
        instance, chart = self.plan.instance, self.chart
        data = chart_data(self.plan, chart, MachineLoads.of(chart))
        data |= {"order": list(range(len(instance.factories))), "horizon": ROOM * chart.horizon}
        colours = palette(min(len(instance.jobs), MOST_COLOURS))
        data["jobs"]["colour"] = [colours[order % MOST_COLOURS] for order in chart.order.tolist()]
        if len(idle := self._idle_machines()):
            self._add_lanes(data, *np.divmod(idle, 2**32))
        return data

    def _idle_machines(self) -> Ints:
        """Those that could take some work but have none, as factory × 2³² + machine."""
        instance, used = self.plan.instance, self.chart.timeline.centres
        routes, modes = instance.routes, instance.modes
        factory = routes.factory[owners(modes.first[routes.first])]
        everywhere = np.unique(modes.machine[factory == ANYWHERE])
        keys = np.add.outer(np.arange(len(instance.factories)) << 32, everywhere)
        keys = np.append(keys, ((factory << 32) + modes.machine)[factory != ANYWHERE])
        return np.setdiff1d(keys, (used.factory << 32) + used.machine)

    def _add_lanes(self, data: Data, factory: Ints, machine: Ints) -> None:
        instance = self.plan.instance
        idle = UsedCentres(factory, machine, *[ints([])] * 3)
        stations = ints(
            instance.plant.machine(*at).stations or UNLIMITED for at in idle.names(instance)
        )
        idle = idle._replace(stations=stations, first=offsets(stations.clip(1, IDLE_STATIONS)))
        working, calendar = idle.working_time(instance, math.ceil(data["horizon"]) + WEEK)
        centre = owners(idle.first)
        lanes = {
            "centre": len(data["centres"]["machine"]) + centre,
            "station": (np.arange(len(centre)) - idle.first[centre] + 1) * (stations[centre] > 1),
            "calendar": len(data["closed"]) + calendar,
            "tracks": np.ones_like(centre),
        }
        for table, new, count in (
            ("lanes", lanes, len(centre)),
            ("centres", idle._asdict(), len(factory)),
        ):
            for name, column in data[table].items():
                column += new[name].tolist() if name in new else [0] * count
        for closed in map(working.closed, range(working.always)):
            data["closed"].append({"begin": closed.begin.tolist(), "end": closed.end.tolist()})
