"""The paper's worked example, step by step: six jobs, two machines and two factories."""

from itertools import accumulate

import pyarrow as pa

import distsched

# Table 1: each job's route as (machine, duration).
ROUTES = {
    "1": [("1", 4), ("2", 7)],
    "2": [("2", 6), ("1", 6)],
    "3": [("2", 6), ("1", 5)],
    "4": [("1", 6), ("2", 4)],
    "5": [("2", 5), ("1", 3)],
    "6": [("2", 4), ("1", 4)],
}

print("1. A job's workload on a machine is its time until it leaves that machine (Table 2).")
workloads = {}
for job, route in ROUTES.items():
    machines, durations = zip(*route, strict=True)
    workloads[job] = dict(zip(machines, accumulate(durations), strict=True))
    print(f"   Job {job}: {workloads[job]['1']} on machine 1, {workloads[job]['2']} on machine 2")

ranked = sorted(workloads, key=lambda job: -sum(workloads[job].values()))
print(f"\n2. By total workload, the jobs rank {', '.join(ranked)}.")

rows = [{"job": job, "machine": m, "duration": d} for job in ROUTES for m, d in ROUTES[job]]
instance = distsched.read(pa.Table.from_pylist(rows), factories=2)

print("\n3. In that order, each goes where the largest load stays least. Then the colonies run.")
print(distsched.solve(instance, algorithm="maco"))

print("\n4. No order does better with that assignment. The default search also trades jobs.")
result = distsched.solve(instance, iterations=3)
print(result)

distsched.write(result, "worked_example.png")
print("\nThe Gantt chart is in worked_example.png.")
