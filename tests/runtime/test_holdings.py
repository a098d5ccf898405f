"""Whatever a slot has been sent before, the changes give it the problem of its task."""

import numpy as np
import pytest

from distsched import read
from distsched.model.arrays.problem import Problem
from distsched.model.clock import WEEK
from distsched.model.time.calendars import NEVER
from distsched.runtime.holdings import Holdings, Mirror, Subproblem
from tests.plants import INPUTS
from tests.random_plants import random_plant

INSTANCES = [read(INPUTS / "three-plants.csv"), *map(random_plant, range(12))]


@pytest.mark.parametrize("instance", INSTANCES)
def test_changes_add_up_to_the_problem_of_the_task(instance):
    random = np.random.default_rng(0)
    problem, factories = Problem.of(instance), len(instance.factories)
    mirror, holdings = Mirror(problem), Holdings()
    for _ in range(30):
        group = tuple(random.permutation(factories)[: random.integers(1, 3)].tolist())
        routes = np.flatnonzero(random.random(len(problem.routes.job)) < 0.8)
        part = Subproblem(routes, group, random.choice([WEEK, 2 * WEEK, NEVER]))
        holdings.complete(mirror.task(0, part, {}))
        assert mirror.part.until >= part.until
        expected = problem.take(routes, group, mirror.part.until)
        assert holdings.problem.to_arrow() == expected.to_arrow()
