"""A yes or no for each byte of a text, worked on 64 bytes at a time."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from distsched.model.routes import Ints

Bytes = NDArray[np.uint8]
Mask = NDArray[np.bool]
Words = NDArray[np.uint64]

ONE = np.uint64(1)


class Marks(NamedTuple):
    """A bit for each place, the first in the lowest. The last word is filled up with more."""

    words: Words

    @classmethod
    def of(cls, mask: Mask) -> "Marks":
        bits = np.packbits(mask, bitorder="little")
        return cls(np.concatenate((bits, np.zeros(8 - len(bits) % 8, np.uint8))).view("<u8"))

    def __and__(self, other: "Marks") -> "Marks":
        return Marks(self.words & other.words)

    def __or__(self, other: "Marks") -> "Marks":
        return Marks(self.words | other.words)

    def __xor__(self, other: "Marks") -> "Marks":
        return Marks(self.words ^ other.words)

    def __invert__(self) -> "Marks":
        return Marks(~self.words)

    def __bool__(self) -> bool:
        return bool(self.words.any())

    def places(self) -> Ints:
        bits = self.words.view(np.uint8)
        filled = np.flatnonzero(bits != 0)
        some = bits.take(filled)
        if (some & (some - 1)).any():  # Marks that are far apart need not be unpacked.
            return np.flatnonzero(np.unpackbits(bits, bitorder="little").view(bool))
        places: Ints = 8 * filled + np.bitwise_count(some - 1)
        return places

    def after(self) -> "Marks":
        """The places right after a mark."""
        words = self.words << ONE
        words[1:] |= self.words[:-1] >> 63
        return Marks(words)

    def between_pairs(self) -> "Marks":
        """From each odd mark until the next."""
        words = self.words.copy()
        for shift in (1, 2, 4, 8, 16, 32):
            words ^= words << shift
        words[1:] ^= -np.bitwise_xor.accumulate(words[:-1] >> 63)
        return Marks(words)

    def held_from(self, stops: "Marks") -> "Marks":
        """From each marked stop until the next stop."""
        starts, gaps = self.words & stops.words, ~stops.words
        words = starts | gaps & ~(gaps + (starts << ONE))  # The sum carries through those gaps.
        # A word's first gap goes on from the last word that has a stop.
        deciding = np.maximum.accumulate(np.arange(len(words)) * (stops.words != 0))
        words[1:] |= (gaps & (stops.words - 1))[1:] * (words >> 63).take(deciding[:-1])
        return Marks(words)

    def firsts(self) -> "Marks":
        """Of each run of marks."""
        return self & ~self.after()

    def odd_in_runs(self) -> "Marks":
        """The first, third, fifth and so on of each run of marks."""
        even = Marks(np.full_like(self.words, 0x5555_5555_5555_5555))
        return self & ~(even ^ even.held_from(self.firsts()))
