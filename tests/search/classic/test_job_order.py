import numpy as np
import pytest

from benchmarks.other_version import two_stage_shop
from distsched.model.input.library import builtin, numbered
from distsched.search.classic.graph import Graph
from distsched.search.classic.sequencing.job_order import flows_one_way, job_order
from distsched.search.core.budget import allow
from distsched.search.core.chance import stream


def ordered(instance, work):
    with allow() as budget:
        return job_order(instance.routes, Graph.of(instance.routes), work, stream(0), budget)


def flow_shop(durations):
    return numbered((range(len(job)), job) for job in durations)


def flow_makespan(durations):
    ends = [0] * (len(durations[0]) + 1)
    for job in durations:
        for machine, duration in enumerate(job, 1):
            ends[machine] = max(ends[machine], ends[machine - 1]) + duration
    return ends[-1]


@pytest.mark.parametrize(
    ("instance", "flows"),
    [
        (flow_shop([[3, 1, 2]] * 4), True),
        (two_stage_shop(20, 10, seed=0), True),
        (builtin("ta01"), False),
        (numbered([([1], [4]), ([2], [3])]), False),
    ],
)
def test_work_flows_one_way_only_where_the_routes_share_a_direction(instance, flows):
    assert flows_one_way(instance.routes, Graph.of(instance.routes)) == flows


def test_with_no_search_two_machines_get_johnsons_order():
    shop = flow_shop([[3, 6], [5, 2], [1, 2], [6, 6], [7, 5]])
    assert ordered(shop, work=0).tolist() == [2, 0, 3, 4, 1]


def test_the_search_shortens_flow_shops_that_johnsons_rule_does_not_solve():
    shops = np.random.default_rng(0).integers(1, 100, (10, 20, 5)).tolist()

    def total(work):
        return sum(
            flow_makespan([shop[job] for job in ordered(flow_shop(shop), work)]) for shop in shops
        )

    assert total(work=10**6) < 0.98 * total(work=0)
