"""`hybrid` on the classic job shop, beside the best known makespans."""

from statistics import mean

from benchmarks.journal import Journal, above, print_table, published


def main() -> None:
    journal, rows = Journal("one_factory"), []
    for case in published("one_factory")[::10]:
        ours, best = journal.solve(case["instance"], 1, time_limit=15), int(case["best_known"])
        rows.append([case["instance"], ours["makespan"], best, above(ours["makespan"], best)])
    rows.append(["Mean", "", "", mean(row[-1] for row in rows)])
    print_table("One factory", ["Instance", "`hybrid`, 15 s", "Best known", "Above, %"], rows)


if __name__ == "__main__":
    main()
