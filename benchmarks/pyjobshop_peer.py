"""PyJobShop as a peer, from the same first plan as CP-SAT. It needs the extra `bench`."""

from collections import defaultdict
from itertools import pairwise, permutations

from pyjobshop import MAX_VALUE, Model, ScheduledTask, Solution, SolveStatus

from benchmarks.cpsat import Answer
from distsched import Result, Schedule
from distsched.model.arrays.shop_floor import NO_FAMILY
from distsched.proof.shop import ProofShop
from distsched.proof.timing import retimed, timed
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
    """A task has one wait and one family, and a job one release and one list of tasks."""

    def outline(way):
        return way.release, *(frozenset((o.wait, o.family) for o in step) for step in way.steps)

    steps = [step for ways in jobs for way in ways for step in way.steps]
    return (
        all(station == (0, NO_FAMILY) for centre in shop.centres for station in centre.stations)
        and all(len(set(map(outline, ways))) == 1 for ways in jobs)
        and all(len({(option.wait, option.family) for option in step}) == 1 for step in steps)
    )


class Statement:
    """A task per step and one for shipping, with a mode for each factory, machine and station."""

    def __init__(self, shop, jobs):
        self.model, self._shop = Model(), shop
        self._outside = self.model.add_renewable(1)
        self._resources = [self._add_centre(centre) for centre in shop.centres]
        self._modes = []
        """For each, an option and its station, or the options that it ships after."""
        self._queues = defaultdict(list)
        for ways in jobs:
            self._add_job(ways)
        for (centre, station), queue in self._queues.items():
            for (a, earlier), (b, later) in permutations(queue, 2):
                if duration := shop.centres[centre].changeover(earlier, later):
                    self.model.add_setup_time(self._resources[centre][station], a, b, duration)
        self.model.set_objective(**{WEIGHTS[shop.objective.name]: 1})

    def solution(self, slots):
        data, taken, tasks = self.model.data(), {slot.option: slot for slot in slots}, {}
        for number, (options, station) in enumerate(self._modes):
            slot = next((taken[option] for option in options if option in taken), None)
            if slot and station in (None, SHIPPING, slot.station):
                mode = data.modes[number]
                start = slot.end + slot.option.wait if station == SHIPPING else slot.start
                tasks[mode.task] = ScheduledTask(
                    number, mode.resources, start, start + mode.duration
                )
        return Solution(data, [tasks[number] for number in sorted(tasks)])

    def slots(self, solution):
        taken = [(task.start, *self._modes[task.mode]) for task in solution.tasks]
        steps = sorted(each for each in taken if each[2] != SHIPPING)
        return timed(self._shop, [(option, station) for _, [option], station in steps])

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
        places = [(way, factory) for way in ways for factory in way.factories]
        ships = any(way.shipping for way in ways) or first.steps[-1][0].wait
        tasks = [model.add_task(job) for _ in range(len(first.steps) + bool(ships))]
        for step, (before, after) in zip(first.steps, pairwise(tasks), strict=False):
            model.add_end_before_start(before, after, step[0].wait)
        for way, factory in places:
            steps = [[option for option in step if option.factory == factory] for step in way.steps]
            modes = [self._add_step(*pair) for pair in zip(tasks, steps, strict=False)]
            if ships:
                modes.append([model.add_mode(tasks[-1], self._outside, way.shipping, 0)])
                self._modes.append((steps[-1], SHIPPING))
            for before, after in pairwise(modes) if len(places) > 1 else ():
                for mode in before:
                    model.add_mode_dependency(mode, after)

    def _add_step(self, task, options):
        modes = []
        for option in options:
            resources = self._resources[option.centre] if option.duration else {None: self._outside}
            for station, resource in resources.items():
                demand = int(station is None and resource is not self._outside)
                modes.append(self.model.add_mode(task, resource, option.duration, demand))
                self._modes.append(([option], station))
                if station is not None:
                    self._queues[option.centre, station].append((task, option.family))
        return modes
