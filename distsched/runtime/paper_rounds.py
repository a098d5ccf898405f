"""Rounds of the paper's algorithms: the jobs stay put, and every colony iterates in step."""

import math

import numpy as np

from distsched.model.routes import Routes
from distsched.model.timetable import Timetable
from distsched.runtime.ledger import Excerpt, Ledger
from distsched.runtime.messages import Mandate, Proposal, Task
from distsched.runtime.pace import Pace
from distsched.search.workload import assign

WEIGHTS_PER_SECOND = 5e8
"""Roughly how many edges a colony weighs. It only sets how many iterations make a round."""


class PaperRounds:
    def __init__(self, mandate: Mandate, routes: Routes, given: Timetable | None) -> None:
        self.best = Ledger(routes, mandate.factories)
        if given is None:
            route, factory = assign(routes, mandate.factories)
        else:
            route, factory = given.route, given.factory
            self.best.commit(given.split(range(mandate.factories)))
        jobs = {f: np.sort(route[factory == f]) for f in np.unique(factory).tolist()}
        self._excerpts = [Excerpt(routes, own, [f]) for f, own in jobs.items()]
        self._shifts = math.ceil(len(jobs) / mandate.workers)
        ants, lengths = mandate.settings.parameters.ants, routes.lengths
        self._weights = self._shifts * max(
            (ants or len(own)) * int(lengths[own].sum()) * (len(own) + 10) + 50_000
            for own in jobs.values()
        )

    def plan(self, pace: Pace) -> list[Task]:
        iterations = math.ceil(pace.round_seconds * WEIGHTS_PER_SECOND / self._weights)
        return [
            Task(
                seat=excerpt.factories[0],
                factories=excerpt.factories,
                routes=excerpt.routes,
                seconds=pace.seconds_left / self._shifts,
                iterations=int(min(iterations, pace.settings.most_iterations - pace.iterations)),
            )
            for excerpt in self._excerpts
        ]

    def commit(self, proposals: list[Proposal]) -> int:
        for excerpt, proposal in zip(self._excerpts, proposals, strict=True):
            [(factory, schedule)] = excerpt.unpack(proposal.timetable).items()
            known = factory in self.best.schedules
            if not known or schedule.makespan(self.best.routes) < self.best.makespans[factory]:
                self.best.commit({factory: schedule})
        return min(proposal.iterations for proposal in proposals)
