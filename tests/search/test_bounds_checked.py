"""Kernels check no index, unless Numba is told to compile them with checks."""

import os
import subprocess
import sys

import pytest

PROGRAM = """
from distsched import simulate, solve
from distsched.runtime.coordinator.policies import hybrid, then
from distsched.search.classic.trading import balance
from benchmarks import plants, random_plants
from tests.replanning import chains

hybrid.ROUND_WORK, balance.TRIES_PER_JOB = 2_000_000, 50
for seed in range(40):
    plant = plants.random_plant(1 + seed % 9, 1 + seed % 4, 1 + seed % 5, seed)
    for algorithm in ("hybrid", "maco", "as"):
        solve(plant, algorithm=algorithm, iterations=8, workers=3, engine="threads")
hybrid.ROUND_WORK = then.ROUND_WORK = 300_000
for seed, objective in enumerate(["makespan", "tardiness", "makespan", "late-jobs"] * 5):
    more = {"states": seed % 3 == 0, "held_up": seed % 5 < 2}
    plant = random_plants.random_plant(seed // 2, objective, jobs=9, **more)
    aim = ["safety", "changeovers", "makespan"][seed % 3]
    result = solve(plant, then=aim, iterations=10, workers=3, engine="threads")
    simulate(plant, result.schedule, runs=5, spread=20, mtbf=9, mttr=1, engine="threads")
hybrid.ROUND_WORK = 20_000
for seed in range(16, 28):
    chains.follow(seed)
"""
WITH_TIES = """
from distsched import simulate, solve
from distsched.runtime.coordinator.policies import hybrid
from benchmarks import random_ties

hybrid.ROUND_WORK = 300_000
for seed, objective in enumerate(["makespan", "tardiness"] * 8):
    plant = random_ties.random_tied_plant(seed, objective, held_up=seed % 5 < 2)
    result = solve(plant, iterations=8, workers=2, engine="threads", proof=False)
    simulate(plant, result.schedule, runs=5, spread=20, mtbf=9, mttr=1, engine="threads")
"""


@pytest.fixture(scope="session")
def _kernels():
    """It compiles its own, so it need not wait while the other test process compiles."""


@pytest.mark.parametrize(
    "program", [PROGRAM, pytest.param(WITH_TIES, marks=pytest.mark.thorough)], ids=["plain", "tied"]
)
def test_no_kernel_reads_or_writes_past_an_array(program):
    environment = os.environ | {"NUMBA_BOUNDSCHECK": "1"}
    subprocess.run([sys.executable, "-c", program], env=environment, check=True)
