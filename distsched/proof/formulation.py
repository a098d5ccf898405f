"""The constraint model: a literal for each factory and mode, and clock times along each route."""

from collections import defaultdict
from collections.abc import Callable
from itertools import pairwise

from distsched.model.objective import MAKESPAN
from distsched.proof.calendar import ALWAYS
from distsched.proof.shop import Booking, Option, ProofShop
from distsched.proof.stations import Visit, add_centre
from distsched.proof.timing import timed
from distsched.proof.variables import Hinted, Term, Variables, require_small
from distsched.proof.windows import Window, cost, job_cost, windows


class Formulation:
    """The model of all schedules that are no worse than the hint. Costs are in the shop's unit.

    No pinned start is later in them than in the hint.
    """

    def __init__(
        self, shop: ProofShop, hint: list[Booking], bound: int, stopped: Callable[[], bool]
    ):
        self._shop, self._variables = shop, Variables(stopped)
        self.model = self._variables.model
        self._hint = {slot.option.operation: slot for slot in hint}
        self._hinted_places = {(slot.option.route, slot.option.factory) for slot in hint}
        self._windows = windows(shop, cost(shop, hint) if hint else None)
        self._tasks: dict[int, list[Visit]] = defaultdict(list)
        self._options: dict[Option, tuple[Term, Term]] = {}
        """Whether each is taken, and its start."""
        self._places: dict[int, dict[int, Term]] = {}
        """By job and factory, whether it is made there."""
        self._worst = 0
        """The total of what each job can cost at the most."""
        jobs: dict[int, list[int]] = defaultdict(list)
        for route, way in shop.ways.items():
            jobs[way.job] += [route] * (route in self._windows)
        costs = [self._add_job(job, routes) for job, routes in jobs.items()]
        for tasks in self._tasks.values():
            require_small(sum(task.option.duration for task in tasks))
        self._queues = [
            add_centre(self._variables, shop.centres[centre], tasks)
            for centre, tasks in self._tasks.items()
        ]
        self._order_like_factories()
        self._add_objective(costs, bound)
        if not hint:
            self.model.clear_hints()  # type: ignore[no-untyped-call]

    def slots(self, value: Callable[[Term], int]) -> list[Booking]:
        """A solution's stations and orders, with no needless waiting."""
        stations = {
            task.option: station
            for queues in self._queues
            for station, queue in enumerate(queues)
            for task in queue
            if value(task.present)
        }
        taken = [(value(start), o) for o, (on, start) in self._options.items() if value(on)]
        return timed(self._shop, [(option, stations.get(option)) for _, option in sorted(taken)])

    def _add_job(self, job: int, routes: list[int]) -> Hinted:
        """Add a job with its choice of routes and factories. Gives its cost."""
        variables, ways = self._variables, self._shop.ways
        places = [(route, factory) for route in routes for factory in ways[route].factories]
        hinted = [place in self._hinted_places for place in places]
        chosen = dict(zip(places, variables.one_of(hinted, variables.true), strict=True))
        self._places[job] = {factory: literal for (_, factory), literal in chosen.items()}
        ends = []
        for route in routes:
            own = {factory: chosen[route, factory] for factory in ways[route].factories}
            used = any((route, factory) in self._hinted_places for factory in own)
            taken = variables.any_of([*own.values()], used) if routes[1:] else variables.true
            steps = [self._add_step(window, own) for window in self._windows[route]]
            for (_, done), (start, _) in pairwise(steps):
                self.model.add(done.term <= start.term)
            ends.append((route, Hinted(taken, used), steps[-1][1]))
        return self._add_cost(ends)

    def _add_step(self, window: Window, places: dict[int, Term]) -> tuple[Hinted, Hinted]:
        """Add a step. Gives its start and when it is done, both free if its route is not taken."""
        variables, options = self._variables, list(window.options)
        slot = self._hint.get(options[0].operation)
        least = min(option.duration + option.wait for option in options)
        begin = slot.start if slot else window.first_start
        start = Hinted(
            variables.integer(window.first_start, window.last_done - least, begin), begin
        )
        if slot and slot.option.is_pinned:
            self.model.add(start.term <= slot.start)
        if len({(option.calendar, option.duration, option.wait) for option in options}) == 1 and (
            options[0].calendar is ALWAYS
        ):
            done = start.plus(least)
        else:
            end = slot.end + slot.option.wait if slot else window.first_done
            done = Hinted(variables.integer(window.first_done, window.last_done, end), end)
            self.model.add(done.term >= start.term + least)
        timings: dict[object, dict[Option, Term]] = defaultdict(dict)
        for factory, here in places.items():
            own = [option for option in options if option.factory == factory]
            literals = variables.one_of([bool(slot and slot.option == o) for o in own], here)
            for option, literal in zip(own, literals, strict=True):
                timings[option.calendar, option.duration, option.wait][option] = literal
        for alike in timings.values():
            self._add_timing(window, alike, start.term, done.term)
        return start, done

    def _add_timing(
        self, window: Window, alike: dict[Option, Term], start: Term, done: Term
    ) -> None:
        """Options that take the same time by the same calendar share their variables."""
        variables, first = self._variables, next(iter(alike))
        calendar, duration, slot = first.calendar, first.duration, self._hint.get(first.operation)
        slot = slot if slot and slot.option in alike else None
        when = variables.true
        if len(alike) < len(window.options):
            when = variables.any_of([*alike.values()], slot is not None)
        span = range(min(window.options[option] for option in alike), window.last_work(first) + 1)
        if calendar is ALWAYS:
            work = start
            variables.require(done == start + duration + first.wait, when)
        else:
            hint = calendar.work(slot.start) if slot else span[0]
            work = variables.integer(span[0], span[-1], hint)
            variables.tie(start, Hinted(work, hint), span, calendar, when)
            last, later = Hinted(work, hint).plus(duration - 1), duration - 1
            span = range(span.start + later, span.stop + later)
            variables.tie(done - first.wait - 1, last, span, calendar, when)
        for option, literal in alike.items():
            self._options[option] = literal, start
            if window.options[option] > calendar.work(window.first_start):
                variables.require(work >= window.options[option], literal)
            if duration and not self._shop.centres[option.centre].unlimited:
                hinted = slot if slot and slot.option == option else None
                self._tasks[option.centre].append(Visit(option, work, literal, hinted))

    def _add_cost(self, ends: list[tuple[int, Hinted, Hinted]]) -> Hinted:
        """Add a job's cost. `ends` has each route, whether it is taken, and when it is done."""
        shop, variables = self._shop, self._variables
        if not ends:
            return Hinted(0, 0)
        weight = shop.objective.weight(shop.ways[ends[0][0]].weight)
        most = max(job_cost(shop, shop.ways[r], self._windows[r][-1].last_done) for r, *_ in ends)
        if not most:
            return Hinted(0, 0)
        self._worst = shop.objective.total([self._worst, most])
        require_small(self._worst)
        hint = sum(job_cost(shop, shop.ways[r], done.hint) for r, taken, done in ends if taken.hint)
        excess = variables.integer(0, most // weight, hint // weight)
        for route, taken, done in ends:
            way = shop.ways[route]
            over = done.term + way.shipping - shop.objective.target(way.release, way.due or 0)
            if not shop.objective.timed:
                variables.require(over <= 0, taken.term, ~excess)
            else:
                variables.require(over <= excess, taken.term)
        return Hinted(weight * excess, hint)

    def _add_objective(self, costs: list[Hinted], bound: int) -> None:
        if self._shop.objective != MAKESPAN:
            total = sum(each.term for each in costs)
            self.model.add(total >= bound)
            self.model.minimize(total)
            return
        ways = self._shop.ways
        most = max(
            (w[-1].last_done + ways[r].shipping for r, w in self._windows.items()), default=0
        )
        makespan = self._variables.integer(bound, max(most, bound), max(c.hint for c in costs))
        for each in costs:
            self.model.add(each.term <= makespan)
        for centre, tasks in self._tasks.items():
            require_small(len(self._shop.centres[centre].stations) * most)
            load = sum(task.option.duration * task.present for task in tasks)
            self.model.add(load <= len(self._shop.centres[centre].stations) * makespan)
        self.model.minimize(makespan)

    def _order_like_factories(self) -> None:
        """A job may use one of several like factories only if an earlier job uses the one before.

        They are taken in the order in which the hint first uses them.
        """
        groups = defaultdict(list)
        used = [factory for _, factory in sorted(self._hinted_places)]
        for factory in dict.fromkeys([*used, *range(len(self._shop.alike))]):
            groups[self._shop.alike[factory]].append(factory)
        for before, factory in (pair for group in groups.values() for pair in pairwise(group)):
            earlier: list[Term] = []
            for places in self._places.values():
                if factory in places:
                    self.model.add_bool_or([~places[factory], *earlier])
                    earlier.append(places[before])
