"""The numbers of an instance, without its names: what the search sees and Arrow carries."""

from typing import NamedTuple, Self

import numpy as np
import numpy.typing as npt
import pyarrow as pa

Ints = npt.NDArray[np.int64]

ANYWHERE = -1
"""The factory of a route that holds wherever its job has no route of that factory's own."""

ROUTES_SCHEMA = pa.schema(
    [
        ("job", pa.int64()),
        ("factory", pa.int64()),
        ("release", pa.int64()),
        ("shipping", pa.int64()),
        ("machine", pa.large_list(pa.int64())),
        ("duration", pa.large_list(pa.int64())),
    ]
)


class Routes(NamedTuple):
    """Routes sorted by job, then factory. Times are whole ticks.

    Route `r` is operations `first[r]` to `first[r + 1] - 1`, and has at least one.
    `machine` and `duration` have an entry per operation, the others one per route.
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
        operations = self.operations(chosen)
        return Routes(
            self.job[chosen],
            self.factory[chosen],
            self.release[chosen],
            self.shipping[chosen],
            offsets(self.first[chosen + 1] - self.first[chosen]),
            self.machine[operations],
            self.duration[operations],
        )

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

    def to_arrow(self) -> pa.Table:
        lists = [pa.LargeListArray.from_arrays(self.first, values) for values in self[5:]]
        return pa.table([*self[:4], *lists], schema=ROUTES_SCHEMA)

    @classmethod
    def from_arrow(cls, table: pa.Table) -> Self:
        job, factory, release, shipping = (owned(table[name]) for name in cls._fields[:4])
        first, machine = unpack(table["machine"])
        return cls(job, factory, release, shipping, first, machine, unpack(table["duration"])[1])


def offsets(lengths: Ints) -> Ints:
    """Where each of several runs starts when they are laid end to end, and where they end."""
    return np.concatenate(([0], np.cumsum(lengths))).astype(np.int64)


def spans(starts: Ints, stops: Ints) -> Ints:
    """The ranges from each start to its stop, laid end to end."""
    places = offsets(stops - starts)
    return np.repeat(starts - places[:-1], stops - starts) + np.arange(places[-1])


def owned(column: pa.Array | pa.ChunkedArray) -> Ints:
    """A writable copy: Numba would compile every kernel again for Arrow's read-only views."""
    return np.array(column.to_numpy(), dtype=np.int64)


def unpack(column: pa.ChunkedArray) -> tuple[Ints, Ints]:
    """The offsets and the values of a column of lists."""
    lists = column.combine_chunks()
    first = owned(lists.offsets)
    return first - first[0], owned(lists.values)[first[0] : first[-1]]
