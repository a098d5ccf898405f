"""The earlier steps and the components that a timeline's operations wait for. Times are ticks."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, Self

import numpy as np

from distsched.model.input.instance import Instance
from distsched.model.input.precedence import first_pieces, last_pieces, steps_before
from distsched.model.plan.timed_operations import DONE, NONE, PLANNED, TimedOperations
from distsched.model.ragged import Ints, offsets


class Precedences(NamedTuple):
    """An entry for each operation that another waits for, sorted by the one that waits."""

    later: Ints
    earlier: Ints
    """A step of the same job, or a last step of a component."""
    wait: Ints
    transport: Ints
    lead: Ints
    """With overlap, the earlier one's working time until it sends pieces ahead. Else `NONE`."""
    last: Ints
    """With overlap, the working time that the later one has left when the last pieces arrive."""

    @classmethod
    def of(
        cls, instance: Instance, operations: TimedOperations, route: Ints, factory: Ints
    ) -> Self:
        """Those that the input states. `route` and `factory` are each job's."""
        if not instance.has_ties:
            earlier = np.flatnonzero(np.diff(operations.job) == 0)
            zero = np.zeros_like(earlier)
            return cls(earlier + 1, earlier, operations.wait[earlier], zero, zero + NONE, zero)
        steps = list(_steps(instance, operations, route))
        return cls._sorted([*_components(instance, operations, steps, factory), *steps])

    def binding_waits(self, operations: TimedOperations) -> Ints:
        """Each operation's wait, but none between two steps that have both begun: a record."""
        begun, waits = operations.status != PLANNED, operations.wait.copy()
        is_own = operations.job[self.earlier] == operations.job[self.later]
        waits[self.earlier[is_own & begun[self.earlier] & begun[self.later]]] = 0
        return waits

    def past_begun(self, operations: TimedOperations) -> Self:
        """With what begun steps have left open. Where one has begun ahead of the rest of an earlier
        step, whatever follows it waits for that rest too."""
        begun, job = operations.status != PLANNED, operations.job
        over, first = operations.end + operations.binding_wait, self.first(len(job))
        found = []
        for entry in np.flatnonzero(begun[self.earlier] & ~begun[self.later]).tolist():
            later, passed, _, transport, *_ = (int(column[entry]) for column in self)
            pending, seen = [passed], set[int]()
            while pending:
                at = pending.pop()
                for earlier in set(self.earlier[first[at] : first[at + 1]].tolist()) - seen:
                    if job[earlier] != job[passed]:
                        continue
                    seen.add(earlier)
                    pending += [earlier] * bool(begun[earlier])
                    is_open = operations.status[earlier] != DONE or over[earlier] > over[passed]
                    if is_open and over[earlier] + transport <= operations.start[later]:
                        wait = int(operations.binding_wait[earlier])
                        found.append((later, earlier, wait, transport, NONE, 0))
        return self._sorted([*found, *np.transpose(self)]) if found else self

    def first(self, count: int) -> Ints:
        """Where the entries of each of so many operations begin, and where the last one's end."""
        return offsets(np.bincount(self.later, minlength=count))

    @classmethod
    def _sorted(cls, entries: Sequence[Sequence[int]]) -> Self:
        table = np.array(entries, np.int64).reshape(-1, len(cls._fields))
        return cls(*table[np.argsort(table[:, 0], kind="stable")].T)


def _steps(instance: Instance, operations: TimedOperations, route: Ints) -> Iterator[Sequence[int]]:
    choice = (operations.mode - instance.modes.first[instance.routes.operations(route)]).tolist()
    low = 0
    for steps in map(instance.steps_of, route.tolist()):
        number = {step: low + place for place, step in enumerate(steps)}
        low += len(steps)
        mode = {step: steps[step][choice[at]] for step, at in number.items()}
        for later, before in steps_before(steps).items():
            for earlier in before:
                lead = first_pieces(mode[earlier])
                last = None if lead is None else last_pieces(mode[later], mode[earlier].ahead or 0)
                overlap = (NONE, 0) if lead is None or last is None else (lead, last)
                yield number[later], number[earlier], mode[earlier].wait, 0, *overlap


def _components(
    instance: Instance, operations: TimedOperations, steps: Sequence[Sequence[int]], factory: Ints
) -> Iterator[Sequence[int]]:
    """A component with no parent step holds up all steps that no other open step stands before."""
    first = offsets(np.bincount(operations.job))
    number = {job: number for number, job in enumerate(instance.jobs)}
    begun, waits = (operations.status != PLANNED).tolist(), operations.wait.tolist()
    followed = {earlier for _, earlier, *_ in steps}
    sheltered = {later for later, earlier, *_ in steps if begun[later] or not begun[earlier]}
    place = dict(zip(instance.jobs, (instance.factories[f] for f in factory), strict=True))

    def own(job: str) -> range:
        return range(*first[number[job] : number[job] + 2])

    for parent, components in instance.components.items():
        for component, step in components:
            transport = instance.plant.travel(place[component], place[parent]) or 0
            for later in own(parent):
                if later not in sheltered if step is None else operations.step[later] == step:
                    for earlier in set(own(component)) - followed:
                        yield later, earlier, waits[earlier], transport, NONE, 0
