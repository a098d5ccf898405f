"""What each part of the search for whole plants adds, measured by taking it out.

It runs on threads, where parts can be swapped in the running process, and holds the work fixed.
"""

from contextlib import ExitStack
from itertools import islice, product
from unittest.mock import patch

from benchmarks.journal import Journal, above, print_table, solved
from benchmarks.plant_generator import generate_plant
from distsched.runtime.coordinator.policies import plant
from distsched.search.paper.workload import assign
from distsched.search.plant import colony, methods
from distsched.search.plant.construct.balance import Balancer

CASES = list(product([(40, 2), (300, 4)], ["makespan", "tardiness"]))
LIMITS = {"iterations": 20, "workers": 2, "engine": "threads"}
BY_URGENCY = methods._by_urgency


def by_loads(balancer, seconds, state, _):
    return balancer.by_loads(seconds, state)


def by_workload(balancer, *_):
    return assign(balancer._problem.routes, int(balancer._factory.max()) + 1)


NO_DRAFT = (methods, "_by_urgency", lambda *given: islice(BY_URGENCY(*given), 1))
WORKLOAD_RULE = (Balancer, "by_objective", by_workload)
VARIANTS = {
    "Whole": [],
    "No prices": [NO_DRAFT, (Balancer, "by_objective", by_loads)],
    "The paper's workload rule for loads and prices": [NO_DRAFT, WORKLOAD_RULE],
    "No trades": [(plant, "MOST_TRADING", 1e-9)],
    "No offspring": [(colony.PlantColony, "_offspring", lambda self, _: self._elite[0].plan)],
}


def run(size, objective, variant):
    instance = generate_plant(*size, 0, dated=True, objective=objective)
    with ExitStack() as stack:
        for swap in VARIANTS[variant]:
            stack.enter_context(patch.object(*swap))
        return solved(instance, **LIMITS)


def main():
    journal = Journal("plant_ablation")
    runs = {
        variant: [journal.measure(f"{case} {variant}", run, *case, variant) for case in CASES]
        for variant in VARIANTS
    }
    whole = runs.pop("Whole")
    rows = [["Whole, cost", *(round(each["cost"]) for each in whole)]]
    rows.append(["The first plan, %", *(above(w["first_makespan"], w["cost"]) for w in whole)])
    for variant, own in runs.items():
        pairs = zip(own, whole, strict=True)
        rows.append([f"{variant}, %", *(above(a["cost"], b["cost"]) for a, b in pairs)])
    header = [f"{jobs} in {factories}, {objective}" for (jobs, factories), objective in CASES]
    print_table("What each part adds", ["", *header], rows)


if __name__ == "__main__":
    main()
