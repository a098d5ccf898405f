"""The pins of a schedule: reading them for a search, and writing them out again."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import pyarrow as pa

from distsched.model.input.instance import Instance
from distsched.model.input.pins import Pin
from distsched.model.input.rescaling import with_whole_ticks
from distsched.model.plan.schedule import Row, Schedule
from distsched.model.progress import Progress
from distsched.model.result import Result


def fit_for_pins(instance: Instance, schedule: Schedule) -> Instance:
    """The instance, with ticks so fine that a schedule's pinned starts are whole."""
    starts = (instance.ticks(row.start) for row in schedule.rows() if row.pin == "start")
    return with_whole_ticks(instance, starts)


def pins_of(instance: Instance, schedule: Schedule) -> list[Pin]:
    """The pins of a valid schedule. Begun work has none."""

    def pin(row: Row) -> Pin:
        is_shared = instance.plant.machine(row.factory, row.machine).stations
        return Pin.of(
            row, (row.station or 1) if is_shared else None, round(instance.ticks(row.start))
        )

    return [pin(row) for row in schedule.rows() if row.pin and not row.has_begun]


class Pinning(NamedTuple):
    """The way back from a search that was narrowed, by pins too, to the user's instance."""

    instance: Instance
    pins: Sequence[Pin]

    def result(self, found: Result) -> Result:
        if not self.pins:
            return replace(found, instance=self.instance)
        levels = {pin[:2]: pin.level for pin in self.pins}
        column = pa.array((levels.get(row[:2]) for row in found.schedule.rows()), pa.string())
        schedule = Schedule(found.schedule.table.append_column("pin", column))
        return replace(found, instance=self.instance, schedule=schedule)

    def watcher(self, progress: Callable[[Progress], object]) -> Callable[[Progress], object]:
        return lambda news: progress(replace(news, result=lambda: self.result(news.result())))
