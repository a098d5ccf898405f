"""When each operation can run in a schedule worth finding. Narrow windows make a small model."""

from collections import defaultdict
from typing import NamedTuple

from distsched.proof.shop import Booking, Option, ProofShop, Way


class Window(NamedTuple):
    """The times between which one step can run. It is *done* once its wait is over too."""

    first_start: int
    first_done: int
    last_done: int
    options: dict[Option, int]
    """The options that fit into it, each with its earliest start in working time."""

    def last_work(self, option: Option) -> int:
        """The latest start in working time."""
        calendar = option.calendar
        return min(calendar.work(self.last_done - option.wait), calendar.capacity) - option.duration


def job_cost(shop: ProofShop, way: Way, done: int) -> int:
    delivery = done + way.shipping
    due = delivery if way.due is None else way.due
    return int(shop.objective.job_cost(delivery, way.release, due, way.weight))


def cost(shop: ProofShop, slots: list[Booking]) -> int:
    done = {slot.option.route: slot.end + slot.option.wait for slot in slots}
    costs = [job_cost(shop, shop.ways[route], time) for route, time in done.items()]
    return int(shop.objective.total(costs))


def windows(shop: ProofShop, most: int | None) -> dict[int, list[Window]]:
    """The steps' windows on each route that a schedule can take if it costs `most` or less."""
    horizon = _horizon(shop)
    found = {route: _windows(shop, way, horizon) for route, way in shop.ways.items()}
    found = {route: own for route, own in found.items() if own}
    if most is None:
        return found
    alone = defaultdict(list)
    for route, own in found.items():
        alone[shop.ways[route].job].append(job_cost(shop, shop.ways[route], own[-1].first_done))
    total = sum(map(min, alone.values()))
    for route in found:
        way = shop.ways[route]
        allowed = shop.objective.allowance(most, total - min(alone[way.job]))
        found[route] = _windows(shop, way, _deadline(shop, way, allowed, horizon))
    return {route: own for route, own in found.items() if own}


def last_that_matters(shop: ProofShop, most: int) -> int:
    """The moment after which a job that is not yet done cannot come to cost any more."""
    moments = [0]
    for route, (*_, last) in windows(shop, most).items():
        worst = job_cost(shop, shop.ways[route], last.last_done)
        moments.append(_deadline(shop, shop.ways[route], worst - 1, last.last_done) + 1)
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
    longest = {option.calendar: 0 for option in options}
    for option in options:
        longest[option.calendar] = max(longest[option.calendar], option.duration)
    matrices = {id(centre.rules): centre.rules for centre in shop.centres}.values()
    changeover = max((time for rules in matrices for _, time in rules.values()), default=0)
    wait = max(option.wait for option in options)
    moment = max(
        *(way.release for way in shop.ways.values()),
        *(option.earliest for option in options),
        *(
            c.calendar.end(min(s.free, c.calendar.capacity))
            for c in shop.centres
            for s in c.stations
        ),
    )
    steps: dict[int, int] = defaultdict(int)
    for way in shop.ways.values():
        steps[way.job] = max(steps[way.job], len(way.steps))
    for _ in range(sum(steps.values())):
        ends = (
            calendar.end(min(calendar.work(moment) + changeover + work, calendar.capacity))
            for calendar, work in longest.items()
        )
        moment = max(moment, *ends) + wait
    return moment


def _windows(shop: ProofShop, way: Way, deadline: int) -> list[Window]:
    """The windows of a route's steps, or none if it cannot be done by the deadline."""
    shortest = [min(option.duration + option.wait for option in step) for step in way.steps]
    ready, last_done, found = way.release, deadline - sum(shortest), []
    for step, least in zip(way.steps, shortest, strict=True):
        last_done += least
        ready = max(ready, step[0].earliest)
        window = Window(ready, ready, last_done, {})
        for option in step:
            work = max(option.calendar.work(ready), _first_free(shop, option))
            if work <= window.last_work(option) and ready + option.wait <= last_done:
                window.options[option] = work
        if not window.options:
            return []
        fitting = window.options.items()
        first_start = min(option.calendar.start(work) for option, work in fitting)
        ready = min(o.calendar.end(work + o.duration) + o.wait for o, work in fitting)
        found.append(window._replace(first_start=first_start, first_done=ready))
    return found


def _first_free(shop: ProofShop, option: Option) -> int:
    centre = shop.centres[option.centre]
    if not option.duration:
        return 0
    if centre.unlimited:
        return centre.earliest(centre.stations[0], option.family)
    return min(station.free for station in centre.stations)
