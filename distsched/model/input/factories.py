"""Choosing an instance's factories: by a count or by their names."""

from collections import Counter
from collections.abc import Sequence
from numbers import Integral

import numpy as np

from distsched.model.errors import InputError
from distsched.model.input.limits import check_count
from distsched.model.input.routes import ANYWHERE, Routes
from distsched.model.phrases import listing


def factory_names(factories: int | Sequence[str], named: Sequence[str]) -> tuple[str, ...]:
    """The names of the chosen factories, spelt like those that the input has `named`."""
    if isinstance(factories, int | Integral):
        if named:
            raise InputError(
                f"The input names its factories ({listing(named)}), so a count cannot say "
                "which to use. Give their names instead."
            )
        check_count(int(factories))
        return tuple(str(number + 1) for number in range(factories))
    typed = [factories] if isinstance(factories, str) else [str(name) for name in factories]
    check_count(len(typed))
    spelling, exact = {name.casefold(): name for name in named}, set(named)
    names = [name if name in exact else spelling.get(name.casefold(), name) for name in typed]
    if not all(name.strip() for name in names):
        raise InputError("A factory's name is blank. Give each one a name.")
    if twice := [name for name, count in Counter(names).items() if count > 1]:
        raise InputError(f"The factories list {listing(twice)} twice. Name each one once.")
    return tuple(names)


def check_reach(
    routes: Routes, jobs: Sequence[str], names: Sequence[str], named: Sequence[str]
) -> None:
    """Refuse `names` if one of them gets none of the routes that are left, or a job has none."""
    if not (routes.factory == ANYWHERE).any():
        idle = np.setdiff1d(np.arange(len(names)), routes.factory)
        if len(idle):
            raise InputError(
                f"No job can be made in {listing([names[f] for f in idle])}. "
                f"The input's factories are {listing(named)}."
            )
    stranded = np.setdiff1d(np.arange(len(jobs)), routes.job)
    if len(stranded):
        raise InputError(
            f"{listing([jobs[job] for job in stranded])} cannot be made in "
            f"{listing(names)}. Add a factory that can, or a route there."
        )
