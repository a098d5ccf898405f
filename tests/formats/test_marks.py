"""Each operation on marks does what a loop over the places does."""

from itertools import accumulate
from operator import xor

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from distsched.formats.marks import Marks

SIZE = 300
seeded = settings(max_examples=300, derandomize=True, deadline=None)
RUNS = st.lists(st.integers(1, 3) | st.integers(60, 140), min_size=1, max_size=30)
MASKS = st.builds(
    lambda first, runs: np.resize(np.repeat(np.arange(len(runs)) % 2 == first, runs), SIZE),
    st.booleans(),
    RUNS,
)


def listed(marks):
    return np.isin(np.arange(SIZE), marks.places()).tolist()


@seeded
@given(st.sets(st.integers(0, SIZE - 1)))
def test_marks_give_their_places_back(places):
    assert Marks.of(np.isin(np.arange(SIZE), list(places))).places().tolist() == sorted(places)


@seeded
@given(MASKS)
def test_marks_move_on_by_one_place(mask):
    assert listed(Marks.of(mask).after()) == [False, *mask[:-1]]


@seeded
@given(MASKS)
def test_pairs_of_marks_enclose_what_a_running_parity_does(mask):
    assert listed(Marks.of(mask).between_pairs()) == list(accumulate(mask, xor))


@seeded
@given(MASKS, MASKS)
def test_a_mark_is_held_from_its_stop_until_the_next(mask, stops):
    held = [False]
    for mark, stop in zip(mask, stops, strict=True):
        held.append(mark if stop else held[-1])
    assert listed(Marks.of(mask).held_from(Marks.of(stops))) == held[1:]


@seeded
@given(MASKS)
def test_every_other_mark_of_a_run_is_odd(mask):
    odd = accumulate(mask, lambda before, mark: mark and not before)
    assert listed(Marks.of(mask).odd_in_runs()) == list(odd)
