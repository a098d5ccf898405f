"""A simulation: the real Coordinator, with stand-in workers that only wait.

    python -m benchmarks.many_workers       # 4 minutes

A stand-in takes in its task as a Factory does, waits as long as it is asked to search, and proposes
the schedules that it was given. So this shows how busy workers are kept, and not what they find.
Messages are pickled to another process. Ray's own cost for each call is not included.
"""

import argparse
import math
import threading
import time
from collections import defaultdict
from concurrent.futures import Future, ProcessPoolExecutor
from dataclasses import replace
from multiprocessing import get_context
from statistics import mean

import numpy as np
import pyarrow as pa

import distsched
from benchmarks.journal import print_table
from distsched.model.arrays.problem import Problem
from distsched.model.arrays.timetable import Timetable
from distsched.model.input.routes import Routes
from distsched.model.input.settings import Settings
from distsched.runtime.coordinator.coordinator import Coordinator
from distsched.runtime.engines.roles import NodeSlots
from distsched.runtime.holdings import Holdings
from distsched.runtime.messages import Proposal, SearchRequest, Task

NEAR, FAR = 0.001, 0.5
"""Seconds each way."""
JOBS = MACHINES = 20
"""In each factory."""

_holdings = defaultdict(Holdings)


def _start_up() -> None:
    """So that the stand-ins' process loads this module before the clock starts."""
    pa.array([0])


def stand_in(task: Task) -> Proposal:
    holdings = _holdings[task.slot]
    timetable = holdings.complete(task).timetable
    best = timetable if len(task.factories) > 1 else None
    return holdings.keep(Proposal(timetable=timetable, best=best))


def one_at_a_time(routes: Routes) -> Timetable:
    """A schedule to start from, in which each factory does one operation after the other."""
    route, durations = np.arange(len(routes.job)), routes.duration.reshape(-1, JOBS * MACHINES)
    return Timetable.of(routes, route, route // JOBS, (durations.cumsum(1) - durations).ravel())


class Cluster:
    def __init__(self, workers: int, factories: int, sites: int, delay: float) -> None:
        """Site 0 is `delay` away."""
        self._workers, self._factories, self._sites, self._delay = workers, factories, sites, delay
        self._worked: list[list[float]] = [[] for _ in range(sites)]
        self._first_task = math.inf
        self._process = ProcessPoolExecutor(1, get_context("spawn"))

    def busy_shares(self, seconds: float) -> list[float]:
        """Of each site's workers, from the first task to the time limit."""
        instance = distsched.generate(JOBS * self._factories, MACHINES, seed=1)
        problem = Problem.of(instance.with_factories(self._factories))
        request = SearchRequest(
            settings=Settings(time_limit=seconds),
            problem=problem.to_arrow(),
            timetable=one_at_a_time(problem.routes).to_arrow(),
            factories=self._factories,
            workers=self._workers,
            bound=0,
        )
        slots, cpus = range(max(self._workers, self._factories)), self._workers // self._sites
        nodes = [NodeSlots(cpus, slots[site :: self._sites]) for site in range(self._sites)]
        with self._process:
            self._process.submit(_start_up).result()
            limit = time.perf_counter() + seconds
            Coordinator(request, self._submit, nodes).run()
        return [sum(worked) / cpus / (limit - self._first_task) for worked in self._worked]

    @property
    def task_seconds(self) -> float:
        return mean(seconds for site in self._worked[1:] for seconds in site)

    def _submit(self, task: Task) -> Future[Proposal]:
        now, site, seconds = time.perf_counter(), task.slot % self._sites, max(task.seconds, 0)
        self._first_task = min(self._first_task, now)
        self._worked[site].append(seconds)
        due, answer = now + seconds + 2 * (NEAR if site else self._delay), Future[Proposal]()

        def deliver(made: Future[Proposal]) -> None:
            proposal = replace(made.result(), seconds=seconds)
            threading.Timer(due - time.perf_counter(), answer.set_result, [proposal]).start()

        self._process.submit(stand_in, task).add_done_callback(deliver)
        return answer


def row(workers: int, factories: int, sites: int, seconds: float) -> list[object]:
    alike = Cluster(workers, factories, sites, NEAR)
    near = alike.busy_shares(seconds)
    far, *others = Cluster(workers, factories, sites, FAR).busy_shares(seconds)
    shares = [mean(near), mean(others), 1 - mean(others) / mean(near[1:]), far]
    return [workers, factories, sites, seconds, alike.task_seconds, *(100 * s for s in shares)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--case", type=int, nargs=4, action="append", help="workers, factories, sites, seconds"
    )
    cases = parser.parse_args().case or [(256, 2000, 16, 60), (32, 40, 4, 20), (8, 4, 4, 20)]
    header = ["Workers", "Factories", "Sites", "Limit, s", "A task, s", "Busy, %"]
    header += ["With a far site: the others, %", "Their loss, %", "The far site, %"]
    print_table("Simulated workers", header, [row(*case) for case in cases])


if __name__ == "__main__":
    main()
