"""From a job's rows to its routes: each step's setup, duration and pieces, on its machine."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, partial
from typing import Any, NamedTuple

from distsched.formats.plant.jobs.joining import Job
from distsched.formats.plant.jobs.routes.rows import (
    PieceCounts,
    Routing,
    RowTies,
)
from distsched.formats.plant.jobs.timescale import Timescale
from distsched.formats.tables.lengths import Length
from distsched.formats.tables.numerals import Number
from distsched.model.input.jobs import DoneStep, Route
from distsched.model.input.plant import Plant
from distsched.model.input.work import Work

FULL_SPEED = 100
UNTIED = RowTies()


class TimedRouting(NamedTuple):
    """A job's routing with its times in the plan's unit, but not yet in ticks.

    The lists have an entry for each row. All but `durations` are empty if they would say nothing.
    """

    job: Job
    routing: Routing
    durations: Sequence[Number]
    works: Sequence[Work | None]
    waits: Sequence[Number]
    earliest: Sequence[Number]
    release: Number
    shipping: Number
    is_variant: bool
    """Whether it is a routing for everywhere, timed for a factory whose machines differ."""

    def values(self) -> list[Number]:
        times = [*self.durations, *self.waits, *self.earliest, self.release, self.shipping]
        return [*times, *self._overlaps()] if self.works else times

    def _overlaps(self) -> Iterator[Number]:
        """The decimals of the times for a step's first and last pieces, so that overlap is exact.

        An endless time is left out, and is later rounded up to a tick.
        """
        for pieces in filter(None, {row.ties.ahead for row in self.routing.rows}):
            for work in (each.of_order(self.job.terms.quantity) for each in self.works if each):
                left = work.quantity - pieces
                times = work.setup + work.rest(left + work.done), work.rest(left)
                yield from (time % 1 for time in times if not time * 10**6 % 1)

    def route(self, timescale: Timescale, attributes: Sequence[str] = ()) -> Route:
        """`attributes` are those that the changeovers speak of."""
        rows, terms, ticks = self.routing.rows, self.job.terms, timescale.ticks
        steps, machines, *_, ties, _, families, descriptions, spreads = zip(*rows, strict=True)
        has_families = terms.family or terms.product or any(families) or attributes
        family_of = partial(self.job.family_of, attributes)
        return Route(
            self.job.name,
            steps,
            machines,
            list(map(ticks, self.durations)),
            self.routing.factory,
            ticks(self.release),
            ticks(self.shipping),
            list(map(ticks, self.waits)),
            list(map(family_of, rows)) if has_families else (),
            [text or "" for text in descriptions] if any(descriptions) else (),
            [s if s is None else float(s) for s in spreads] if set(spreads) != {None} else (),
            earliest=list(map(ticks, self.earliest)),
            done=[
                DoneStep(
                    row.step,
                    row.machine,
                    math.ceil(sum(map(timescale.value, row.waits)) * timescale.scale),
                    family_of(row),
                )
                for row in self.routing.done
            ],
            works=self.works,
            **self._ties(ties),
        )

    def _ties(self, ties: Sequence[RowTies]) -> dict[str, Any]:
        """The route's lists of those names, but for the ones that would say nothing."""
        if ties.count(UNTIED) == len(ties):
            return {}
        after, needs, pauses, _ = zip(*ties, strict=True)
        quantity = self.job.terms.quantity or 1
        aheads = [own.ahead if own.ahead and own.ahead < quantity else None for own in ties]
        lists = {"after": after, "needs": needs, "pauses": pauses, "aheads": aheads}
        return {name: own for name, own in lists.items() if own.count(None) < len(own)}


@dataclass(frozen=True, eq=False)
class StepTime:
    """What like rows take, in the plan's unit. It is hashed by identity, which is quick."""

    time: Number
    """The whole working time, unless it `varies` with the quantity."""
    varies: bool
    work: Work | None
    is_divided: bool
    """Whether a division may make its time endless."""


class Timer:
    """Times jobs' routings. It remembers what it has worked out, since a plant repeats itself."""

    def __init__(self, timescale: Timescale, plant: Plant) -> None:
        """Of the `plant`, only its machines' efficiency is needed."""
        self._timescale, self._plant = timescale, plant
        self._value, self._step = cache(timescale.value), cache(self._find_step)
        self._time = cache(self._find_time)
        self._efficiency = cache(self._find_efficiency)
        rules = [rule for rule in plant.machines if rule.efficiency]
        self._is_uniform = not rules
        self._factories = list(dict.fromkeys(rule.factory for rule in rules if rule.factory))

    def routings(self, job: Job) -> Iterator[TimedRouting]:
        """A job's routings, and a variant for each factory in which its steps take other times."""
        for routing in job.routings:
            yield self._timed(job, routing, is_variant=False)
            for factory in () if routing.factory else self._factories:
                is_covered = any(each.factory == factory for each in job.routings)
                there = routing._replace(factory=factory)
                if not is_covered and self._efficiencies(there) != self._efficiencies(routing):
                    yield self._timed(job, there, is_variant=True)

    def _timed(self, job: Job, routing: Routing, *, is_variant: bool) -> TimedRouting:
        rows, value, quantity = routing.rows, self._value, job.terms.quantity
        paces = zip(rows, self._efficiencies(routing), strict=True)
        steps = [
            self._step(
                row.setup, row.duration, row.piece_time, row.pieces, efficiency, not quantity
            )
            for row, efficiency in paces
        ]
        durations = [self._time(step, quantity) if step.varies else step.time for step in steps]
        works = [step.work for step in steps]
        waits = [value(row.wait) + value(row.move) if row.wait or row.move else 0 for row in rows]
        earliest = [max(value(row.earliest), 0) if row.earliest else 0 for row in rows]
        return TimedRouting(
            job,
            routing,
            durations,
            works if any(works) else (),
            waits if any(waits) else (),
            earliest if any(earliest) else (),
            max(value(job.terms.release or routing.release), 0),
            value(routing.shipping),
            is_variant,
        )

    def _efficiencies(self, routing: Routing) -> list[Number]:
        if self._is_uniform:
            return [FULL_SPEED] * len(routing.rows)
        return [self._efficiency(routing.factory or "", row.machine) for row in routing.rows]

    def _find_efficiency(self, factory: str, machine: str) -> Number:
        return self._plant.machine(factory, machine).efficiency or FULL_SPEED

    def _find_step(
        self,
        setup: Length | None,
        duration: Length | None,
        piece_time: Length | None,
        pieces: PieceCounts | None,
        efficiency: Number,
        is_uncounted: bool,
    ) -> StepTime:
        """A row's time. `is_uncounted` says that its order has no pieces to count."""
        slowness = 1 if efficiency == FULL_SPEED else Fraction(FULL_SPEED, efficiency)
        first, whole, piece = (self._value(t) * slowness for t in (setup, duration, piece_time))
        per, batch, done = pieces or (None, None, None)
        lot, done = per or batch, 0 if is_uncounted else done or 0
        is_divided, time = bool(pieces) or slowness != 1, first + whole
        if piece:
            work = Work(time, piece, lot or 1, done, bool(batch))
        else:
            work = Work(first, whole, lot, done, bool(batch))
        varies = bool(piece or lot or done)
        time = self._timescale.rounded(time) if is_divided else time
        return StepTime(time, varies, work if varies or not is_uncounted else None, is_divided)

    def _find_time(self, step: StepTime, quantity: Number | None) -> Number:
        assert step.work, "A time that varies has its parts."
        if not step.is_divided:
            return step.time + step.work.per_lot * (1 if quantity is None else quantity)
        work = step.work.of_order(quantity)
        return self._timescale.rounded(work.setup + work.rest(work.done))
