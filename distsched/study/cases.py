"""The runs that a study is made of."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

from distsched.model.input.instance import Instance, Time
from distsched.model.input.library import builtin
from distsched.model.input.settings import Parameters, Settings
from distsched.runtime.engines.engine import Hosting

INSTANCES = tuple(f"ta{number:02}" for number in range(1, 41))
FACTORIES = (2, 3, 4, 5, 6, 7)
ALGORITHMS = ("maco", "acs", "as")

ALPHAS = (0.01, *(tenths / 10 for tenths in range(1, 11)))
ALPHA_RUNS = 10


class CaseKey(NamedTuple):
    """What tells one run from another in a results file."""

    instance: str
    factories: int
    algorithm: str
    seed: int
    alpha: float | None


@dataclass(frozen=True)
class Case:
    name: str
    instance: Instance
    settings: Settings

    @property
    def key(self) -> CaseKey:
        settings, factories = self.settings, len(self.instance.factories)
        return CaseKey(
            self.name, factories, settings.algorithm, settings.seed, settings.parameters.alpha
        )

    @property
    def fingerprint(self) -> str:
        """Tells whether a file of the same name has changed since a result was saved."""
        numbers = b"".join(array.astype("<i8").tobytes() for array in self.instance.routes)
        return hashlib.sha256(numbers + str(self.instance.scale).encode()).hexdigest()[:16]

    def solve(self) -> Time:
        """The case's makespan. It is solved on one CPU, since cases run side by side."""
        from distsched.runtime.caller.run import Run  # this loads Numba

        hosting = Hosting(engine="threads", workers=1)
        return Run(self.instance, self.settings, None).solve(hosting, None).makespan


def comparison(
    instances: Mapping[str, Instance],
    counts: Sequence[int] | None,
    algorithms: Sequence[str],
    seeds: int,
    time_limit: float | None,
) -> list[Case]:
    """Tables 5 and 6. Unless counts are given, an input that states its factories keeps them."""
    plants = [
        (name, plant)
        for name, instance in instances.items()
        for plant in (
            [instance]
            if counts is None and instance.factories_known
            else map(instance.with_factories, counts or FACTORIES)
        )
    ]
    return [
        Case(name, plant, Settings(algorithm=algorithm, seed=seed, time_limit=time_limit))
        for (name, plant), algorithm, seed in product(plants, algorithms, range(seeds))
    ]


def alpha_trials(algorithms: Sequence[str]) -> list[Case]:
    """Table 3: FT06 in two factories, for those of the algorithms that have an α."""
    ft06 = builtin("ft06").with_factories(2)
    return [
        Case("ft06", ft06, Settings(algorithm=name, seed=seed, parameters=Parameters(alpha=alpha)))
        for name, alpha, seed in product(algorithms, ALPHAS, range(ALPHA_RUNS))
        if name in ALGORITHMS
    ]
