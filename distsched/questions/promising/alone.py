"""An order as if it had the plant to itself, and that plan merged with the other orders'."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from distsched.model.arrays.timetable import Timetable
from distsched.model.errors import InputError
from distsched.model.input.instance import Instance
from distsched.model.plan.timeline import timetable_of
from distsched.model.ragged import Ints
from distsched.solving import solve

LEADS = 0, 1 / 256, 1 / 64, 1 / 16, 1 / 4, 1
"""By how much the order gets ahead of other work, as shares of the time until it is done."""


def alone(instance: Instance, job: str, assembly: Ints) -> Timetable | None:
    """The plan of only the jobs with the numbers `assembly` that delivers one of them earliest.

    The instance's objective is tardiness. None if they find no working time.
    """
    own = instance.without(set(instance.jobs) - {instance.jobs[number] for number in assembly})
    orders = {name: own.order(name)._replace(due=0 if name == job else None) for name in own.jobs}
    own = replace(own, orders=orders)
    try:
        found = solve(own, iterations=1, engine="threads", workers=1)
    except InputError:
        return None
    timetable = timetable_of(own, found.schedule)
    routes = np.flatnonzero(np.isin(instance.routes.job, assembly))
    return timetable._replace(route=routes[timetable.route])


def merged(own: Timetable, others: Timetable) -> Iterator[Timetable]:
    """Timetables whose starts only give an order of work, with ever more of it behind `own`.

    At first, what ends before one of its steps starts stays ahead of that. At last nothing does.
    """
    for lead in LEADS:
        later = others.end + round(lead * (own.end.max() + 1))
        yield Timetable.join([own, others._replace(start=later)])
