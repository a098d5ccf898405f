"""Putting back, after the search, whatever it moved for no gain."""

from collections.abc import Iterator

import numpy as np
import numpy.typing as npt

from distsched.model.ragged import Ints
from distsched.model.stopping import is_stopped
from distsched.replanning.repair.factories import Factories
from distsched.search.core.arrays import Indices, Records
from distsched.search.plant.graph.links import STEP
from distsched.search.plant.planner import Plan, Plans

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
        self._old = old = {
            f: Plan(rank, jobs[is_home[jobs]], steps[is_home[factories.placements_in(steps)]])
            for f, (rank, jobs, steps) in old.items()
        }
        """With only the jobs that have somewhere to return to."""
        shop = self._planner.shop
        self._placement = shop.nodes["placement"][: shop.size].copy()
        self._steps = np.zeros(shop.size, STEP)
        """Each operation's old mode and station."""
        self._rank = np.full(shop.size, -1)
        """Each operation's place in the old order of its factory, if it has one."""
        for plan in old.values():
            operations = plan.sequence["operation"]
            self._rank[operations], self._steps[operations] = range(len(operations)), plan.sequence

    def try_all(self) -> None:
        """The largest returns come first, since their parts may not be possible one by one."""
        for factory, old in self._old.items():
            for placement in np.setdiff1d(old.jobs, self.plans[factory].jobs).tolist():
                if self._work > 0:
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

    def _try(self, sequences: dict[int, Records]) -> bool:
        """Keep these factories' new sequences if they cost nothing."""
        change = {f: self._planner.timed(own) for f, own in sequences.items()}
        self._work -= sum(map(len, sequences.values()))
        self._work = min(self._work, LAST_WORK) if is_stopped() else self._work
        if is_free := not self._factories.is_worse(self.plans, change):
            self.plans = self.plans | change
        return is_free

    def _bring_home(self, home: int, placement: int) -> None:
        """A job goes back to its old places, or failing that to the best ones in its factory."""
        planner, job = self._planner, self._planner.placements["job"]
        left = {
            factory: planner.without(plan, there).sequence
            for factory, plan in self.plans.items()
            for there in plan.jobs[job[plan.jobs] == job[placement]]
        }
        plan, operations = self.plans[home], planner.operations(np.array([placement]))
        if not self._try(left | {home: self._put_back(plan.sequence, operations)}):
            self._try(left | {home: planner.with_job(plan, placement).sequence})

    def _jobs_then_steps(self, old: Plan, new: Plan) -> Iterator[Indices]:
        """The operations that both plans have, in the old order: by job, and then one by one."""
        operations = old.sequence["operation"]
        operations = operations[np.isin(self._placement[operations], new.jobs)]
        for job in dict.fromkeys(self._placement[operations].tolist()):
            if len(steps := self._planner.operations(np.array([job]))) > 1:
                yield steps
        yield from operations.reshape(-1, 1)

    def _displaced(self, sequence: Records) -> npt.NDArray[np.bool_]:
        """By operation, whether it has left its old station, or has passed or been passed there."""
        operations = sequence["operation"]
        displaced = np.zeros(len(self._rank), bool)
        displaced[operations] = sequence != self._steps[operations]
        stayed = sequence[~displaced[operations]]
        stayed = stayed[np.argsort(stayed["station"], kind="stable")]
        turn = (stayed["station"].astype(np.int64) << 32) + self._rank[stayed["operation"]]
        highest, lowest = np.maximum.accumulate(turn), np.minimum.accumulate(turn[::-1])[::-1]
        displaced[stayed["operation"]] = highest != lowest
        return displaced

    def _in_old_order(self, sequence: Records) -> Records:
        """A sequence with the factory's own operations as they were, round those of newcomers."""
        own = self._rank[sequence["operation"]] >= 0
        operations, trial = sequence["operation"][own], sequence.copy()
        trial[own] = self._steps[operations[np.argsort(self._rank[operations])]]
        return trial

    def _put_back(self, sequence: Records, operations: Indices) -> Records:
        """Some steps of one job go to their old stations, as near their old turns as it allows."""
        sequence = sequence[~np.isin(sequence["operation"], operations)]
        for operation in operations.tolist():
            step, others = self._steps[operation], sequence["operation"]
            siblings = np.flatnonzero(self._placement[others] == self._placement[operation])
            low = siblings[others[siblings] < operation].max(initial=-1) + 1
            high = siblings[others[siblings] > operation].min(initial=len(sequence))
            crossings = self._crossings(sequence, operation)[low : high + 1]
            sequence = np.insert(sequence, low + crossings.argmin(), step)
        return sequence

    def _crossings(self, sequence: Records, operation: int) -> Ints:
        """For each place, how many operations of its old station would have changed sides."""
        station, others = self._steps["station"][operation], sequence["operation"]
        mates = (sequence["station"] == station) & (self._steps["station"][others] == station)
        mates &= bool(self._planner.shop.nodes["queued"][station])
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
