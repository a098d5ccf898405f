"""`hybrid` beside CP-SAT on Taillard's instances, on the same two cores."""

from statistics import mean

import distsched
from benchmarks.cpsat import solve_with_cpsat
from benchmarks.journal import Journal, Record, above, print_table


def cpsat(name: str, factories: int) -> Record:
    return solve_with_cpsat(distsched.read(name, factories=factories), 30)._asdict()


def compare(journal: Journal, cases: list[tuple[str, int]], seconds: float, title: str) -> None:
    rows, proved = [], []
    for name, factories in cases:
        peer = journal.measure(f"cpsat {name} {factories}", cpsat, name, factories)
        ours = journal.solve(name, factories, time_limit=seconds, workers=2)["makespan"]
        proof = f" (proved in {peer['seconds']:.0f} s)" * peer["proved"]
        difference = above(ours, peer["makespan"])
        rows.append([name, factories, ours, f"{peer['makespan']}{proof}", difference])
        proved += [difference] * peer["proved"]
    rows.append(["Mean", "", "", "", mean(row[-1] for row in rows)])
    if proved:
        rows.append(["Mean where proved", "", "", "", mean(proved)])
    header = ["Instance", "Factories", f"`hybrid`, {seconds} s", "CP-SAT, 30 s", "Difference, %"]
    print_table(title, header, rows)


def main() -> None:
    journal = Journal("versus_cpsat")
    compare(journal, [(n, f) for n in ("ta51", "ta61", "ta71") for f in (2, 4, 6)], 1, "Large")
    compare(journal, [(f"ta{number:02}", 2) for number in range(1, 30, 2)], 10, "Small")


if __name__ == "__main__":
    main()
