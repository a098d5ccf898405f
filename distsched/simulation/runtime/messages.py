"""What a simulation sends to its hosts. They answer with a `Batch`."""

from collections.abc import Mapping
from dataclasses import dataclass

from distsched.model.arrays.problem import Tables


@dataclass(frozen=True, kw_only=True)
class SimulationRequest:
    """Caller to Coordinator: all that it needs to begin a simulation, or to carry one on."""

    plans: Mapping[int, Tables]
    """Of the factories that have jobs."""
    factories: int
    objective: str
    runs: range
    """Those still to do."""
    sampled: int
    """Deliveries are wanted of the runs before this one."""
    workers: int


@dataclass(frozen=True, kw_only=True)
class SimulationTask:
    """Coordinator to Factory: play out these runs."""

    slot: int
    plan: Tables
    objective: str
    runs: range
    sampled: int
