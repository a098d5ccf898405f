"""From routes in the user's own names to the arrays that an instance keeps."""

from collections.abc import Iterable
from itertools import chain, repeat
from typing import Any

import numpy as np

from distsched.model.input.jobs import TIES, Route
from distsched.model.input.limits import check_count, check_size
from distsched.model.input.routes import ANYWHERE, Modes, Routes
from distsched.model.ragged import ints, offsets


def numbered_fields(routes: Iterable[Route], scale: int) -> dict[str, Any]:
    """The fields of an `Instance` that its routes decide."""
    given = list(routes)
    check_size(given, scale)
    jobs = numbers_of(route.job for route in given)
    machines = numbers_of(chain.from_iterable(route.machines for route in given))
    factories = numbers_of(route.factory for route in given if route.factory is not None)
    families = numbers_of(chain.from_iterable(r.families or [r.job] for r in given))
    check_count(len(factories) or 1)

    def place(route: Route) -> int:
        return ANYWHERE if route.factory is None else factories[route.factory]

    def column(name: str, default: object) -> Iterable[Any]:
        lists = (getattr(r, name) or repeat(default, len(r.steps)) for r in given)
        return chain.from_iterable(lists)

    given.sort(key=lambda route: (jobs[route.job], place(route)))
    steps, bounds = (
        np.array(list(column("steps", 0))),
        offsets(ints(len(r.steps) for r in given)),
    )
    opens = np.append(np.diff(steps, prepend=steps[0]) != 0, True)
    opens[bounds] = True
    first = np.flatnonzero(opens)
    earliest, station, turn, pin = np.zeros((4, len(first) - 1), np.int64)
    if any(route.earliest for route in given):
        earliest = ints(column("earliest", 0))[first[:-1]].clip(0)
    modes = Modes(
        *(earliest, station, turn, pin, first),
        ints(map(machines.__getitem__, column("machines", ""))),
        ints(column("durations", 0)),
        ints(column("waits", 0)),
        ints(families[name] for r in given for name in r.families or [r.job] * len(r.steps)),
    )
    quickest = modes.quickest()
    return {
        "jobs": tuple(jobs),
        "machines": tuple(machines),
        "factories": tuple(factories) or ("1",),
        "families": tuple(families),
        "routes": Routes(
            ints(jobs[route.job] for route in given),
            ints(map(place, given)),
            ints(route.release for route in given),
            ints(route.shipping for route in given),
            modes.first.searchsorted(bounds),
            modes.machine[quickest],
            modes.duration[quickest],
        ),
        "modes": modes,
        "steps": steps[quickest],
        "details": {
            name: np.fromiter(column(name, "" if name == "descriptions" else None), object)
            for name in ("descriptions", "spreads", "works", *TIES)
            if any(getattr(route, name) for route in given)
        },
        "done": {route.job: route.done for route in given if route.done},
        "factories_known": bool(factories),
    }


def numbers_of(names: Iterable[str]) -> dict[str, int]:
    """A number for each name, in order of appearance."""
    return {name: number for number, name in enumerate(dict.fromkeys(names))}
