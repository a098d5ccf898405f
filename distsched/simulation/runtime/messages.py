"""What a simulation sends to its hosts. They answer with a `Batch`."""

from collections.abc import Mapping
from dataclasses import dataclass

from distsched.model.arrays.problem import Tables


@dataclass(frozen=True, kw_only=True)
class SimulationRequest:
    """Caller to Coordinator: all that it needs to begin a simulation, or to carry one on."""

    plans: Mapping[int, Tables]
    """The tables of each factory that has jobs."""
    factories: int
    objective: str
    runs: range
    """The numbers of the runs that are still to do."""
    sampled: int
    """The jobs' deliveries are wanted only for the runs before this one."""
    workers: int


@dataclass(frozen=True, kw_only=True)
class SimulationTask:
    """Coordinator to Factory: play out these runs."""

    slot: int
    plan: Tables
    objective: str
    runs: range
    sampled: int
