from itertools import product

from distsched import Instance
from distsched.model.bounds import lower_bound
from distsched.search.budget import allow
from distsched.search.chance import stream
from distsched.search.hybrid.balance import balance
from distsched.search.hybrid.crowding import CLASH, Crowding, add, change, trade_of
from tests.plants import route


def balanced(routes, factories):
    numbers = Instance.of(routes).routes
    with allow() as budget:
        bound = lower_bound(numbers, factories)
        return balance(numbers, factories, bound, stream(0), budget)[1].tolist()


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


def test_the_change_of_a_trade_is_the_change_of_the_score():
    jobs = route("A", ("M", 4), ("N", 2), ("M", 1)), route("B", ("N", 7), ("M", 0))
    routes = Instance.of([*jobs, route("C", ("M", 3))]).routes
    crowding = Crowding.of(routes, 2, 10)
    for index, factory in enumerate([0, 1, 1]):
        add(crowding, factory, index, 1)

    def score(*groups):
        weight, stage, machine = crowding.weight, crowding.stage, crowding.machine
        pairs = (pair for group in groups for pair in product(group, group))
        same = [(a, b) for a, b in pairs if machine[a] == machine[b]]
        return sum(weight[a] * weight[b] * CLASH[stage[a], stage[b]] for a, b in same)

    a, b, c = [0, 1, 2], [3, 4], [5]
    swap, move = trade_of(routes, 0, 1, 0, 1), trade_of(routes, 0, 1, 0, -1)
    assert change(crowding, 0, 1, swap) == score(b, a + c) - score(a, b + c) != 0
    assert change(crowding, 0, 1, move) == score(a + b + c) - score(a, b + c)
