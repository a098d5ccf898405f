import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from distsched import Instance
from distsched.model.bounds import lower_bound
from distsched.search.classic.trading.crowding import PACE, STAGES, Crowding, score
from tests.plants import plants, route, seeded


def afresh(crowding, routes, chosen):
    demand = np.zeros(crowding.demand.shape[1:])
    operations = routes.operations(np.array(sorted(chosen), int))
    np.add.at(demand, crowding.machine[operations], crowding.bumps[operations])
    excess = np.cumsum(np.pad(demand - PACE, ((0, 0), (1, 0))), axis=1)
    backlog = (excess - np.minimum.accumulate(excess, axis=1)).max(axis=1) / STAGES
    backlogs = (0.5 + np.minimum(backlog, 2)) ** 16
    return 0.35 * np.mean(demand**4) ** (1 / 4) + 0.65 * backlogs.mean() ** (1 / 16)


@seeded
@given(plants(), st.randoms())
def test_the_score_after_trades_is_that_of_the_jobs_held(instance, draw):
    routes = instance.routes
    crowding, held = Crowding.of(routes, 2, lower_bound(routes, len(instance.factories))), set()
    for _ in range(10):
        leaves = draw.choice([-1, *sorted(held)])
        enters = draw.choice([-1, *(r for r in range(len(routes.job)) if r not in held)])
        after, commit = (held - {leaves} | {enters}) - {-1}, draw.random() < 0.7
        expected = pytest.approx(afresh(crowding, routes, after), abs=0.005)
        assert score(crowding, 1, leaves, enters, commit) == expected
        held = after if commit else held


def test_a_job_that_cannot_wait_makes_the_higher_peak():
    jobs = [route("Long", ("A", 45), ("M", 10), ("B", 45)), route("Short", ("M", 10))]
    bumps = Crowding.of(Instance.of(jobs).routes, 1, 100).bumps
    long, short = bumps[1], bumps[3]
    assert long.argmax() == short.argmax() == STAGES // 2 - 1
    assert np.count_nonzero(long) < np.count_nonzero(short)
    assert long.max() > 2 * short.max()
