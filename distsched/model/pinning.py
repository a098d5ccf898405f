"""The pins of a schedule: reading them, writing them out again, and telling which were missed."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple, cast

import pyarrow as pa

from distsched.model.input.instance import Instance
from distsched.model.input.pins import Level, Pin
from distsched.model.input.rescaling import with_whole_ticks
from distsched.model.phrases import plain
from distsched.model.plan.schedule import Schedule
from distsched.model.progress import Progress
from distsched.model.result import Result
from distsched.model.words import wording


def fit_for_pins(instance: Instance, schedule: Schedule) -> Instance:
    """The instance, with ticks so fine that a schedule's pinned starts are whole."""
    starts = (instance.ticks(row.start) for row in schedule.rows() if row.pin == "start")
    return with_whole_ticks(instance, starts)


def pins_of(instance: Instance, schedule: Schedule) -> list[Pin]:
    """The pins of a valid schedule. Begun work has none."""
    return [
        Pin(
            *(row.job, row.step, cast(Level, row.pin), row.factory, row.machine),
            (row.station or 1)
            if instance.plant.machine(row.factory, row.machine).stations
            else None,
            round(instance.ticks(row.start)),
        )
        for row in schedule.rows()
        if row.pin and not row.has_begun
    ]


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


def missed_pins(instance: Instance, schedule: Schedule, pins: Sequence[Pin]) -> Iterator[str]:
    """A warning for each pinned start that a schedule still has, but does not keep."""
    wanted = {pin[:2]: pin.start for pin in pins if pin.level == "start"}
    for row in schedule.rows() if wanted else ():
        if not row.pin or row[:2] not in wanted:
            continue
        if (start := round(instance.ticks(row.start))) != wanted[row[:2]]:
            pinned, found = (
                wording.moment(instance, t, row.factory) for t in (wanted[row[:2]], start)
            )
            yield (
                f'"{row.job}" step {plain(row.step)} is pinned to start at {pinned}, but starts '
                f"at {found}. The pin now holds that start."
            )
