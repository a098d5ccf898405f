"""What each part of `hybrid` adds, measured by taking it out. On threads, where parts can be
swapped in the running process.
"""

from contextlib import ExitStack
from statistics import mean
from unittest.mock import patch

import numpy as np

from benchmarks.journal import Journal, Record, above, print_table, solved
from distsched import read
from distsched.runtime import hybrid_rounds
from distsched.search.hybrid import colony, graph, tabu
from distsched.search.workload import assign

CASES = [("ta21", 1), ("ta41", 1), ("ta22", 2), ("ta44", 2), ("ta58", 3), ("ta77", 5)]
SECONDS = 2


def job_by_job(_: colony.Colony, searcher: tabu.Searcher, noise: float) -> graph.Order:
    return np.arange(len(searcher.walk), dtype=np.uint32)


def best_again(self: colony.Colony, _: tabu.Searcher) -> graph.Order:
    return graph.order_by(self.trails[0].start)


def time_only(searcher: tabu.Searcher, order: graph.Order, *_: int) -> tuple[int, int]:
    return tabu.improve(searcher, order, 0, 0)


RULE_ALONE = (hybrid_rounds, "balance", lambda routes, factories, *_: assign(routes, factories))
NO_TRADES = (hybrid_rounds, "trading_share", lambda *_: 1e-9)
VARIANTS = {
    "Whole": [],
    "No colony": [(colony.Colony, "_scout", job_by_job), (colony.Colony, "_ant", best_again)],
    "No balancing": [RULE_ALONE],
    "No trades": [NO_TRADES],
    "No trades, no balancing": [NO_TRADES, RULE_ALONE],
    "No trades, no tabu search": [NO_TRADES, (colony, "improve", time_only)],
}


def run(name: str, factories: int, variant: str, **limits: float) -> Record:
    with ExitStack() as stack:
        for swap in VARIANTS[variant]:
            stack.enter_context(patch.object(*swap))
        return solved(read(name, factories=factories), engine="threads", **limits)


def main() -> None:
    journal = Journal("ablation")

    def makespan(name: str, factories: int, variant: str) -> int:
        key = f"{name} {factories} {variant}"
        return journal.measure(key, run, name, factories, variant, time_limit=SECONDS)["makespan"]

    rows = [["Whole, Cmax", *(makespan(*case, "Whole") for case in CASES), ""]]
    for variant in list(VARIANTS)[1:]:
        losses = [above(makespan(*case, variant), makespan(*case, "Whole")) for case in CASES]
        rows.append([f"{variant}, %", *losses, mean(losses)])
    header = ["", *(f"{name}, {factories}" for name, factories in CASES), "Mean"]
    print_table(f"Parts taken out, {SECONDS} s", header, rows)

    def longer(variant: str, seed: int) -> int:
        limits = {"iterations": 200, "workers": 1, "seed": seed}
        return journal.measure(f"{variant} {limits}", run, "ta41", 1, variant, **limits)["makespan"]

    rows = [[variant, *(longer(variant, s) for s in range(4))] for variant in list(VARIANTS)[:2]]
    header = ["", *(f"Seed {seed}" for seed in range(4))]
    print_table("ta41 in one factory, 200 iterations on one core", header, rows)


if __name__ == "__main__":
    main()
