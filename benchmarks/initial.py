"""What one second of search costs from a poor `--initial`, beside one second from nothing."""

from itertools import product

import numpy as np

from benchmarks.journal import Journal, print_table, solved
from benchmarks.plant_generator import generate_plant
from distsched import Result, Schedule, generate
from distsched.model.arrays.problem import Problem
from distsched.model.arrays.timetable import Timetable
from distsched.model.objective import OBJECTIVES
from distsched.search.retiming import without_waiting

SIZES = [(80, 3), (300, 4), (1000, 10)]
"""Jobs and factories."""


def one_after_another(instance):
    """A valid plan at its poorest: each job in its first factory, behind all jobs before it."""
    problem = Problem.of(instance)
    route = problem.routes.by_job()[:-1]
    start = np.arange(problem.routes.lengths[route].sum())
    serial = Timetable.of(problem.routes, route, problem.routes.factory[route].clip(0), start)
    return Schedule.of(instance, without_waiting(problem, serial))


def run(jobs, factories, objective):
    if objective in OBJECTIVES:
        instance = generate_plant(jobs, factories, dated=True, objective=objective)
    else:
        instance = generate(jobs, 10).with_factories(factories)
    poor = one_after_another(instance)
    anew, carried_on = (solved(instance, time_limit=1, initial=i)["cost"] for i in (None, poor))
    return {"initial": Result.of(instance, poor).cost / anew, "result": carried_on / anew}


def main():
    journal, rows = Journal("initial"), []
    for size, objective in product(SIZES, ["the paper's problem", *OBJECTIVES]):
        record = journal.measure(f"{size} {objective}", run, *size, objective)
        rows.append([*size, objective, record["initial"], record["result"]])
    header = ["Jobs", "Factories", "Objective", "The initial plan, ×", "After 1 s, ×"]
    print_table("Beside the cost after 1 s from nothing", header, rows)


if __name__ == "__main__":
    main()
