"""The numbers of the jobs, without their names. Times are whole ticks."""

from typing import NamedTuple

import numpy as np

from distsched.model import ragged
from distsched.model.ragged import Ints, spans

ANYWHERE = -1
"""The factory of a route that holds wherever its job has no route of that factory's own."""


class Routes(NamedTuple):
    """A row per route, sorted by job, then factory, with a list of at least one operation.

    That is all of the paper's problem. Where an operation has several modes, it is the quickest.
    """

    job: Ints
    factory: Ints
    release: Ints
    shipping: Ints
    first: Ints
    machine: Ints
    duration: Ints

    @property
    def lengths(self) -> Ints:
        return np.diff(self.first)

    @property
    def last(self) -> Ints:
        """Each route's last operation."""
        return self.first[1:] - 1

    def operations(self, chosen: Ints) -> Ints:
        """The operations of the chosen routes, route after route."""
        return spans(self.first[chosen], self.first[chosen + 1])

    def take(self, chosen: Ints) -> "Routes":
        return ragged.take(self, chosen)

    def by_job(self) -> Ints:
        """Where each job's routes start, and where the last job's end."""
        return np.flatnonzero(np.diff(self.job, prepend=-1, append=-1))

    def table(self, factories: int) -> Ints:
        """By job and factory, the route that it takes there, or -1."""
        table = np.full((self.job[-1] + 1, factories), -1)
        general, own = (np.flatnonzero((self.factory == ANYWHERE) == is_) for is_ in (1, 0))
        table[self.job[general]] = general[:, None]
        table[self.job[own], self.factory[own]] = own
        return table

    def work_done(self) -> Ints:
        """For each operation, its route's durations up to and including its own."""
        total = np.cumsum(self.duration)
        return total - np.repeat((total - self.duration)[self.first[:-1]], self.lengths)

    def heads(self) -> Ints:
        """Each operation's earliest start if its job never waits."""
        return np.repeat(self.release, self.lengths) + self.work_done() - self.duration

    def tails(self) -> Ints:
        """The least time from each operation's end to its job's delivery."""
        done = self.work_done()
        return np.repeat(done[self.last] + self.shipping, self.lengths) - done

    def alone(self) -> Ints:
        """Each route's delivery if its job never waits."""
        return self.release + self.work_done()[self.last] + self.shipping


class Modes(NamedTuple):
    """A row per operation of `Routes`, with a list of at least one way to do it.

    The columns before `first` are zero unless the input or a pin limits the operation.
    """

    earliest: Ints
    """The tick before which it cannot start."""
    station: Ints
    """The number, from 1, of the station that it is pinned to."""
    turn: Ints
    """If its start is pinned, its number from 1 among all such, in the order of those starts."""
    pin: Ints
    """The tick from which the delay of a pinned start counts."""
    first: Ints
    machine: Ints
    duration: Ints
    """How long it takes, in its machine's working time."""
    wait: Ints
    """How long its job must wait after it, by the clock."""
    family: Ints

    def of_operations(self, chosen: Ints) -> Ints:
        """The modes of the chosen operations, operation after operation."""
        return spans(self.first[chosen], self.first[chosen + 1])

    def find(self, operations: Ints, machine: Ints) -> Ints:
        """The mode in which each operation runs on its machine: of several there, the first."""
        candidates = self.of_operations(operations)
        owner = ragged.owners(ragged.offsets(np.diff(self.first)[operations]))
        fitting = self.machine[candidates] == machine[owner]
        return np.take(candidates[fitting], np.unique(owner[fitting], return_index=True)[1])

    def quickest(self) -> Ints:
        """Each operation's mode of least duration."""
        if len(self.machine) == len(self.first) - 1:
            return self.first[:-1]
        return np.lexsort((self.duration, ragged.owners(self.first)))[self.first[:-1]]
