import numpy as np

from distsched import Instance, generate
from distsched.search.paper.workload import assign, ranking, workloads
from tests.plants import route, worked_example


def test_worked_example_gives_table_2():
    instance = worked_example()
    routes = instance.routes
    workload = workloads(routes)
    table = np.zeros((6, 2), int)
    table[np.repeat(range(6), 2), routes.machine] = workload
    assert instance.machines == ("1", "2")
    assert table.tolist() == [[4, 11], [12, 6], [11, 6], [6, 10], [8, 5], [8, 4]]
    assert (np.argsort(ranking(routes, workload)) + 1).tolist() == [4, 1, 2, 3, 5, 6]


def test_worked_example_splits_into_1_2_5_and_3_4_6():
    assert assign(worked_example().routes, 2)[1].tolist() == [0, 0, 1, 1, 0, 1]


def test_each_factory_is_judged_by_the_jobs_own_route_there():
    routes = [
        route("A", ("M", 9), factory="X"),
        route("B", ("M", 8), factory="Y"),
        route("C", ("M", 1), factory="X"),
        route("C", ("M", 5), factory="Y"),
    ]
    taken, factory = assign(Instance.of(routes).routes, 2)
    assert (taken.tolist(), factory.tolist()) == ([0, 1, 2], [0, 1, 0])


def test_factories_that_are_named_but_alike_get_the_papers_assignment():
    instance = generate(30, 5, seed=3)
    named = Instance.of(instance.route(j)._replace(factory=f) for j in range(30) for f in "XYZ")
    assert assign(named.routes, 3)[1].tolist() == assign(instance.routes, 3)[1].tolist()


def test_only_the_last_visit_to_a_machine_counts():
    routes = Instance.of([route("A", ("M", 2), ("N", 3), ("M", 4))]).routes
    assert workloads(routes).tolist() == [0, 5, 9]
