"""Rounds of `hybrid`: the Coordinator gives out groups of factories and commits the best answers.

When trading, a group is several factories. When sequencing, it is one. Groups that go out together
share no factory, so one answer for each can be committed.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from distsched.model.arrays.problem import Problem
from distsched.model.arrays.timetable import Timetable
from distsched.model.input.routes import ANYWHERE
from distsched.model.ragged import Ints, spans
from distsched.model.time.calendars import NEVER
from distsched.runtime.coordinator.elite import EliteExchange
from distsched.runtime.coordinator.ledger import Ledger, Schedules
from distsched.runtime.coordinator.pace import Pace
from distsched.runtime.coordinator.policies.groups import (
    Group,
    Grouping,
    Staffing,
    has_spare_factories,
)
from distsched.runtime.coordinator.workers import Proposals, Vacancies
from distsched.runtime.holdings import Mirror, Subproblem
from distsched.runtime.messages import SearchRequest, Task
from distsched.search.classic.trading.balance import balance
from distsched.search.core.budget import allow
from distsched.search.core.chance import stream

ROUND_WORK = 28_000_000
"""About 0.1 s."""
FIRST_TEMPERATURE, LAST_TEMPERATURE = 0.038, 0.011
"""As shares of Cmax / √jobs."""
LARGE_FACTORY = 1500
"""Operations. Past this, trades are slow, so a kind of round goes on only while it gains."""
TURNS_SHARE = 0.5
"""The most of the remaining tasks that may go on giving every colony a turn."""


def trading_share(operations: float, factories: int) -> float:
    """Of the search. The rest goes to the colonies, which pay most in a few large factories."""
    return 1 - max(min(operations / 1000, 0.45) * min(3 / factories, 1), 0.1)


class HybridRounds:
    def __init__(self, request: SearchRequest, problem: Problem, given: Timetable | None) -> None:
        self._request, self._problem = request, problem
        self._choices = problem.routes.by_job()
        self._jobs = len(self._choices) - 1
        self._random = np.random.default_rng([request.settings.seed, request.iterations])
        self._grouping = Grouping(request, self._jobs, self._random)
        self._current = Ledger(problem, request.factories, given)
        self.best = self._current.copy()
        operations = problem.routes.lengths.mean() * self._jobs / request.factories
        self._large = self._sequencing = bool(operations > LARGE_FACTORY)
        self._trading_share = trading_share(float(operations), request.factories)
        self._mirrors = defaultdict[int, Mirror](lambda: Mirror(problem))
        self._elite = EliteExchange()
        self._out: dict[int, Schedules] = {}
        """What each working slot started from. The replicas of a group share one mapping."""
        self._holders = np.zeros(request.factories, np.int64)
        self._sequenced = np.zeros(request.factories, bool)
        self._answers, self._cmax_before = 0, self.best.cmax
        """Of the iteration in hand."""
        self._starts_left = int(given is None)

    @property
    def is_starting(self) -> bool:
        return self._starts_left > 0

    def plan(self, pace: Pace, vacancies: Vacancies) -> Iterator[Task]:
        if self.is_starting:
            yield from self._start(pace)
            return
        cooling = pace.progress / self._trading_share
        staffing = self._staff(pace, vacancies, self._sequencing or cooling >= 1)
        groups = dict.fromkeys(staffing.values())
        parts = {group: self._part(group) for group in groups}
        bases = {group: {f: self._current.schedules[f] for f in group} for group in groups}
        temperature = FIRST_TEMPERATURE + (LAST_TEMPERATURE - FIRST_TEMPERATURE) * cooling
        for slot, group in staffing.items():
            self._out[slot] = bases[group]
            self._holders[list(group)] += 1
            within = len(group) == 1 and self._current.costs[group[0]] <= self._bound(group)
            yield replace(
                self._mirrors[slot].task(slot, parts[group], bases[group]),
                seconds=pace.seconds_left,
                work=ROUND_WORK if pace.settings.repeatable else None,
                bound=0 if within else self._bound(group),
                progress=pace.progress,
                temperature=temperature * self.best.cmax / math.sqrt(self._jobs),
                elite=self._elite.news(slot, parts[group]),
            )

    def commit(self, proposals: Proposals) -> int:
        """Each group goes on from its best final state. Its best passing state may be a record."""
        finals = {slot: self._mirrors[slot].read(proposal) for slot, proposal in proposals.items()}
        if self.is_starting:
            self._end_start(finals.values())
            return 0
        replicas = defaultdict[int, list[int]](list)
        for slot in proposals:
            replicas[id(self._out[slot])].append(slot)
        peak = self._current.copy()
        for slots in replicas.values():
            base, offers = self._out[slots[0]], [finals[slot] for slot in slots]
            self._current.offer(base, offers)
            peak.offer(base, [*self._peaks(slots, proposals), *offers])
        if peak.rank() <= self.best.rank():
            self.best = peak
        for slot, proposal in proposals.items():
            self._holders[list(self._out.pop(slot))] -= 1
            self._elite.post(slot, self._mirrors[slot].part, proposal.elite)
        return self._count(len(proposals))

    def _start(self, pace: Pace) -> Iterator[Task]:
        """Assign all jobs, and have each factory make a schedule of its own."""
        self._current = Ledger(self._problem, self._request.factories)
        for f, routes in self._current.assign(*self._assignment(pace)).items():
            yield replace(self._mirrors[f].task(f, Subproblem(routes, (f,)), {}), anew=True)

    def _end_start(self, finals: Iterable[Schedules]) -> None:
        for final in finals:
            self._current.commit(final)
        if not self.best.schedules or self._current.rank() <= self.best.rank():
            self.best = self._current.copy()
        self._cmax_before = self.best.cmax
        self._starts_left -= 1

    def _peaks(self, slots: list[int], proposals: Proposals) -> Iterator[Schedules]:
        for slot in slots:
            if (best := proposals[slot].best) is not None:
                yield self._mirrors[slot].part.schedules(best, proposals[slot].best_scores)

    def _count(self, answers: int) -> int:
        """An iteration ends with as many answers as there are tasks still out."""
        self._answers += answers
        if not answers or self._answers < len(self._out):
            return 0
        if self._large and self.best.cmax >= self._cmax_before:
            self._sequencing = not self._sequencing
        self._answers, self._cmax_before = 0, self.best.cmax
        return 1

    def _staff(self, pace: Pace, vacancies: Vacancies, sequencing: bool) -> Staffing:
        if sequencing := sequencing or self._request.factories == 1:
            self._current = self.best.copy()
        ranked = self._ranked()
        if spare := has_spare_factories(self._request):
            ranked = ranked[self._holders[ranked] == 0]
        costly = ranked[self._current.costs[ranked] > self._bound((0,))]
        if not sequencing:
            # Among few factories, only a large group is likely to have the same jobs much later.
            most = 1 if vacancies.distant and not spare else len(costly)
            return self._grouping.trading(ranked, most, vacancies)
        waiting = ranked[~self._sequenced[ranked] & (self._current.costs[ranked] > 0)]
        if len(waiting) <= TURNS_SHARE * pace.rounds_left * self._request.workers:
            costly = np.concatenate([waiting, costly[self._sequenced[costly]]])
        staffing = self._grouping.alone(costly, vacancies)
        self._sequenced[[factory for [factory] in staffing.values()]] = True
        return staffing

    def _part(self, group: Group) -> Subproblem:
        """The routes that the group's jobs take, or could take within the group."""
        routes, schedules = self._problem.routes, self._current.schedules
        taken = np.sort(np.concatenate([schedules[f].timetable.route for f in group]))
        if len(group) > 1:
            taken = spans(self._choices[routes.job[taken]], self._choices[routes.job[taken] + 1])
            taken = taken[np.isin(routes.factory[taken], [ANYWHERE, *group])]
        return Subproblem(taken, group, self._reach(group))

    def _assignment(self, pace: Pace) -> tuple[Ints, Ints]:
        """Each job's first route and factory."""
        request, settings = self._request, pace.settings
        with allow(seconds=pace.seconds_left / (1 if settings.repeatable else 4)) as budget:
            seconds = math.inf if settings.repeatable else pace.seconds_left / 10
            state, bound = stream(settings.seed), int(request.bound)
            return balance(self._problem.routes, request.factories, bound, seconds, state, budget)

    def _ranked(self) -> Ints:
        """The factories, with the one that most needs a worker first."""
        return np.argsort(-self._current.makespans, kind="stable")

    def _bound(self, group: Group) -> float:
        """The cost below which a group need not go."""
        return self._request.bound

    def _reach(self, group: Group) -> int:
        """The tick up to which a group needs its calendars."""
        return NEVER
