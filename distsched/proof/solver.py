"""Running CP-SAT within a time limit, so that another thread can stop it."""

import math
import time
import warnings
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from importlib.util import find_spec
from itertools import starmap
from threading import Event
from typing import Any, NamedTuple

import numpy as np

from distsched.model.arrays.problem import whole_plant
from distsched.model.arrays.timetable import Timetable
from distsched.model.errors import DistschedWarning
from distsched.model.input.instance import Instance
from distsched.model.input.routes import ANYWHERE
from distsched.model.objective import MAKESPAN
from distsched.model.ragged import distinct, owners
from distsched.proof.gangs import Gangs
from distsched.proof.parts import Booking
from distsched.proof.shop import ProofShop
from distsched.proof.timing import fits, greedy, retimed
from distsched.proof.windows import cost, last_that_matters, windows

POLL_SECONDS = 0.02
DECLINED = (
    "No proof is tried, since these times and weights have too many digits for CP-SAT to be "
    "trusted with them. To have one, round them, or give them in a larger unit."
)


class Proof(NamedTuple):
    """Costs are as a `Problem` counts them."""

    timetable: Timetable | None
    """The best known, which may be the hint with its needless waiting taken out."""
    cost: float
    bound: float
    """Infinite if no schedule fits in the working time."""

    @property
    def proved(self) -> bool:
        return self.cost == self.bound


def is_installed() -> bool:
    return find_spec("ortools") is not None


def model_size(instance: Instance) -> int:
    """Roughly the literals for factories, modes, stations, units and the order of changeovers."""
    routes, (_, modes, centres, _, changeovers, ties) = instance.routes, whole_plant(instance)
    place = routes.factory[owners(routes.first)][owners(modes.first)]
    anywhere = place == ANYWHERE
    tasks = np.bincount(modes.machine[anywhere], minlength=len(instance.machines))[centres.machine]
    own = centres.find(place[~anywhere], modes.machine[~anywhere])
    tasks += np.bincount(own, minlength=len(tasks))
    ordered = (np.diff(changeovers.first)[centres.matrix] > 0) & (centres.unlimited == 0)
    size = np.where(ordered, np.diff(centres.first) * tasks * (tasks + 1), tasks).sum()
    if ties:  # the first factory stands for all
        which, kinds = distinct(
            zip(place.clip(0).tolist(), ties.demands.crew.tolist(), strict=True)
        )
        literals = np.array(list(starmap(Gangs(ties).size, kinds)))[which]
        size += literals @ np.where(anywhere, len(instance.factories), 1)
    return int(size)


def prove(
    instance: Instance,
    hint: Timetable | None = None,
    *,
    bound: float = 0,
    seconds: float = math.inf,
    workers: int = 1,
    stop: Event | None = None,
    **parameters: Any,
) -> Proof:
    """Look for a better schedule than the hint, which must be valid, or prove that there is none.

    The instance must be `narrowed`. `bound` is a cost that nothing beats. `seconds` include
    building the model. `parameters` are CP-SAT's own. With numbers too large for it, there is a
    warning and no search.
    """
    deadline = time.monotonic() + seconds

    def stopped() -> bool:
        return time.monotonic() >= deadline or bool(stop and stop.is_set())

    shop = relaxed = ProofShop(instance)
    unit = shop.unit if shop.objective.timed else 1
    best = start = retimed(shop, hint) if hint else greedy(shop)
    may_relax = instance.plant.has_calendars and not instance.modes.turn.any()
    if best and may_relax and shop.objective != MAKESPAN:
        # A job that is late anyway, or never, could run into months of breaks that change no cost.
        routes = windows(shop, cost(shop, best))
        relaxed = ProofShop(instance, last_that_matters(shop, routes), list(routes))
        start = retimed(relaxed, shop.timetable(best))
    parameters |= {"num_workers": workers, "catch_sigint_signal": False}
    found, least = _solve(relaxed, start, -(-int(bound) // unit), stopped, parameters)
    if found and relaxed is not shop:
        found = retimed(shop, relaxed.timetable(found))
    if found and fits(found) and (not best or cost(shop, found) < cost(shop, best)):
        best = found
    if not best:
        return Proof(None, math.inf, least * unit)
    return Proof(shop.timetable(best), cost(shop, best) * unit, least * unit)


def _solve(
    shop: ProofShop,
    hint: list[Booking],
    bound: int,
    stopped: Callable[[], bool],
    settings: dict[str, Any],
) -> tuple[list[Booking], float]:
    """CP-SAT's best schedule, if it has one, and its bound."""
    from ortools.sat.python import cp_model

    from distsched.proof.formulation import Formulation
    from distsched.proof.variables import StoppedError, TooLargeError

    try:
        formulation = Formulation(shop, hint, bound, stopped)
    except (StoppedError, TooLargeError) as error:
        if isinstance(error, TooLargeError):
            warnings.warn(DECLINED, DistschedWarning, stacklevel=3)
        return [], bound
    solver = cp_model.CpSolver()
    for name, value in settings.items():
        setattr(solver.parameters, name, value)
    status = _run(solver, formulation.model, stopped)
    if status == cp_model.INFEASIBLE and not hint:
        return [], math.inf
    if status in (cp_model.INFEASIBLE, cp_model.MODEL_INVALID):
        raise RuntimeError(f"CP-SAT refused the model: {solver.solution_info() or status}")
    found = [] if status == cp_model.UNKNOWN else formulation.slots(solver.value)
    if status == cp_model.OPTIMAL:
        return found, min(round(solver.objective_value), cost(shop, found))
    return found, max(bound, round(solver.best_objective_bound))


def _run(solver: Any, model: Any, stopped: Callable[[], bool]) -> Any:
    """A request to stop is lost if it comes before the solver has begun, so it is repeated."""
    with ThreadPoolExecutor(1, "cp-sat") as thread:
        status = thread.submit(solver.solve, model)
        try:
            while not (stopped() or status.done()):
                wait([status], POLL_SECONDS)
        finally:
            while not status.done():
                solver.stop_search()
                wait([status], POLL_SECONDS)
    return status.result()
