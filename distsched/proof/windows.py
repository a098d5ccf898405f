"""When each operation can run in a schedule worth finding. Narrow windows make a small model."""

from collections import defaultdict
from collections.abc import Mapping
from operator import attrgetter
from typing import NamedTuple

from distsched.proof.calendar import Calendar
from distsched.proof.parts import Booking, Option, Way
from distsched.proof.shop import ProofShop


class Window(NamedTuple):
    """The times between which one step can run. It is *done* once its wait is over too."""

    first_start: int
    first_done: int
    last_done: int
    options: dict[Option, int]
    """The options that fit into it, each with its earliest start in working time."""
    follows: list[int]
    """The operations that must be done before it starts, whichever option it takes."""

    @property
    def operation(self) -> int:
        return next(iter(self.options)).operation

    def last_work(self, option: Option) -> int:
        """The latest start in working time."""
        calendar = option.calendar
        return min(calendar.work(self.last_done - option.wait), calendar.capacity) - option.duration


def first_done(steps: list[Window]) -> int:
    return max(step.first_done for step in steps)


def last_done(steps: list[Window]) -> int:
    return max(step.last_done for step in steps)


def job_cost(shop: ProofShop, way: Way, done: int) -> int:
    delivery = done + way.shipping
    due = delivery if way.due is None else way.due
    return int(shop.objective.job_cost(delivery, way.release, due, way.weight))


def cost(shop: ProofShop, slots: list[Booking]) -> int:
    done = {slot.option.route: slot.done for slot in sorted(slots, key=attrgetter("done"))}
    costs = [job_cost(shop, shop.ways[route], time) for route, time in done.items()]
    return int(shop.objective.total(costs))


def windows(shop: ProofShop, most: int | None) -> dict[int, list[Window]]:
    """The steps' windows on each route that a schedule can take if it costs `most` or less."""
    horizon, found, soonest = _horizon(shop), dict[int, list[Window]](), dict[int, int]()
    for job, routes in shop.jobs.items():
        own = {route: _windows(shop, shop.ways[route], soonest, horizon) for route in routes}
        found |= {route: steps for route, steps in own.items() if steps}
        soonest[job] = min((first_done(steps) for steps in own.values() if steps), default=horizon)
    if most is None:
        return found
    alone = defaultdict(list)
    for route, steps in found.items():
        alone[shop.ways[route].job].append(job_cost(shop, shop.ways[route], first_done(steps)))
    total, wanted = sum(map(min, alone.values())), dict.fromkeys(shop.jobs, horizon)
    for job, routes in reversed(shop.jobs.items()):
        allowed = shop.objective.allowance(most, total - min(alone[job]))
        for route in filter(found.__contains__, routes):
            deadline = _deadline(shop, shop.ways[route], allowed, wanted[job])
            found[route] = _windows(shop, shop.ways[route], soonest, deadline)
        first, *others = (_wanted(found[route]) for route in routes if found.get(route))
        for component, time in first.items():
            latest = max([time, *(own.get(component, horizon) for own in others)])
            wanted[component] = min(wanted[component], latest)
    return {route: steps for route, steps in found.items() if steps}


def _wanted(steps: list[Window]) -> dict[int, int]:
    """By component of a route, the last moment at which it can be complete."""
    found: dict[int, int] = {}
    for step in steps:
        start = step.last_done - min(option.duration + option.wait for option in step.options)
        for job in next(iter(step.options)).components:
            found[job] = min(found.get(job, start), start)
    return found


def last_that_matters(shop: ProofShop, routes: Mapping[int, list[Window]]) -> int:
    """The moment after which a job that is not yet done cannot come to cost any more."""
    moments = [0]
    for route, steps in routes.items():
        last = last_done(steps)
        worst = job_cost(shop, shop.ways[route], last)
        moments.append(_deadline(shop, shop.ways[route], worst - 1, last) + 1)
    return max(moments)


def _deadline(shop: ProofShop, way: Way, allowed: int, horizon: int) -> int:
    """The last moment at which a job can be done for that cost, which never falls with time."""
    low, high = -1, horizon
    while low < high:
        middle = (low + high + 1) // 2
        low, high = (middle, high) if job_cost(shop, way, middle) <= allowed else (low, middle - 1)
    return low


def _horizon(shop: ProofShop) -> int:
    """When all is done, in any order, if every step is the longest and they run one at a time."""
    options = [each for way in shop.ways.values() for step in way.steps for each in step]
    longest: dict[tuple[Calendar, Calendar, bool], int] = defaultdict(int)
    for each in options:
        own = shop.centres[each.centre].calendar if each.duration else each.calendar
        key = own, each.calendar, each.is_unbroken
        longest[key] = max(longest[key], each.duration)
    matrices = {id(centre.rules): centre.rules for centre in shop.centres}.values()
    changeover = max((time for rules in matrices for _, time in rules.values()), default=0)
    changeover *= max(map(len, shop.centres[0].traits), default=1)
    factories = range(len(shop.alike) if shop.supplies.leads is not None else 1)
    wait = max(option.wait for option in options)
    wait += max(shop.travel(source, goal) or 0 for source in factories for goal in factories)

    def end(moment: int, station: Calendar, calendar: Calendar, is_unbroken: bool) -> int:
        duration = longest[station, calendar, is_unbroken]
        work = calendar.work(station.start(station.work(moment) + changeover))
        work = calendar.fit(work, duration) if is_unbroken else work
        return calendar.end(min(work + duration, calendar.capacity))

    steps = (max(len(shop.ways[route].steps) for route in own) for own in shop.jobs.values())
    moment = _last_given(shop, options)
    for _ in range(sum(steps)):
        moment = max(moment, *(end(moment, *key) for key in longest)) + wait
    return moment


def _last_given(shop: ProofShop, options: list[Option]) -> int:
    """The last moment that the input makes any work wait for."""
    return max(
        *(way.release for way in shop.ways.values()),
        *(option.earliest for option in options),
        *(tie.arrival for option in options for tie in option.ties),
        *(gang.ready for option in options for gangs in option.needs for gang in gangs),
        *(
            c.calendar.end(min(s.free, c.calendar.capacity))
            for c in shop.centres
            for s in c.stations
        ),
    )


def _windows(shop: ProofShop, way: Way, soonest: Mapping[int, int], deadline: int) -> list[Window]:
    """The windows of a route's steps, or none if it cannot be done by the deadline.

    `soonest` says when each of its components can be complete.
    """
    follows = {step[0].operation: _follows(step) for step in way.steps}
    latest, found = dict.fromkeys(follows, deadline), dict[int, Window]()
    for step in reversed(way.steps):
        start = latest[step[0].operation] - min(option.duration + option.wait for option in step)
        latest |= {each: min(latest[each], start) for each in follows[step[0].operation]}
    for step in way.steps:
        first, before = step[0], follows[step[0].operation]
        ready = max(
            way.release,
            first.earliest,
            *(soonest[job] for job in first.components),
            *(found[each].first_done for each in before),
            *(found[tie.operation].first_start for tie in first.ties if tie.operation is not None),
        )
        window = Window(ready, ready, latest[first.operation], {}, before)
        for option in step:
            work = option.calendar.work(max(ready, _first_free(shop, option)))
            if work <= window.last_work(option) and ready + option.wait <= window.last_done:
                window.options[option] = work
        if not window.options:
            return []
        fitting = window.options.items()
        found[first.operation] = window._replace(
            first_start=min(option.calendar.start(work) for option, work in fitting),
            first_done=min(o.calendar.end(work + o.duration) + o.wait for o, work in fitting),
        )
    return list(found.values())


def _follows(step: list[Option]) -> list[int]:
    overlapping = {tie.operation for option in step for tie in option.ties if tie.last is not None}
    earlier = (tie.operation for tie in step[0].ties if tie.operation not in overlapping)
    return [operation for operation in earlier if operation is not None]


def _first_free(shop: ProofShop, option: Option) -> int:
    """The first moment at which one of an option's stations could take it."""
    centre = shop.centres[option.centre]
    if not option.duration:
        return 0
    if centre.unlimited:
        return centre.calendar.start(centre.earliest(centre.stations[0], option.family))
    return centre.calendar.start(min(station.free for station in centre.stations))
