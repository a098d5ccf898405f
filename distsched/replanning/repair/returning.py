"""Putting back, after the search, whatever it moved for no gain."""

from collections.abc import Iterator

import numpy as np

from distsched.model.arrays.assemblies import Bools
from distsched.model.ragged import Ints
from distsched.model.stopping import is_stopped
from distsched.replanning.repair.factories import Factories
from distsched.search.core.arrays import Indices, Records
from distsched.search.plant.planner import Plan, Plans
from distsched.search.plant.tied.rings import STATION

MOST_WORK = 30_000_000
"""How many operations may be gone over in all, so that a huge plan is not held up for minutes."""
LAST_WORK = 2_000_000
"""What is left of that once the search is stopped."""


class Returns:
    """Moves work back to its old places. Even if that is interrupted, `plans` is valid and costs
    no more than at first."""

    def __init__(
        self, factories: Factories, old: Plans, plans: Plans, work: int = MOST_WORK
    ) -> None:
        """`old` are the mended plans, and `plans` those of the search."""
        self.plans, self._work = plans, work
        self._factories, self._planner = factories, factories.planner
        is_home = factories.is_home
        self._mended = np.concatenate([each.jobs for each in old.values()])
        self._old = old = {
            f: Plan(rank, jobs[is_home[jobs]], steps[is_home[factories.placements_in(steps)]])
            for f, (rank, jobs, steps) in old.items()
        }
        """With only the jobs that have somewhere to return to."""
        shop = self._planner.shop
        self._placement = shop.nodes["placement"][: shop.size].copy()
        self._steps = np.zeros(shop.size, self._planner.step)
        """Each operation's old mode, station and units."""
        self._rank = np.full(shop.size, -1)
        """Each operation's place in the old order of its factory, if it has one."""
        for plan in old.values():
            operations = plan.sequence["operation"]
            self._rank[operations], self._steps[operations] = range(len(operations)), plan.sequence
        self._held = self._rings(self._steps)

    def _rings(self, sequence: Records) -> Ints:
        """For each entry, a row of numbers for its station and its units. 0 stands for none."""
        columns = sequence.view("u4").reshape(-1, self._steps.itemsize // 4)
        rings = columns[:, STATION:].astype(np.int64)
        rings[:, 0] += len(self._planner.shop.nodes)
        return rings

    def try_all(self) -> None:
        """The largest returns come first, since their parts may not be possible one by one."""
        for factory, old in self._old.items():
            for placement in np.setdiff1d(old.jobs, self.plans[factory].jobs).tolist():
                if self._work > 0 and placement not in self.plans[factory].jobs:
                    self._bring_home(factory, placement)
        for factory in self._old:
            self._try({factory: self._in_old_order(self.plans[factory].sequence)})
        for factory, old in self._old.items():
            displaced = self._displaced(sequence := self.plans[factory].sequence)
            for operations in self._jobs_then_steps(old, self.plans[factory]):
                if self._work > 0 and displaced[operations].any():
                    self._work -= len(operations) * len(sequence)
                    trial = self._put_back(sequence, operations)
                    nearer = self._disorder(trial, operations) < self._disorder(
                        sequence, operations
                    )
                    if nearer and self._try({factory: trial}):
                        displaced = self._displaced(sequence := trial)
        for factory in self._old if "units" in (self._steps.dtype.names or ()) else ():
            self._return_units(factory)

    def _try(self, sequences: dict[int, Records]) -> bool:
        """Keep these factories' new sequences if they cost nothing."""
        change = {f: self._planner.timed(own) for f, own in sequences.items()}
        self._work -= sum(map(len, sequences.values()))
        self._work = min(self._work, LAST_WORK) if is_stopped() else self._work
        if is_free := not self._factories.is_worse(self.plans, change):
            self.plans = self.plans | change
        return is_free

    def _bring_home(self, home: int, placement: int) -> None:
        """A job goes back with the rest of its assembly, or else alone if it stays in reach."""
        factories, kin = self._factories, self._planner.assemblies
        placed = np.concatenate([each.jobs for each in self.plans.values()])
        jobs = np.setdiff1d(self._mended[kin[self._mended] == kin[placement]], placed)
        if not self._move(home, jobs) and len(jobs) > 1:
            apart = factories.assemblies.in_doubt(
                factories.factories_of(np.append(placed, placement))
            )
            if not apart:
                self._move(home, np.array([placement], np.uint32))

    def _move(self, home: int, jobs: Indices) -> bool:
        """Jobs take these placements: their old places, or failing that the best ones there."""
        planner, job = self._planner, self._planner.placements["job"]
        left = {
            factory: planner.without(plan, there)
            for factory, plan in self.plans.items()
            if len(there := plan.jobs[np.isin(job[plan.jobs], job[jobs])])
        }
        plan, is_home = (self.plans | left)[home], self._factories.is_home[jobs]
        others = {factory: own.sequence for factory, own in left.items()}
        sequence = self._put_back(plan.sequence, planner.operations(jobs[is_home]))
        if not is_home.all():
            sequence = planner.with_job(planner.timed(sequence), jobs[~is_home]).sequence
        return self._try(others | {home: sequence}) or self._try(
            others | {home: planner.with_job(plan, jobs).sequence}
        )

    def _return_units(self, factory: int) -> None:
        """Operations that keep their new turns get their old units: all at once, or one by one."""
        sequence = self.plans[factory].sequence
        old = self._steps[sequence["operation"]]
        shop, is_known = self._planner.shop, self._rank[sequence["operation"]] >= 0
        is_alike = np.equal(*(shop.modes["choice"][own["mode"]] for own in (old, sequence)))
        changed = np.flatnonzero(is_known & is_alike & (old["units"] != sequence["units"]).any(1))
        for places in (changed, *changed.reshape(-1, 1)):
            if self._work > 0 and (sequence["units"][places] != old["units"][places]).any():
                trial = sequence.copy()
                trial["units"][places] = old["units"][places]
                sequence = trial if self._try({factory: trial}) else sequence

    def _jobs_then_steps(self, old: Plan, new: Plan) -> Iterator[Indices]:
        """The operations that both plans have, in the old order: by job, and then one by one."""
        operations = old.sequence["operation"]
        operations = operations[np.isin(self._placement[operations], new.jobs)]
        for job in dict.fromkeys(self._placement[operations].tolist()):
            if len(steps := self._planner.operations(np.array([job]))) > 1:
                yield steps
        yield from operations.reshape(-1, 1)

    def _displaced(self, sequence: Records) -> Bools:
        """By operation, whether it has left its old station or units, or has passed or been passed
        on any of those."""
        operations = sequence["operation"]
        displaced = np.zeros(len(self._rank), bool)
        displaced[operations] = sequence != self._steps[operations]
        held = self._held[stayed := operations[~displaced[operations]]]
        place, column = np.nonzero(held)
        order = np.argsort(held[place, column], kind="stable")
        turn = ((held[place, column] << 32) + self._rank[stayed[place]])[order]
        highest, lowest = np.maximum.accumulate(turn), np.minimum.accumulate(turn[::-1])[::-1]
        displaced[stayed[place[order][highest != lowest]]] = True
        return displaced

    def _in_old_order(self, sequence: Records) -> Records:
        """A sequence with the factory's own operations as they were, round those of newcomers."""
        own = self._rank[sequence["operation"]] >= 0
        operations, trial = sequence["operation"][own], sequence.copy()
        trial[own] = self._steps[operations[np.argsort(self._rank[operations])]]
        return self._in_order(trial)

    def _put_back(self, sequence: Records, operations: Indices) -> Records:
        """Some steps go to their old stations and units, as near their old turns as may be."""
        sequence = sequence[~np.isin(sequence["operation"], operations)]
        for operation in operations.tolist():
            earlier, later = self._related(sequence["operation"], operations, operation)
            low = np.flatnonzero(earlier).max(initial=-1) + 1
            high = max(np.flatnonzero(later).min(initial=len(sequence)), low)
            crossings = self._crossings(sequence, operation)[low : high + 1]
            sequence = np.insert(sequence, low + crossings.argmin(), self._steps[operation])
        return self._in_order(sequence)

    def _related(self, others: Indices, movers: Indices, operation: int) -> tuple[Bools, Bools]:
        """Which of the `others` one of the `movers` waits for, and which wait for it."""
        if not self._planner.shop.is_tied:
            siblings = self._placement[others] == self._placement[operation]
            return siblings & (others < operation), siblings & (others > operation)
        every, rising = np.append(others, movers), self._planner.waits.rising
        earlier, later = (rising(every, every == operation, back=way) for way in (True, False))
        return earlier[: len(others)], later[: len(others)]

    def _in_order(self, sequence: Records) -> Records:
        """A sequence in which nothing is ahead of a component that has come from elsewhere."""
        return sequence[self._planner.in_order(sequence["operation"], np.arange(len(sequence)))]

    def _crossings(self, sequence: Records, operation: int) -> Ints:
        """For each place, how many operations that shared its old station or units, and still
        have them, would have changed sides."""
        others, rings, mates = sequence["operation"], self._rings(sequence), False
        is_queued = self._planner.shop.nodes["queued"][self._steps["station"][operation]]
        for ring in filter(None, self._held[operation, 0 if is_queued else 1 :]):
            mates |= (rings == ring).any(axis=1) & (self._held[others] == ring).any(axis=1)
        side = np.sign(self._rank[others] - self._rank[operation]) * mates
        crossings: Ints = np.append(0, side.cumsum()) + (side < 0).sum()
        return crossings

    def _disorder(self, sequence: Records, operations: Indices) -> int:
        """How far these operations are from their old turns. Another station counts the most."""
        places = np.flatnonzero(np.isin(sequence["operation"], operations))
        return sum(
            int(self._crossings(sequence, step["operation"])[place])
            if step == self._steps[step["operation"]]
            else len(sequence)
            for place, step in zip(places, sequence[places], strict=True)
        )
