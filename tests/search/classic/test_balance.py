import math

import numpy as np

from distsched import Instance, read
from distsched.model.bounds import lower_bound
from distsched.search.classic.trading.balance import balance
from distsched.search.core.budget import allow
from distsched.search.core.chance import stream
from distsched.search.paper.workload import assign
from tests.plants import route


def balanced(routes, factories):
    numbers = Instance.of(routes).routes
    with allow() as budget:
        bound = lower_bound(numbers, factories)
        return balance(numbers, factories, bound, math.inf, stream(0), budget)[1].tolist()


def test_jobs_that_want_a_machine_at_the_same_stage_are_parted():
    forth, back = (("M", 5), ("N", 5)), (("N", 5), ("M", 5))
    jobs = [route("A", *forth), route("B", *forth), route("C", *back), route("D", *back)]
    a, b, c, d = balanced(jobs, 2)
    assert a != b
    assert c != d


def test_no_job_is_sent_far_away_to_even_out_the_load():
    near = [route(job, ("M", 5), factory="Near") for job in "ABCD"]
    far = [route(job, ("M", 5), factory="Far", shipping=100 * (job != "A")) for job in "ABCD"]
    assert balanced(near + far, 2)[2:] == [0, 0]


def test_the_busiest_machine_gets_less_than_by_the_workload_rule():
    instance = read("ta71", factories=2)
    routes = instance.routes

    def busiest(factory):
        places = np.repeat(factory, routes.lengths) * 20 + routes.machine
        return np.bincount(places, routes.duration).max()

    ours = busiest(balanced(map(instance.route, range(100)), 2))
    assert ours < 1.02 * lower_bound(routes, 2) < busiest(assign(routes, 2)[1])
