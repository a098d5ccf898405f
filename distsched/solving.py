"""`distsched.solve`."""

import warnings
from collections.abc import Callable, Mapping

from distsched.model.errors import DistschedWarning, InputError
from distsched.model.instance import Instance, listing
from distsched.model.progress import Progress
from distsched.model.result import Result
from distsched.model.schedule import Schedule
from distsched.model.settings import Parameters, Settings
from distsched.runtime.engine import Hosting


def solve(
    instance: Instance,
    *,
    algorithm: str = "hybrid",
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    engine: str = "ray",
    workers: int | None = None,
    actors: int | None = None,
    address: str | None = None,
    place: Mapping[str, str] | None = None,
    initial: Schedule | None = None,
    progress: Callable[[Progress], object] | None = None,
    ants: int | None = None,
    alpha: float | None = None,
    beta: float | None = None,
    rho: float | None = None,
    epsilon: float | None = None,
    q0: float | None = None,
    deposit: float | None = None,
    tau0: float | None = None,
) -> Result:
    """Give each job a factory and each operation a start, so that Cmax is as small as it can find.

    The arguments mean what the options of `distsched solve` mean. `progress` is called about ten
    times a second once there is a schedule. Ctrl-C then ends the search and gives its best.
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
        seed=seed,
        parameters=parameters,
    )
    hosting = Hosting(
        engine=engine, workers=workers, actors=actors, address=address, place=dict(place or {})
    )
    if initial is not None:
        instance = Result.of(instance, initial).instance
    if unknown := [name for name in hosting.place if name not in instance.factories]:
        raise InputError(
            f"--place names {listing(unknown)}. The factories are {listing(instance.factories)}."
        )
    if unused := parameters.unused_by(algorithm):
        message = f"The algorithm {algorithm} does not use {', '.join(unused)}."
        warnings.warn(message, DistschedWarning, stacklevel=2)

    from distsched.runtime.run import Run  # this loads Numba

    return Run(instance, settings, initial).solve(hosting, progress)
