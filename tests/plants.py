"""Instances for tests, and their optima by brute force."""

from functools import cache
from itertools import product
from pathlib import Path

from hypothesis import settings
from hypothesis import strategies as st

from distsched.model.input.instance import Instance
from distsched.model.input.jobs import Order, Route
from distsched.model.input.library import numbered

INPUTS = Path(__file__).parent / "inputs"

seeded = settings(derandomize=True, deadline=None, database=None, max_examples=100)


def worked_example():
    """The paper's Table 1."""
    machines = [(1, 2), (2, 1), (2, 1), (1, 2), (2, 1), (2, 1)]
    return numbered(zip(machines, [(4, 7), (6, 6), (6, 5), (6, 4), (5, 3), (4, 4)], strict=True))


def route(job, *operations, **more):
    """A route from (machine, duration) pairs."""
    machines, durations = zip(*operations, strict=True)
    return Route(job, range(1, len(operations) + 1), machines, durations, **more)


@st.composite
def plants(draw, jobs=6, steps=5, factories=3):
    """All that a planner's table allows: unlike factories, repeat visits, zeros and waits."""
    names = [f"F{number}" for number in range(draw(st.integers(1, factories)))]
    operation = st.tuples(st.sampled_from("ABC"), st.integers(0, 9))
    wait = st.just(0) | st.integers(0, 12)
    routes = [
        route(
            f"J{job}",
            *draw(st.lists(operation, min_size=1, max_size=steps)),
            factory=factory,
            release=draw(wait),
            shipping=draw(wait),
        )
        for job in range(jobs - draw(st.integers(0, jobs - 1)))
        for factory in draw(st.lists(st.sampled_from([None, *names]), min_size=1, unique=True))
    ]
    instance = Instance.of(routes, scale=draw(st.sampled_from([1, 1, 100])))
    anywhere = any(route.factory is None for route in routes)
    return instance.with_factories(names) if anywhere else instance


def optimum(instance):
    """The least Cmax in ticks, over every assignment and every order of operations."""
    choices = [
        [(f, r) for f in instance.factories if (r := instance.route_index(job, f)) is not None]
        for job in instance.jobs
    ]

    @cache
    def least(indices):
        return _best_order([instance.route(index) for index in indices])

    return min(
        max(least(tuple(r for f, r in choice if f == factory)) for factory in instance.factories)
        for choice in product(*choices)
    )


def _best_order(routes):
    @cache
    def finish(jobs, machines):
        ends = []
        for job, (step, ready) in enumerate(jobs):
            if step < len(routes[job].steps):
                free = dict(machines)
                machine, duration = routes[job].machines[step], routes[job].durations[step]
                if duration:
                    ready = free[machine] = max(ready, free.get(machine, 0)) + duration
                after = (*jobs[:job], (step + 1, ready), *jobs[job + 1 :])
                ends.append(finish(after, frozenset(free.items())))
        deliveries = (end + r.shipping for (_, end), r in zip(jobs, routes, strict=True))
        return min(ends) if ends else max(deliveries, default=0)

    return finish(tuple((0, route.release) for route in routes), frozenset())


def with_many_digits(instance, objective="makespan"):
    """Nearly the same shop, in times of ten digits that share no divisor. All is due early."""
    routes = map(instance.route, range(len(instance.jobs)))
    routes = [r._replace(durations=[d * 10**9 + 1 for d in r.durations]) for r in routes]
    orders = {job: Order(due=30 * 10**9) for job in instance.jobs}
    return Instance.of(routes, orders=orders, objective=objective)
