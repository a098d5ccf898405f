"""`distsched.replan`.

`situation` settles what is kept, and `remainder` makes an instance of the rest. `replanner` mends
the old plan into a first schedule of that, searches on from there, and puts back what the search
moved for no gain.
"""

from collections.abc import Callable
from threading import Event
from typing import Any

from distsched.formats.arguments import LengthLike, MomentLike
from distsched.formats.files.opening import Readable
from distsched.formats.problems import noting, warn
from distsched.model.input.instance import Instance
from distsched.model.plan.schedule import Schedule, check_kinds
from distsched.model.progress import Progress
from distsched.model.result import Result
from distsched.model.stopping import stopped_by
from distsched.replanning.edits.doubts import (
    warn_of_loose_edits,
    warn_of_lost_places,
    warn_of_unfit_units,
)
from distsched.replanning.situation import Situation
from distsched.runtime.engines.loading import collector_paused


def replan(
    instance: Instance,
    schedule: Schedule,
    *,
    now: MomentLike | None = None,
    actuals: Readable | None = None,
    unlisted: str = "not-begun",
    freeze: LengthLike | None = None,
    mend_only: bool = False,
    objective: str | None = None,
    then: str | None = None,
    progress: Callable[[Progress], object] | None = None,
    stop: Event | None = None,
    **search: Any,
) -> Result:
    """Fit the schedule that is in force to today's instance, keeping what has begun by `now`.

    The arguments mean what the options of `distsched replan` mean, and `search` takes the other
    keywords of `solve`, but for `initial`. The result's `changes` say what is different.
    """
    check_kinds(instance, schedule)
    instance = instance.with_objective(objective).with_then(then)
    with noting() as notes, collector_paused():
        situation = Situation.of(instance, schedule, now, actuals, freeze, unlisted)
        ahead = [each for each in situation.plan if not situation.remainder.is_kept(each)]
        warn_of_lost_places(situation.instance, ahead)
        warn_of_unfit_units(situation.instance, ahead, situation.remainder.kept)
        if not mend_only:
            loose = [each for each in ahead if not each.pin]
            warn_of_loose_edits(situation.instance, situation.schedule, loose)

    from distsched.replanning.replanner import Replanner  # this loads Numba

    replanner = Replanner(situation, notes)
    with stopped_by(stop):
        result = replanner.mend_only() if mend_only else replanner.search(progress, **search)
    for note in result.notes[len(result.notes) - result.missed_pins :]:
        warn(note)
    return result
