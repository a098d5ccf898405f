"""The late jobs, and what each one waited for. Times are ticks."""

from collections.abc import Iterable
from typing import NamedTuple

from distsched.model.input.instance import Instance, Ticks
from distsched.model.input.jobs import Order
from distsched.model.plan.causes import Causes, Parts
from distsched.report.chart import Chart
from distsched.report.diagnosis import Share, totals


class LateJob(NamedTuple):
    number: int
    job: str
    order: Order
    factory: str
    delivery: Ticks
    lateness: Ticks
    shares: list[Share]
    """Its time from the plan's start to its delivery, largest first."""


class Queue(NamedTuple):
    factory: str
    machine: str
    time: Ticks


def late_jobs(
    instance: Instance, chart: Chart, causes: Causes, chosen: Iterable[int] | None = None
) -> list[LateJob]:
    """Each late job with what it waited for, the latest first, or else each `chosen` one."""
    jobs, parts = chart.timeline.jobs, causes.of_jobs()
    return [
        LateJob(
            *(job, instance.jobs[job], instance.order(instance.jobs[job])),
            factory=instance.factories[jobs.factory[job]],
            delivery=jobs.delivery[job].item(),
            lateness=(jobs.delivery[job] - chart.due[job]).item(),
            shares=_shares(instance, causes, parts, job),
        )
        for job in (chart.late.tolist() if chosen is None else chosen)
    ]


def queues(late: Iterable[LateJob]) -> list[Queue]:
    """The machines at which late jobs queue, with the longest total wait first."""
    sums: dict[tuple[str, str], Ticks] = {}
    for job in late:
        for kind, machine, time in job.shares:
            if kind == "queue":
                sums[job.factory, machine] = sums.get((job.factory, machine), 0) + time
    return sorted((Queue(*place, time) for place, time in sums.items()), key=lambda q: -q.time)


def _shares(instance: Instance, causes: Causes, parts: Parts, job: int) -> list[Share]:
    jobs, operations, centres, *_ = causes.timeline
    own = slice(*jobs.first[job : job + 2])
    arrival, end = causes.arrival[own], operations.end[own]
    times = {kind: part[own].sum() for kind, part in parts._asdict().items() if kind != "queue"}
    times |= {
        "release": arrival[0],
        "wait": (arrival[1:] - end[:-1]).sum() + operations.wait[own][-1],
        "shipping": jobs.shipping[job],
    }
    machines = (instance.machines[m] for m in centres.machine[operations.centre[own]].tolist())
    shares = [Share(kind, "", time.item()) for kind, time in times.items()]
    shares += totals("queue", machines, parts.queue[own].tolist())
    return sorted((share for share in shares if share.time > 0), key=lambda share: -share.time)
