"""What the user may choose about a search, with the defaults and the allowed ranges."""

import math
from dataclasses import dataclass, field, fields
from numbers import Integral, Real

from distsched.model.errors import InputError

ALGORITHMS = ("hybrid", "maco", "acs", "as")
DEFAULT_SECONDS = 10.0
DEFAULT_ITERATIONS = 100
THEN_SHARE = 0.1
"""The share of a limit that goes to `then` while the cost is above its bound."""
PLANT_KERNELS, TIED_KERNELS = "-plant", "-tied"


@dataclass(frozen=True, kw_only=True)
class Parameters:
    """The parameters of the paper's colonies. None stands for the algorithm's default."""

    ants: int | None = None
    alpha: float | None = None
    beta: float | None = None
    rho: float | None = None
    epsilon: float | None = None
    q0: float | None = None
    deposit: float | None = None
    tau0: float | None = None

    def __post_init__(self) -> None:
        require("--ants", self.ants, 1, 100_000, whole=True)
        require("--alpha", self.alpha, 0, 10)
        require("--beta", self.beta, 0, 10)
        require("--rho", self.rho, 0, 1)
        require("--epsilon", self.epsilon, 0, 1)
        require("--q0", self.q0, 0, 1)
        require("--deposit", self.deposit, 1e-20, 1e20)
        require("--tau0", self.tau0, 1e-20, 1e20)

    def unused_by(self, algorithm: str) -> list[str]:
        """The options that were given but mean nothing to this algorithm."""
        unused = {"hybrid": [each.name for each in fields(self)], "as": ["epsilon", "q0"]}
        return [f"--{n}" for n in unused.get(algorithm, []) if getattr(self, n) is not None]


@dataclass(frozen=True, kw_only=True)
class Settings:
    """Everything that decides the course of a search, apart from the number of workers."""

    algorithm: str = "hybrid"
    time_limit: float | None = None
    iterations: int | None = None
    seed: int = 0
    proof: bool = False
    parameters: Parameters = field(default_factory=Parameters)
    then: str = "none"
    """What the search goes on for once the cost is settled."""
    whole_plant: bool = False
    """Whether the instance goes beyond the paper's problem."""
    tied: bool = False
    """Whether it also `has_ties`."""

    def __post_init__(self) -> None:
        require_one_of("--algorithm", self.algorithm, ALGORITHMS)
        require("--time-limit", self.time_limit, 0.001, 1e9)
        require("--iterations", self.iterations, 1, 10**12, whole=True)
        require("--seed", self.seed, 0, 2**63 - 1, whole=True)

    @property
    def kernels(self) -> str:
        """The name of the compiled code that the search needs."""
        return self.algorithm + (TIED_KERNELS if self.tied else PLANT_KERNELS * self.whole_plant)

    @property
    def most_seconds(self) -> float:
        if self.time_limit is None and self.iterations is None and self.algorithm == "hybrid":
            return DEFAULT_SECONDS
        return self.time_limit or math.inf

    @property
    def seconds_for_cost(self) -> float:
        """The part of the time limit that is not kept for `then`."""
        return self.most_seconds * (1 if self.then == "none" else 1 - THEN_SHARE)

    @property
    def most_iterations(self) -> float:
        if self.time_limit is None and self.iterations is None and self.algorithm != "hybrid":
            return DEFAULT_ITERATIONS
        return self.iterations or math.inf

    @property
    def repeatable(self) -> bool:
        """Whether rounds hold fixed work. Otherwise they follow the clock."""
        return self.most_iterations < math.inf


def require(option: str, value: object, low: float, high: float, *, whole: bool = False) -> None:
    """Refuse a value that is given but is not a number in this range."""
    kind = Integral if whole else Real
    if value is not None and not (isinstance(value, kind) and value <= high and not value < low):
        number = "a whole number" if whole else "a number"
        span = f"{low:,} to {high:,}" if whole else f"{low:g} to {high:g}"
        raise InputError(f"{option} must be {number} from {span}, not {value!r}.")


def require_one_of(option: str, value: str, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise InputError(f'{option} must be one of {", ".join(choices)}, not "{value}".')
