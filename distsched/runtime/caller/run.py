"""One search, as its caller sees it: start the hosts, follow the reports, give the result."""

import time
import warnings
from collections.abc import Callable
from contextlib import AbstractContextManager, ExitStack, closing
from dataclasses import replace
from functools import partial

import numpy as np

from distsched.model.arrays.problem import Problem, stated_cost
from distsched.model.bounds import lower_bounds, with_least_delays
from distsched.model.errors import ClusterError, DistschedWarning
from distsched.model.input.instance import Instance
from distsched.model.input.settings import Settings
from distsched.model.plan.assessment import StopReason
from distsched.model.plan.schedule import Schedule
from distsched.model.plan.timeline import timetable_of
from distsched.model.progress import Progress
from distsched.model.result import Result
from distsched.model.stopping import INTERRUPTIONS, heed_stop
from distsched.runtime.caller.incumbent import Incumbent
from distsched.runtime.caller.proving import Prover
from distsched.runtime.engines.engine import Engine, Hosting
from distsched.runtime.engines.hosts import open_hosts
from distsched.runtime.messages import Report, SearchRequest
from distsched.runtime.roles import SearchRoles
from distsched.runtime.warmup import load_kernels, search_kernels
from distsched.search.paper.colony import check_size
from distsched.search.plant.construct.balance import by_workload
from distsched.search.retiming import without_waiting

GRACE_SECONDS = 0.3
"""How long past the time limit the caller waits for the last round's report."""

Watcher = Callable[[Progress], object] | None


class Run:
    def __init__(
        self, instance: Instance, settings: Settings, initial: Schedule | None, then: str = "none"
    ) -> None:
        """`then` is the name for the result. The settings have none where it cannot matter."""
        self._then = then
        settings = replace(settings, whole_plant=not instance.is_classic, tied=instance.has_ties)
        self._settings = settings
        self._created = self._began = time.perf_counter()
        search_kernels(settings.kernels).announce("search")
        if initial is not None or settings.algorithm != "hybrid":
            load_kernels(settings.kernels)  # otherwise only the hosts need them
        problem = with_least_delays(Problem.of(instance), len(instance.factories))
        self._problem = problem.to_arrow()
        self._best = Incumbent(instance, problem, lower_bounds(problem, len(instance.factories)))
        if initial is not None:
            timetable = without_waiting(problem, timetable_of(instance, initial))
            self._best = self._best.starting_from(timetable)
        if settings.algorithm != "hybrid":
            self._check_size()

    def solve(self, hosting: Hosting, progress: Watcher) -> Result:
        prover = Prover(self._best.instance, self._settings)
        with closing(prover), ExitStack() as hosts:
            engine = hosts.enter_context(self._open(hosting))
            self._began = time.perf_counter()
            reason: StopReason | None
            try:
                while not (reason := self._follow(engine, prover, progress)):
                    hosts.close()
                    if reason := self._prove(engine, prover, progress):
                        break
                    recoveries, engine = engine.recoveries, hosts.enter_context(self._open(hosting))
                    engine.recoveries += recoveries
            except (*INTERRUPTIONS, ClusterError) as stop:
                if self._best.cost is None:
                    raise
                reason = "cluster_lost" if isinstance(stop, ClusterError) else "interrupted"
                if reason == "cluster_lost":
                    warnings.warn(str(stop), DistschedWarning, stacklevel=1)
            seconds = self._seconds
        result = self._result(engine, self._best, seconds)
        missed, notes = prover.is_missed and not result.proved_by, result.notes + prover.notes
        return replace(result, stop_reason=reason, proof_missed=missed, notes=notes)

    @property
    def _seconds(self) -> float:
        return time.perf_counter() - self._began

    def _open(self, hosting: Hosting) -> AbstractContextManager[Engine]:
        return open_hosts(hosting, SearchRoles(self._settings), self._best.instance.factories)

    def _follow(self, engine: Engine, prover: Prover, progress: Watcher) -> StopReason | None:
        """Search until the end, or until it is the prover's turn."""
        deadline, overdue = self._settings.most_seconds + GRACE_SECONDS, False
        with closing(engine.search(partial(self._request, engine))) as reports:
            while True:
                report: Report | None = next(reports)
                if report:
                    self._best = self._best.after(report, self._seconds)
                heed_stop()
                best, seconds = self._best, self._seconds
                if not best.schedules:
                    continue
                self._tell(progress, engine)
                if report and report.stop_reason:
                    return report.stop_reason
                # The first report past the deadline may have waited behind a slow `progress`.
                if overdue or (not report and seconds > deadline):
                    return "optimal" if best.is_optimal else "time_limit"
                overdue = seconds > deadline
                if prover.wants_a_turn(best, seconds):
                    return None

    def _prove(self, engine: Engine, prover: Prover, progress: Watcher) -> StopReason | None:
        """Give CP-SAT a turn. Gives why to stop, if at all. Ctrl-C keeps what it has found."""
        prover.begin(self._best, engine.workers, self._seconds)
        try:
            while prover.is_busy(self._seconds):
                heed_stop()
                self._tell(progress, engine)
        finally:
            self._best = prover.end(self._best, self._seconds)
        time_is_up = self._seconds >= self._settings.most_seconds
        if self._best.is_optimal and (time_is_up or self._settings.then == "none"):
            return "optimal"
        return "time_limit" if time_is_up else None

    def _tell(self, progress: Watcher, engine: Engine) -> None:
        """Call the user's function, once there is a whole schedule."""
        best, seconds, instance = self._best, self._seconds, self._best.instance
        if progress and best.rank and not best.rank.unfinished:
            news = Progress(
                seconds,
                best.iterations,
                instance.time(best.rank.makespan),
                instance.time(best.bounds.makespan),
                cost=stated_cost(instance, best.rank.cost),
                cost_bound=stated_cost(instance, best.bounds.cost),
                then_gain=best.gain(self._settings.then),
                result=partial(self._result, engine, best, seconds),
            )
            progress(news)

    def _request(self, engine: Engine) -> SearchRequest:
        best = self._best
        return SearchRequest(
            settings=self._settings,
            problem=self._problem,
            factories=len(best.instance.factories),
            workers=engine.workers,
            bound=best.bounds.cost,
            timetable=best.timetable().to_arrow() if best.schedules else None,
            iterations=best.iterations,
            seconds=self._seconds,
        )

    def _result(self, engine: Engine, best: Incumbent, seconds: float) -> Result:
        locations = dict(zip(best.instance.factories, engine.locations, strict=True))
        return replace(
            best.result(),
            factory_nodes={name: location.node for name, location in locations.items()},
            factory_sites={name: location.site for name, location in locations.items()},
            algorithm=self._settings.algorithm,
            then=self._then,
            then_gain=best.gain(self._settings.then) if best.settled else None,
            seed=int(self._settings.seed),
            search_seconds=round(seconds, 3),
            startup_seconds=round(self._began - self._created, 3),
            recoveries=engine.recoveries,
        )

    def _check_size(self) -> None:
        """Refuse before any host starts, so foresee the assignment that the Coordinator makes."""
        instance, problem = self._best.instance, self._best.problem
        if self._best.schedules:
            route, factory = self._best.timetable()[:2]
        else:
            route, factory = by_workload(problem, len(instance.factories))
        operations = np.bincount(
            factory * (not problem.is_linked), instance.routes.lengths[route]
        ).astype(np.int64)
        check_size(operations, self._settings.parameters)
