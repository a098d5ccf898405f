"""How uncertain each operation of a plan is. Times are ticks."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple, Self

import numpy as np

from distsched.model.errors import InputError
from distsched.model.input.instance import Instance
from distsched.model.input.rules import Machine
from distsched.model.plan.timed_operations import TimedOperations
from distsched.model.ragged import Floats, Ints
from distsched.model.words import wording

MOST_FAILURES = 1_000
"""The most failures that one operation may expect. More come from a slip in the unit."""


class Uncertainty(NamedTuple):
    """The spread and the breakdowns that hold for each operation of a timeline."""

    spread: Floats
    """In per cent."""
    mtbf: Floats
    """Infinite on a machine that never fails."""
    mttr: Floats

    @classmethod
    def of(
        cls,
        instance: Instance,
        operations: TimedOperations,
        places: Sequence[tuple[str, str]],
        options: Machine,
    ) -> Self:
        """An operation's own value wins over that of its machine, and that over the one in
        `options`. `places` has each centre's factory and machine."""
        machines = [instance.plant.machine(*each) for each in places]

        def column(name: str) -> Floats:
            stated = np.array([getattr(machine, name) for machine in machines], float)
            return _or(stated, np.array(getattr(options, name), float))[operations.centre]

        spread, mtbf, mttr = map(column, cls._fields)
        if "spreads" in instance.details:
            spread = _or(instance.details["spreads"][operations.mode].astype(float), spread)
        _check_given(spread, mtbf, mttr)
        work, centre = instance.modes.duration[operations.mode], operations.centre
        for number in centre[~np.isnan(mtbf) & np.isnan(mttr)][:1]:
            raise InputError(
                f"{machine_in(*places[number])} has an mtbf but no mttr. Say how long a repair "
                "takes on average, with --mttr or in the column mttr of the machines."
            )
        for at in np.flatnonzero(work > MOST_FAILURES * mtbf)[:1]:
            raise InputError(
                f"{machine_in(*places[centre[at]])} has an mtbf of {_length(instance, mtbf[at])}, "
                f"so it would fail {work[at] / mtbf[at]:,.0f} times in one operation. "
                "Check the unit."
            )
        return cls(_or(spread, 0), _or(mtbf, np.inf), _or(mttr, 0))

    def in_words(self, instance: Instance, centre: Ints, open_work: Ints) -> Iterator[str]:
        """What is assumed of the operations in `open_work`, given each operation's machine."""
        spread, mtbf, mttr = (values[open_work] for values in self)
        centre, length = centre[open_work], partial(_length, instance)
        if spread.any():
            some = (
                "" if spread.all() else f" of {(spread > 0).sum():,} of {len(spread):,} operations"
            )
            yield (
                f"The working times{some} are lognormal, with the planned mean and a standard "
                f"deviation of {_range(spread[spread > 0], '{:g}%'.format)} of it."
            )
        else:
            yield "Working times are as planned."
        if (fails := np.isfinite(mtbf)).any():
            failing, used = len(set(centre[fails].tolist())), len(set(centre.tolist()))
            which = "every machine" if failing == used else f"{failing:,} of {used:,} machines"
            yield (
                f"On {which}, a station fails after {_range(mtbf[fails], length)} of processing "
                f"on average, and a repair takes {_range(mttr[fails], length)} of working time. "
                "Both are exponential."
            )
        else:
            yield "No machine breaks down."


def machine_in(factory: str, machine: str) -> str:
    """A machine as the subject of a message."""
    return f'Machine "{machine}" in factory "{factory}"'


def _check_given(spread: Floats, mtbf: Floats, mttr: Floats) -> None:
    if np.isnan(mtbf).all() and not np.isnan(mttr).all():
        raise InputError(
            "There is an mttr but no mtbf. Say how long a station works between failures on "
            "average, with --mtbf or in the column mtbf of the machines."
        )
    if np.isnan(mtbf).all() and np.isnan(spread).all():
        raise InputError(
            "Nothing in this plan is uncertain yet. Say how much working times vary, as in "
            "--spread 20, or how machines break down, with --mtbf and --mttr. "
            "The input may also have columns of those names."
        )


def _or(values: Floats, otherwise: Floats | float) -> Floats:
    return np.where(np.isnan(values), otherwise, values)


def _length(instance: Instance, ticks: float) -> str:
    text = wording.length(instance, float(ticks))
    return text if instance.clock else f"{text} {instance.unit or ''}".strip()


def _range(values: Floats, words: Callable[[float], str]) -> str:
    return " to ".join(dict.fromkeys([words(values.min()), words(values.max())]))
