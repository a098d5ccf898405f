"""One simulation, as its caller sees it: start the hosts, add up the batches, give the result."""

import warnings
from collections.abc import Callable
from contextlib import closing
from functools import partial

from distsched.model.arrays.problem import Tables
from distsched.model.errors import ClusterError, DistschedWarning
from distsched.model.stopping import INTERRUPTIONS, heed_stop
from distsched.runtime.engines.engine import Engine, Hosting
from distsched.runtime.engines.hosts import open_hosts
from distsched.simulation.kernel import KERNELS
from distsched.simulation.model.figures import SimulationStop
from distsched.simulation.model.scenario import Scenario
from distsched.simulation.model.tally import Tally, sampled_runs
from distsched.simulation.result import Simulation
from distsched.simulation.runtime.messages import SimulationRequest
from distsched.simulation.runtime.roles import SimulationRoles


class SimulationRun:
    def __init__(self, scenario: Scenario, runs: int, progress: Callable[[int], object] | None):
        self._scenario, self._runs, self._progress = scenario, runs, progress
        self._tally = Tally()
        self._engines: list[Engine] = []

    def simulate(self, hosting: Hosting) -> Simulation:
        KERNELS.announce("simulation")
        reason: SimulationStop = "runs"
        horizons = self._scenario.horizons()
        try:
            for until in horizons:
                if self._tally.runs < self._runs:
                    self._follow(hosting, until, is_last=until == horizons[-1])
        except (*INTERRUPTIONS, ClusterError) as stop:
            if not self._tally.runs:
                raise
            reason = "cluster_lost" if isinstance(stop, ClusterError) else "interrupted"
            if reason == "cluster_lost":
                warnings.warn(str(stop), DistschedWarning, stacklevel=1)
        return self._result(reason)

    def _follow(self, hosting: Hosting, until: int, *, is_last: bool) -> None:
        """Add up runs with calendars that reach `until`. Unless that is the last horizon, stop
        before a batch in which they run out."""
        plans, factories = self._scenario.factories(until), self._scenario.instance.factories
        with open_hosts(hosting, SimulationRoles(), factories) as engine:
            self._engines.append(engine)
            with closing(engine.search(partial(self._request, engine, plans))) as reports:
                while self._tally.runs < self._runs:
                    heed_stop()
                    for batch in next(reports) or ():
                        if not is_last and batch.machines["run_out"].to_numpy().any():
                            return
                        self._tally = self._tally.after(batch)
                    if self._progress:
                        self._progress(self._tally.runs)

    def _request(self, engine: Engine, plans: dict[int, Tables]) -> SimulationRequest:
        instance = self._scenario.instance
        return SimulationRequest(
            plans=plans,
            factories=len(instance.factories),
            objective=instance.objective,
            runs=range(self._tally.runs, self._runs),
            sampled=sampled_runs(len(instance.jobs)),
            workers=engine.workers,
        )

    def _result(self, reason: SimulationStop) -> Simulation:
        instance = self._scenario.instance
        hosts = (self._engines[-1].locations[host] for host in self._scenario.hosts)
        locations = dict(zip(instance.factories, hosts, strict=True))
        return Simulation(
            scenario=self._scenario,
            tally=self._tally,
            stop_reason=reason,
            factory_nodes={name: location.node for name, location in locations.items()},
            factory_sites={name: location.site for name, location in locations.items()},
            recoveries=sum(engine.recoveries for engine in self._engines),
        )
