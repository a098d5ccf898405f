"""When tasks go out, and which answers the Coordinator waits for before it commits."""

import time
from dataclasses import replace

from distsched.runtime.coordinator.pace import WORK_PER_WAIT, Pace
from distsched.runtime.coordinator.rounds import Rounds
from distsched.runtime.coordinator.workers import Proposals, Vacancies, Workers

BUSIEST = 0.5
"""The share of its time that the Coordinator may work, before tasks get longer."""
IDLE_SECONDS = 0.01


class Cadence:
    """Each method is one step: it sends tasks, commits answers and gives the iterations done."""

    def __init__(self, count: int, rounds: Rounds, pace: Pace, workers: Workers) -> None:
        self._count, self._rounds, self._pace, self._workers = count, rounds, pace, workers

    def in_step(self) -> int:
        """Every answer is awaited, and nodes are not minded, so timing decides nothing."""
        began, first = time.perf_counter(), self._rounds.is_opening
        proposals = self._workers.run_all(self._rounds.plan(self._pace, Vacancies(self._count)))
        iterations = self._rounds.commit(proposals)
        worked = [proposal.seconds for proposal in proposals.values()]
        if not first:  # the first round, with its assignment, is unlike the others
            busy = max([*worked, sum(worked) / self._count])
            self._pace.wait.note(time.perf_counter() - began - busy)
        return iterations

    def in_rounds(self) -> int:
        """Near workers end together, so that replicas compete and groups get remixed.

        Nobody waits for a distant or a late one. Its answer joins the round in which it comes.
        """
        began, seconds = time.perf_counter(), self._pace.round_seconds
        near = self._send(distant=False)
        self._send(distant=True)
        until = time.perf_counter() + 2 * seconds + self._workers.usual_lag()
        proposals = self._workers.answers(near, until) or self._first_answer()
        iterations = self._rounds.commit(dict(sorted(proposals.items())))
        if worked := [proposals[slot].seconds for slot in near if slot in proposals]:
            self._pace.wait.note(time.perf_counter() - began - max(worked))
        return iterations

    def on_arrival(self) -> int:
        """Each answer is committed as it comes, and its worker gets new work at once."""
        workers = self._workers
        began = time.perf_counter() - workers.blocked_seconds
        sent = self._send(distant=False) + self._send(distant=True)
        proposals = self._first_answer()
        iterations = self._rounds.commit(proposals)
        if sent and proposals:
            working = time.perf_counter() - workers.blocked_seconds - began
            for_all = self._count * working / len(sent)
            self._pace.wait.note(workers.usual_lag() + for_all / BUSIEST / WORK_PER_WAIT)
        return iterations

    def _send(self, *, distant: bool) -> list[int]:
        """Fill the free workers, each for as long as suits its node. Gives their slots."""
        pace, workers, usual = self._pace, self._workers, self._workers.usual_lag()
        vacancies = workers.vacancies(distant=distant, within=pace.seconds_left + usual)
        if pace.stop_reason or not vacancies.count:
            return []
        slots = []
        for task in self._rounds.plan(pace, vacancies):
            lag = workers.lag(task.slot)
            seconds = pace.round_seconds + usual - lag
            if distant:
                seconds = max(pace.round_seconds, pace.worth(lag))
            workers.send(replace(task, seconds=min(seconds, pace.seconds_left + usual - lag)))
            slots.append(task.slot)
        return slots

    def _first_answer(self) -> Proposals:
        if not self._workers.running:  # the only nodes with work to do could not answer in time
            time.sleep(IDLE_SECONDS)
        return self._workers.first_answer()
