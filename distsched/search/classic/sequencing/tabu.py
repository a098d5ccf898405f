"""Tabu search on one factory's order."""

from typing import Any, NamedTuple, Self

import numpy as np
import numpy.typing as npt

from distsched.model.input.routes import Routes
from distsched.model.time.calendars import ENDLESS
from distsched.search.classic.graph import Graph, copy, link, makespan, retime, shift
from distsched.search.classic.sequencing.moves import (
    CHOICE,
    Bans,
    Choice,
    arc,
    critical_path,
    offer_moves,
)
from distsched.search.core.arrays import Indices
from distsched.search.core.budget import Budget, spend, spent
from distsched.search.core.chance import Stream, below
from distsched.search.core.compiler import i64, inlined, kernel, u32

SHORTEST_TENURE, LONGEST_TENURE = 6, 40
STEP_WORK = 150
"""What a step costs beside its pass over the operations, counted in operations."""


class TabuSearcher(NamedTuple):
    """All that a tabu search works with."""

    graph: Graph
    walk: Indices
    path: Indices
    bans: Bans
    choice: npt.NDArray[Any]
    state: Stream
    budget: Budget

    @classmethod
    def of(cls, routes: Routes, state: Stream, budget: Budget) -> Self:
        walk, path = np.zeros((2, len(routes.duration)), np.uint32)
        bans = np.zeros(2 ** (14 if len(walk) < 5000 else 18), np.int32)
        return cls(Graph.of(routes), walk, path, bans, np.zeros(1, CHOICE), state, budget)


@kernel
def improve(searcher: TabuSearcher, order: Indices, patience: int, enough: int) -> tuple[int, int]:
    """Replace `order` by the best one found. Gives its makespan and the patience that is left.

    The search ends after `patience` steps without gain, on reaching `enough`, or with the budget.
    """
    graph, state, choice = searcher.graph, searcher.state, searcher.choice[0]
    walk = searcher.walk[: len(order)]
    copy(order, walk)
    jobs = link(graph, walk)
    length = choice.record = makespan(graph, jobs)
    tenure = 3 + 3 * jobs * jobs // max(2 * len(order), 1) + jobs // 10
    tenure = min(max(tenure, SHORTEST_TENURE), LONGEST_TENURE)
    spread = tenure // 2 + 1
    choice.step += tenure + spread  # this lifts the bans of the search before
    left = patience
    spend(searcher.budget, 3 * len(order) + STEP_WORK)
    while left > 0 and choice.record > enough and not spent(searcher.budget):
        count = critical_path(graph, jobs, length, searcher.path, state)
        choice.mover, choice.estimate, choice.ties = -1, ENDLESS, 0
        offer_moves(graph, searcher.path[:count], searcher.bans, choice, state)
        if choice.mover < 0:
            return choice.record, 0
        choice.step += 1
        make_move(searcher, walk, choice, choice.step + tenure + below(state, spread))
        spend(searcher.budget, len(order) + 8 * count + STEP_WORK)
        length, left = makespan(graph, jobs), left - 1
        if length < choice.record:
            choice.record, left = length, patience
            copy(walk, order)
    return choice.record, left


@inlined
def make_move(searcher: TabuSearcher, walk: Indices, choice: Choice, until: int) -> None:
    """Make the chosen move, and ban the arcs that it reverses until that step."""
    graph, mover, goal = searcher.graph, u32(choice.mover), u32(choice.goal)
    at, to = i64(graph.place[mover]), i64(graph.place[goal])
    way = int(to < at)
    near, far = (graph.tails, graph.heads) if way else (graph.heads, graph.tails)
    passed = mover
    while passed != goal:
        passed = far[passed].machine
        searcher.bans[arc(searcher.bans, mover, passed, way)] = until
    shift(near, far, graph.place, walk, searcher.path, mover, goal)
    retime(graph, walk, min(at, to), max(at, to))
