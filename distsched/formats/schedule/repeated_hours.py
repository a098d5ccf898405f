"""When clocks go back, 02:30 comes twice. Where a row has no offset, the rest must tell.

A row's own working time rules some readings out. Its job's other steps and its station's other
operations decide between those that remain.
"""

import math
from collections import defaultdict
from collections.abc import Sequence

from distsched.formats.problems import quoted, warn
from distsched.model.input.instance import Instance
from distsched.model.input.precedence import first_pieces, steps_before
from distsched.model.input.rules import UNLIMITED
from distsched.model.phrases import plain
from distsched.model.plan.row_modes import RowModes, mode_of
from distsched.model.plan.schedule import Row

Readings = list[Row]
"""The readings of one row, the likeliest first."""


def fitting(options: list[Readings], instance: Instance) -> list[Row]:
    """One reading of each row. Where none fits, the first is left for the checker to judge."""
    if doubtful := [index for index, own in enumerate(options) if len(own) > 1]:
        rules = _Rules(instance)
        for index in doubtful:
            options[index] = rules.possible(options[index])
        for row in (options[index][0] for index in _choose(options, doubtful, rules)[:1]):
            assert instance.clock
            start = instance.clock.moment(int(instance.ticks(row.start)), row.factory)
            warn(
                f"{quoted(row.job)} step {plain(row.step)} lies in the hour that comes twice when "
                f"the clocks go back, and is taken to start at {start}. To settle such times, "
                "write them with their offset."
            )
    return [own[0] for own in options]


class _Rules:
    """What the instance asks of one row, and of two."""

    def __init__(self, instance: Instance) -> None:
        assert instance.clock
        self._instance, self._origin = instance, instance.clock.origin
        self._modes = RowModes(instance)

    def possible(self, options: Readings) -> Readings:
        for test in (self._runs_forward, self._is_released, self._takes_its_time):
            options = list(filter(test, options)) or options
        return options

    def station(self, row: Row) -> tuple[object, ...] | None:
        """A key for the row's station, or None if it shares none."""
        count = self._instance.plant.machine(row.factory, row.machine).stations
        mode = mode_of(self._instance, row)
        if count == UNLIMITED or (mode and not mode.duration):
            return None
        return row.factory, row.machine, row.station or 1

    def agree(self, one: Row, other: Row, *, share_station: bool) -> bool:
        if one.job == other.job and (self._overtakes(one, other) or self._overtakes(other, one)):
            return False
        earlier, later = (one, other) if one.start < other.start else (other, one)
        return not (share_station and later.start < earlier.end + self._changeover(later))

    def _overtakes(self, later: Row, earlier: Row) -> bool:
        """Whether a step starts too soon after another of its job."""
        instance, mode = self._instance, mode_of(self._instance, earlier)
        if mode and mode.after is not None:
            before = steps_before(instance.steps_in(earlier.job, earlier.factory))
            follows = earlier.step in before.get(later.step, ())
        else:
            follows = earlier.step < later.step
        is_sent_ahead = mode and first_pieces(mode) is not None
        over = earlier.start if is_sent_ahead else earlier.end
        return follows and later.start < over + (mode.wait if mode else 0)

    def _runs_forward(self, row: Row) -> bool:
        return not row.end < row.start

    def _is_released(self, row: Row) -> bool:
        """Whether it leaves time after the plan's start for its release and its changeover."""
        route = self._instance.route_index(row.job, row.factory)
        release = 0 if route is None else self._instance.routes.release[route]
        return bool(row.start - self._origin >= max(release, self._changeover(row)))

    def _changeover(self, row: Row) -> int:
        return round((row.changeover or 0) * self._instance.scale)

    def _takes_its_time(self, row: Row) -> bool:
        if not (way := self._modes.of(row)) or math.isnan(row.start + row.end):
            return True
        start, end = int(row.start - self._origin), row.end - self._origin
        return self._modes.hours(row, way.units).span(start, way.mode.duration) == (start, end)


def _choose(options: list[Readings], doubtful: Sequence[int], rules: _Rules) -> list[int]:
    """Leave each doubtful row one reading, and give those for which that was a guess.

    With two readings a row this is 2-SAT, where a choice that forces no conflict is safe.
    """
    stations = [rules.station(own[0]) for own in options]
    groups: dict[object, list[int]] = defaultdict(list)
    for index, own in enumerate(options):
        groups[own[0].job].append(index)
        if stations[index]:
            groups[stations[index]].append(index)

    def forced(index: int, row: Row) -> dict[int, Readings] | None:
        """What remains of each row's readings if this one is taken."""
        left, pending = {index: [row]}, [index]
        while pending:
            at = pending.pop()
            taken = left[at][0]
            for other in {*groups[taken.job], *groups.get(stations[at], ())} - {at}:
                shared = stations[at] is not None and stations[at] == stations[other]
                before = left.get(other, options[other])
                after = [each for each in before if rules.agree(taken, each, share_station=shared)]
                if not after:
                    return None
                left[other] = after
                if len(after) == 1 < len(before):
                    pending.append(other)
        return left

    guessed = []
    for index in doubtful:
        if len(readings := options[index]) == 1:
            continue
        if index and stations[index] and stations[index] == stations[index - 1]:
            above = options[index - 1][0].start  # A work list is in the order of time.
            readings = sorted(readings, key=lambda row: row.start < above)
        outcomes = list(filter(None, (forced(index, row) for row in readings)))
        guessed += [index] * (len(outcomes) > 1)
        for other, left in (outcomes[0] if outcomes else {index: readings[:1]}).items():
            options[other] = left
    return guessed
