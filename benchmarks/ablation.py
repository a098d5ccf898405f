"""What each part of `hybrid` adds, measured by taking it out. On threads, where parts can be
swapped in the running process.
"""

from contextlib import ExitStack
from statistics import fmean
from unittest.mock import patch

import numpy as np

from benchmarks.journal import Journal, Record, above, print_table, solved
from distsched import read
from distsched.runtime.coordinator.policies import classic
from distsched.search.classic.sequencing import colony, tabu
from distsched.search.core.arrays import Indices, order_by
from distsched.search.paper.workload import assign

CASES = [("ta41", 1), ("ta22", 2), ("ta62", 2), ("ta77", 4)]
SEEDS = range(3)
LIMITS = {"iterations": 60, "workers": 2}
"""Fixed work, so that two variants run alike until the part taken out comes into play."""


def job_by_job(_: colony.ClassicColony, searcher: tabu.TabuSearcher, *__: float) -> Indices:
    return np.arange(len(searcher.walk), dtype=np.uint32)


def best_again(self: colony.ClassicColony, _: tabu.TabuSearcher) -> Indices:
    return order_by(self.trails[0].start)


def time_only(searcher: tabu.TabuSearcher, order: Indices, *_: int) -> tuple[int, int]:
    return tabu.improve(searcher, order, 0, 0)


RULE_ALONE = (classic, "balance", lambda routes, factories, *_: assign(routes, factories))
NO_TRADES = (classic.ClassicPolicy, "_is_sequencing", lambda *_: True)
RESTARTS = (colony.ClassicColony, "_next_order", best_again)
VARIANTS = {
    "Whole": [],
    "No colony": [RESTARTS, (colony.ClassicColony, "_dispatch", job_by_job)],
    "No ants, no path relinking": [RESTARTS],
    "No ants": [(colony, "RELINKING_SHARE", 1)],
    "No path relinking": [(colony, "RELINKING_SHARE", 0)],
    "No balancing": [RULE_ALONE],
    "No trades": [NO_TRADES],
    "No trades, no balancing": [NO_TRADES, RULE_ALONE],
    "No trades, no tabu search": [NO_TRADES, (colony, "improve", time_only)],
}
WITH_ONE_FACTORY = (
    "No colony",
    "No ants, no path relinking",
    "No ants",
    "No path relinking",
    "No trades, no tabu search",
)


def run(name: str, factories: int, variant: str, seed: int) -> Record:
    with ExitStack() as stack:
        for swap in VARIANTS[variant]:
            stack.enter_context(patch.object(*swap))
        return solved(read(name, factories=factories), engine="threads", seed=seed, **LIMITS)


def main() -> None:
    journal = Journal("ablation")

    def makespan(name: str, factories: int, variant: str) -> float:
        trials = [(name, factories, variant, seed) for seed in SEEDS]
        return fmean(journal.measure(str(trial), run, *trial)["makespan"] for trial in trials)

    def loss(name: str, factories: int, variant: str) -> float | str:
        if factories == 1 and variant not in WITH_ONE_FACTORY:
            return ""
        return above(makespan(name, factories, variant), makespan(name, factories, "Whole"))

    rows = [["Whole, Cmax", *(makespan(*case, "Whole") for case in CASES), ""]]
    for variant in list(VARIANTS)[1:]:
        losses = [loss(*case, variant) for case in CASES]
        rows.append([f"{variant}, %", *losses, fmean(losses[1:])])
    header = ["", *(f"{name}, {factories}" for name, factories in CASES), "Mean with several"]
    print_table("Parts taken out", header, rows)


if __name__ == "__main__":
    main()
