"""The rounds of `hybrid` on the paper's problem."""

from distsched.model.arrays.problem import Problem
from distsched.runtime.coordinator.ledger import Books
from distsched.runtime.coordinator.pace import Pace
from distsched.runtime.coordinator.policies.hybrid import GOOD_ENOUGH, HybridPolicy
from distsched.runtime.coordinator.policies.policy import Opening
from distsched.runtime.coordinator.workers import Proposals
from distsched.runtime.messages import SearchRequest
from distsched.search.classic.trading.balance import balance
from distsched.search.core.budget import allow
from distsched.search.core.chance import stream

LARGE_FACTORY = 1500
"""Above so many operations, trades are slow. So they and sequencing alternate as each stalls."""


class ClassicPolicy(HybridPolicy):
    def __init__(self, request: SearchRequest, problem: Problem, books: Books) -> None:
        super().__init__(request, problem, books)
        self._large = self._sequencing = self._operations > LARGE_FACTORY
        self._cmax = books.best.makespans.max()
        """The best makespan at the start of the iteration in hand."""
        if self._wants_a_new_plan(GOOD_ENOUGH):
            self.openings.append(self._balanced)

    def count(self, proposals: Proposals) -> int:
        if ended := super().count(proposals):
            before, self._cmax = self._cmax, self._books.best.rank.makespan
            self._sequencing ^= bool(self._large and self._cmax >= before)
        return ended

    def opened(self, proposals: Proposals) -> int:
        self._cmax = self._books.best.rank.makespan
        return 0

    def _trading_share(self) -> float:
        """The colonies get the rest, and pay most in a few large factories."""
        few = min(3 / self._request.factories, 1)
        return 1 - max(min(self._operations / 1000, 0.45) * few, 0.1)

    def _is_sequencing(self, pace: Pace) -> bool:
        return self._sequencing or super()._is_sequencing(pace)

    def _balanced(self, pace: Pace) -> Opening:
        request, settings, routes = self._request, pace.settings, self._problem.routes
        with allow(seconds=pace.seconds_left / (1 if settings.repeatable else 4)) as budget:
            state, bound, seconds = stream(settings.seed), int(request.bound), pace.share(0.1)
            return Opening(balance(routes, request.factories, bound, seconds, state, budget))
