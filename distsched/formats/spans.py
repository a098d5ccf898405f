"""Stretches of a file's bytes, found and compared without making an object of each."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from distsched.formats.marks import Mask
from distsched.model.routes import Ints

Hashes = NDArray[np.uint64]

LONGEST_VALUE = 2**20
"""That a scan holds on to, in bytes."""
TELLING_BYTES = 256
FIRST_BYTES = np.array([256**count - 1 for count in range(9)], np.uint64)
"""Masks that keep so many bytes of a word."""
RECENT_BITS = 17
MIXER = np.uint64(0x9E3779B97F4A7C15)
"""2⁶⁴ over the golden ratio, as in Knuth's multiplicative hashing."""


class Spans(NamedTuple):
    data: bytes
    starts: Ints
    ends: Ints

    def only(self, chosen: Mask | Ints) -> "Spans":
        return Spans(self.data, self.starts[chosen], self.ends[chosen])

    def contents(self) -> list[bytes]:
        pairs = zip(self.starts.tolist(), self.ends.tolist(), strict=True)
        return [self.data[start:end] for start, end in pairs]

    def hashes(self) -> Hashes:
        """Of each one's length and its first `TELLING_BYTES`, taken eight at a time."""
        has_room = self.ends.max(initial=0) + 8 <= len(self.data)  # For a last word. Spares a copy.
        data = self.data if has_room else self.data + bytes(8)
        words: Hashes = np.ndarray(len(data) - 7, "<u8", data, strides=1)
        lengths = self.ends - self.starts
        hashes = (lengths + 1).astype(np.uint64) * MIXER
        for done in range(0, min(lengths.max(initial=0), TELLING_BYTES), 8):
            going = slice(None) if lengths.min() > done else np.flatnonzero(lengths > done)
            mixed = words[self.starts[going] + done]
            mixed &= FIRST_BYTES.take(lengths[going] - done, mode="clip")
            mixed ^= hashes[going]
            mixed *= MIXER
            hashes[going] = mixed ^ (mixed >> 32)
        return hashes


class Seen:
    """The hashes so far. Two contents with one hash count as one, so a scan never counts high."""

    def __init__(self) -> None:
        self._sorted = np.array([2**64 - 1], np.uint64)
        self._recent = np.zeros(2**RECENT_BITS, np.uint64)  # By their first bits: spares a search.

    def add(self, hashes: Hashes) -> Ints:
        """Take in more, and tell where each new one first stands among them."""
        slots = (hashes >> (64 - RECENT_BITS)).view(np.int64)
        places = np.flatnonzero(self._recent.take(slots) != hashes)
        self._recent[slots[places]] = hashes[places]
        places = places[self._sorted[self._sorted.searchsorted(hashes[places])] != hashes[places]]
        if not len(places):
            return np.empty(0, np.int64)
        new, firsts = np.unique(hashes[places], return_index=True)
        self._sorted = np.insert(self._sorted, self._sorted.searchsorted(new), new)
        return np.sort(places[firsts])

    def new(self, spans: Spans) -> list[bytes]:
        """Take in more, and give each new content once."""
        return spans.only(self.add(spans.hashes())).contents()
