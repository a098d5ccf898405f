"""Where kernels are cached, and how they do without what is private to Numba."""

import shutil
import subprocess
import sys
from collections import namedtuple
from pathlib import Path

import numba
import numpy as np
import pytest

import distsched
from distsched.search.core import compiler
from distsched.search.core.compiler import linking

PARTS = ("search.classic", "search.plant", "search.paper", "simulation.kernel")
KEYS = f"""
import runpy, sys
source_key = runpy.run_path(sys.argv[1])["source_key"]
print(*(source_key("distsched." + part) for part in {PARTS}))
"""


@pytest.mark.parametrize(
    ("edited", "stale"),
    [
        ("search/plant/improve/moves.py", {"search.plant"}),
        ("search/classic/sequencing/tabu.py", {"search.classic"}),
        ("search/plant/graph/timing.py", {"search.plant", "simulation.kernel"}),
        ("search/paper/workload.py", {"search.paper", "search.classic", "search.plant"}),
        ("search/core/chance.py", set(PARTS)),
        ("cli/options.py", set()),
    ],
)
def test_an_edit_makes_stale_only_the_kernels_that_import_it(edited, stale, tmp_path):
    package = tmp_path / "distsched"
    ignore = shutil.ignore_patterns("__pycache__")
    shutil.copytree(Path(distsched.__file__).parent, package, ignore=ignore)

    def keys():
        command = [sys.executable, "-c", KEYS, package / "search/core/cache.py"]
        return subprocess.run(command, capture_output=True, check=True).stdout.split()

    before = keys()
    with (package / edited).open("a") as file:
        file.write("# edited\n")
    assert {part for part, a, b in zip(PARTS, before, keys(), strict=True) if a != b} == stale


def total(values):
    return values.sum()


def test_a_numba_without_the_private_parts_compiles_plain_kernels(monkeypatch, tmp_path):
    monkeypatch.setattr(compiler, "_PROBE", object())
    monkeypatch.setattr(compiler, "cache_root", lambda _: tmp_path)
    plain = compiler.kernel(total)
    assert numba.extending.is_jitted(plain)
    assert not set(plain.targetoptions) & set(compiler.PRIVATE_OPTIONS)
    assert plain(np.arange(5)) == 10


def test_this_numba_has_the_private_parts_that_make_kernels_fast():
    assert compiler.kernel(total)._for_kernels.targetoptions.keys() >= {*compiler.PRIVATE_OPTIONS}
    assert linking.IS_POSSIBLE


def test_either_leaves_out_the_kernel_that_could_not_be_compiled_for_a_kind():
    pair = namedtuple("Pair", "left right")
    alone, added = map(compiler.inlined, (lambda own: own.left, lambda own: own.left + own.right))
    either = compiler.either("right", alone, added)
    compiled = numba.njit(lambda own: either(own))
    assert (compiled(pair(1, None)), compiled(pair(1, 2))) == (1, 3)
