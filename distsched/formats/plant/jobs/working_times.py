"""From a job's rows to its routes: each step's setup, duration and pieces, on its machine."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache, lru_cache
from typing import NamedTuple

from distsched.formats.plant.jobs.joining import Job
from distsched.formats.plant.jobs.rows import PieceCounts, Routing
from distsched.formats.plant.jobs.timescale import Timescale
from distsched.formats.tables.lengths import Length
from distsched.formats.tables.numerals import Number
from distsched.model.input.jobs import DoneStep, Route
from distsched.model.input.plant import Plant
from distsched.model.input.work import Work

FULL_SPEED = 100

_scaled = lru_cache(4096)(Work.scaled)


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
        return [*self.durations, *self.waits, *self.earliest, self.release, self.shipping]

    def route(self, timescale: Timescale) -> Route:
        rows, terms, ticks = self.routing.rows, self.job.terms, timescale.ticks
        steps, machines, *_, families, descriptions, spreads = zip(*rows, strict=True)
        family = terms.family or terms.product
        return Route(
            self.job.name,
            steps,
            machines,
            list(map(ticks, self.durations)),
            self.routing.factory,
            ticks(self.release),
            ticks(self.shipping),
            list(map(ticks, self.waits)),
            [own or self.job.family for own in families] if family or any(families) else (),
            [text or "" for text in descriptions] if any(descriptions) else (),
            [s if s is None else float(s) for s in spreads] if set(spreads) != {None} else (),
            earliest=list(map(ticks, self.earliest)),
            done=[
                DoneStep(
                    row.step,
                    row.machine,
                    math.ceil(sum(map(timescale.value, row.waits)) * timescale.scale),
                    row.family or family or self.job.name,
                )
                for row in self.routing.done
            ],
            works=[work and _scaled(work, timescale.scale) for work in self.works],
        )


class Timer:
    """Times jobs' routings. Each distinct step is worked out once, since a plant has few."""

    def __init__(self, timescale: Timescale, plant: Plant) -> None:
        """Of the `plant`, only its machines' efficiency is needed."""
        self._timescale, self._plant = timescale, plant
        self._value, self._step = cache(timescale.value), cache(self._time_step)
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
        steps = (
            self._step(row.setup, row.duration, row.piece_time, row.pieces, quantity, efficiency)
            for row, efficiency in zip(rows, self._efficiencies(routing), strict=True)
        )
        durations, works = zip(*steps, strict=True)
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

    def _time_step(
        self,
        setup: Length | None,
        duration: Length | None,
        piece_time: Length | None,
        pieces: PieceCounts | None,
        quantity: Number | None,
        efficiency: Number,
    ) -> tuple[Number, Work | None]:
        """A row's working time, and its parts if there are pieces to count."""
        fixed, piece = self._value(setup), self._value(piece_time)
        per, batch, done = pieces or (None, None, None)
        count = 1 if quantity is None else quantity
        if piece or not (per or batch or quantity):
            fixed, size = fixed + self._value(duration), per or batch or 1
        else:
            piece, size = self._value(duration), per or batch or count
        if not (piece or quantity) and efficiency == FULL_SPEED:
            return fixed, None
        work = Work(fixed, Fraction(piece, size), count, (quantity and done) or 0, batch)
        work = work.scaled(Fraction(FULL_SPEED, efficiency))
        time = work.setup + work.rest(work.done)
        if pieces or efficiency != FULL_SPEED:
            time = self._timescale.rounded(time)
        return int(time) if time.denominator == 1 else time, work if piece or quantity else None
