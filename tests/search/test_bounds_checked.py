"""Kernels check no index, unless Numba is told to compile them with checks."""

import os
import subprocess
import sys

PROGRAM = """
from distsched import solve
from distsched.runtime import hybrid_rounds
from distsched.search.hybrid import balance
from benchmarks.plants import random_plant

hybrid_rounds.ROUND_WORK, balance.TRIES_PER_JOB = 2_000_000, 50
for seed in range(40):
    plant = random_plant(1 + seed % 9, 1 + seed % 4, 1 + seed % 5, seed)
    for algorithm in ("hybrid", "maco", "as"):
        solve(plant, algorithm=algorithm, iterations=8, workers=3, engine="threads")
"""


def test_no_kernel_reads_or_writes_past_an_array():
    environment = os.environ | {"NUMBA_BOUNDSCHECK": "1"}
    subprocess.run([sys.executable, "-c", PROGRAM], env=environment, check=True)
