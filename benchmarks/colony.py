"""The speed of the paper's colonies: beside plain Python, and on one core and two."""

import time
from collections.abc import Callable

import numpy as np

import distsched
from benchmarks.command import watched
from benchmarks.journal import Journal, Record, print_table
from benchmarks.plain_colony import PlainColony
from distsched.model.input.settings import Parameters
from distsched.search.core.budget import allow
from distsched.search.core.chance import stream
from distsched.search.paper.colony import Colony
from distsched.search.paper.workload import assign


def per_second(iterate: Callable[[], object]) -> float:
    iterate()
    began, count = time.perf_counter(), 0
    while (seconds := time.perf_counter() - began) < 1:
        iterate()
        count += 1
    return count / seconds


def tours(name: str, algorithm: str) -> Record:
    """In the first of two factories."""
    routes = distsched.read(name).routes
    own = routes.take(np.flatnonzero(assign(routes, 2)[1] == 0))
    colony = Colony(own, algorithm, Parameters(), stream(0))
    with allow() as budget:
        compiled = per_second(lambda: colony.iterate(budget))
    plain = per_second(PlainColony(own, algorithm, colony.trails.tau0).iterate)
    return {"compiled": compiled * len(own.job), "plain": plain * len(own.job)}


def main() -> None:
    journal, rows = Journal("colony"), []
    for name in ("ta01", "ta71"):
        for algorithm in ("as", "acs"):
            compiled, plain = journal.measure(
                f"{name} {algorithm}", tours, name, algorithm
            ).values()
            rows.append([name, algorithm, round(compiled), round(plain), round(compiled / plain)])
    print_table("Tours a second", ["Instance", "Algorithm", "Compiled", "Plain", "Ratio"], rows)

    options = "ta71 --factories 2 --algorithm maco --iterations 300 --workers"
    one, two = (journal.measure(f"{n} cores", watched, *options.split(), n) for n in (1, 2))
    seconds = one["search_seconds"], two["search_seconds"]
    row = [*seconds, seconds[0] / seconds[1], max(one["largest_mb"], two["largest_mb"])]
    header = ["One core, s", "Two cores, s", "Ratio", "Largest process, MB"]
    print_table("300 iterations of `maco` on ta71 in two factories", header, [row])


if __name__ == "__main__":
    main()
