import math
import os
import subprocess
import sys
import time
from contextlib import closing
from functools import partial

import psutil
import pytest

from distsched.runtime.engines.batch import side_by_side
from distsched.runtime.engines.engine import ENGINES, Hosting
from tests.runtime.ray.processes import PATIENCE, living, wait_until

on_both_engines = pytest.mark.parametrize("engine", ENGINES)


def signal_and_await(folder, names):
    """Make one file, holding this process's id, and wait for another."""
    made, awaited = names
    (folder / f"{made}.new").write_text(str(os.getpid()))
    (folder / f"{made}.new").rename(folder / made)
    wait_until((folder / awaited).exists)


def span(seconds):
    began = time.time()
    time.sleep(seconds)
    return began, time.time()


@on_both_engines
def test_every_item_comes_with_its_own_result(engine):
    results = side_by_side(math.factorial, range(6), Hosting(engine=engine))
    assert dict(results) == {0: 1, 1: 1, 2: 2, 3: 6, 4: 24, 5: 120}


@on_both_engines
def test_results_come_as_they_finish(engine, tmp_path):
    slow, quick = ("slow", "release"), ("quick", "slow")
    hosting = Hosting(engine=engine, workers=2)
    results = side_by_side(partial(signal_and_await, tmp_path), [slow, quick], hosting)
    assert next(results) == (quick, None)
    (tmp_path / "release").touch()
    assert list(results) == [(slow, None)]


@on_both_engines
def test_one_worker_takes_one_item_at_a_time(engine):
    results = side_by_side(span, [0.2, 0.2], Hosting(engine=engine, workers=1))
    first, second = sorted(times for _, times in results)
    assert first[1] <= second[0]


@on_both_engines
def test_an_error_reaches_the_caller_as_it_was_raised(engine):
    with pytest.raises(ValueError, match="negative"):
        list(side_by_side(math.factorial, [-1], Hosting(engine=engine)))


def test_closing_kills_the_ray_tasks_in_hand(tmp_path):
    items = [("stuck", "never"), ("quick", "stuck")]
    function = partial(signal_and_await, tmp_path)
    with closing(side_by_side(function, items, Hosting(workers=2))) as results:
        next(results)
        stuck = psutil.Process(int((tmp_path / "stuck").read_text()))
    wait_until(lambda: not living([stuck]))


def test_threads_neither_load_ray_nor_hold_up_the_end_of_the_process():
    program = """
import sys, time
from distsched.runtime.engines.batch import side_by_side
from distsched.runtime.engines.engine import Hosting
next(side_by_side(time.sleep, [3600, 0], Hosting(engine="threads", workers=2)))
assert "ray" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", program], check=True, timeout=PATIENCE)
