"""The variables of each step: its start by the clock, and a literal for each of its options."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from operator import attrgetter
from typing import NamedTuple

from distsched.proof.calendar import ALWAYS, Calendar
from distsched.proof.parts import Booking, Choice, Option
from distsched.proof.shop import ProofShop
from distsched.proof.stations import Visit, add_centre
from distsched.proof.units import GangLimits
from distsched.proof.variables import Extent, Hinted, Term, Variables, require_small
from distsched.proof.windows import Window

TIMING = attrgetter("calendar", "duration", "wait", "is_unbroken", "lead", "ties")
"""Options that agree in this share their variables for time."""
PLACE = attrgetter("operation", "mode", "centre")
"""Options that agree in this differ only in their units, and are one visit to their machine."""


class StepTimes(NamedTuple):
    """They are free if the step's route is not taken."""

    start: Hinted
    sent: Hinted
    """When its first pieces have reached the next step."""
    done: Hinted


class _Step(NamedTuple):
    """A step, with all or some of its options."""

    window: Window
    times: StepTimes
    literals: dict[Option, Term]
    when: Term
    """Whether one of these options is taken."""
    slot: Booking | None
    """The hint's booking, if it has one of them."""

    @property
    def option(self) -> Option:
        """Any of them."""
        return next(iter(self.literals))


class Steps:
    def __init__(self, shop: ProofShop, variables: Variables, hint: list[Booking]) -> None:
        self._shop, self._variables, self._limits = shop, variables, GangLimits(variables)
        self._hint = {slot.option.operation: slot for slot in hint}
        self._options: dict[Option, tuple[Term, Term]] = {}
        """Whether each is taken, and its start."""
        self._queues: list[list[list[Visit]]] = []
        self.visits: dict[int, list[Visit]] = defaultdict(list)
        """By centre."""
        self.times: dict[int, StepTimes] = {}
        """By operation."""

    def add(self, window: Window, places: Mapping[int, Term], taken: Term) -> StepTimes:
        """Add a step, after those that it follows, given in which factory its route is `taken`."""
        variables, options = self._variables, list(window.options)
        slot = self._hint.get(options[0].operation)
        self.times[options[0].operation] = times = self._add_times(window, slot)
        for operation in window.follows:
            variables.model.add(self.times[operation].done.term <= times.start.term)
        literals: dict[Option, Term] = {}
        for factory, here in places.items():
            own = [option for option in options if option.factory == factory]
            hints = [bool(slot and slot.option == option) for option in own]
            literals |= zip(own, variables.one_of(hints, here), strict=True)
        step, works = _Step(window, times, literals, taken, slot), dict[Option, Term]()
        for alike in self._parts(step, TIMING):
            works |= dict.fromkeys(alike.literals, self._add_timing(alike))
        for alike in self._parts(step, PLACE):
            if alike.option.duration and not self._shop.centres[alike.option.centre].unlimited:
                self._add_visit(alike, works[alike.option])
        return times

    def keep_apart(self) -> None:
        """Let no station or unit do two things at once. All steps must have been added."""
        for centre, visits in self.visits.items():
            require_small(sum(visit.option.duration for visit in visits))
            self._queues.append(add_centre(self._variables, self._shop.centres[centre], visits))
        self._limits.keep_apart()

    def starts(self, value: Callable[[Term], int]) -> Iterator[tuple[int, Choice]]:
        """What a solution has chosen for each operation, with its start."""
        stations = {
            PLACE(visit.option): station
            for queues in self._queues
            for station, queue in enumerate(queues)
            for visit in queue
            if value(visit.present)
        }
        for option, (taken, start) in self._options.items():
            if value(taken):
                units = self._limits.chosen(option, value)
                yield value(start), Choice(option, stations.get(PLACE(option)), units)

    def _add_times(self, window: Window, slot: Booking | None) -> StepTimes:
        variables, options = self._variables, window.options
        least = min(option.duration + option.wait for option in options)
        begin = slot.start if slot else window.first_start
        start = variables.hinted(window.first_start, window.last_done - least, begin)
        if slot and slot.option.is_pinned:
            variables.model.add(start.term <= slot.start)
        if all(o.calendar is ALWAYS and o.duration + o.wait == least for o in options):
            done = start.plus(least)
        else:
            end = slot.done if slot else window.first_done
            done = variables.hinted(window.first_done, window.last_done, end)
            variables.model.add(done.term >= start.term + least)
        if all(option.lead is None for option in options):
            return StepTimes(start, done, done)
        sent = variables.hinted(window.first_start, window.last_done, slot.sent if slot else begin)
        return StepTimes(start, sent, done)

    def _parts(self, step: _Step, key: Callable[[Option], object]) -> Iterator[_Step]:
        """A step for each set of its options that agree in the key."""
        parts: dict[object, dict[Option, Term]] = defaultdict(dict)
        for option, literal in step.literals.items():
            parts[key(option)][option] = literal
        if len(parts) == 1:
            yield step
            return
        for literals in parts.values():
            slot = step.slot if step.slot and step.slot.option in literals else None
            when = self._variables.any_of([*literals.values()], slot is not None)
            yield step._replace(literals=literals, when=when, slot=slot)

    def _add_timing(self, step: _Step) -> Term:
        """Add options that agree in their `TIMING`. Gives their start in working time."""
        variables, first, (window, times, literals, when, slot) = self._variables, step.option, step
        calendar, duration, start = first.calendar, first.duration, times.start.term
        span = range(
            min(window.options[option] for option in literals), window.last_work(first) + 1
        )
        work, end = times.start, times.done.term - first.wait
        if calendar is not ALWAYS:
            work = self._in_working_time(start, slot and slot.start, span, calendar, when)
            last = work.plus(duration - 1)
            variables.tie(end - 1, last, _later(span, duration - 1), calendar, when)
        if calendar is ALWAYS or first.is_unbroken:
            variables.require(end == start + duration, when)
        self._add_overlap(step, work, span)
        held = self._extent(step, ALWAYS) if any(option.needs for option in literals) else None
        for option, literal in literals.items():
            self._options[option] = literal, start
            if held:
                self._limits.add(
                    option, held, literal, slot if slot and slot.option == option else None
                )
            if window.options[option] > calendar.work(window.first_start):
                variables.require(work.term >= window.options[option], literal)
        return work.term

    def _add_visit(self, step: _Step, work: Term) -> None:
        """Add options that agree in their `PLACE`. `work` is the first one's start."""
        option, calendar = step.option, self._shop.centres[step.option.centre].calendar
        if all(each.calendar is calendar for each in step.literals):
            extent = Extent.fixed(work, option.duration)
        else:
            extent = self._extent(step, calendar)
        self.visits[option.centre].append(Visit(option, extent, step.when, step.slot))

    def _add_overlap(self, step: _Step, work: Hinted, span: range) -> None:
        """Say when the first pieces are sent, and wait for the first and last of earlier steps."""
        variables, option, (window, times, _, when, slot) = self._variables, step.option, step
        calendar = option.calendar

        def moment(worked: int) -> Term:
            """When the step goes on after so much of its working time."""
            if calendar is ALWAYS:
                return times.start.term + worked
            later = _later(span, worked)
            low, high = calendar.start(later[0]), calendar.start(later[-1])
            found = variables.integer(low, high, slot.moment(worked) if slot else low)
            variables.tie(found, work.plus(worked), later, calendar, when)
            return found

        if option.lead is not None:
            made = moment(option.lead - 1) + 1 if option.lead else times.start.term
            variables.require(times.sent.term >= made + option.wait, when)
        elif times.sent is not times.done:
            variables.require(times.sent.term >= times.done.term, when)
        for operation, arrival, last in (
            t for t in option.ties if t.operation not in window.follows
        ):
            before = None if operation is None else self.times[operation]
            worked = 0 if last is None else option.duration - last
            latest = moment(worked) if worked else times.start.term
            variables.require(latest >= (before.done.term if before else arrival), when)
            if before:
                variables.require(times.start.term >= before.sent.term, when)

    def _extent(self, step: _Step, calendar: Calendar) -> Extent:
        """From a step's start to its end, in a calendar that may be open while it pauses."""
        (window, times, literals, when, slot), option = step, step.option
        start, end = times.start.term, times.done.term - option.wait
        if calendar is ALWAYS and all(o.calendar is ALWAYS or o.is_unbroken for o in literals):
            return Extent.fixed(start, option.duration)
        last = min(calendar.work(window.last_done), calendar.capacity)
        span = range(calendar.work(window.first_start), last)
        if calendar is not ALWAYS:
            start = self._in_working_time(start, slot and slot.start, span, calendar, when).term
            end = (
                self._in_working_time(end - 1, slot and slot.end - 1, span, calendar, when).term + 1
            )
        hint = calendar.work(slot.end) - calendar.work(slot.start) if slot else option.duration
        return Extent(start, self._variables.integer(option.duration, len(span), hint), end)

    def _in_working_time(
        self, moment: Term, hint: int | None, span: range, calendar: Calendar, when: Term
    ) -> Hinted:
        worked = span[0] if hint is None else calendar.work(hint)
        work = self._variables.hinted(span[0], span[-1], worked)
        self._variables.tie(moment, work, span, calendar, when)
        return work


def _later(span: range, by: int) -> range:
    return range(span.start + by, span.stop + by)
