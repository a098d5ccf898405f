"""Small random plants with every feature, against optima that CP-SAT proves on its own."""

import argparse

import distsched
from benchmarks.journal import Journal, print_table
from benchmarks.random_plants import random_plant
from benchmarks.random_ties import random_tied_plant
from distsched.model.narrowing import narrowed
from distsched.model.objective import OBJECTIVES
from distsched.proof import prove

TALLY = ["Plants proved", "Optimum found", "Said `optimal`", "Falsely", "Bound too high"]


def optimum(instance):
    instance = narrowed(instance)
    proof = prove(instance, seconds=60, cp_model_probing_level=0, linearization_level=0)
    if proof.timetable is None:
        return {"optimum": None}
    result = distsched.Result.of(instance, distsched.Schedule.of(instance, proof.timetable))
    return {"optimum": result.cost if proof.proved else None}


def search(instance, least, given):
    def stop_at_the_optimum(progress):
        if progress.cost <= least:
            raise KeyboardInterrupt

    result = distsched.solve(
        instance,
        time_limit=given.seconds,
        engine=given.engine,
        progress=stop_at_the_optimum,
        proof=False,
        then="none",
    )
    assert result.cost >= least, "CP-SAT's proof is false"
    return {name: getattr(result, name) for name in ("cost", "cost_bound", "status")}


def tally(runs):
    missed = [run for run in runs if run["cost"] > run["optimum"]]
    return [
        len(runs),
        len(runs) - len(missed),
        sum(run["status"] == "optimal" for run in runs),
        sum(run["status"] == "optimal" for run in missed),
        sum(run["cost_bound"] > run["optimum"] for run in runs),
    ]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--plants", type=int, default=100)
    parser.add_argument("--objectives", nargs="+", default=list(OBJECTIVES))
    parser.add_argument("--ties", action="store_true", help="with assemblies, people and tools")
    parser.add_argument("--seconds", type=float, default=1)
    parser.add_argument("--engine", default="threads")
    parser.add_argument("--journal", default="small_plants", help="the proofs are kept apart")
    given = parser.parse_args()
    proofs, journal, rows = Journal("small_optima"), Journal(given.journal), []
    for objective in given.objectives:
        runs = []
        for seed in range(given.plants):
            instance = (random_tied_plant if given.ties else random_plant)(seed, objective)
            key = "tied " * given.ties + f"{objective} {seed}"
            least = proofs.measure(key, optimum, instance)["optimum"]
            if least is not None:
                key = f"{key}, {given.seconds:g} s, {given.engine}"
                run = journal.measure(key, search, instance, least, given)
                runs.append(run | {"seed": seed, "optimum": least})
        missed = " ".join(str(run["seed"]) for run in runs if run["cost"] > run["optimum"])
        rows.append([objective, *tally(runs), missed])
    print_table(f"Small plants in {given.seconds:g} s", ["Objective", *TALLY, "Seeds missed"], rows)


if __name__ == "__main__":
    main()
