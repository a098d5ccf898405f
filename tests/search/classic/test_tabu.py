"""Moves on the whole planner's table: none makes a cycle, and kept values equal recomputed ones."""

from graphlib import TopologicalSorter

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from distsched.model.input.library import builtin
from distsched.model.time.calendars import ENDLESS
from distsched.search.classic.graph import link, makespan
from distsched.search.classic.sequencing.dispatch import dispatch
from distsched.search.classic.sequencing.moves import critical_path, is_acyclic, offer_moves
from distsched.search.classic.sequencing.tabu import TabuSearcher, improve, make_move
from distsched.search.core.budget import allow
from distsched.search.core.chance import stream
from tests.plants import plants, seeded


def begin(instance, seed):
    """All routes in one factory, in a random order."""
    routes = instance.routes
    with allow() as budget:
        searcher = TabuSearcher.of(routes, stream(seed), budget)
    priority = np.random.default_rng(seed).permutation(len(routes.duration))
    order = dispatch(routes, searcher.graph, priority)
    return routes, searcher, order, link(searcher.graph, order)


def recomputed(routes, side, waits):
    """Longest paths from the links alone. A cycle raises."""
    size = len(routes.duration)
    before = {o: [int(side[o]["job"]), int(side[o]["machine"])] for o in range(size)}
    reach = {size + route: wait for route, wait in enumerate([*waits, 0])}
    for node in TopologicalSorter(before).static_order():
        if node < size:
            reach[node] = max(reach[other] for other in before[node]) + routes.duration[node]
    return [reach[operation] for operation in range(size)]


def assert_sound(routes, graph, order):
    size = len(order)
    assert graph.heads["reach"][:size].tolist() == recomputed(routes, graph.heads, routes.release)
    assert graph.tails["reach"][:size].tolist() == recomputed(routes, graph.tails, routes.shipping)
    assert graph.place[order].tolist() == list(range(size))
    kept = graph.heads[:size].copy(), graph.tails[:size].copy()
    link(graph, order)
    assert np.array_equal(kept[0], graph.heads[:size])
    assert np.array_equal(kept[1], graph.tails[:size])


@seeded
@given(plants(jobs=8), st.integers(0, 99))
def test_any_move_that_passes_the_cycle_test_keeps_the_graph_sound(instance, seed):
    routes, searcher, order, _ = begin(instance, seed)
    graph, choice, random = searcher.graph, searcher.choice[0], np.random.default_rng(seed)
    busy = np.flatnonzero(routes.duration).astype(np.uint32)
    for mover in random.choice(busy, 15) if len(busy) else []:
        goal = random.choice(busy[routes.machine[busy] == routes.machine[mover]])
        far = graph.tails if graph.place[goal] > graph.place[mover] else graph.heads
        if goal != mover and is_acyclic(far, mover, goal):
            choice["mover"], choice["goal"] = mover, goal
            make_move(searcher, order, choice, 0)
            assert_sound(routes, graph, order)


@seeded
@given(plants(jobs=8), st.integers(0, 99))
def test_chosen_moves_are_sound_and_their_estimate_covers_the_reordered_operations(instance, seed):
    routes, searcher, order, jobs = begin(instance, seed)
    graph, choice = searcher.graph, searcher.choice[0]
    for step in range(15):
        count = critical_path(graph, jobs, makespan(graph, jobs), searcher.path, searcher.state)
        path = searcher.path[:count].tolist()
        choice["mover"], choice["estimate"], choice["ties"], choice["step"] = -1, ENDLESS, 0, step
        offer_moves(graph, searcher.path[:count], searcher.bans, choice, searcher.state)
        if choice["mover"] < 0:
            break
        low, high = sorted(path.index(choice[end]) for end in ("mover", "goal"))
        moved = path[low : high + 1]
        make_move(searcher, order, choice, step + 3)
        assert_sound(routes, graph, order)
        through = graph.heads["reach"][moved] + graph.tails["reach"][moved] - routes.duration[moved]
        if len(set(graph.route[moved])) == len(moved) == 2 and choice["estimate"] < ENDLESS:
            assert choice["estimate"] == through.max()  # exact for a swap


def test_tabu_search_finds_the_optimum_of_ft06_and_leaves_its_order():
    _, searcher, order, _ = begin(builtin("ft06"), seed=0)
    assert improve(searcher, order, 5000, 0) == (55, 0)
    assert makespan(searcher.graph, link(searcher.graph, order)) == 55
