import numpy as np
from hypothesis import assume, given
from hypothesis import strategies as st

from distsched import Instance
from distsched.model.time.calendars import ENDLESS
from distsched.search.classic.graph import Graph, link, makespan
from distsched.search.classic.sequencing.dispatch import dispatch
from distsched.search.classic.trading.fitting import Fitter, fit, sort_by_latest_start
from tests.plants import plants, route, seeded


def fitted(routes, leaving, cutoff=ENDLESS):
    """Route 0 joins all the others. Gives the new order, the promised makespan and the true one."""
    graph = Graph.of(routes)
    order = dispatch(routes, graph, -routes.tails())
    order, out = order[graph.route[order] > 0], np.zeros_like(order)
    sort_by_latest_start(graph, order)
    size, promised = fit(Fitter.of(routes, graph), graph, order, leaving, 0, cutoff, out)
    return out[:size].tolist(), promised, makespan(graph, link(graph, out[:size]))


@seeded
@given(plants(jobs=8), st.integers(-1, 3))
def test_a_fitted_order_keeps_every_route_and_its_promise(instance, leaving):
    routes = instance.routes
    assume(leaving != 0 and leaving < len(routes.job))
    order, promised, true = fitted(routes, leaving)
    assert true <= promised
    for index in range(len(routes.job)):
        own = [] if index == leaving else routes.operations(np.array([index])).tolist()
        assert [o for o in order if routes.first[index] <= o < routes.first[index + 1]] == own


def test_a_job_slips_into_idle_time_and_a_tighter_cutoff_is_refused():
    jobs = route("New", ("N", 4), ("M", 3)), route("Old", ("M", 5), ("N", 5))
    routes = Instance.of(jobs).routes
    assert fitted(routes, -1)[1:] == (10, 10)
    assert fitted(routes, -1, cutoff=9)[:2] == ([], 10)
