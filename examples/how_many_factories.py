"""How many factories do we need to deliver 30 jobs by a deadline?"""

import distsched

DEADLINE = 1100
jobs = distsched.read("ta31")

for count in range(1, 8):
    result = distsched.solve(jobs.with_factories(count), time_limit=0.5)  # Ray starts only once
    if result.makespan <= DEADLINE:
        print(f"{count}: Cmax {result.makespan}. That is enough.")
        break
    verdict = "No schedule can make it" if result.lower_bound > DEADLINE else "None found makes it"
    print(f"{count}: Cmax {result.makespan}, lower bound {result.lower_bound}. {verdict}.")
