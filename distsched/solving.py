"""`distsched.solve`."""

import secrets
import warnings
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from threading import Event

from distsched.model.errors import DistschedWarning, InputError
from distsched.model.input.instance import Instance
from distsched.model.input.pins import with_pins
from distsched.model.input.settings import Parameters, Settings
from distsched.model.narrowing import narrowed
from distsched.model.pinning import Pinning, fit_for_pins, pins_of
from distsched.model.plan.schedule import Schedule
from distsched.model.progress import Progress
from distsched.model.result import Result
from distsched.model.stopping import stopped_by
from distsched.runtime.engines.engine import Hosting
from distsched.runtime.engines.ray import start_early


def solve(
    instance: Instance,
    *,
    algorithm: str = "hybrid",
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int | None = 0,
    objective: str | None = None,
    then: str | None = None,
    proof: bool = True,
    engine: str = "ray",
    workers: int | None = None,
    actors: int | None = None,
    address: str | None = None,
    place: Mapping[str, str] | None = None,
    initial: Schedule | None = None,
    progress: Callable[[Progress], object] | None = None,
    stop: Event | None = None,
    ants: int | None = None,
    alpha: float | None = None,
    beta: float | None = None,
    rho: float | None = None,
    epsilon: float | None = None,
    q0: float | None = None,
    deposit: float | None = None,
    tau0: float | None = None,
) -> Result:
    """Give each job a factory and each operation a start, at the least cost that it can find.

    The arguments mean what the options of `distsched solve` mean. `progress` is called about ten
    times a second once there is a schedule. Ctrl-C then ends the search and gives its best, and so
    does setting `stop` from any thread. Before that, `stop` raises a `CancelledError`.
    """
    if not isinstance(instance, Instance):
        raise TypeError(f"Expected an Instance from distsched.read, not {type(instance).__name__}.")
    parameters = Parameters(
        ants=ants,
        alpha=alpha,
        beta=beta,
        rho=rho,
        epsilon=epsilon,
        q0=q0,
        deposit=deposit,
        tau0=tau0,
    )
    settings = Settings(
        algorithm=algorithm,
        time_limit=time_limit,
        iterations=iterations,
        seed=secrets.randbits(32) if seed is None else seed,
        proof=proof,
        parameters=parameters,
    )
    hosting = Hosting(
        engine=engine, workers=workers, actors=actors, address=address, place=dict(place or {})
    )
    instance = instance.with_objective(objective).with_then(then)
    if initial is not None:
        instance = _fitted(instance, initial)
    hosting.check_places(instance.factories)
    notes = tuple(_doubts(instance, settings, initial))
    for note in notes:
        warnings.warn(note, DistschedWarning, stacklevel=2)
    instance = replace(instance, notes=instance.notes + notes) if notes else instance
    then = instance.then or _usual_then(instance, settings)
    settings = replace(settings, then="none" if _why_idle(instance, then) else then)
    pinning = Pinning(instance, [] if initial is None else pins_of(instance, initial))

    start_early(engine, address)
    from distsched.runtime.caller.run import Run  # this loads Numba

    run = Run(narrowed(with_pins(instance, pinning.pins)), settings, initial, then)
    with stopped_by(stop):
        return pinning.result(run.solve(hosting, progress and pinning.watcher(progress)))


def _fitted(instance: Instance, initial: Schedule) -> Instance:
    """The instance as an initial schedule has it, which must be valid."""
    try:
        return fit_for_pins(Result.of(instance, initial).instance, initial)
    except InputError as error:
        raise InputError(f"{error}\nTo have an edited plan mended, use replan.") from None


def _usual_then(instance: Instance, settings: Settings) -> str:
    if settings.repeatable or settings.algorithm != "hybrid":
        return "none"
    if instance.goal.needs_due_dates:
        return "safety"
    return "changeovers" if instance.plant.changeovers else "none"


def _why_idle(instance: Instance, then: str | None) -> str:
    """Why a `then` can tell no two plans of equal cost apart, if that is so."""
    if then == "safety" and not instance.has_due_dates:
        return "no job has a due date"
    if then == "changeovers" and not instance.plant.changeovers:
        return "there are no changeovers"
    return "that is the objective already" if then == instance.objective else ""


def _doubts(instance: Instance, settings: Settings, initial: Schedule | None) -> Iterator[str]:
    if initial is not None and (begun := sum(r.has_begun or r.is_booked for r in initial.rows())):
        yield (
            f"The initial schedule marks {begun:,} operation{'s' * (begun > 1)} as begun, but "
            "solve plans all work anew from the start. To keep begun work, use replan."
        )
    if job := next((job for job, done in instance.done.items() if done[-1].wait), None):
        yield (
            f'"{job}" has a wait after a step that is done, but solve cannot know when that ended, '
            "and plans no such wait. Give the job a release, or use replan."
        )
    if unused := settings.parameters.unused_by(settings.algorithm):
        yield f"The algorithm {settings.algorithm} does not use {', '.join(unused)}."
    if why := _why_idle(instance, instance.then):
        yield f"--then {instance.then} changes nothing, since {why}."
    if instance.goal.needs_due_dates and not instance.has_due_dates:
        yield (
            f"No job has a due date, so any plan has the least {instance.objective}. "
            "Add the column due, or choose --objective makespan."
        )
