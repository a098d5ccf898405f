"""A random stream that kernels can carry in an array: SplitMix64 (Steele, Lea and Flood)."""

import numpy as np
import numpy.typing as npt

from distsched.search.core.compiler import i64, inlined, u64

Stream = npt.NDArray[np.uint64]


def stream(*key: int) -> Stream:
    return np.random.SeedSequence(key).generate_state(1, np.uint64).astype(np.uint64)


@inlined
def uniform(state: Stream) -> float:
    """A number from 0 up to, but not including, 1."""
    state[0] += u64(0x9E3779B97F4A7C15)
    bits = state[0]
    bits = (bits ^ (bits >> u64(30))) * u64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> u64(27))) * u64(0x94D049BB133111EB)
    return float(i64((bits ^ (bits >> u64(31))) >> u64(11))) * 2.0**-53


@inlined
def below(state: Stream, count: int) -> int:
    """A whole number from 0 to `count - 1`."""
    return int(uniform(state) * count)
