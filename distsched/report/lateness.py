"""The late jobs, and what each one waited for. Times are ticks."""

from collections.abc import Iterable
from typing import NamedTuple

from distsched.model.input.instance import Instance, Ticks
from distsched.model.input.jobs import Order
from distsched.model.plan.causes import Causes
from distsched.model.plan.shares import Queue, Share, job_times
from distsched.report.chart import Chart


class LateJob(NamedTuple):
    number: int
    job: str
    order: Order
    factory: str
    delivery: Ticks
    lateness: Ticks
    components: list[str]
    """The component that it waited for, the one that that waited for, and so on."""
    shares: list[Share]
    """Its time from the plan's start to its delivery, with theirs, largest first."""
    queues: list[Queue]


def late_jobs(
    instance: Instance, chart: Chart, causes: Causes, chosen: Iterable[int] | None = None
) -> list[LateJob]:
    """Each late job with what it waited for, the latest first, or else each `chosen` one."""
    jobs, numbers = chart.timeline.jobs, chart.late.tolist() if chosen is None else list(chosen)
    return [
        LateJob(
            *(job, instance.jobs[job], instance.order(instance.jobs[job])),
            instance.factories[jobs.factory[job]],
            jobs.delivery[job].item(),
            (jobs.delivery[job] - chart.due[job]).item(),
            *spent,
        )
        for job, spent in zip(numbers, job_times(instance, causes, numbers), strict=True)
    ]


def queues(late: Iterable[LateJob]) -> list[Queue]:
    """The machines, people and tools that late jobs wait for, with the longest total first."""
    sums: dict[tuple[str, str], Ticks] = {}
    for factory, name, time in (queue for job in late for queue in job.queues):
        sums[factory, name] = sums.get((factory, name), 0) + time
    return sorted((Queue(*place, time) for place, time in sums.items()), key=lambda q: -q.time)
