"""Which rows of a plan wait for which: for steps of their own jobs, and for components."""

from collections.abc import Iterable, Iterator, Sequence
from graphlib import TopologicalSorter
from itertools import chain, groupby, pairwise
from operator import attrgetter

from distsched.model.input.instance import Instance
from distsched.model.input.jobs import Step
from distsched.model.input.precedence import first_pieces, following, last_pieces
from distsched.replanning.operations import Operation, by_job


class RowLinks:
    """The links among some rows. They pass over the steps that have no row among those."""

    def __init__(self, instance: Instance, rows: Iterable[Operation]) -> None:
        self._instance, self._jobs = instance, by_job(rows)
        self._before: dict[str, dict[Step, list[Operation]]] = {}

    def __iter__(self) -> Iterator[Operation]:
        """The rows job by job, with none ahead of a step that it follows."""
        for job, own in self._jobs.items():
            rows = {each.step: each for each in own}
            yield from (rows[step] for step in self._links(job))

    def before(self, row: Operation) -> list[Operation]:
        """The rows of its own job that one follows directly."""
        return self._links(row.job)[row.step]

    def ancestors(self, row: Operation) -> list[Operation]:
        """Those that it follows, directly or not, by step."""
        found, pending = dict[Step, Operation](), [row]
        while pending:
            new = [each for each in self.before(pending.pop()) if each.step not in found]
            found |= {each.step: each for each in new}
            pending += new
        return [found[step] for step in sorted(found)]

    def supplies(self, row: Operation) -> list[Operation]:
        """All rows of the components that one needs."""
        components = self._instance.components.get(row.job, ())
        needed = (job for job, step in components if step in (None, row.step))
        return [each for job in needed for each in self._jobs.get(job, ())]

    def awaited(self, row: Operation) -> list[Operation]:
        return self.before(row) + self.supplies(row)

    def in_turn(self, rows: Sequence[Operation]) -> Sequence[Operation]:
        """Rows that come by rising start, with those of equal times behind what they wait for."""

        def ordered(equals: Iterable[Operation]) -> Iterator[Operation]:
            own = {each.key: each for each in equals}
            graph = {key: [e.key for e in self.awaited(row)] for key, row in own.items()}
            keys = TopologicalSorter(graph).static_order() if len(own) > 1 else own
            return (own[key] for key in keys if key in own)

        if not self._instance.has_ties:
            return rows
        return [*chain(*(ordered(own) for _, own in groupby(rows, attrgetter("start", "end"))))]

    def _links(self, job: str) -> dict[Step, list[Operation]]:
        if job not in self._before:
            self._before[job] = self._linked(self._jobs[job])
        return self._before[job]

    def _linked(self, own: Sequence[Operation]) -> dict[Step, list[Operation]]:
        """Of a job that has left the input, only the times tell what ran side by side."""
        first = min(own, key=lambda each: (not each.status, each.start))
        route = self._instance.steps_in(first.job, first.factory)
        if all(modes[0].after is None for modes in route.values()):
            pairs = ((b.step, [a] * bool(route or a.end <= b.start)) for a, b in pairwise(own))
            return {own[0].step: [], **dict(pairs)}
        rows = {each.step: each for each in own}
        before = following(dict.fromkeys(rows, ()) | {s: m[0].after for s, m in route.items()})
        near: dict[Step, set[Step]] = {}
        for step in TopologicalSorter(before).static_order():
            near[step] = set().union(*({e} if e in rows else near[e] for e in before[step]))
        return {step: [rows[e] for e in sorted(near[step])] for step in near if step in rows}


def overlap(earlier: Operation, later: Operation) -> tuple[int, int] | None:
    """If a row sends pieces ahead to the next: its working time until they are made, and the
    working time that the next one needs for the last pieces."""
    if not (earlier.mode and earlier.mode.ahead and later.mode and earlier.job == later.job):
        return None
    first, last = first_pieces(earlier.mode), last_pieces(later.mode, earlier.mode.ahead)
    return None if first is None or last is None else (first, last)
