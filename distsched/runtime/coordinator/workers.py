"""The workers, as the Coordinator sees them: which are free, on which node, and how far away."""

import math
import time
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Sequence
from concurrent.futures import Future
from queue import Empty, SimpleQueue
from statistics import median_low

from distsched.runtime.coordinator.pace import Delay
from distsched.runtime.engines.roles import NodeSlots, Submit
from distsched.runtime.messages import Proposal, Task

Proposals = dict[int, Proposal]
"""Some workers' answers, by slot."""

NEAR_SECONDS = 0.025
"""A node is distant if its round trip takes this much longer than twice the usual one."""


class Vacancies:
    """The workers that one plan may fill."""

    def __init__(
        self, count: int, claim: Callable[[int], bool] = lambda _: True, *, distant: bool = False
    ) -> None:
        self.count, self.distant = count, distant
        self._claim = claim
        self._taken: set[int] = set()

    def take(self, slot: int) -> bool:
        """Give the slot a worker, if it is idle and its node has a free CPU."""
        if not self.count or slot in self._taken or not self._claim(slot):
            return False
        self._taken.add(slot)
        self.count -= 1
        return True


class Workers:
    def __init__(self, count: int, nodes: Sequence[NodeSlots], submit: Submit) -> None:
        self.running: dict[int, float] = {}
        """When each busy slot was sent its task."""
        self.blocked_seconds = 0.0
        self._count, self._submit = count, submit
        share = max(1.0, count / sum(node.cpus for node in nodes))
        self._cpus = [min(math.ceil(node.cpus * share), len(node.slots)) for node in nodes]
        self._node = {slot: index for index, node in enumerate(nodes) for slot in node.slots}
        self._load = Counter[int]()
        self._lags = [Delay() for _ in nodes]
        self._arrivals = SimpleQueue[tuple[int, float, Future[Proposal]]]()

    def lag(self, slot: int) -> float:
        """The seconds of a round trip to the slot's node."""
        return self._lags[self._node[slot]].seconds

    def usual_lag(self) -> float:
        pairs = zip(self._lags, self._cpus, strict=True)
        return median_low([lag.seconds for lag, cpus in pairs for _ in range(cpus)])

    def vacancies(self, *, distant: bool, within: float) -> Vacancies:
        """The free workers on near or on distant nodes, with a round trip shorter than `within`."""
        edge = 2 * self.usual_lag() + NEAR_SECONDS
        free = {
            node: self._cpus[node] - self._load[node]
            for node, lag in enumerate(self._lags)
            if (lag.seconds > edge) == distant and lag.seconds < within
        }

        def claim(slot: int) -> bool:
            if slot in self.running or free.get(self._node[slot], 0) <= 0:
                return False
            free[self._node[slot]] -= 1
            return True

        count = min(self._count - len(self.running), sum(free.values()))
        return Vacancies(count, claim, distant=distant)

    def send(self, task: Task) -> None:
        slot = task.slot
        self.running[slot] = time.perf_counter()
        self._load[self._node[slot]] += 1
        self._submit(task).add_done_callback(
            lambda answer: self._arrivals.put((slot, time.perf_counter(), answer))
        )

    def run_all(self, tasks: Iterable[Task]) -> Proposals:
        """The answers in the order of the tasks, whatever the order in which they come."""
        slots: list[int] = []
        proposals: Proposals = {}
        for task in tasks:
            if len(self.running) == self._count:
                proposals |= self.first_answer()
            slots.append(task.slot)
            self.send(task)
        proposals |= self.remaining()
        return {slot: proposals[slot] for slot in slots}

    def remaining(self) -> Proposals:
        """The answers to all tasks that are out."""
        proposals: Proposals = {}
        while self.running:
            proposals |= self.first_answer()
        return proposals

    def first_answer(self) -> Proposals:
        """The next answer, however long it takes. There is none if no task is out."""
        return self._receive(None) if self.running else {}

    def answers(self, awaited: Collection[int], until: float) -> Proposals:
        """The answers so far, once all `awaited` slots have answered or the time is `until`."""
        proposals: Proposals = {}
        missing = set(awaited)
        while new := self._receive(max(until - time.perf_counter(), 0) if missing else 0):
            proposals |= new
            missing -= new.keys()
        return proposals

    def _receive(self, timeout: float | None) -> Proposals:
        began = time.perf_counter()
        try:
            slot, arrived, answer = self._arrivals.get(timeout=timeout)
        except Empty:
            return {}
        finally:
            self.blocked_seconds += time.perf_counter() - began
        proposal = answer.result()
        node = self._node[slot]
        self._load[node] -= 1
        self._lags[node].note(arrived - self.running.pop(slot) - proposal.seconds)
        return {slot: proposal}
