"""The constraint model: each job's factory, its steps, its components and its cost."""

from collections import defaultdict
from collections.abc import Callable
from itertools import pairwise, product

from distsched.model.objective import MAKESPAN
from distsched.proof.parts import Booking
from distsched.proof.shop import ProofShop
from distsched.proof.steps import Steps
from distsched.proof.timing import timed_by_start
from distsched.proof.variables import Hinted, Term, Variables, require_small
from distsched.proof.windows import Window, cost, job_cost, last_done, windows


class Formulation:
    """The model of all schedules that are no worse than the hint. Costs are in the shop's unit.

    No pinned start is later in them than in the hint.
    """

    def __init__(
        self, shop: ProofShop, hint: list[Booking], bound: int, stopped: Callable[[], bool]
    ):
        self._shop, self._variables = shop, Variables(stopped)
        self.model = self._variables.model
        self._hinted_places = {(slot.option.route, slot.option.factory) for slot in hint}
        self._windows = windows(shop, cost(shop, hint) if hint else None)
        self._steps = Steps(shop, self._variables, hint)
        self._places: dict[int, dict[int, Term]] = {}
        """By job and factory, whether it is made there."""
        self._worst = 0
        """The total of what each job can cost at the most."""
        self._ends: dict[int, list[tuple[int, Hinted, Hinted]]] = {}
        """By job, each route, whether it is taken, and when it is complete."""
        costs = [
            self._add_job(job, [route for route in routes if route in self._windows])
            for job, routes in shop.jobs.items()
        ]
        self._steps.keep_apart()
        self._order_like_factories()
        self._add_objective(costs, bound)
        if not hint:
            self.model.clear_hints()  # type: ignore[no-untyped-call]

    def slots(self, value: Callable[[Term], int]) -> list[Booking]:
        """A solution's stations, units and orders, with no needless waiting."""
        return timed_by_start(self._shop, self._steps.starts(value))

    def _add_job(self, job: int, routes: list[int]) -> Hinted:
        """Add a job with its choice of routes and factories. Gives its cost."""
        variables, ways = self._variables, self._shop.ways
        places = [(route, factory) for route in routes for factory in ways[route].factories]
        hinted = [place in self._hinted_places for place in places]
        chosen = dict(zip(places, variables.one_of(hinted, variables.true), strict=True))
        self._places[job] = {factory: literal for (_, factory), literal in chosen.items()}
        ends = self._ends[job] = []
        for route in routes:
            own = {factory: chosen[route, factory] for factory in ways[route].factories}
            used = any((route, factory) in self._hinted_places for factory in own)
            taken = variables.any_of([*own.values()], used) if routes[1:] else variables.true
            for window in self._windows[route]:
                start = self._steps.add(window, own, taken).start.term
                for component in next(iter(window.options)).components:
                    self._await(component, start, own, taken)
            ends.append((route, Hinted(taken, used), self._completion(self._windows[route])))
        return self._add_cost(ends)

    def _completion(self, steps: list[Window]) -> Hinted:
        """When all of a route's steps are done."""
        followed = {operation for step in steps for operation in step.follows}
        last = [self._steps.times[s.operation].done for s in steps if s.operation not in followed]
        if len(last) == 1:
            return last[0]
        hint = max(done.hint for done in last)
        complete = self._variables.hinted(0, last_done(steps), hint)
        for done in last:
            self.model.add(done.term <= complete.term)
        return complete

    def _await(self, component: int, start: Term, places: dict[int, Term], taken: Term) -> None:
        """A step starts once a component has come to its factory, if its route is `taken`."""
        shop, sources = self._shop, self._places[component]
        for goal, here in places.items():
            near = (there for f, there in sources.items() if shop.travel(f, goal) is not None)
            self.model.add_bool_or([~here, *near])
        for route, made, complete in self._ends[component]:
            self._variables.require(start >= complete.term, made.term, taken)
            for source, goal in product(shop.ways[route].factories, places):
                if travel := shop.travel(source, goal):
                    arrived = start >= complete.term + travel
                    self._variables.require(arrived, sources[source], places[goal])

    def _add_cost(self, ends: list[tuple[int, Hinted, Hinted]]) -> Hinted:
        """Add a job's cost. `ends` has each route, whether it is taken, and when it is done."""
        shop, variables = self._shop, self._variables
        if not ends:
            return Hinted(0, 0)
        weight = shop.objective.weight(shop.ways[ends[0][0]].weight)
        most = max(job_cost(shop, shop.ways[r], last_done(self._windows[r])) for r, *_ in ends)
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
        most = max((last_done(w) + ways[r].shipping for r, w in self._windows.items()), default=0)
        makespan = self._variables.integer(bound, max(most, bound), max(c.hint for c in costs))
        for each in costs:
            self.model.add(each.term <= makespan)
        for centre, tasks in self._steps.visits.items():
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
            for places in map(self._places.__getitem__, sorted(self._places)):
                if factory in places:
                    self.model.add_bool_or([~places[factory], *earlier])
                    earlier.append(places[before])
