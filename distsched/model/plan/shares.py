"""What the time of a path or of a job went on, in the user's names. Times are ticks."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

from distsched.model.input.instance import Instance, Ticks
from distsched.model.plan.causes import Causes
from distsched.model.plan.timed_operations import NONE


class Share(NamedTuple):
    """Time that went on one thing."""

    kind: str
    """A field of `Parts`, or "release", "wait", "transport" or "shipping". A "component" is the
    work on one, and "held" is work on a path for which a person or a tool was the bottleneck.
    "earliest" is the time until a step's pinned or earliest start."""
    name: str
    """The machine, the resource or the job, where it is one."""
    time: Ticks


class Queue(NamedTuple):
    """Time spent waiting for a machine, a person or a tool."""

    factory: str
    machine: str
    """Its name, or that of the resource."""
    time: Ticks


class JobTime(NamedTuple):
    """A job's time from the plan's start to its delivery, followed down to its components."""

    components: list[str]
    """The component that it waited for, the one that that waited for, and so on."""
    shares: list[Share]
    """Largest first."""
    queues: list[Queue]


def job_times(instance: Instance, causes: Causes, chosen: list[int]) -> Iterator[JobTime]:
    """Where the time of each of the chosen jobs went."""
    jobs, operations, centres, *_ = timeline = causes.timeline
    path, first = causes.trails(chosen)
    places, chain = centres.names(instance), path.operations
    owner = [instance.jobs[job] for job in operations.job[chain].tolist()]
    place = [places[centre] for centre in operations.centre[chain].tolist()]
    resource = ["" if u == NONE else timeline.units.unit[u].resource for u in path.unit.tolist()]
    parts = {kind: part.tolist() for kind, part in path.parts._asdict().items()}
    ready, until, transport = (each.tolist() for each in (path.ready, path.until, path.transport))
    wait = causes.arrival.wait[chain].tolist()

    for job, (low, high) in zip(chosen, pairwise(first.tolist()), strict=True):
        name, spent, queues = instance.jobs[job], Counter[tuple[str, str]](), list[Queue]()
        for at in range(low, high):
            factory, machine = place[at]
            names = {"queue": machine, "resource": resource[at]}
            for kind, times in parts.items():
                is_below = kind == "work" and owner[at] != name
                key = ("component", owner[at]) if is_below else (kind, names.get(kind, ""))
                spent[key] += times[at]
            queues += (Queue(factory, n, parts[k][at]) for k, n in names.items() if parts[k][at])
        travelled = sum(transport[low:high])
        between = sum(ready[low + 1 : high]) - sum(until[low : high - 1]) - travelled
        held_back = sum(
            max(ready[at] - until[at - 1] - transport[at] - wait[at], 0)
            for at in range(low + 1, high)
            if path.causes[at] == "release"
        )
        release = min(ready[low], jobs.release[operations.job[chain[low]]].item())
        spent["release", ""], spent["earliest", ""] = release, ready[low] - release + held_back
        between -= held_back
        spent["wait", ""] = between + operations.binding_wait[chain[high - 1]].item()
        spent["transport", ""], spent["shipping", ""] = travelled, jobs.shipping[job].item()
        shares = [Share(*key, time) for key, time in spent.most_common() if time > 0]
        yield JobTime(list(dict.fromkeys(reversed(owner[low:high])))[1:], shares, queues)


def totals(shares: Iterable[Share]) -> list[Share]:
    """The sum for each kind and name, largest first."""
    sums: dict[tuple[str, str], Ticks] = {}
    for kind, name, time in shares:
        sums[kind, name] = sums.get((kind, name), 0) + time
    return sorted((Share(*key, time) for key, time in sums.items()), key=lambda share: -share.time)
