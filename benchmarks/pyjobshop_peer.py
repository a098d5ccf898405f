"""PyJobShop as a peer, from the same first plan as CP-SAT. It needs the extra `bench`."""

from collections import Counter, defaultdict
from functools import cache
from itertools import pairwise, permutations, product

from pyjobshop import MAX_VALUE, Model, ScheduledTask, Solution, SolveStatus

from benchmarks.cpsat import Answer
from distsched import Result, Schedule
from distsched.model.arrays.shop_floor import NO_FAMILY
from distsched.proof.parts import Choice
from distsched.proof.shop import ProofShop
from distsched.proof.timing import retimed, timed_by_start
from distsched.proof.windows import cost

SHIPPING = "shipping"
WEIGHTS = {
    "makespan": "weight_makespan",
    "tardiness": "weight_total_tardiness",
    "late-jobs": "weight_tardy_jobs",
    "flow-time": "weight_total_flow_time",
}


def solve_with_pyjobshop(instance, seconds, workers, hint):
    """Its schedule passes our checker. None if it cannot state the problem."""
    shop, jobs = ProofShop(instance), defaultdict(list)
    for way in shop.ways.values():
        jobs[way.job].append(way)
    if instance.plant.has_calendars or not _can_state(shop, jobs.values()):
        return None  # its setup times do not pause for breaks
    statement, slots = Statement(shop, jobs.values()), retimed(shop, hint)
    answer = statement.model.solve(
        time_limit=seconds,
        display=False,
        num_workers=workers,
        initial_solution=statement.solution(slots),
    )
    if answer.status in (SolveStatus.OPTIMAL, SolveStatus.FEASIBLE):
        slots = min(slots, statement.slots(answer.best), key=lambda own: cost(shop, own))
    result = Result.of(instance, Schedule.of(instance, shop.timetable(slots)))
    proved = answer.status == SolveStatus.OPTIMAL
    return Answer(result.makespan, proved, round(answer.runtime, 2), result.cost)


def _can_state(shop, jobs):
    """A task has one wait and one family, and a job one release and one list of tasks.

    Transport, overlap and begun work are not stated here.
    """

    def outline(way):
        facts = (frozenset((o.wait, o.family, o.components) for o in step) for step in way.steps)
        return way.release, *facts, *_arcs(way)

    steps = [step for ways in jobs for way in ways for step in way.steps]
    return (
        all(station == (0, NO_FAMILY) for centre in shop.centres for station in centre.stations)
        and all(len(set(map(outline, ways))) == 1 for ways in jobs)
        and all(len({(option.wait, option.family) for option in step}) == 1 for step in steps)
        and all(option.lead is None for step in steps for option in step)
        and shop.supplies.leads is None
    )


def _arcs(way):
    """Each pair of places, among a way's steps, of which the second follows the first."""
    place = {step[0].operation: at for at, step in enumerate(way.steps)}
    return [(place[tie.operation], at) for at, step in enumerate(way.steps) for tie in step[0].ties]


class Statement:
    """A task per step and one for shipping, with a mode for each place and team."""

    def __init__(self, shop, jobs):
        self.model, self._shop = Model(), shop
        self._outside = self.model.add_renewable(1)
        self._resources = [self._add_centre(centre) for centre in shop.centres]
        self._modes = []
        """For each, an option, its station and gangs, or the route and factory to ship."""
        self._gangs = cache(lambda gang: self.model.add_renewable(len(gang.units)))
        self._jobs = {}
        """For each, its last tasks with their waits, and by factory its first task's modes."""
        self._queues = defaultdict(dict)
        for ways in jobs:
            self._add_job(ways)
        for (centre, station), queue in self._queues.items():
            for (a, earlier), (b, later) in permutations(queue.values(), 2):
                if duration := shop.centres[centre].changeover(earlier, later):
                    self.model.add_setup_time(self._resources[centre][station], a, b, duration)
        self.model.set_objective(**{WEIGHTS[shop.objective.name]: 1})

    def solution(self, slots):
        data, taken, tasks = self.model.data(), {slot.option: slot for slot in slots}, {}
        done = {slot.option[1:3]: slot.done for slot in sorted(slots, key=lambda slot: slot.done)}
        for number, (what, station, gangs) in enumerate(self._modes):
            mode, slot = data.modes[number], taken.get(what)
            if station == SHIPPING:
                start = done.get(what)
            elif slot and all(u in gang.units for u, gang in zip(slot.units, gangs, strict=True)):
                start = slot.start if station in (None, slot.station) else None
            else:
                continue
            if start is not None:
                end = start + mode.duration
                tasks[mode.task] = ScheduledTask(number, mode.resources, start, end)
        return Solution(data, [tasks[number] for number in sorted(tasks)])

    def slots(self, solution):
        taken = ((task.start, *self._modes[task.mode]) for task in solution.tasks)
        starts = [
            (start, Choice(option, station, tuple(gang.units for gang in gangs)))
            for start, option, station, gangs in taken
            if station != SHIPPING
        ]
        return timed_by_start(self._shop, starts)

    def _add_centre(self, centre):
        """Its resources by station. Stations with no changeovers are one resource."""
        count = len(centre.stations)
        if centre.unlimited:
            return {None: self._outside}
        if count > 1 and not centre.rules:
            return {None: self.model.add_renewable(count)}
        return {station: self.model.add_machine() for station in range(count)}

    def _add_job(self, ways):
        model, first = self.model, ways[0]
        due = MAX_VALUE if first.due is None else max(first.due, 0)
        job = model.add_job(first.weight, first.release, due_date=due)
        tasks = [(model.add_task(job), step[0].wait) for step in first.steps]
        for before, after in _arcs(first):
            model.add_end_before_start(tasks[before][0], tasks[after][0], tasks[before][1])
        followed = {before for before, _ in _arcs(first)}
        lasts = [each for at, each in enumerate(tasks) if at not in followed]
        ships = any(way.shipping for way in ways) or any(wait for _, wait in lasts)
        shipping = model.add_task(job) if ships else None
        for task, wait in lasts if ships else ():
            model.add_end_before_start(task, shipping, wait)
        places = {factory: way for way in ways for factory in way.factories}
        firsts = {}
        for factory, way in places.items():
            steps = [[option for option in step if option.factory == factory] for step in way.steps]
            modes = [self._add_step(task, own) for (task, _), own in zip(tasks, steps, strict=True)]
            if ships:
                modes.append([model.add_mode(shipping, self._outside, way.shipping, 0)])
                self._modes.append(((steps[0][0].route, factory), SHIPPING, ()))
            firsts[factory] = modes[0]
            for before, after in pairwise(modes) if len(places) > 1 else ():
                for mode in before:
                    model.add_mode_dependency(mode, after)
        self._jobs[first.job] = lasts, firsts
        for (task, _), step in zip(tasks, first.steps, strict=True):
            for component in step[0].components:
                self._await(component, task, firsts)

    def _await(self, component, task, firsts):
        """A task follows a component, which is made in the same factory."""
        lasts, own = self._jobs[component]
        for last, wait in lasts:
            self.model.add_end_before_start(last, task, wait)
        for factory, modes in own.items() if len(own) > 1 else ():
            for mode in modes:
                self.model.add_mode_dependency(mode, firsts[factory])

    def _add_step(self, task, options):
        modes = []
        for option in options:
            resources = self._resources[option.centre] if option.duration else {None: self._outside}
            for (station, resource), gangs in product(resources.items(), product(*option.needs)):
                counts = Counter(gangs)
                if any(count > len(gang.units) for gang, count in counts.items()):
                    continue
                held = [resource, *map(self._gangs, counts)]
                demands = [int(station is None and resource is not self._outside), *counts.values()]
                modes.append(self.model.add_mode(task, held, option.duration, demands))
                self._modes.append((option, station, gangs))
                if station is not None:
                    self._queues[option.centre, station][id(task)] = task, option.family
        return modes
