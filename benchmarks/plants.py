"""`hybrid` beside CP-SAT on random plants with all that a planner's table allows."""

import random
from itertools import product

from benchmarks.cpsat import solve_with_cpsat
from benchmarks.journal import Journal, Record, above, print_table, solved
from benchmarks.small_plants import TALLY, tally
from distsched import Instance
from distsched.model.input.jobs import Route

KINDS = {"light": (1, 0.75), "heavy": (8, 0.9)}


def random_plant(
    jobs: int, machines: int, factories: int, seed: int, shortest: int = 1, reach: float = 0.75
) -> Instance:
    """Unlike factories, release and shipping times, repeat visits, zeros, and tenths of a unit.

    A job has at least `shortest` steps, and a factory can make it with probability `reach`.
    """
    draw = random.Random(seed)
    names = [f"Plant {number + 1}" for number in range(factories)]
    speed = {name: [draw.uniform(0.7, 1.4) for _ in range(machines)] for name in names}
    routes = []
    for job in range(jobs):
        steps = [
            (draw.randrange(machines), 0 if draw.random() < 0.08 else draw.randint(10, 990))
            for _ in range(draw.randint(shortest, machines + 2))
        ]
        release = draw.choice([0, 0, draw.randint(0, 1000)])
        able = [name for name in names if draw.random() < reach] or [draw.choice(names)]
        for name in able:
            own = draw.sample(steps, len(steps)) if draw.random() < 0.2 else steps
            routes.append(
                Route(
                    f"Job {job + 1}",
                    range(10, 10 * len(own) + 1, 10),
                    [f"M{machine}" for machine, _ in own],
                    [round(time * speed[name][machine]) for machine, time in own],
                    name,
                    release,
                    draw.randint(0, 600),
                )
            )
    return Instance.of(routes, scale=10)


def small(seed: int) -> Record:
    instance = random_plant(8 + seed % 7, 3 + seed % 3, 2 + seed % 2, seed)
    answer = solve_with_cpsat(instance, 60, use_bound=False)
    assert answer.proved, f"CP-SAT did not prove plant {seed}"
    return solved(instance, time_limit=1) | {"optimum": answer.makespan}


def large(jobs: int, factories: int, *kind: float) -> Record:
    instance = random_plant(jobs, 10, factories, jobs + factories, *kind)
    return solved(instance, time_limit=10) | {"cpsat": solve_with_cpsat(instance, 30)._asdict()}


def main() -> None:
    journal = Journal("plants")
    runs = [journal.measure(f"small {seed}", small, seed) for seed in range(100)]
    print_table("Small plants", TALLY, [tally(runs)])
    rows = []
    for jobs, factories, kind in product((50, 200), (3, 5), KINDS):
        key = f"large {jobs} {factories} {kind}"
        run = journal.measure(key, large, jobs, factories, *KINDS[kind])
        ours, peer = run["makespan"], run["cpsat"]
        theirs = f"{peer['makespan']}{' (proved)' * peer['proved']}"
        rows.append([jobs, factories, kind, str(ours), theirs, above(ours, peer["makespan"])])
    header = ["Jobs", "Factories", "Kind", "`hybrid`, 10 s", "CP-SAT, 30 s", "Difference, %"]
    print_table("Large plants", header, rows)


if __name__ == "__main__":
    main()
