"""Which jobs a promise is about, and which of them the plan is first mended without."""

from collections.abc import Iterable, Set
from graphlib import TopologicalSorter

from distsched.formats.arguments import MomentLike
from distsched.formats.plant.names import nearest, speller
from distsched.formats.problems import quoted, silenced, warn
from distsched.model.errors import InputError
from distsched.model.input.instance import Instance
from distsched.model.phrases import listing
from distsched.model.plan.schedule import Schedule
from distsched.replanning.situation import Situation


def asked_jobs(
    instance: Instance, schedule: Schedule, jobs: str | Iterable[str] | None
) -> list[str]:
    """The jobs as the input spells them. By default, those that are new and no one's component."""
    planned, parents = schedule.by_job(), _parents(instance)
    new = [job for job in instance.jobs if job not in planned and not parents[job]]
    if jobs is None:
        return new
    names = [jobs] if isinstance(jobs, str) else map(str, jobs)
    asked = list(dict.fromkeys(_spelt(instance, name) for name in names))
    if others := [job for job in new if job not in asked]:
        warn(
            f"The plan lacks {listing(others)}, which will be put into it first. To answer "
            "without an order, ask about that too."
        )
    return asked


def absent_jobs(
    instance: Instance, schedule: Schedule, asked: Set[str], now: MomentLike | None
) -> frozenset[str]:
    """The asked jobs and their components, but for those that something holds in the plan.

    That is begun work, a pin or a parent that stays. A new order leaves planned components too.
    """
    planned, parents, absent = set(schedule.by_job()), _parents(instance), set[str]()
    held = _begun_or_pinned(instance, schedule, now) & planned if asked & planned else set()
    for job in TopologicalSorter(parents).static_order():
        follows = parents[job] and (job not in planned or parents[job] <= planned)
        if (job in asked or follows) and parents[job] <= absent and job not in held:
            absent.add(job)
    return frozenset(absent)


def with_components(instance: Instance, job: str) -> set[str]:
    """A job, its components, theirs, and so on down."""
    found, waiting = {job}, [job]
    while waiting:
        own = {component for component, _ in instance.components.get(waiting.pop(), ())} - found
        found |= own
        waiting += own
    return found


def _parents(instance: Instance) -> dict[str, set[str]]:
    found = {job: set[str]() for job in instance.jobs}
    for parent, components in instance.components.items():
        for component, _ in components:
            found[component].add(parent)
    return found


def _spelt(instance: Instance, name: str) -> str:
    if name in instance.finished:
        raise InputError(f"{quoted(name)} is done, so there is nothing to promise.")
    if (job := speller(instance.jobs)(name)) is None:
        raise InputError(f"The input has no job {quoted(name)}.{nearest(name, instance.jobs)}")
    return job


def _begun_or_pinned(instance: Instance, schedule: Schedule, now: MomentLike | None) -> set[str]:
    with silenced():
        situation = Situation.of(instance, schedule, now)
    held = [*situation.remainder.kept, *(e for e in situation.plan if e.pin or e.booking)]
    return {each.job for each in held} | set(instance.done)
