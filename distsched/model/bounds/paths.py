"""How early and how late work can lie, by the longest paths through steps and components.

People and tools, and that a step cannot pause, are left out: they only make work later.
"""

from collections.abc import Iterator

import numpy as np

from distsched.model.arrays.assemblies import Bools
from distsched.model.arrays.ties import NONE, Ties
from distsched.model.bounds.ways import Margins, Ways
from distsched.model.input.routes import Routes
from distsched.model.ragged import Ints, offsets, owners, spans

FAR = 2**61
"""Longer than any path, and yet safe to add to one."""


class Paths:
    """A graph whose nodes are the ways' steps, and after them the jobs, each once it is complete.

    A *link* is one of the `Arcs`, for one option.
    """

    def __init__(self, ways: Ways, routes: Routes, ties: Ties) -> None:
        self._ways, self._routes, self._ties = ways, routes, ties
        self._travel = _travel(ways.group, ties)
        arcs, self._count = ties.arcs, len(ways.way)
        low, high = (arcs.first[ways.operations[ways.step] + side] for side in (0, 1))
        option, arc = owners(offsets(high - low)), spans(low, high)
        kept = arcs.choice[arc] == NONE
        kept |= arcs.choice[arc] == option - ways.options[ways.step[option]]
        self._option, arc = option[kept], arc[kept]
        self._links = self._option.searchsorted(ways.options)
        """Where each step's links begin."""
        self._later, self._last = ways.step[self._option], arcs.last[arc]
        self._component, self._arrival = arcs.component[arc], arcs.arrival[arc]
        earlier = arcs.earlier[arc]
        self._earlier = np.where(earlier == NONE, NONE, ways.steps[ways.way[self._later]] + earlier)
        source = np.where(self._component == NONE, self._earlier, self._count + self._component)
        self._source, is_node = source, source != NONE
        sources = np.append(source[is_node], np.arange(self._count))
        targets = np.append(self._later[is_node], self._count + ways.job[ways.way])
        self._layers = list(_layers(sources, targets, self._count + len(ways.ways) - 1))

    def margins(self, pays: Bools) -> Margins:
        """`pays` marks the jobs that are to be their own payers."""
        ways, shipping = self._ways, self._routes.shipping[self._ways.route]
        head, complete = self._forwards()
        least = self._least()
        after = self._backwards(least)
        payer, beyond = self._payers(pays, least + after[self._later], shipping)
        beyond = np.where((payer == np.arange(len(payer)))[ways.job], shipping, beyond[ways.job])
        return Margins(
            head, (after + beyond[ways.way])[ways.step] + ways.wait, complete + shipping, payer
        )

    def _forwards(self) -> tuple[Ints, Ints]:
        """Each option's earliest start, and when each way is complete at the soonest."""
        ways = self._ways
        head = np.maximum(self._routes.release[ways.route][ways.way], ways.earliest)[ways.step]
        least_work = np.zeros_like(head)  # the working time before which it cannot end
        over, sent = np.full((2, self._count), FAR)  # all pieces, and the first, with the wait
        complete = np.zeros_like(ways.route)
        for nodes in self._layers:
            step = nodes[nodes < self._count]
            link = spans(self._links[step], self._links[step + 1])
            option, earlier, last = self._option[link], self._earlier[link], self._last[link]
            whole = np.where(earlier == NONE, self._arrival[link], over[earlier])
            fed = self._component[link] != NONE
            whole[fed] = self._arrivals(link[fed], complete)
            first = np.where(earlier == NONE, 0, sent[earlier])
            np.maximum.at(head, option, np.where(last == NONE, whole, first))
            np.maximum.at(least_work, option, (ways.opening(option, whole)[1] + last) * (last > 0))
            option = spans(ways.options[step], ways.options[step + 1])
            ends = self._ends(option, head[option], least_work[option])
            for times, own in zip((over, sent), ends, strict=True):
                np.minimum.at(times, ways.step[option], own + ways.wait[option])
            np.maximum.at(complete, ways.way[step], over[step])
        return head, complete

    def _ends(self, option: Ints, ready: Ints, least_work: Ints) -> tuple[Ints, Ints]:
        """When some options end at the soonest, and when they have made what they send ahead."""
        ways, time = self._ways, self._ways.time
        duration, lead = ways.duration[option], self._ties.demands.lead[ways.mode[option]]
        calendar, work = ways.opening(option, ready)
        end = time.end(calendar, np.maximum(work + duration, least_work))
        end = np.where(duration > 0, end, ready)
        made = np.where(lead > 0, time.end(calendar, work + lead), ready)
        return end, np.where(lead == NONE, end, made)

    def _arrivals(self, link: Ints, complete: Ints) -> Ints:
        """When the links' components can be there, each from the best of its ways."""
        ways, step = self._ways, self._later[link]
        keys = (self._component[link] << 32) + ways.place[ways.way[step]]
        keys, which = np.unique(keys, return_inverse=True)
        job, goal = np.divmod(keys, 2**32)
        low, high = ways.ways[job], ways.ways[job + 1]
        way, owner = spans(low, high), owners(offsets(high - low))
        found = np.full(len(keys), FAR)
        np.minimum.at(found, owner, complete[way] + self._travel[ways.place[way], goal[owner]])
        return np.where(found < FAR, found, 0)[which]

    def _least(self) -> Ints:
        """For each link, the least time from its last pieces' arrival until its step is over."""
        ways, option, last = self._ways, self._option, self._last
        work = np.where(last == NONE, ways.duration[option], np.where(last, last, -FAR))
        _, pair = np.unique((self._later << 32) + self._source + 1, return_inverse=True)
        least = np.full(len(pair), FAR)
        np.minimum.at(least, pair, work + ways.wait[option])
        return np.take(least, pair)

    def _backwards(self, least: Ints) -> Ints:
        """For each step, the least time from when it is over until its job is complete."""
        after = np.zeros(self._count, np.int64)
        for nodes in reversed(self._layers):
            step = nodes[nodes < self._count]
            link = spans(self._links[step], self._links[step + 1])
            link = link[self._earlier[link] != NONE]
            np.maximum.at(after, self._earlier[link], least[link] + after[self._later[link]])
        return after

    def _payers(self, pays: Bools, rest: Ints, shipping: Ints) -> tuple[Ints, Ints]:
        """Each job's payer, and the least time from a component's completion to that delivery.

        `rest` is each link's least time until its job is complete. A component is charged to one
        of its parents, which must wait for it on all its ways.
        """
        ways, link = self._ways, np.flatnonzero(self._component != NONE)
        keys = (self._component[link] << 32) + ways.way[self._later[link]]
        longest: dict[tuple[int, int], dict[int, int]] = {}
        for key, time in zip(keys.tolist(), rest[link].tolist(), strict=True):
            component, way = divmod(key, 2**32)
            own = longest.setdefault((component, int(ways.job[way])), {})
            own[way] = max(own.get(way, 0), time)
        counts = np.diff(ways.ways)
        parents = {c: (p, own) for (c, p), own in longest.items() if len(own) == counts[p]}
        payer, beyond = np.arange(len(pays)), np.zeros(len(pays), np.int64)
        nodes = np.concatenate(self._layers)[::-1]
        for job in (nodes[nodes >= self._count] - self._count).tolist():
            if job in parents and not pays[job]:
                parent, own = parents[job]
                payer[job], is_last = payer[parent], payer[parent] == parent
                beyond[job] = beyond[parent] + min(
                    t + shipping[w] * is_last for w, t in own.items()
                )
        return payer, beyond


def _travel(group: Ints, ties: Ties) -> Ints:
    """The least time from one group of factories to another, or `FAR` with no transport."""
    least = np.where(np.eye(len(group)), 0, FAR)
    if ties.is_linked:
        np.minimum.at(least, np.ix_(group, group), np.where(ties.travel == NONE, FAR, ties.travel))
    return least


def _layers(source: Ints, target: Ints, count: int) -> Iterator[Ints]:
    """The nodes of a graph without circles, in layers that follow only earlier ones."""
    order = np.argsort(source, kind="stable")
    target, first = target[order], source[order].searchsorted(np.arange(count + 1))
    waiting = np.bincount(target, minlength=count)
    layer = np.flatnonzero(waiting == 0)
    while len(layer):
        yield layer
        reached, times = np.unique(
            target[spans(first[layer], first[layer + 1])], return_counts=True
        )
        waiting[reached] -= times
        layer = reached[waiting[reached] == 0]
