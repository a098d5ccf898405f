"""`distsched.simulate`."""

import secrets
from collections.abc import Callable, Mapping
from dataclasses import replace
from threading import Event

import numpy as np

from distsched.formats.arguments import LengthLike, MomentLike, read_length, read_moment
from distsched.formats.problems import noting, warn
from distsched.model.bounds import Bounds
from distsched.model.errors import InputError
from distsched.model.input.instance import Instance
from distsched.model.input.rules import Machine
from distsched.model.input.settings import require
from distsched.model.phrases import counted
from distsched.model.plan.schedule import BOOKINGS, Schedule, check_kinds
from distsched.model.plan.timed_operations import PLANNED
from distsched.model.result import Result
from distsched.model.stopping import stopped_by
from distsched.runtime.engines.engine import Hosting
from distsched.runtime.engines.ray import start_early
from distsched.simulation.model.scenario import Scenario
from distsched.simulation.model.uncertainty import machine_in
from distsched.simulation.result import Simulation
from distsched.simulation.words.wording import chance

MOST_RUNS = 10_000_000
MOST_SPREAD = 1_000
SHOWN_MACHINES = 5


def simulate(
    instance: Instance,
    schedule: Schedule,
    *,
    runs: int = 1_000,
    spread: float | None = None,
    mtbf: LengthLike | None = None,
    mttr: LengthLike | None = None,
    seed: int | None = 0,
    now: MomentLike | None = None,
    engine: str = "ray",
    workers: int | None = None,
    address: str | None = None,
    place: Mapping[str, str] | None = None,
    progress: Callable[[int], object] | None = None,
    stop: Event | None = None,
) -> Simulation:
    """Play a valid schedule out many times, with uncertain working times and breakdowns.

    The arguments mean what the options of `distsched simulate` mean. `progress` is called often,
    with the number of runs so far. Once there are any, Ctrl-C or `stop` gives their result.
    """
    check_kinds(instance, schedule)
    seed = secrets.randbits(32) if seed is None else seed
    require("--runs", runs, 1, MOST_RUNS, whole=True)
    require("--seed", seed, 0, 2**63 - 1, whole=True)
    options = _options(instance, spread, mtbf, mttr)
    hosting = Hosting(engine=engine, workers=workers, address=address, place=dict(place or {}))
    plan = Result.of(instance, schedule, Bounds(0, 0))  # true bounds take time, and are not shown
    hosting.check_places(plan.instance.factories)
    with noting() as notes, stopped_by(stop):
        moment = None if now is None else float(read_moment("--now", now, instance))
        scenario = Scenario(plan, options, moment, int(seed))
        _warn_of_doubts(scenario)
        start_early(engine, address)
        from distsched.simulation.runtime.run import SimulationRun  # this loads Numba

        simulation = SimulationRun(scenario, int(runs), progress).simulate(hosting)
        _warn_of_overruns(simulation)
    return replace(simulation, notes=(*instance.notes, *notes))


def check_spread(spread: float | None) -> None:
    require("--spread", spread, 0, MOST_SPREAD)


def _options(
    instance: Instance, spread: float | None, mtbf: LengthLike | None, mttr: LengthLike | None
) -> Machine:
    check_spread(spread)
    up, down = (
        None if value is None else float(read_length(option, value, instance))
        for option, value in (("--mtbf", mtbf), ("--mttr", mttr))
    )
    if up == 0:
        raise InputError("--mtbf must be more than 0. Leave it out if machines never fail.")
    return Machine(spread=spread, mtbf=up, mttr=down)


def _warn_of_doubts(scenario: Scenario) -> None:
    operations, spread = scenario.timeline.operations, scenario.uncertainty.spread.max()
    if 0 < spread < 1:
        warn(f"The spread is in per cent, so {spread:g} is very little. For a fifth, give 20.")
    schedule = scenario.plan.schedule
    rows = schedule.rows() if set(BOOKINGS) & set(schedule.table.column_names) else ()
    if any(row.is_booked and not (row.has_begun or row.is_rest) for row in rows):
        warn("The plan has bookings, which only `distsched replan` takes in. Simulate its plan.")
    if overdue := int(((operations.status == PLANNED) & (operations.start < scenario.now)).sum()):
        warn(
            f"The plan has {counted(overdue, 'operation')} before --now that are not marked "
            "done or running, so all of that work is put after it. "
            "If it has begun, simulate the plan that `distsched replan` makes."
        )


def _warn_of_overruns(simulation: Simulation) -> None:
    shares = simulation.tally.mean("run_out")
    for number in np.argsort(-shares, kind="stable")[: min(SHOWN_MACHINES, (shares > 0).sum())]:
        warn(
            f"{machine_in(*simulation.scenario.places[number])} runs out of working time in "
            f"{chance(shares[number])} of the runs. The jobs that wait for it then never end: they "
            "count as late, and figures that depend on them have no value. Give it more shifts."
        )
