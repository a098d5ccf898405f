"""The variables of each step: its start by the clock, and a literal for each of its options."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

from distsched.proof.calendar import ALWAYS, Calendar
from distsched.proof.parts import Booking, Choice, Option
from distsched.proof.shop import ProofShop
from distsched.proof.stations import Visit, add_centre
from distsched.proof.units import GangLimits
from distsched.proof.variables import Extent, Hinted, Term, Variables, require_small
from distsched.proof.windows import Window


class StepTimes(NamedTuple):
    """They are free if the step's route is not taken."""

    start: Hinted
    sent: Hinted
    """When its first pieces have reached the next step."""
    done: Hinted


class _Timing(NamedTuple):
    """Those of a step's options that take the same time by the same calendar."""

    option: Option
    """Any of them."""
    when: Term
    """Whether one of them is taken."""
    slot: Booking | None
    """The hint's booking, if that is one of them."""
    window: Window
    times: StepTimes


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
        timings: dict[object, dict[Option, Term]] = defaultdict(dict)
        for factory, here in places.items():
            own = [option for option in options if option.factory == factory]
            literals = variables.one_of([bool(slot and slot.option == o) for o in own], here)
            for o, literal in zip(own, literals, strict=True):
                timings[o.calendar, o.duration, o.wait, o.is_unbroken, o.lead, o.ties][o] = literal
        for alike in timings.values():
            hint, when = slot if slot and slot.option in alike else None, taken
            if len(alike) < len(options):
                when = variables.any_of([*alike.values()], hint is not None)
            self._add_timing(_Timing(next(iter(alike)), when, hint, window, times), alike)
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
            visit.option: station
            for queues in self._queues
            for station, queue in enumerate(queues)
            for visit in queue
            if value(visit.present)
        }
        for option, (taken, start) in self._options.items():
            if value(taken):
                units = self._limits.chosen(option, value)
                yield value(start), Choice(option, stations.get(option), units)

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

    def _add_timing(self, timing: _Timing, alike: dict[Option, Term]) -> None:
        variables, (first, when, slot, window, times) = self._variables, timing
        calendar, duration, start = first.calendar, first.duration, times.start.term
        span = range(min(window.options[option] for option in alike), window.last_work(first) + 1)
        work, end = times.start, times.done.term - first.wait
        if calendar is not ALWAYS:
            work = self._in_working_time(start, slot and slot.start, span, calendar, when)
            last = work.plus(duration - 1)
            variables.tie(end - 1, last, _later(span, duration - 1), calendar, when)
        if never_pauses := calendar is ALWAYS or first.is_unbroken:
            variables.require(end == start + duration, when)
        self._add_overlap(timing, work, span)
        held = Extent.fixed(start, duration)
        if not never_pauses and any(option.needs for option in alike):
            longest, hint = window.last_done - window.first_start, slot and slot.end - slot.start
            held = Extent(start, variables.integer(duration, longest, hint or duration), end)
        spans = {calendar: Extent.fixed(work.term, duration)}
        for option, literal in alike.items():
            hinted = slot if slot and slot.option == option else None
            centre = self._shop.centres[option.centre]
            self._options[option] = literal, start
            self._limits.add(option, held, literal, hinted)
            if window.options[option] > calendar.work(window.first_start):
                variables.require(work.term >= window.options[option], literal)
            if duration and not centre.unlimited:
                if centre.calendar not in spans:
                    spans[centre.calendar] = self._on_station(timing, held, centre.calendar)
                visit = Visit(option, spans[centre.calendar], literal, hinted)
                self.visits[option.centre].append(visit)

    def _add_overlap(self, timing: _Timing, work: Hinted, span: range) -> None:
        """Say when the first pieces are sent, and wait for the first and last of earlier steps."""
        variables, (option, when, slot, window, times) = self._variables, timing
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

    def _on_station(self, timing: _Timing, held: Extent, calendar: Calendar) -> Extent:
        """The working time for which a step holds its station, where its units work less."""
        if calendar is ALWAYS:
            return held
        option, when, slot, window, _ = timing
        span = range(calendar.work(window.first_start), calendar.work(window.last_done))
        span = range(span.start, min(span.stop, calendar.capacity))
        first = self._in_working_time(held.start, slot and slot.start, span, calendar, when)
        last = self._in_working_time(held.end - 1, slot and slot.end - 1, span, calendar, when)
        hint = max(last.hint + 1 - first.hint, option.duration)
        size = self._variables.integer(option.duration, len(span), hint)
        return Extent(first.term, size, last.term + 1)

    def _in_working_time(
        self, moment: Term, hint: int | None, span: range, calendar: Calendar, when: Term
    ) -> Hinted:
        worked = span[0] if hint is None else calendar.work(hint)
        work = self._variables.hinted(span[0], span[-1], worked)
        self._variables.tie(moment, work, span, calendar, when)
        return work


def _later(span: range, by: int) -> range:
    return range(span.start + by, span.stop + by)
