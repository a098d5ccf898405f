"""What the panel says of the selected order, and where its selected step may be dragged to."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from distsched.board.plans.places import Chosen
from distsched.board.screen.drawing import Drawing
from distsched.model.input.instance import Instance, Ticks, Time
from distsched.model.input.jobs import Mode
from distsched.model.phrases import plain
from distsched.model.plan.schedule import Row
from distsched.model.plan.timed_operations import NONE
from distsched.report.lateness import late_jobs


class RouteStep(NamedTuple):
    """One line of an order's route. Times are ticks."""

    row: Row
    mode: Mode | None
    station: int
    """Its number, or 0 where the machine's stations have none."""
    start: Ticks
    end: Ticks
    queue: Ticks
    behind: str
    """The order that it follows on its station."""
    changeover: Ticks
    unstaffed: Ticks
    """How long it waits for a person or a tool."""
    units: list[str]
    """The people and tools that it holds."""
    component: str
    """The component that it waits for, if that is the last thing that its job needs."""


def order_facts(drawing: Drawing, chosen: Chosen) -> dict[str, Any]:
    """What the template of the order needs."""
    instance, row = drawing.plan.instance, chosen.row
    [job] = late_jobs(instance, drawing.chart, drawing.causes, [instance.jobs.index(row.job)])
    return {
        "job": job,
        "chosen": chosen,
        "deliveries": drawing.plan.deliveries,
        "route": list(_route(drawing, chosen, job.number)),
        "soonest": drawing.soonest.get(job.number) if job.lateness > 0 else None,
        "stations": [
            {"factory": row.factory, "machine": machine, "station": station}
            for machine in dict.fromkeys(mode.machine for mode in chosen.modes(row.factory))
            for station in _stations(instance, row.factory, machine)
        ],
        "typed": lambda time: _typed(instance, time, row.factory),
    }


def targets(chosen: Chosen) -> list[dict[str, object]]:
    """The machines that a step may be dropped on, with its working time and first start there."""
    return [
        {"factory": factory, "machine": mode.machine, "work": mode.duration}
        | {"floor": chosen.floor(factory, mode)[0]}
        for factory in ([] if chosen.row.has_begun else chosen.factories())
        for mode in chosen.modes(factory)
    ]


def _route(drawing: Drawing, chosen: Chosen, job: int) -> Iterator[RouteStep]:
    instance, chart, parts = drawing.plan.instance, drawing.chart, drawing.causes.of_jobs()
    jobs, operations = chart.timeline.jobs, chart.timeline.operations
    units, holds, arrival = chart.timeline.units, chart.timeline.holds, drawing.causes.arrival
    rows = sorted(chosen.rows.values(), key=lambda row: row.step)
    for bar, row in enumerate(rows, jobs.first[job]):
        previous = operations.previous[bar]
        yield RouteStep(
            *(row, instance.mode(*row[:4]), int(chart.lanes.station[chart.bars.lane[bar]])),
            start=operations.start[bar].item(),
            end=operations.end[bar].item(),
            queue=parts.queue[bar].item(),
            behind="" if previous == NONE else instance.jobs[operations.job[previous]],
            changeover=parts.changeover[bar].item(),
            unstaffed=parts.resource[bar].item(),
            units=[units.name[unit] for unit in holds.unit[holds.operation == bar].tolist()],
            component=instance.jobs[operations.job[arrival.earlier[bar]]]
            * bool(arrival.cause[bar] == "component"),
        )


def _stations(instance: Instance, factory: str, machine: str) -> list[int | None]:
    count = instance.plant.machine(factory, machine).stations or 1
    return [*range(1, count + 1)] if count > 1 else [None]


def _typed(instance: Instance, time: Time | None, factory: str) -> str:
    """A row's time as a field of a form holds it."""
    if time is None or not instance.clock:
        return "" if time is None else plain(time)
    moment = instance.clock.moment(int(instance.ticks(time)), factory)
    return f"{moment:%Y-%m-%dT%H:%M}" + f":{moment:%S}" * bool(moment.second)
