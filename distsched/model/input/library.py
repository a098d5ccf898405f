"""Built-in instances, and the generator behind them.

ta01–ta80 and the generator: E. Taillard, "Benchmarks for basic scheduling problems", 1993.
FT06: H. Fisher and G. L. Thompson, 1963.
"""

import csv
import random
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from importlib.resources import files

from distsched.model.errors import InputError
from distsched.model.input.instance import Instance
from distsched.model.input.jobs import Route
from distsched.model.input.limits import MAX_OPERATIONS

MODULUS = 2**31 - 1

FT06 = (
    ((2, 0, 1, 3, 5, 4), (1, 3, 6, 7, 3, 6)),
    ((1, 2, 4, 5, 0, 3), (8, 5, 10, 10, 10, 4)),
    ((2, 3, 5, 0, 1, 4), (5, 4, 8, 9, 1, 7)),
    ((1, 0, 2, 3, 4, 5), (5, 5, 5, 3, 8, 9)),
    ((2, 1, 4, 5, 0, 3), (9, 3, 5, 4, 3, 1)),
    ((1, 3, 5, 0, 4, 2), (3, 3, 9, 10, 4, 1)),
)


def builtin_names() -> list[str]:
    return ["ft06", *_taillard_seeds()]


def builtin(name: str) -> Instance:
    """The instance with one of the `builtin_names()`."""
    return numbered(FT06) if name == "ft06" else _taillard(*_taillard_seeds()[name])


def generate(jobs: int, machines: int, seed: int = 0) -> Instance:
    """A random instance of Taillard's kind: each job visits each machine once, for 1 to 99."""
    if jobs < 1 or machines < 1 or jobs * machines > MAX_OPERATIONS:
        raise InputError(
            f"Cannot generate {jobs:,} jobs on {machines:,} machines. Each must be at least 1, "
            f"and their product at most {MAX_OPERATIONS:,}."
        )
    if seed < 0:
        raise InputError(f"The seed must be 0 or more, not {seed}.")
    seeds = random.Random(seed)
    return _taillard(jobs, machines, seeds.randrange(1, MODULUS), seeds.randrange(1, MODULUS))


def numbered(jobs: Iterable[tuple[Sequence[int], Sequence[int]]]) -> Instance:
    """An instance from each job's machine numbers and durations. Jobs and steps count from 1."""
    return Instance.of(
        Route(str(job), range(1, len(machines) + 1), [str(m) for m in machines], durations)
        for job, (machines, durations) in enumerate(jobs, 1)
    )


def _taillard(jobs: int, machines: int, time_seed: int, machine_seed: int) -> Instance:
    draw_time, draw_place = _uniform(time_seed), _uniform(machine_seed)

    def route() -> list[int]:
        order = list(range(machines))
        for place in range(machines):
            other = draw_place(place, machines - 1)
            order[place], order[other] = order[other], order[place]
        return order

    return numbered((route(), [draw_time(1, 99) for _ in range(machines)]) for _ in range(jobs))


def _uniform(seed: int) -> Callable[[int, int], int]:
    def draw(low: int, high: int) -> int:
        nonlocal seed
        seed = seed * 16807 % MODULUS
        return low + seed * (high - low + 1) // MODULUS

    return draw


@cache
def _taillard_seeds() -> dict[str, list[int]]:
    _, *rows = csv.reader(files(__package__).joinpath("taillard.csv").read_text().splitlines())
    return {name: [int(number) for number in numbers] for name, *numbers in rows}
