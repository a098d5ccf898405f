"""Stretches of a file's bytes, found and compared without making an object of each."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from distsched.model.routes import Ints

Bytes = NDArray[np.uint8]
Mask = NDArray[np.bool]
Hashes = NDArray[np.uint64]

SCAN_CHUNK = 2**17
"""Small enough for a scan's arrays to stay in the processor's cache."""
LONGEST_ROW = 2**20
"""A scan holds each row whole, so it gives up at one that is longer."""
TELLING_BYTES = 256
MIXER = np.uint64(0x9E3779B97F4A7C15)
"""2⁶⁴ over the golden ratio, as in Knuth's multiplicative hashing."""


def between_pairs(marks: Mask) -> Mask:
    """From each odd mark until the next: `np.logical_xor.accumulate`, 64 places at a time."""
    padded = np.append(marks, np.zeros(-len(marks) % 64, bool))
    words = np.packbits(padded, bitorder="little").view("<u8")
    for shift in (1, 2, 4, 8, 16, 32):
        words ^= words << shift
    words[1:] ^= -np.bitwise_xor.accumulate(words[:-1] >> 63)
    return np.unpackbits(words.view(np.uint8), count=len(marks), bitorder="little").view(bool)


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
        words: Hashes = np.ndarray(len(self.data) + 1, "<u8", self.data + bytes(8), strides=1)
        lengths = self.ends - self.starts
        hashes = lengths.astype(np.uint64) * MIXER
        going = np.arange(len(lengths))
        for done in range(0, min(lengths.max(initial=0), TELLING_BYTES), 8):
            going = going[lengths[going] > done]
            beyond = 8 * np.maximum(done + 8 - lengths[going], 0).astype(np.uint64)
            mixed = hashes[going] ^ (words[self.starts[going] + done] << beyond >> beyond)
            mixed *= MIXER
            hashes[going] = mixed ^ (mixed >> 32)
        return hashes


class Seen:
    """The hashes so far. Two contents with one hash count as one, so a scan never counts high."""

    def __init__(self) -> None:
        self._sorted = np.array([2**64 - 1], np.uint64)

    def add(self, hashes: Hashes) -> Ints:
        """Take in more, and tell where each new one first stands among them."""
        if self._knows(np.sort(hashes)).all():  # A sorted search is much quicker.
            return np.empty(0, np.int64)
        unknown = np.flatnonzero(~self._knows(hashes))
        new, firsts = np.unique(hashes[unknown], return_index=True)
        self._sorted = np.insert(self._sorted, np.searchsorted(self._sorted, new), new)
        return np.sort(unknown[firsts])

    def new(self, spans: Spans) -> list[bytes]:
        """Take in more, and give each new content once."""
        return spans.only(self.add(spans.hashes())).contents()

    def _knows(self, hashes: Hashes) -> Mask:
        known: Mask = self._sorted[np.searchsorted(self._sorted, hashes)] == hashes
        return known
