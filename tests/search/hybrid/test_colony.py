import numpy as np

from distsched.model.library import builtin
from distsched.search.budget import allow
from distsched.search.chance import stream
from distsched.search.hybrid.colony import TRAILS, Colony, Trail


def colony():
    return Colony(builtin("ft06").routes, stream(0))


def test_a_trail_replaces_a_close_one_only_if_it_is_no_worse():
    ants = colony()
    for makespan, start in [(100, 0), (101, 1), (99, 1), (120, 50)]:
        ants.learn(Trail(makespan, np.full(36, start)))
    assert [trail.makespan for trail in ants.trails] == [99, 120]


def test_only_the_best_trails_are_kept():
    ants = colony()
    for makespan in range(200, 100, -1):
        ants.learn(Trail(makespan, np.full(36, 50 * makespan)))
    assert [trail.makespan for trail in ants.trails] == list(range(101, 101 + TRAILS))


def test_the_colony_learns_from_what_tabu_search_has_improved():
    ants = colony()
    with allow(work=30_000_000) as budget:
        first = ants.build(budget)
        best, finished = ants.search(first.start, 0, budget)
    assert first.makespan > best.makespan == ants.trails[0].makespan == 55
    assert len(finished) > 1
