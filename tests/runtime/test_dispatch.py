"""Searches by the clock, with real factories behind links that the tests control."""

from collections import Counter
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import replace

import pytest

from distsched import generate
from distsched.model.arrays.problem import Problem
from distsched.model.bounds import lower_bounds
from distsched.model.input.settings import Settings
from distsched.runtime.caller.incumbent import Incumbent
from distsched.runtime.coordinator import pace
from distsched.runtime.coordinator.coordinator import Coordinator
from distsched.runtime.engines.roles import NodeSlots
from distsched.runtime.factory.factory import FactoryHost
from distsched.runtime.messages import SearchRequest
from distsched.search.classic.trading import balance

TASKS = 60
on_few_and_many = pytest.mark.parametrize("factories", [3, 7, 30])


@pytest.fixture(autouse=True)
def _short_rounds(monkeypatch):
    monkeypatch.setattr(pace, "ROUND_SECONDS", 0.005)
    monkeypatch.setattr(pace, "WORK_PER_WAIT", 1)
    monkeypatch.setattr(balance, "TRIES_PER_JOB", 10)


class Sites:
    """Three nodes of one CPU. Node 0 answers only once `delay` more tasks are sent."""

    def __init__(self, factories, delay=0, objective="makespan"):
        instance = generate(10 * factories, 5).with_factories(factories)
        self.instance = replace(instance, objective=objective)
        self.searched = set()
        self.sent, self.crowded, self.shared = Counter(), False, False
        self._delay, self._held, self._running = delay, [], {}
        self._settings = Settings(time_limit=1e6)
        self._host, self._threads = FactoryHost(self._settings), ThreadPoolExecutor(3)

    def search(self):
        """The best schedule after `TASKS` tasks, which the checker has passed."""
        factories, problem = len(self.instance.factories), Problem.of(self.instance)
        request = SearchRequest(
            settings=self._settings,
            problem=problem.to_arrow(),
            factories=factories,
            workers=3,
            bound=0,
        )
        nodes = [NodeSlots(1, range(node, factories, 3)) for node in range(3)]
        self._coordinator = Coordinator(request, self._submit, nodes)
        with self._threads:
            self._coordinator.run()
        best = Incumbent(self.instance, problem, lower_bounds(problem, factories))
        return best.after(self._coordinator.report(0), 0.0).result()

    def _submit(self, task):
        work = self._threads.submit(self._host.work, replace(task, seconds=0.005))
        if not task.temperature:  # for a first schedule
            return work
        node, answer = task.slot % 3, Future()
        self._note(node, task, answer)
        if node == 0 and self._delay:
            self._held.append((self.sent.total() + self._delay, work, answer))
        else:
            work.add_done_callback(lambda done: answer.set_result(done.result()))
        if self.sent.total() >= TASKS:
            self._coordinator.stop()
        if self._held and min(self._held[0][0], TASKS) <= self.sent.total():
            _, work, held = self._held.pop()
            held.set_result(work.result())
        return answer

    def _note(self, node, task, answer):
        busy = {other: group for other, (group, call) in self._running.items() if not call.done()}
        self.crowded |= node in busy
        self.shared |= any(set(group) & set(task.factories) for group in busy.values())
        self._running[node] = task.factories, answer
        self.sent[node] += 1
        self.searched.update(task.factories)


@on_few_and_many
def test_a_node_that_does_not_answer_holds_up_no_other(factories):
    sites = Sites(factories, delay=TASKS)
    sites.search()
    assert sites.sent[0] == 1
    assert min(sites.sent[1], sites.sent[2]) > 1


@on_few_and_many
def test_no_node_gets_more_tasks_than_it_has_cpus(factories):
    sites = Sites(factories)
    sites.search()
    assert not sites.crowded
    assert len(sites.sent) == 3


@on_few_and_many
@pytest.mark.parametrize("phase", [0.0, 0.99])
def test_late_answers_never_lose_or_double_a_job(factories, phase, monkeypatch):
    monkeypatch.setattr(pace.Pace, "progress", phase)
    sites = Sites(factories, delay=5)
    assert sites.search().schedule.table.num_rows == 50 * factories
    assert sites.sent[0] > 3


def test_among_many_factories_none_is_in_two_tasks_at_once():
    sites = Sites(30, delay=5)
    sites.search()
    assert not sites.shared


@pytest.mark.parametrize("factories", [7, 20])
def test_under_a_sum_every_factory_is_searched_despite_late_answers(factories):
    sites = Sites(factories, delay=5, objective="flow-time")
    assert sites.search().schedule.table.num_rows == 50 * factories
    assert len(sites.searched) == factories
