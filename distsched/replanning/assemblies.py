"""Choosing factories for the jobs of an assembly, so that each component reaches its parent."""

from collections.abc import Sequence, Set
from dataclasses import replace

import numpy as np

from distsched.model.arrays.assemblies import Bools
from distsched.model.arrays.ties import supplies_of
from distsched.model.input.instance import Instance
from distsched.model.input.jobs import Parent
from distsched.model.ragged import Ints, ints
from distsched.replanning.operations import Key, Operation

NOBODY = Parent("\0nobody")
"""In place of a parent that no longer waits. The job stays a component, with no flow time."""
NOWHERE = -1


class Assemblies:
    """An instance's assemblies of several jobs. Jobs and factories go by their numbers."""

    def __init__(self, instance: Instance) -> None:
        self._supplies = supplies = supplies_of(instance)
        self.first = supplies.assemblies(len(instance.jobs))
        """By job, the first job of its assembly."""
        tied: dict[int, list[int]] = {}
        for job in np.union1d(supplies.component, supplies.parent).tolist():
            tied.setdefault(int(self.first[job]), []).append(job)
        self.members = {first: ints(jobs) for first, jobs in tied.items()}
        """Each one's jobs, by the first."""

    def in_doubt(self, factory: Ints) -> set[int]:
        """The first jobs of those in which a job is `NOWHERE`, or out of its parent's reach."""
        component, parent, leads = self._supplies
        source, goal = factory[component], factory[parent]
        is_near = source == goal if leads is None else leads[source, goal]
        return set(self.first[parent[~is_near | (source == NOWHERE) | (goal == NOWHERE)]].tolist())

    def granted(
        self, first: int, places: Bools, wishes: Sequence[tuple[int, int]]
    ) -> dict[int, int] | None:
        """A factory for each job of an assembly, among the `places` in that job's row, or None.

        Each wish, of a job for a factory, is met unless the wishes before it forbid that.
        """
        jobs = self.members[first]
        supplies, numbers = self._supplies.among(jobs), np.arange(places.shape[1])
        if (found := supplies.settled(places)) is None:
            return None
        for job, factory in wishes:
            at, trial = jobs.searchsorted(job), places.copy()
            trial[at] &= numbers == factory
            met = found if found[at, factory] else supplies.settled(trial)
            if met is not None:
                places, found = trial, met
        return dict(zip(jobs.tolist(), found.argmax(axis=1).tolist(), strict=True))


def past_supplies(instance: Instance, kept: Sequence[Operation]) -> Instance:
    """The instance in which no component has a parent whose steps for it are all kept."""
    if not instance.components:
        return instance
    keys: Set[Key] = {each.key for each in kept}
    factories = {each.job: each.factory for each in kept}

    def waits(parent: Parent) -> bool:
        if parent.job not in factories:
            return True
        steps = instance.steps_in(parent.job, factories[parent.job])
        return any(parent.step in (None, s) and (parent.job, s) not in keys for s in steps)

    orders = {
        job: order._replace(parents=tuple(p if waits(p) else NOBODY for p in order.parents))
        for job, order in instance.orders.items()
    }
    return replace(instance, orders=orders)
