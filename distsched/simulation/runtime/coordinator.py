"""The Coordinator of a simulation: it hands out the runs, and joins the factories' answers."""

from collections import Counter, deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from queue import Empty, SimpleQueue

import numpy as np

from distsched.model.arrays.problem import Tables
from distsched.simulation.model.batch import Batch
from distsched.simulation.runtime.messages import SimulationRequest, SimulationTask

TASK_DRAWS = 1_000_000
"""How many draws one task may take, which is under a tenth of a second of work."""
BATCH_CELLS = 2_000_000
"""The most machines × runs that are joined at once."""
FEWEST_RUNS, MOST_RUNS = 4, 50_000
"""The limits on the runs in one batch."""


class SimulationCoordinator:
    """`run` works in one thread while others call `report` and `stop`.

    The size of a batch depends on the plan alone, and batches are reported in order. So sums are
    the same, to the last digit, with any number of workers.
    """

    def __init__(
        self, request: SimulationRequest, submit: Callable[[SimulationTask], Future[Batch]]
    ) -> None:
        self._request, self._submit = request, submit
        self._running: dict[Future[Batch], int] = {}
        self._awaited: deque[list[Future[Batch]]] = deque()
        self._joined = SimpleQueue[Batch]()
        self._stopped = False

    def run(self) -> None:
        request = self._request
        for runs in self._batches():
            self._awaited.append([])
            for factory, plan in request.plans.items():
                while len(self._running) >= request.workers:
                    self._collect()
                if self._stopped:
                    return
                self._send(factory, plan, runs)
        while self._running:
            self._collect()

    def report(self, timeout: float) -> Sequence[Batch] | None:
        """The batches since the last report, or None if none is joined in time."""
        try:
            first = self._joined.get(timeout=timeout)
        except Empty:
            return None
        return [first, *(self._joined.get() for _ in range(self._joined.qsize()))]

    def stop(self) -> None:
        self._stopped = True

    def _batches(self) -> Iterator[range]:
        runs, plans = self._request.runs, self._request.plans.values()
        machines = sum(len(plan["machines"]) for plan in plans)
        fitting = min(int(TASK_DRAWS / max(map(_draws, plans))), BATCH_CELLS // machines)
        size = min(max(fitting, FEWEST_RUNS), MOST_RUNS)
        return (runs[first : first + size] for first in range(0, len(runs), size))

    def _send(self, factory: int, plan: Tables, runs: range) -> None:
        """Send a task to the least busy of the factory's slots."""
        request, load = self._request, Counter(self._running.values())
        slots = range(factory, max(request.factories, request.workers), request.factories)
        slot = min(slots, key=load.__getitem__)
        answer = self._submit(
            SimulationTask(
                slot=slot,
                plan=plan,
                objective=request.objective,
                runs=runs,
                sampled=request.sampled,
            )
        )
        self._running[answer] = slot
        self._awaited[-1].append(answer)

    def _collect(self) -> None:
        """Wait for an answer, and join the batches that are whole."""
        for answer in wait(self._running, return_when=FIRST_COMPLETED).done:
            answer.result()  # a fault must not wait for its batch's turn
            del self._running[answer]
        while self._awaited and self._is_whole(self._awaited[0]):
            self._joined.put(Batch.join([answer.result() for answer in self._awaited.popleft()]))

    def _is_whole(self, answers: list[Future[Batch]]) -> bool:
        return len(answers) == len(self._request.plans) and self._running.keys().isdisjoint(answers)


def _draws(plan: Tables) -> float:
    """A measure of one run's work: a draw for each operation and each failure."""
    work, mtbf = (plan["operations"][name].to_numpy() for name in ("work", "mtbf"))
    return float(len(work) + np.sum(work / mtbf) + len(plan["jobs"]))
