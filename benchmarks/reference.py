"""`hybrid` beside the reference makespans: ta01–ta80 on 2 to 7 factories, 10 s each."""

from itertools import groupby
from statistics import mean

from benchmarks.journal import Journal, above, print_table, published


def main() -> None:
    journal, cases = Journal("reference"), published("reference")

    def run(case: dict[str, str], seed: int = 0) -> int:
        factories = int(case["factories"])
        return journal.solve(case["instance"], factories, time_limit=10, seed=seed)["makespan"]

    def summary(label: str, group: list[dict[str, str]]) -> list[object]:
        unsolved = [case for case in group if case["prototype_10s"] != case["lower_bound"]]
        gaps = [above(run(case), int(case["prototype_10s"])) for case in unsolved]
        at_bound = sum(run(case) == int(case["lower_bound"]) for case in group)
        counts = sum(gap < 0 for gap in gaps), sum(gap > 0 for gap in gaps)
        return [label, at_bound, len(gaps), *counts, mean(gaps), max(gaps)]

    misses, figures = [], [case for case in cases if case["published"]]
    for case in figures:
        figure = int(case["published"])
        if not any(run(case, seed) <= figure for seed in range(3)):
            best = min(run(case, seed) for seed in range(3))
            misses.append([case["instance"], case["factories"], best, figure])
    title = f"Published figures that the best of three seeds misses, of {len(figures)}"
    print_table(title, ["Instance", "Factories", "`hybrid`", "Published"], misses)

    tens = groupby(cases, lambda case: (int(case["instance"][2:]) - 1) // 10 * 10)
    rows = [summary(f"ta{ten + 1:02}–ta{ten + 10}", list(group)) for ten, group in tens]
    header = ["Instances", "At the bound", "Open", "Shorter", "Longer", "Mean, %", "Worst, %"]
    print_table("Beside the prototype", header, [*rows, summary("All", cases)])

    repeats = [
        [case["instance"], case["factories"], base, *(run(case, seed) for seed in range(4))]
        for case in cases
        if above(run(case), base := int(case["prototype_10s"])) > 1.5
    ]
    header = ["Instance", "Factories", "Prototype", *(f"Seed {seed}" for seed in range(4))]
    print_table("Cases more than 1.5% longer, repeated", header, repeats)


if __name__ == "__main__":
    main()
