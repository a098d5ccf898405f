"""What kept work leaves of the jobs' routes, and an instance of that. Times are ticks.

Kept steps leave their route, and the steps that follow them get an earliest start. One stays, as a
step of no work, if it went ahead of an earlier step's rest, or if the delivery may wait for it.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from graphlib import TopologicalSorter
from typing import NamedTuple

import numpy as np

from distsched.formats.problems import warn
from distsched.model import ragged
from distsched.model.input.instance import Instance
from distsched.model.input.jobs import TIES, Inbound, Mode, Step
from distsched.model.input.precedence import first_pieces, steps_before
from distsched.model.input.routes import Routes
from distsched.model.ragged import ints, offsets
from distsched.model.time.hours import MachineHours
from distsched.replanning.operations import Key, Operation, by_job, completion


class StepLeft(NamedTuple):
    """A step that stays on its route."""

    place: int
    """Its number on the whole route, from 0."""
    earliest: int = 0
    inbound: tuple[Inbound, ...] = ()
    is_kept: bool = False


class RouteLeft(NamedTuple):
    """What is left of one route of the whole instance."""

    route: int
    factory: int
    ready: int
    """The tick before which none of its steps can start."""
    steps: Sequence[StepLeft] | None = None
    """None if all stay as they are."""
    release: int = 0
    shipping: int = 0


class KeptSteps:
    """What the kept work means for the other steps of its jobs."""

    def __init__(
        self, whole: Instance, rows: Mapping[Key, Operation], kept: Sequence[Operation], now: int
    ) -> None:
        """`rows` has those of the plan in force too."""
        self._whole, self._rows, self._now = whole, rows, now
        self.of_job = {job: {e.step: e for e in own} for job, own in by_job(kept).items()}
        self._calendars = MachineHours(whole, min((each.start for each in kept), default=0))

    def left(
        self, job: str, route: int, factory: int, arrivals: Sequence[tuple[Step | None, int]]
    ) -> RouteLeft:
        """`arrivals` say when finished components get there, each with the step that needs it."""
        kept, now = self.of_job.get(job, {}), self._now
        if not (kept or arrivals or job in self._whole.done):
            return RouteLeft(route, factory, now)
        modes = self._whole.steps_of(route)
        before, place = steps_before(modes), {step: at for at, step in enumerate(modes)}
        own = [each for each in kept.values() if each.mode]
        complete = completion(own) if own else now
        followed = {each for earlier in before.values() for each in earlier}
        steps, ends, firsts = dict[Step, StepLeft](), dict[Step, int](), []
        for step in TopologicalSorter(before).static_order() if self._whole.has_ties else before:
            past = [kept[each] for each in before[step] if each in kept]
            is_behind = not steps.keys().isdisjoint(before[step])
            if step in kept:
                ends[step] = max([kept[step].end, *(ends[each.step] for each in past)])
                is_last = step not in followed and complete > now
                if is_behind or is_last:
                    steps[step] = StepLeft(place[step], complete * is_last, is_kept=True)
                continue
            times = [now, *(time for at, time in arrivals if at in (None, step))]
            times += self._after_gone(job, step, modes, before[step])
            inbound = []
            for each in past:
                sent, over = self._sent_ahead(each), max(each.done, ends[each.step])
                times.append(over if sent is None else sent)
                if sent is not None and each.mode and each.mode.ahead and over > now:
                    inbound.append(Inbound(over, each.mode.ahead))
            steps[step] = StepLeft(place[step], max(times), tuple(inbound))
            firsts += [max(times)] * (not is_behind)
        return RouteLeft(route, factory, min(firsts, default=now), sorted(steps.values()))

    def _sent_ahead(self, each: Operation) -> int | None:
        """When the pieces that it sends ahead can go on, if it does.

        They are made at the planned pace, unless a count says otherwise. If that is short of them,
        they are made once only the working time for the others is left.
        """
        mode, hours = each.mode, each.hours(self._calendars)
        if not (mode and mode.work and mode.ahead) or (lead := first_pieces(mode)) is None:
            return None
        made = min((hours.span(each.start, lead) or (0, each.end))[1], each.end)
        count = max(mode.work.done, (each.booking and each.booking.pieces) or 0)
        if each.status == "running" and count >= mode.ahead:
            made = min(made, self._now)
        elif each.status == "running" and count:
            made = max(hours.before(each.end, mode.duration - lead), each.start)
        return made + mode.wait

    def _after_gone(
        self, job: str, step: Step, modes: Mapping[Step, Sequence[Mode]], before: Sequence[Step]
    ) -> Iterator[int]:
        """When a step can go on from those before it that are done, or have left the input."""
        kept, now = self.of_job.get(job, {}), self._now
        waits = {each.step: each.wait for each in self._whole.done.get(job, ())}
        gone = sorted((kept.keys() | waits.keys()) - modes.keys())
        if (after := modes[step][0].after) is None:
            gone = [each for each in gone if each < step and all(b < each for b in before)]
            after = (*[each for each in gone if each in kept][-1:], *gone[-1:])
        for each in (each for each in after if each in gone):
            planned = self._rows.get((job, step))
            if each in kept:
                yield kept[each].done
            # No row tells when such a step ended. But that was by now, and the plan has waited.
            elif waits[each] and planned and planned.start <= now + waits[each]:
                yield planned.start
            elif waits[each]:
                warn(
                    f'"{job}" must wait after a step that the input calls done. Since nothing says '
                    "when that ended, the wait counts from --now. --actuals can give its end."
                )
                yield now + waits[each]


def instance_of(whole: Instance, left: Mapping[str, Sequence[RouteLeft]]) -> Instance:
    """An instance of these jobs' routes."""
    parts, bounds = [part for own in left.values() for part in own], whole.routes.first.tolist()
    untouched = cache(lambda length: list(map(StepLeft, range(length))))
    lists = [part.steps or untouched(bounds[part.route + 1] - bounds[part.route]) for part in parts]
    route, factory, ready, _, release, shipping = zip(*parts, strict=True)
    place, times, inbound, marks = zip(*(each for own in lists for each in own), strict=True)
    lengths = ints(map(len, lists))
    operations = whole.routes.first[ints(route)].repeat(lengths) + ints(place)
    modes = ragged.take(whole.modes, operations)
    earliest = np.maximum(ints(times), ints(ready).repeat(lengths))
    earliest[earliest <= ints(release).repeat(lengths)] = 0
    is_kept, counts = np.array(marks), np.diff(modes.first)
    is_idle = is_kept.repeat(counts)
    modes.earliest[:] = np.maximum(modes.earliest * ~is_kept, earliest)
    modes.duration[is_idle] = modes.wait[is_idle] = 0

    chosen = whole.modes.of_operations(operations)
    details = {name: own[chosen] for name, own in whole.details.items() if whole.has_ties}
    for name in details.keys() & {"works", *TIES} - {"after"}:
        details[name][is_idle] = None
    if any(inbound):
        details["inbound"] = np.fromiter((own or None for own in inbound), object).repeat(counts)
    job, quickest = np.arange(len(left)).repeat(list(map(len, left.values()))), modes.quickest()
    routes = Routes(
        *(job, ints(factory), ints(release), ints(shipping)),
        *(offsets(lengths), modes.machine[quickest], modes.duration[quickest]),
    )
    steps = whole.steps[operations]
    return replace(
        whole, jobs=tuple(left), routes=routes, modes=modes, steps=steps, details=details, done={}
    )
