"""The rounds of `hybrid` in a whole plant."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from distsched.model.arrays.problem import Problem
from distsched.model.clock import WEEK
from distsched.model.ragged import Ints
from distsched.runtime.coordinator.ledger import Books
from distsched.runtime.coordinator.pace import Pace
from distsched.runtime.coordinator.policies.groups import Staffing
from distsched.runtime.coordinator.policies.hybrid import GOOD_ENOUGH, HybridPolicy
from distsched.runtime.coordinator.policies.policy import Opening
from distsched.runtime.coordinator.workers import Vacancies
from distsched.runtime.messages import SearchRequest
from distsched.search.core.budget import allow
from distsched.search.core.chance import stream
from distsched.search.plant.construct.balance import Balancer

LOADS_SECONDS, LOADS_SECONDS_PER_FACTORY = 0.15, 0.03
"""The most that an assignment by loads is planned to take. Prices take a multiple of that."""
PRICING_SHARE = 0.25
"""The share of the time left that prices may take: for the assignment, and again in factories."""
POLISHING_SHARE = 0.15
"""The share of the time left for polishing a new plan before it is compared with a given one."""
MOST_TRADING = 0.85
SMALL_FACTORY = 150
"""Under a sum, a factory with more operations gains more from annealing than from trades."""


class PlantPolicy(HybridPolicy):
    """The policy for the makespan. `SumPolicy` adds what the other objectives need."""

    work_cost = 3

    def __init__(self, request: SearchRequest, problem: Problem, books: Books) -> None:
        super().__init__(request, problem, books)
        if self._wants_a_new_plan(GOOD_ENOUGH):
            self.openings += self._openings()

    def horizon(self) -> int:
        return 3 * int(self._books.current.makespans.max()) + 4 * WEEK

    def _trading_share(self) -> float:
        return MOST_TRADING

    def _openings(self) -> Iterator[Callable[[Pace], Opening]]:
        """Loads would move jobs for no gain, so a replanning keeps to its mended plan."""
        if not self._is_replanning():
            yield partial(self._balanced, Balancer(self._problem, self._request.factories))

    def _balanced(self, balancer: Balancer, pace: Pace) -> Opening:
        seconds = LOADS_SECONDS + LOADS_SECONDS_PER_FACTORY * self._request.factories
        with allow(seconds=pace.share(PRICING_SHARE)) as budget:
            seconds, state = min(seconds, pace.share(0.1)), stream(pace.settings.seed)
            assignment = balancer.by_objective(seconds, state, budget)
        return Opening(assignment, pace.share(PRICING_SHARE) / self._request.turns)


class SumPolicy(PlantPolicy):
    """Under a sum, every factory's cost counts. So they take turns, the costly ones more often."""

    def __init__(self, request: SearchRequest, problem: Problem, books: Books) -> None:
        super().__init__(request, problem, books)
        self._turns_had = np.zeros(request.factories)

    def staff(self, pace: Pace, vacancies: Vacancies) -> Staffing:
        staffing = super().staff(pace, vacancies)
        for group in dict.fromkeys(staffing.values()):
            self._turns_had[list(group)] += 1 / len(group)
        return staffing

    def _trading_share(self) -> float:
        return min(MOST_TRADING, (SMALL_FACTORY / self._operations) ** 2)

    def _by_need(self) -> Ints:
        current = self._books.current
        claim = np.sqrt(current.costs) / (1 + self._turns_had)
        return np.lexsort((self._random.random(len(claim)), -claim, ~current.amiss))

    def _openings(self) -> Iterator[Callable[[Pace], Opening]]:
        """Prices can take seconds, so a search by the clock first has a plan without them."""
        request, is_given = self._request, bool(self._books.best.schedules)
        balancer = Balancer(self._problem, request.factories)
        if not (is_given or request.settings.repeatable):
            yield lambda pace: Opening(balancer.by_loads(0, stream(pace.settings.seed)), seconds=0)
        yield partial(self._balanced, balancer)
        if is_given:
            yield lambda pace: Opening(None, pace.share(POLISHING_SHARE) / request.turns)
