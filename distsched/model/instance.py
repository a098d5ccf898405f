"""An instance: jobs, their routes and the factories, in the user's own names."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain
from numbers import Integral
from typing import Any, NamedTuple, Self

import numpy as np
import numpy.typing as npt

from distsched.model.errors import InputError
from distsched.model.routes import ANYWHERE, Ints, Routes, offsets

MAX_OPERATIONS = 2_000_000
MAX_FACTORIES = 10_000
MAX_TICKS = 2**61
"""The most that all times may add up to, so that no sum in a kernel leaves 64 bits."""

Time = int | float
"""A time in the user's unit: an integer when all of the input's times are."""


class Route(NamedTuple):
    """A job's way through `factory`, or through every other one if that is None. In ticks."""

    job: str
    steps: Sequence[int | float]
    machines: Sequence[str]
    durations: Sequence[int]
    factory: str | None = None
    release: int = 0
    shipping: int = 0


@dataclass(frozen=True, eq=False, repr=False)
class Instance:
    """A problem to solve. Get one from `distsched.read`."""

    jobs: tuple[str, ...]
    machines: tuple[str, ...]
    factories: tuple[str, ...]
    routes: Routes
    steps: npt.NDArray[Any]
    """Each operation's step number, as the user wrote it."""
    scale: int = 1
    """Ticks in one unit of the user's time. Whole ticks keep decimals exact."""
    factories_known: bool = False
    """False while neither the input nor the user has said which factories there are."""

    @classmethod
    def of(cls, routes: Iterable[Route], scale: int = 1) -> Self:
        """Number the names in order of appearance. A job has at most one route per factory."""
        given = list(routes)
        _check_size(given, scale)
        jobs = _numbered(route.job for route in given)
        machines = _numbered(chain.from_iterable(route.machines for route in given))
        factories = _numbered(route.factory for route in given if route.factory is not None)
        check_count(len(factories) or 1)

        def place(route: Route) -> int:
            return ANYWHERE if route.factory is None else factories[route.factory]

        given.sort(key=lambda route: (jobs[route.job], place(route)))
        numbers = Routes(
            _ints(jobs[route.job] for route in given),
            _ints(map(place, given)),
            _ints(route.release for route in given),
            _ints(route.shipping for route in given),
            offsets(_ints(len(route.steps) for route in given)),
            _ints(machines[name] for route in given for name in route.machines),
            _ints(chain.from_iterable(route.durations for route in given)),
        )
        steps = np.array([step for route in given for step in route.steps])
        names = tuple(factories) or ("1",)
        return cls(tuple(jobs), tuple(machines), names, numbers, steps, scale, bool(factories))

    def with_factories(self, factories: int | Sequence[str]) -> Self:
        """The same jobs in that many identical factories, or in the named ones only."""
        names = self._factory_names(factories)
        number = _numbered(names)
        closed = len(names)
        moved = _ints([*(number.get(name, closed) for name in self.factories), ANYWHERE])
        factory = moved[self.routes.factory]
        kept = np.lexsort((factory, self.routes.job))
        kept = kept[factory[kept] != closed]
        routes = self.routes._replace(factory=factory).take(kept)
        self._check_reach(routes, names)
        steps = self.steps[self.routes.operations(kept)]
        return replace(self, factories=names, routes=routes, steps=steps, factories_known=True)

    def route(self, index: int) -> Route:
        """A route with its names."""
        routes = self.routes
        span = slice(routes.first[index], routes.first[index + 1])
        factory = routes.factory[index]
        return Route(
            self.jobs[routes.job[index]],
            self.steps[span].tolist(),
            [self.machines[machine] for machine in routes.machine[span].tolist()],
            routes.duration[span].tolist(),
            None if factory == ANYWHERE else self.factories[factory],
            int(routes.release[index]),
            int(routes.shipping[index]),
        )

    def route_index(self, job: str, factory: str) -> int | None:
        """The route that a job takes in a factory, or None if it cannot be made there."""
        return self._route_indices.get((job, factory), self._route_indices.get((job, None)))

    def time(self, ticks: int) -> Time:
        """Ticks in the user's unit: an integer, or the float nearest to the exact value."""
        return int(ticks) if self.scale == 1 else int(ticks) / self.scale

    def __repr__(self) -> str:
        sizes = len(self.jobs), len(self.machines), len(self.factories)
        return "Instance(jobs={}, machines={}, factories={})".format(*sizes)

    @cached_property
    def _route_indices(self) -> dict[tuple[str, str | None], int]:
        places = [*self.factories, None]
        pairs = zip(self.routes.job.tolist(), self.routes.factory.tolist(), strict=True)
        return {(self.jobs[job], places[place]): index for index, (job, place) in enumerate(pairs)}

    def _factory_names(self, factories: int | Sequence[str]) -> tuple[str, ...]:
        named = self.factories if (self.routes.factory != ANYWHERE).any() else ()
        if isinstance(factories, int | Integral):
            if named:
                raise InputError(
                    f"The input names its factories ({listing(named)}), so a count cannot say "
                    "which to use. Give their names instead."
                )
            check_count(int(factories))
            return tuple(str(number + 1) for number in range(factories))
        typed = [factories] if isinstance(factories, str) else [str(name) for name in factories]
        check_count(len(typed))
        spelling = {name.casefold(): name for name in named}
        exact = set(named)
        names = [name if name in exact else spelling.get(name.casefold(), name) for name in typed]
        if not all(name.strip() for name in names):
            raise InputError("A factory's name is blank. Give each one a name.")
        if twice := [name for name, count in Counter(names).items() if count > 1]:
            raise InputError(f"The factories list {listing(twice)} twice. Name each one once.")
        return tuple(names)

    def _check_reach(self, routes: Routes, names: tuple[str, ...]) -> None:
        if not (routes.factory == ANYWHERE).any():
            idle = np.setdiff1d(np.arange(len(names)), routes.factory)
            if len(idle):
                raise InputError(
                    f"No job can be made in {listing([names[f] for f in idle])}. "
                    f"The input's factories are {listing(self.factories)}."
                )
        stranded = np.setdiff1d(np.arange(len(self.jobs)), routes.job)
        if len(stranded):
            raise InputError(
                f"{listing([self.jobs[job] for job in stranded])} cannot be made in "
                f"{listing(names)}. Add a factory that can, or a route there."
            )


def listing(names: Sequence[str], most: int = 10) -> str:
    """Names for a message: quoted, and cut short if there are many."""
    shown = ", ".join(f'"{name}"' for name in names[:most])
    return shown if len(names) <= most else f"{shown} and {len(names) - most:,} more"


def plain(number: Time) -> str:
    """A time or a step as people write it: all its digits, no exponent and no ".0"."""
    if isinstance(number, float):
        return np.format_float_positional(number, trim="-")
    return str(number)


def _numbered(names: Iterable[str]) -> dict[str, int]:
    return {name: number for number, name in enumerate(dict.fromkeys(names))}


def _ints(values: Iterable[int]) -> Ints:
    return np.fromiter(values, np.int64)


def check_count(factories: int) -> None:
    if not 1 <= factories <= MAX_FACTORIES:
        raise InputError(f"There must be 1 to {MAX_FACTORIES:,} factories, not {factories:,}.")


def _check_size(routes: Sequence[Route], scale: int) -> None:
    operations = sum(len(route.steps) for route in routes)
    if not 1 <= operations <= MAX_OPERATIONS:
        raise InputError(f"There must be 1 to {MAX_OPERATIONS:,} operations, not {operations:,}.")
    if sum(sum(route.durations) + route.release + route.shipping for route in routes) > MAX_TICKS:
        remedy = "Use a larger unit." if scale == 1 else "Round them to fewer decimals."
        raise InputError(f"The times add up to more than 18 digits can hold exactly. {remedy}")
