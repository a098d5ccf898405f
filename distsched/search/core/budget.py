"""How a kernel knows when to stop: by work done, by the clock, or because it is told to."""

import math
import threading
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from distsched.model.ragged import Ints
from distsched.search.core.compiler import inlined

Budget = Ints
WORK, ALARM = 0, 1


@contextmanager
def allow(work: int | None = None, seconds: float = math.inf) -> Iterator[Budget]:
    """A budget of work and time. Kernels cannot read a clock, so a timer rings an alarm in it."""
    budget = np.array([work or 2**62, seconds <= 0], dtype=np.int64)
    timer = threading.Timer(min(seconds, threading.TIMEOUT_MAX), ring, [budget])
    timer.daemon = True
    timer.start()
    try:
        yield budget
    finally:
        timer.cancel()


def ring(budget: Budget) -> None:
    budget[ALARM] = 1


@inlined
def spend(budget: Budget, work: int) -> None:
    budget[WORK] -= work


@inlined
def spent(budget: Budget) -> bool:
    return bool(budget[WORK] <= 0 or budget[ALARM] != 0)
