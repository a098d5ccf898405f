"""The Coordinator: it assigns the jobs, runs the rounds and combines the factories' costs."""

import math
import threading
from collections.abc import Callable, Sequence

from distsched.model.arrays.problem import Problem
from distsched.model.arrays.timetable import Timetable
from distsched.model.plan.assessment import StopReason
from distsched.model.rank import Rank
from distsched.runtime.coordinator.cadence import Cadence
from distsched.runtime.coordinator.ledger import Books, Ledger
from distsched.runtime.coordinator.pace import Pace
from distsched.runtime.coordinator.policies import policy_for
from distsched.runtime.coordinator.policies.groups import has_spare_factories
from distsched.runtime.coordinator.policies.then import ThenPolicy
from distsched.runtime.coordinator.rounds import Rounds
from distsched.runtime.coordinator.workers import Workers
from distsched.runtime.engines.engine import POLL_SECONDS
from distsched.runtime.engines.roles import NodeSlots, Submit
from distsched.runtime.holdings import Schedules
from distsched.runtime.messages import Report, SearchRequest, slot_count


class Coordinator:
    """`run` works in one thread while others call `report` and `stop`."""

    def __init__(
        self, request: SearchRequest, submit: Submit, nodes: Sequence[NodeSlots] = ()
    ) -> None:
        """`submit` takes a task to its slot. Without `nodes`, all slots are on one machine."""
        slots = range(slot_count(request.settings, request.factories, request.workers))
        self._request, self._pace = request, Pace(request)
        self._workers = Workers(
            request.workers, nodes or [NodeSlots(request.workers, slots)], submit
        )
        self._news = threading.Condition()
        self._latest: tuple[Ledger, int, StopReason | None, Rank | None] | None = None
        """The best plan and the last three fields of a `Report`, until they are reported."""
        self._settled: Rank | None = None
        self._reported: Schedules = {}
        self._stopped = False

    def run(self) -> None:
        """Search until a limit or the bound is reached, and on for `then`, or until `stop`."""
        request, pace, workers = self._request, self._pace, self._workers
        given = None if request.timetable is None else Timetable.from_arrow(request.timetable)
        problem = Problem.from_arrow(request.problem)
        books = Books(problem, request.factories, given)
        rounds = Rounds(problem, books, policy_for(request, problem, books))
        cadence = Cadence(request.workers, rounds, pace, workers)
        if not (reason := self._lower_cost(books, rounds, cadence)):
            return
        if request.settings.then != "none" and not books.best.rank.unfinished:
            pace.limit = request.settings.most_seconds
            rounds.follow(policy := ThenPolicy(request, problem, books, pace))
            self._settled = books.best.rank
            while not (self._stopped or policy.is_over):
                self._publish(books, None)
                cadence.in_step()
        self._publish(books, "optimal" if books.best.rank.reaches(request.bound) else reason)

    def report(self, timeout: float) -> Report | None:
        """What has happened since the last report, or None if no round ends in time."""
        with self._news:
            if not (latest := self._news.wait_for(lambda: self._latest, timeout)):
                return None
            best, iterations, reason, settled = latest
            self._latest, old, self._reported = None, self._reported, best.schedules
        changed = {f: new.timetable for f, new in best.schedules.items() if new is not old.get(f)}
        timetable = Timetable.join(changed.values()).to_arrow() if changed else None
        return Report(tuple(changed), timetable, best.rank, iterations, reason, settled)

    def stop(self) -> None:
        self._stopped = True

    def _lower_cost(self, books: Books, rounds: Rounds, cadence: Cadence) -> StopReason | None:
        """Run the rounds for the objective. Gives why they ended, or None if `stop` was called."""
        request, pace, workers = self._request, self._pace, self._workers
        published, goes_on = -math.inf, request.settings.then != "none"
        if goes_on and books.best.schedules and books.best.rank.reaches(request.bound):
            return "optimal"
        while not self._stopped:
            iterations = cadence.in_step() if rounds.is_opening else self._step(cadence)()
            pace.iterations += iterations
            if books.best.rank.unfinished and pace.seconds_left <= 0:  # `then` has no plan to take
                pace.limit = request.settings.most_seconds
            if books.best.rank.reaches(request.bound):
                if goes_on and workers.running:
                    self._publish(books, None)
                    rounds.commit(workers.remaining())
                return "optimal"
            if not workers.running and (reason := pace.stop_reason):
                return reason
            if iterations or pace.seconds > published + POLL_SECONDS:
                self._publish(books, None)
                published = pace.seconds
        return None

    def _publish(self, books: Books, reason: StopReason | None) -> None:
        with self._news:
            self._latest = books.best.copy(), self._pace.iterations, reason, self._settled
            self._news.notify_all()

    def _step(self, cadence: Cadence) -> Callable[[], int]:
        settings = self._request.settings
        if settings.repeatable or settings.algorithm != "hybrid":
            return cadence.in_step
        return cadence.on_arrival if has_spare_factories(self._request) else cadence.in_rounds
