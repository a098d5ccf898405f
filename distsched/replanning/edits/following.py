"""Taking along the jobs of an assembly that must follow one in another factory."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from distsched.formats.problems import warn
from distsched.model.errors import InputError
from distsched.model.input.instance import Instance
from distsched.model.plan.schedule import Schedule
from distsched.model.ragged import ints
from distsched.replanning.assemblies import NOWHERE, Assemblies
from distsched.replanning.operations import Operation


class Claim(NamedTuple):
    """What speaks for a job's factory, the weightiest first."""

    has_begun: bool
    is_pinned: bool
    is_split: bool
    """Whether its rows named several factories, so that one was retyped."""
    factory: str
    row: Operation
    """Its pinned row, or else any."""
    typed: Sequence[Operation]
    """Its rows that have not begun, as they were given."""


@dataclass(frozen=True)
class Followers:
    instance: Instance
    schedule: Schedule
    claims: Mapping[str, Claim]
    """For each job of the plan."""
    can_make: Callable[[str, str], bool]
    """Whether a job can be made in a factory."""
    is_misfit: Callable[[Operation], bool]
    """Whether a row lies on another job's."""

    def moves(self) -> dict[str, str]:
        """The jobs that must go to another factory, each with that. They lose their pins."""
        loose = {job: each.factory for job, each in self.claims.items() if not each.is_pinned}
        factory = ints(self._numbers.get(loose.get(job, ""), NOWHERE) for job in self.instance.jobs)
        doubtful = sorted(self._assemblies.in_doubt(factory))
        return dict(move for first in doubtful for move in self._moves(first))

    @cached_property
    def _assemblies(self) -> Assemblies:
        return Assemblies(self.instance)

    @cached_property
    def _numbers(self) -> dict[str, int]:
        return {name: number for number, name in enumerate(self.instance.factories)}

    def _moves(self, first: int) -> Iterator[tuple[str, str]]:
        """Begun work decides, then a pin, then the job that differs from the others."""
        names, factories = self.instance.jobs, self.instance.factories
        jobs = self._assemblies.members[first].tolist()
        claims = {job: self.claims[names[job]] for job in jobs if names[job] in self.claims}
        claims = {job: each for job, each in claims.items() if each.factory in self._numbers}
        named = Counter(row.factory for each in claims.values() for row in each.typed)

        def weight(job: int) -> tuple[int, ...]:
            own, order = claims[job], self.instance.order(names[job])
            is_misfit, is_held = (
                any(map(self.is_misfit, own.typed)),
                names[job] in self.instance.done,
            )
            return *own[:3], is_held, -named[own.factory], is_misfit, not order.parents

        wishes = [(job, self._numbers[claims[job].factory]) for job in claims]
        wishes.sort(key=lambda wish: weight(wish[0]), reverse=True)
        begun = [wish for wish in wishes if claims[wish[0]].has_begun]
        places = np.array([[self.can_make(names[job], each) for each in factories] for job in jobs])
        for job, factory in begun:
            places[jobs.index(job), factory] = True
        others = [(job, factory) for factory in dict.fromkeys(f for _, f in wishes) for job in jobs]
        if not (granted := self._assemblies.granted(first, places, wishes + others)):
            return
        met = [claims[job] for job, factory in wishes if granted[job] == factory]
        for wish in (wish for wish in wishes if granted[wish[0]] != wish[1]):
            claim, goal = claims[wish[0]], factories[granted[wish[0]]]
            alone = self._assemblies.granted(first, places, [*begun, wish]) or {}
            rival = next((each for each in met if each.factory != claim.factory), None)
            self._tell(claim, goal, rival, is_possible=alone.get(wish[0]) == wish[1])
            yield claim.row.job, goal

    def _tell(self, claim: Claim, goal: str, rival: Claim | None, is_possible: bool) -> None:
        """Say why a job leaves its factory. If that `is_possible`, only other edits forbid it."""
        row, where = claim.row, self.schedule.where(*claim.row.key)
        beside = f' with "{rival.row.job}" in {rival.factory}' if rival else ""
        if claim.has_begun:
            raise InputError(
                f'{where}: "{row.job}" has begun in {claim.factory}, so its assembly cannot be '
                f"made{beside}. Correct a factory, or add a row of transport."
            )
        if claim.is_pinned and is_possible:
            raise InputError(
                f"{where}: {row} is pinned in {claim.factory}, so its assembly cannot be "
                f"made{beside}. Clear one pin, or add a row of transport."
            )
        why = f"its assembly cannot be made with it in {claim.factory}{beside and ' and' + beside}"
        if claim.is_pinned:
            warn(f"{where}: The pin on {row} is dropped, since {why}.")
        else:
            warn(f'"{row.job}" goes to {goal}, since {why}.')
