import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from distsched.model.input.library import numbered
from distsched.search.classic.graph import Graph
from distsched.search.classic.sequencing.ants import tour
from distsched.search.classic.sequencing.dispatch import dispatch
from distsched.search.core.chance import stream
from tests.plants import plants, seeded


def tours(jobs, orders, deposits):
    graph, state = Graph.of(numbered(jobs).routes), stream(0)
    orders, deposits = np.array(orders, np.uint32), np.array(deposits, float)
    return np.array([tour(graph, orders, deposits, state) for _ in range(2000)])


def test_an_ant_chooses_in_proportion_to_the_sum_of_the_deposits():
    orders = [[0, 1, 2], [0, 2, 1], [1, 0, 2]]
    first = tours([([1], [5])] * 3, orders, [1, 2, 1])[:, 0]
    assert np.bincount(first) / len(first) == pytest.approx([0.75, 0.25], abs=0.03)


def test_an_operation_that_must_wait_a_mean_duration_has_a_quarter_of_the_odds():
    jobs = [([1], [5]), ([1], [5]), ([2], [5])]
    second = tours(jobs, [[0, 1, 2], [0, 2, 1]], [1, 1])[:, 1]
    assert np.mean(second == 1) == pytest.approx(0.2, abs=0.03)


@seeded
@given(plants(jobs=8), st.integers(0, 99))
def test_a_tour_takes_each_operation_once_and_keeps_the_precedences_that_all_share(instance, seed):
    routes, random = instance.routes, np.random.default_rng(seed)
    graph, size = Graph.of(routes), len(routes.duration)
    orders = [dispatch(routes, graph, random.permutation(size)) for _ in range(3)]
    order = tour(graph, orders, random.random(3), stream(seed))

    def precedences(order):
        return np.less.outer(np.argsort(order), np.argsort(order))

    assert sorted(order) == list(range(size))
    assert precedences(order)[np.all([precedences(each) for each in orders], axis=0)].all()
