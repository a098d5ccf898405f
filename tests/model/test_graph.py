from itertools import pairwise

from hypothesis import given

from distsched import solve
from distsched.model.input.jobs import Route
from distsched.model.plan.graph import DisjunctiveGraph
from tests.plants import plants, route, seeded
from tests.report.plans import HOUR, workshop


def test_edges_join_different_jobs_that_need_one_machine():
    routes = [route("A", ("M", 1), ("N", 2), ("M", 3)), route("B", ("M", 4), ("N", 0))]
    graph = DisjunctiveGraph.undirected(routes)
    assert graph.job_arcs() == [(0, 1), (1, 2), (3, 4)]
    assert graph.machine_edges() == [(0, 3), (2, 3)]


@seeded
@given(plants())
def test_critical_path_follows_arcs_and_is_as_long_as_the_makespan(instance):
    result = solve(instance, algorithm="acs", iterations=1, engine="threads")
    for factory, makespan in result.factory_makespans.items():
        graph = DisjunctiveGraph.directed(instance, result.schedule, factory)
        path, length, slack = graph.critical or ([], 0, 0)
        assert (instance.time(length), slack) == (makespan, 0)
        assert set(pairwise(path)) <= {*graph.job_arcs(), *graph.machine_arcs()}
        if path:
            routes = {route.job: route for route in graph.routes}
            nodes = [graph.nodes[index] for index in path]
            waits = routes[nodes[0].job].release + routes[nodes[-1].job].shipping
            assert waits + sum(node.modes[0].duration for node in nodes) == length


def test_no_edge_joins_steps_with_a_choice_or_on_an_unlimited_machine():
    routes = [Route(job, [1, 1, 2, 3], ["M", "N", "Oven", "M"], [1] * 4) for job in "AB"]
    graph = DisjunctiveGraph.undirected(routes, unlimited={"Oven"})
    assert [len(node.modes) for node in graph.nodes] == [2, 1, 1] * 2
    assert graph.machine_edges() == [(2, 5)]


def test_arcs_join_only_the_operations_of_one_station():
    result = workshop()
    graph = DisjunctiveGraph.directed(result.instance, result.schedule, "Lyon")
    assert [node.station for node in graph.nodes] == [1, None, None, 2, None, None]
    assert graph.machine_arcs() == [(1, 4)]
    assert graph.critical == ([0, 1, 4, 5], 56 * HOUR, 0)
