"""What a factory remembers of job sets that it has searched, so as not to try bad ones again."""

from typing import Any, NamedTuple, Self

import numpy as np
import numpy.typing as npt

from distsched.model.input.routes import Routes
from distsched.model.ragged import Ints
from distsched.search.core.compiler import inlined

JobSets = npt.NDArray[Any]
ENTRY = np.dtype([("key", "i8"), ("makespan", "i8"), ("effort", "i8")], align=True)

SEARCH_ERROR = 0.025
"""By how much a short search may overrate a job set's makespan."""


def blank_table(slot: int) -> JobSets:
    """An empty memory. It is small in later slots, as among many factories few job sets recur."""
    return np.zeros(2**16 if slot < 16 else 2**6, ENTRY)


class Memory(NamedTuple):
    """A job set's key is the exclusive or of its routes' keys. A new set drives out an old one."""

    table: JobSets
    keys: Ints
    """Each route's key, the same in every task. The last is 0, so that route -1 changes nothing."""

    @classmethod
    def of(cls, table: JobSets, routes: Routes) -> Self:
        keys = (routes.job * 2**20 + routes.factory + 2).astype(np.uint64)
        for multiplier in (0x9E3779B97F4A7C15, 0xBF58476D1CE4E5B9):
            keys *= np.uint64(multiplier)
            keys ^= keys >> np.uint64(29)
        return cls(table, np.append(keys.view(np.int64), 0))


@inlined
def note(memory: Memory, key: int, makespan: int, depth: int) -> None:
    entry = memory.table[key & (len(memory.table) - 1)]
    if entry.key != key:
        entry.key, entry.makespan, entry.effort = key, makespan, 0
    entry.makespan = min(entry.makespan, makespan)
    entry.effort += depth * depth


@inlined
def optimistic_makespan(memory: Memory, key: int) -> float:
    """The least makespan to expect of a job set, or 0 if nothing is known."""
    entry = memory.table[key & (len(memory.table) - 1)]
    if entry.key != key:
        return 0.0
    return float(entry.makespan * (1 - SEARCH_ERROR / (1 + entry.effort)))
