"""The components, people and tools that late jobs waited for, in words."""

from collections.abc import Callable

from distsched.model.input.instance import Instance
from distsched.model.phrases import first_few
from distsched.model.plan.causes import Causes
from distsched.model.plan.shares import job_times
from distsched.model.plan.timeline import Timeline
from distsched.model.words import wording

MOST_NAMED = 3


def waited_for(
    instance: Instance, timeline: Timeline, jobs: list[int], show: Callable[[str], str] = str
) -> list[str]:
    """For each job, words such as "waited for component Tube, and 2 h for Anna", or else none.

    `show` writes a name.
    """
    found = []
    for spent in job_times(instance, Causes.of(timeline), jobs):
        resources = [
            f"{wording.length(instance, time)} for {show(name)}"
            for kind, name, time in spent.shares
            if kind == "resource"
        ]
        causes = [_components(list(map(show, spent.components)))] if spent.components else []
        causes += [first_few(resources, MOST_NAMED)] * bool(resources)
        found.append(f"waited {', and '.join(causes)}" if causes else "")
    return found


def _components(names: list[str]) -> str:
    """The first of a chain of components, and the last."""
    return f"for component {names[0]}" + f" (down to {names[-1]})" * (len(names) > 1)
