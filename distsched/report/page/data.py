"""What the page's scripts draw from: the chart's columns, and the names behind its numbers."""

from bisect import bisect_left
from datetime import tzinfo
from itertools import pairwise
from typing import Any

import numpy as np

from distsched.model.clock import DAY, EPOCH, SECOND, WEEK
from distsched.model.input.instance import Instance
from distsched.model.objective import NO_DUE
from distsched.model.result import Result
from distsched.model.words import wording
from distsched.report.chart import Chart
from distsched.report.diagnosis import Diagnosis
from distsched.report.loads import MachineLoads, UnitLoads

Data = dict[str, Any]


def page_data(result: Result, chart: Chart, diagnosis: Diagnosis, loads: MachineLoads) -> Data:
    """The chart's data, with the report's critical path and progress."""
    return chart_data(result, chart, loads) | {
        "critical": [link.bar for link in diagnosis.path],
        "progress": {
            "name": wording.cost_name(result.instance),
            "bound": result.cost_bound,
            "history": result.history,
            "seconds": result.search_seconds,
        },
    }


def chart_data(result: Result, chart: Chart, loads: MachineLoads) -> Data:
    instance, (_, operations, centres, working, *_) = result.instance, chart.timeline
    if instance.clock and working.until < chart.makespan + WEEK:  # The load covers whole weeks.
        working = chart.timeline.reaching(instance, working.until + WEEK).working
    closed = (working.closed(number) for number in range(working.always))
    lanes, until = chart.lanes, np.full(len(chart.lanes.centre), chart.makespan)
    holds, links = chart.timeline.holds, chart.timeline.precedences
    own = {"factory": centres.factory, "machine": centres.machine, "stations": centres.stations}
    return {
        "scale": instance.scale,
        "makespan": chart.makespan,
        "horizon": chart.horizon,
        "now": chart.timeline.now,
        "clock": _clock(instance, chart),
        "factories": {"name": instance.factories, "makespan": chart.makespans.tolist()},
        "order": chart.slowest.tolist(),
        "machines": instance.machines,
        "closed": [_columns(**windows._asdict()) for windows in closed],
        "centres": _columns(**own, **loads._asdict()),
        "lanes": _columns(**lanes._asdict(), open=working.worked(lanes.calendar, until)),
        "units": _units(chart),
        "holds": _columns(bar=holds.operation, unit=holds.unit),
        "links": _columns(earlier=links.earlier, later=links.later) if instance.has_ties else None,
        "jobs": _jobs(instance, chart),
        "bars": _columns(
            step=operations.step,
            start=operations.start,
            length=operations.end - operations.start,
            lane=chart.bars.lane,
        ),
        "details": _details(instance, chart) | _pins(result, chart),
    }


def _columns(**columns: np.ndarray) -> Data:
    return {name: column.tolist() for name, column in columns.items()}


def _units(chart: Chart) -> Data:
    """The people and tools that have work."""
    units = chart.timeline.units
    loads = UnitLoads.of(chart)._asdict()
    return _columns(factory=units.factory, calendar=units.calendar, **loads) | {"name": units.name}


def _jobs(instance: Instance, chart: Chart) -> Data:
    orders = [instance.order(job) for job in instance.jobs]
    number = {job: number for number, job in enumerate(instance.jobs)}
    return _columns(**chart.timeline.jobs._asdict(), colour=chart.colour, order=chart.order) | {
        "components": {
            number[job]: list(dict.fromkeys(number[component] for component, _ in own))
            for job, own in instance.components.items()
        },
        "name": instance.jobs,
        "due": [None if due == NO_DUE else due for due in chart.due.tolist()],
        "product": list(map(wording.product, orders)),
        "others": list(map(wording.others, orders)),
    }


def _details(instance: Instance, chart: Chart) -> Data:
    """Further facts of each bar. A column that would hold only zeros or blanks is left out."""
    operations, blank = chart.timeline.operations, np.zeros(0)
    families = np.array(instance.families, object) if instance.plant.changeovers else None
    descriptions = instance.details.get("descriptions")
    columns = {
        "calendar": operations.calendar if len(chart.timeline.holds.unit) else blank,
        "track": chart.bars.track,
        "status": operations.status,
        "wait": operations.wait,
        "paused": operations.end.clip(0) - operations.start.clip(0) - chart.bars.work,
        "changeover": operations.changeover,
        "lead": operations.start - chart.bars.set_up,
        "family": blank if families is None else families[instance.modes.family[operations.mode]],
        "description": blank if descriptions is None else descriptions[operations.mode],
    }
    return _columns(**{name: own for name, own in columns.items() if own.astype(bool).any()})


def _pins(result: Result, chart: Chart) -> Data:
    """A column with each bar's pin, if any has one."""
    if "pin" not in (table := result.schedule.table).column_names:
        return {}
    pinned = table.filter(table["pin"].is_valid()).to_pylist()
    pins = {(row["job"], row["step"]): row["pin"] for row in pinned}
    jobs, operations = result.instance.jobs, chart.timeline.operations
    keys = zip(operations.job.tolist(), operations.step.tolist(), strict=True)
    return {"pin": [pins.get((jobs[job], step), 0) for job, step in keys]} if pins else {}


def _clock(instance: Instance, chart: Chart) -> Data | None:
    """Each factory's zone, and then the plan's. Their rules go too: a browser's may differ."""
    if not (clock := instance.clock):
        return None
    days = np.linspace(0, chart.horizon, min(int(chart.horizon) // DAY + 2, 5_000), dtype=np.int64)
    times = np.union1d(days, chart.due[chart.due != NO_DUE]).tolist()
    places = [*instance.factories, None]
    names = [wording.zone(instance, place) for place in places]
    zones = dict(zip(names, map(clock.zone_of, places), strict=True))
    return {
        "origin": clock.origin,
        "zone": names,
        "offsets": {name: _offsets(zone, clock.origin, times) for name, zone in zones.items()},
    }


def _offsets(zone: tzinfo, origin: int, times: list[int]) -> list[tuple[int, int]]:
    """Each tick from which the zone has another offset from UTC, with that in seconds."""

    def offset(ticks: int) -> int:
        shift = (EPOCH + (origin + ticks) * SECOND).astimezone(zone).utcoffset()
        return shift // SECOND if shift else 0

    def change(low: int, high: int) -> int:
        return low + bisect_left(range(low, high), True, key=lambda t: offset(t) == offset(high))

    changes = (change(low, high) for low, high in pairwise(times) if offset(low) != offset(high))
    return [(ticks, offset(ticks)) for ticks in (times[0], *changes)]
