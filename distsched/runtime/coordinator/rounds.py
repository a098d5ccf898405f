"""The scheduler of rounds: it gives out groups of factories, and commits the best answers.

Groups that go out together share no factory, so one answer for each can be committed. Which groups
there are, and what their tasks may do, is up to a `Policy`.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from distsched.model.arrays.problem import Problem
from distsched.model.input.routes import ANYWHERE
from distsched.model.ragged import spans
from distsched.runtime.coordinator.elite import EliteExchange
from distsched.runtime.coordinator.ledger import Books, Ledger
from distsched.runtime.coordinator.pace import Pace
from distsched.runtime.coordinator.policies.groups import Group
from distsched.runtime.coordinator.policies.policy import Opening, Policy
from distsched.runtime.coordinator.workers import Proposals, Vacancies
from distsched.runtime.holdings import Mirror, Schedules, Subproblem
from distsched.runtime.messages import Task


class Rounds:
    def __init__(self, problem: Problem, books: Books, policy: Policy) -> None:
        self._problem, self._books, self._policy = problem, books, policy
        self._choices = problem.routes.by_job()
        self._mirrors = defaultdict[int, Mirror](lambda: Mirror(problem))
        self._elite = EliteExchange()

    def follow(self, policy: Policy) -> None:
        """Go on under another policy, with what the slots hold. No task may be out."""
        self._policy = policy

    @property
    def is_opening(self) -> bool:
        """Whether the next tasks are those of an opening, of which none can be left out."""
        return bool(self._policy.openings)

    def plan(self, pace: Pace, vacancies: Vacancies) -> Iterator[Task]:
        """The next tasks, for the workers that are free."""
        books, policy = self._books, self._policy
        if self.is_opening:
            yield from self._open(policy.openings[0](pace))
            return
        staffing = policy.staff(pace, vacancies)
        groups = dict.fromkeys(staffing.values())
        parts = {group: self._part(group) for group in groups}
        bases = {group: {f: books.current.schedules[f] for f in group} for group in groups}
        for slot, group in staffing.items():
            if len(parts[group].routes):
                books.out[slot] = bases[group]
                books.holders[list(group)] += 1
                task = self._mirrors[slot].task(slot, parts[group], bases[group])
                yield policy.limited(
                    replace(task, elite=self._elite.news(slot, parts[group])), pace
                )

    def commit(self, proposals: Proposals) -> int:
        """Take in some answers. Gives the number of iterations that they complete.

        Each group goes on from its best final state. Its best passing state may be a record.
        """
        finals = {slot: self._mirrors[slot].read(proposal) for slot, proposal in proposals.items()}
        if self.is_opening:
            return self._end_opening(finals, proposals)
        books, replicas = self._books, defaultdict[int, list[int]](list)
        for slot in proposals:
            replicas[id(books.out[slot])].append(slot)
        peak = books.current.copy()
        for slots in replicas.values():
            base, offers = books.out[slots[0]], [finals[slot] for slot in slots]
            books.current.offer(base, offers)
            peak.offer(base, [*self._peaks(slots, proposals), *offers])
        books.record(peak)
        for slot, proposal in proposals.items():
            books.holders[list(books.out.pop(slot))] -= 1
            self._elite.post(slot, self._mirrors[slot].part, proposal.elite)
        return self._policy.count(proposals)

    def _open(self, opening: Opening) -> Iterator[Task]:
        books, anew = self._books, opening.assignment is not None
        jobs = books.current.busy()
        if opening.assignment:
            books.current = Ledger(self._problem, len(books.holders))
            jobs = books.current.assign(*opening.assignment)
        parts = {f: Subproblem(routes, (f,)) for f, routes in jobs.items()}
        given: Schedules = {}
        if self._problem.is_linked:
            routes, factories = np.arange(len(self._problem.routes.job)), range(len(books.holders))
            parts, given = {0: Subproblem(routes, tuple(factories))}, books.current.schedules
        for slot, part in parts.items():
            task = self._mirrors[slot].task(slot, part, given)
            task = replace(task, seconds=opening.seconds, iterations=opening.iterations)
            yield replace(task, anew=anew, polishing=not anew)

    def _end_opening(self, finals: dict[int, Schedules], proposals: Proposals) -> int:
        books, policy = self._books, self._policy
        for final in finals.values():
            books.current.commit(final)
        books.record(books.current.copy())
        policy.openings.popleft()
        iterations = policy.opened(proposals)
        if not self.is_opening:
            books.go_back_to_best()
        return iterations

    def _peaks(self, slots: list[int], proposals: Proposals) -> Iterator[Schedules]:
        """The best schedules that these slots passed through on the way to their final ones."""
        for slot in slots:
            if (best := proposals[slot].best) is not None:
                yield self._mirrors[slot].part.schedules(best, proposals[slot].best_ranks)

    def _part(self, group: Group) -> Subproblem:
        """The routes that the group's jobs take, or could take within the group."""
        routes, schedules = self._problem.routes, self._books.current.schedules
        taken = np.sort(np.concatenate([schedules[f].timetable.route for f in group]))
        if len(group) > 1:
            taken = spans(self._choices[routes.job[taken]], self._choices[routes.job[taken] + 1])
            taken = taken[np.isin(routes.factory[taken], [ANYWHERE, *group])]
        return Subproblem(taken, group, self._policy.horizon())
