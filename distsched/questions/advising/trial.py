"""Trying one upgrade, as a worker does: a short replanning on one CPU."""

from typing import NamedTuple

from distsched.formats.arguments import MomentLike
from distsched.formats.problems import silenced
from distsched.model.errors import InputError
from distsched.model.input.instance import Instance
from distsched.model.input.settings import Settings
from distsched.model.plan.schedule import Schedule
from distsched.model.result import Result
from distsched.questions.advising.upgrades import Upgrade
from distsched.questions.asking import mended
from distsched.replanning.situation import Situation

RETURNING_WORK = 2_000_000
"""What a trial spends on putting back needless moves. They do not change its cost."""


class Trial(NamedTuple):
    instance: Instance
    schedule: Schedule
    now: MomentLike | None
    settings: Settings

    def plan_with(self, upgrade: Upgrade | None) -> Result | None:
        """None if the plan is as good without the upgrade, so that any gain is luck."""
        with silenced():  # the caller has given the warnings
            plan = self._replanned(upgrade.applied_to(self.instance) if upgrade else self.instance)
            return None if upgrade and self._needs_no_upgrade(plan) else plan

    def _replanned(self, instance: Instance) -> Result:
        from distsched.replanning.replanner import Replanner  # this loads Numba

        situation = Situation.of(instance.with_then("none"), self.schedule, self.now)
        return Replanner(situation, returning_work=RETURNING_WORK).search(
            None,
            time_limit=self.settings.time_limit,
            iterations=self.settings.iterations,
            seed=self.settings.seed,
            proof=False,
            engine="threads",
            workers=1,
        )

    def _needs_no_upgrade(self, plan: Result) -> bool:
        try:
            without = mended(self.instance, plan.schedule, self.now)
        except InputError:  # its work finds no time without the overtime
            return False
        return without.cost <= plan.cost and not without.missed_pins
