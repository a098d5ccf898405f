import numpy as np
import pytest

from distsched.model.input.library import builtin
from distsched.search.classic.sequencing import colony as hybrid
from distsched.search.classic.sequencing.colony import (
    FIRST_TRAILS,
    LAST_TRAILS,
    ClassicColony,
    Trail,
    relink,
)
from distsched.search.core.budget import allow
from distsched.search.core.chance import stream


def colony():
    return ClassicColony(builtin("ft06").routes, stream(0))


def test_a_trail_replaces_a_close_one_only_if_it_is_no_worse():
    ants = colony()
    for makespan, start in [(100, 0), (101, 1), (99, 1), (120, 50)]:
        ants.learn(Trail(makespan, np.full(36, start)))
    assert [trail.makespan for trail in ants.trails] == [99, 120]


@pytest.mark.parametrize(("budget_left", "kept"), [(1, FIRST_TRAILS), (0, LAST_TRAILS)])
def test_only_the_best_trails_are_kept_and_fewer_at_the_end(budget_left, kept):
    ants = colony()
    ants.budget_left = budget_left
    for makespan in range(200, 100, -1):
        ants.learn(Trail(makespan, np.full(36, 50 * makespan)))
    assert [trail.makespan for trail in ants.trails] == list(range(101, 101 + kept))


def test_the_colony_learns_from_what_tabu_search_has_improved():
    ants = colony()
    with allow(work=30_000_000) as budget:
        first = ants.build(budget)
        best, finished = ants.search(first.start, 0, budget)
    assert first.makespan > best.makespan == ants.trails[0].makespan == 55
    assert len(finished) > 1


def test_once_the_trails_are_enough_ants_follow_them_and_nothing_else(monkeypatch):
    monkeypatch.setattr(hybrid, "RELINKING_SHARE", 0)
    ants, followed, tour = colony(), [], hybrid.tour
    ants.budget_left = 0
    with allow(work=60_000_000) as budget:
        best, _ = ants.search(ants.build(budget).start, 0, budget)

    def watched(graph, orders, *rest):
        trails = [np.argsort(trail.start, kind="stable").tolist() for trail in ants.trails]
        followed.extend(order.tolist() in trails for order in orders)
        return tour(graph, orders, *rest)

    monkeypatch.setattr(hybrid, "tour", watched)
    with allow(work=30_000_000) as budget:
        ants.search(best.start, 0, budget)
    assert followed
    assert all(followed)


def test_relinking_passes_from_one_schedule_to_the_other_a_swap_at_a_time():
    first, second = np.array([0, 1, 4]), np.array([4, 1, 0])
    path = [relink(first, second, share).tolist() for share in (0, 0.4, 0.6, 1)]
    assert path == [[0, 1, 2], [1, 0, 2], [1, 2, 0], [2, 1, 0]]
