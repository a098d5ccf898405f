"""What a second core gives, and what Ray costs beside threads."""

from statistics import mean

from benchmarks.journal import Journal, above, print_table

SEEDS = range(5)
WAYS = {
    "Ray, 2 cores, 10 s": {"engine": "ray", "workers": 2, "time_limit": 10},
    "Ray, 1 core, 17 s": {"engine": "ray", "workers": 1, "time_limit": 17},
    "Threads, 2 cores, 10 s": {"engine": "threads", "workers": 2, "time_limit": 10},
}


def main() -> None:
    journal, rows = Journal("cores"), []
    for name, factories in [("ta41", 1), ("ta41", 2), ("ta71", 7)]:
        ray, single, threads = (
            float(mean(journal.solve(name, factories, seed=s, **way)["makespan"] for s in SEEDS))
            for way in WAYS.values()
        )
        rows.append(
            [name, factories, ray, single, threads, above(ray, single), above(ray, threads)]
        )
    rows.append(["Mean", *[""] * 4, *(mean(row[column] for row in rows) for column in (-2, -1))])
    header = ["Instance", "Factories", *WAYS, "2 cores over 1, %", "Ray over threads, %"]
    print_table("Cores and engines, mean of five seeds", header, rows)


if __name__ == "__main__":
    main()
