"""An instance: jobs, their routes and the factories, in the user's own names."""

from collections.abc import Iterable, Mapping, Sequence, Set
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, Self

import numpy as np
import numpy.typing as npt

from distsched.model import ragged
from distsched.model.clock import Clock
from distsched.model.input.factories import check_reach, factory_names
from distsched.model.input.jobs import TIES, DoneStep, Mode, Order, Route, Step
from distsched.model.input.numbering import numbered_fields, numbers_of
from distsched.model.input.plant import Plant
from distsched.model.input.routes import ANYWHERE, Modes, Routes
from distsched.model.input.settings import require_one_of
from distsched.model.objective import MAKESPAN, OBJECTIVES, THENS, Objective
from distsched.model.phrases import plain
from distsched.model.ragged import Ints, ints

Time = int | float
"""A time in the user's unit: an integer when all of the input's times are."""
Ticks = int | float | Fraction
"""A time in ticks. It is a whole number unless a plan made by hand splits a tick."""


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Instance:
    """A problem to solve. Get one from `distsched.read`."""

    jobs: tuple[str, ...]
    machines: tuple[str, ...]
    factories: tuple[str, ...]
    families: tuple[str, ...]
    routes: Routes
    modes: Modes
    steps: npt.NDArray[Any]
    """Each operation's step number, as the user wrote it."""
    details: Mapping[str, npt.NDArray[Any]]
    """Each mode's entry in a route's `descriptions`, `spreads`, `works` and `TIES`, where given."""
    done: Mapping[str, Sequence[DoneStep]] = field(default_factory=dict)
    """By job, the steps that the input calls done. Routes hold only the work that is left."""
    finished: Mapping[str, str | None] = field(default_factory=dict)
    """The orders that the input calls done, and that are no jobs. Each has its family, if known."""
    scale: int = 1
    """Ticks in one unit of the user's time. Whole ticks keep decimals exact."""
    factories_known: bool = False
    """False while neither the input nor the user has said which factories there are."""
    variants: "Instance | None" = None
    """Until the factories are chosen: the same jobs, with further routes for the factories whose
    machines have an efficiency of their own. `with_factories` takes in those that it opens."""
    orders: Mapping[str, Order] = field(default_factory=dict)
    plant: Plant = field(default_factory=Plant)
    clock: Clock | None = None
    """Only a dated plan has one, and only a dated plan has shifts and closures."""
    unit: str | None = None
    """Such as "minutes", if it is known."""
    objective: str = "makespan"
    then: str | None = None
    """What to improve among plans of equal cost, if the user has said."""
    notes: tuple[str, ...] = ()
    """The warnings that reading it gave."""

    @classmethod
    def of(cls, routes: Iterable[Route], scale: int = 1, **more: Any) -> Self:
        """Number the names in order of appearance. A job has at most one route per factory.

        `more` holds any of the fields from `orders` on.
        """
        return cls(**numbered_fields(routes, scale), scale=scale, **more)

    @property
    def is_classic(self) -> bool:
        """Whether it is the paper's problem, with at most release and shipping times."""
        one_way = len(self.modes.machine) == len(self.steps)
        limited = any(own.any() for own in (self.modes.wait, self.modes.earliest, self.modes.turn))
        limited = limited or (self.then == "safety" and self.has_due_dates)
        is_plain = self.plant.is_classic and not self.has_ties
        return one_way and not limited and is_plain and self.goal == MAKESPAN

    @cached_property
    def has_ties(self) -> bool:
        """Whether it has steps side by side, components, overlap, work that cannot pause, needs,
        or changeovers with attributes."""
        own = {name: set(self.details.get(name, ())) - {None} for name in TIES}
        machines = self.plant.machines
        is_unbroken = False in own.pop("pauses") or any(m.pause is False for m in machines)
        return bool(
            own.pop("after")
            or any(map(any, own.values()))
            or (is_unbroken and self.plant.has_calendars)
            or any(machine.needs for machine in machines)
            or self.components
            or self.plant.attributes
        )

    @cached_property
    def components(self) -> dict[str, list[tuple[str, Step | None]]]:
        """By parent, the jobs that are its components, each with the step that waits for it."""
        found: dict[str, list[tuple[str, Step | None]]] = {}
        jobs = set(self.jobs)
        for job, order in self.orders.items():
            for parent, step in order.parents:
                if job in jobs and parent in jobs:
                    found.setdefault(parent, []).append((job, step))
        return found

    @property
    def goal(self) -> Objective:
        """The objective that `objective` names."""
        return OBJECTIVES[self.objective]

    @property
    def has_due_dates(self) -> bool:
        return any(order.due is not None for order in self.orders.values())

    def with_objective(self, name: str | None) -> Self:
        """The same under another objective, or with None, under its own."""
        if name is not None:
            require_one_of("--objective", name, tuple(OBJECTIVES))
        return self if name is None else replace(self, objective=name)

    def with_then(self, name: str | None) -> Self:
        """The same with another `then`, or with None, with its own."""
        if name is not None:
            require_one_of("--then", name, THENS)
        return self if name is None else replace(self, then=name)

    def with_factories(self, factories: int | Sequence[str]) -> Self:
        """The same jobs in that many identical factories, or in the named ones only.

        An order whose own factory is among them is held there.
        """
        is_named = (self.routes.factory != ANYWHERE).any()
        names = factory_names(factories, self.factories if is_named else ())
        if self.variants:
            routed = ("factories", "routes", "modes", "steps", "details", "variants")
            return replace(self, **{n: getattr(self.variants, n) for n in routed})._opened(names)
        return self._opened(names)

    def own_factory(self, job: str) -> str | None:
        """The factory that a job's order names, if the plan has it and it can make the job."""
        if (name := self.order(job).factory) is None:
            return None
        name = name if name in self._factory_set else self._spellings.get(name.casefold())
        return name if name and self.route_index(job, name) is not None else None

    def held_in(self, factories: Mapping[str, str]) -> Self:
        """The instance in which each of these jobs has only its route in that factory."""
        if not factories:
            return self
        routes, number = self.routes, numbers_of(self.factories)
        chosen = np.array([self.route_index(*each) for each in factories.items()])
        kept, factory = ~np.isin(routes.job, routes.job[chosen]), routes.factory.copy()
        kept[chosen], factory[chosen] = True, [number[name] for name in factories.values()]
        return self.with_routes(np.flatnonzero(kept), factory[kept])

    def without(self, jobs: Set[str]) -> Self:
        """The instance without some of its jobs, as if the input had lost their rows."""
        stays = np.array([job not in jobs for job in self.jobs])
        kept = np.flatnonzero(stays[self.routes.job])
        fewer = self.with_routes(kept, self.routes.factory[kept])
        return replace(
            fewer,
            routes=fewer.routes._replace(job=(stays.cumsum() - 1)[fewer.routes.job]),
            jobs=tuple(job for job in self.jobs if job not in jobs),
            orders={job: order for job, order in self.orders.items() if job not in jobs},
            done={job: steps for job, steps in self.done.items() if job not in jobs},
        )

    def _opened(self, names: tuple[str, ...]) -> Self:
        number = numbers_of(names)
        closed = len(names)
        moved = ints([*(number.get(name, closed) for name in self.factories), ANYWHERE])
        factory = moved[self.routes.factory]
        kept = np.lexsort((factory, self.routes.job))
        kept = kept[factory[kept] != closed]
        narrowed = self.with_routes(kept, factory[kept])
        check_reach(narrowed.routes, self.jobs, names, self.factories)
        opened = replace(narrowed, factories=names, factories_known=True)
        return opened.held_in({job: own for job in self.jobs if (own := opened.own_factory(job))})

    def with_routes(self, kept: Ints, factory: Ints) -> Self:
        """The instance with only the `kept` of its routes, each for the factory given."""
        operations = self.routes.operations(kept)
        modes = self.modes.of_operations(operations)
        return replace(
            self,
            routes=self.routes.take(kept)._replace(factory=factory),
            modes=ragged.take(self.modes, operations),
            steps=self.steps[operations],
            details={name: values[modes] for name, values in self.details.items()},
        )

    def with_modes(self, kept: npt.NDArray[np.bool_]) -> Self:
        """The instance with only the modes that are marked. Each operation must keep one."""
        modes = ragged.keep(self.modes, kept)
        machine, duration = (own[modes.quickest()] for own in (modes.machine, modes.duration))
        return replace(
            self,
            routes=self.routes._replace(machine=machine, duration=duration),
            modes=modes,
            details={name: values[kept] for name, values in self.details.items()},
        )

    def route(self, index: int) -> Route:
        """A route with its names."""
        routes, modes = self.routes, self.modes
        low, high = routes.first[index : index + 2].tolist()
        first = modes.first[low : high + 1]
        span, job, factory = slice(first[0], first[-1]), routes.job[index], routes.factory[index]
        waits, earliest = modes.wait[span].tolist(), modes.earliest[low:high]
        families = [self.families[family] for family in modes.family[span].tolist()]
        return Route(
            self.jobs[job],
            self.steps[low:high].repeat(first[1:] - first[:-1]).tolist(),
            [self.machines[machine] for machine in modes.machine[span].tolist()],
            modes.duration[span].tolist(),
            None if factory == ANYWHERE else self.factories[factory],
            int(routes.release[index]),
            int(routes.shipping[index]),
            waits if any(waits) else (),
            () if set(families) == {self.jobs[job]} else families,
            earliest=earliest.repeat(np.diff(first)).tolist() if earliest.any() else (),
            done=self.done.get(self.jobs[job], ()),
            **{name: values[span].tolist() for name, values in self.details.items()},
        )

    def order(self, job: str) -> Order:
        return self.orders.get(job) or Order()

    def weight(self, job: str, objective: Objective) -> int | Fraction:
        """What a job's order counts for. A component has no flow time of its own."""
        order = self.order(job)
        return 0 if order.parents and objective.since == "release" else order.weight

    def route_index(self, job: str, factory: str) -> int | None:
        """The route that a job takes in a factory, or None if it cannot be made there."""
        return self._route_indices.get((job, factory), self._route_indices.get((job, None)))

    def steps_in(self, job: str, factory: str) -> dict[Step, list[Mode]]:
        """Each step's modes on a job's route in a factory. Empty if it cannot be made there."""
        index = self.route_index(job, factory)
        if index is None or (self.factories_known and factory not in self._factory_set):
            return {}
        return self.steps_of(index)

    def steps_of(self, index: int) -> dict[Step, list[Mode]]:
        """Each step's modes on a route."""
        if index not in self._steps:
            route = self.route(index)
            quantity = self.order(route.job).quantity
            works = [work and work.of_order(quantity, self.scale) for work in route.works]
            self._steps[index] = route._replace(works=works).modes()
        return self._steps[index]

    def mode(self, job: str, step: Step, factory: str, machine: str) -> Mode | None:
        """A step's first mode on a machine, or None. `mode_of` tells which one a row means."""
        modes = self.steps_in(job, factory).get(step, ())
        return next((mode for mode in modes if mode.machine == machine), None)

    def time(self, ticks: int | Fraction) -> Time:
        """Ticks in the user's unit: an integer, or the float nearest to the exact value."""
        if isinstance(ticks, Fraction) and ticks.denominator > 1:
            return float(ticks / self.scale)
        return int(ticks) if self.scale == 1 else int(ticks) / self.scale

    def ticks(self, stated: Time) -> int | Fraction:
        """A start or an end, as a schedule's `Row` states it. One made by hand may split a tick."""
        if self.clock:
            return int(stated) - self.clock.origin
        if isinstance(stated, int):
            return stated * self.scale
        whole = round(stated * self.scale)
        return whole if whole / self.scale == stated else Fraction(str(stated)) * self.scale

    def when(self, ticks: int | Fraction, factory: str | None = None) -> str:
        """A moment for people: a date, there or in the plan's zone, or else a number."""
        if self.clock:
            return self.clock.text(int(ticks), factory)
        return plain(self.time(ticks))

    def __repr__(self) -> str:
        sizes = len(self.jobs), len(self.machines), len(self.factories)
        return "Instance(jobs={}, machines={}, factories={})".format(*sizes)

    @cached_property
    def _steps(self) -> dict[int, dict[Step, list[Mode]]]:
        """By route, for those that `steps_of` has been asked about."""
        return {}

    @cached_property
    def _factory_set(self) -> frozenset[str]:
        return frozenset(self.factories)

    @cached_property
    def _spellings(self) -> dict[str, str]:
        return {name.casefold(): name for name in self.factories}

    @cached_property
    def _route_indices(self) -> dict[tuple[str, str | None], int]:
        places = [*self.factories, None]
        pairs = zip(self.routes.job.tolist(), self.routes.factory.tolist(), strict=True)
        return {(self.jobs[job], places[place]): index for index, (job, place) in enumerate(pairs)}
