"""Schedule 50 jobs over three plants, each of which searches on a node at its own site.

Start a cluster with `python cluster/local.py lyon porto gdansk`. In another terminal, export the
token that it prints, and run this with the address that it prints:

    python examples/plants_on_nodes.py ADDRESS
"""

import sys

import distsched

instance = distsched.read("ta51", factories=["Lyon", "Porto", "Shipyard"])

# Lyon and Porto find the sites of their own names. The shipyard has to be told.
result = distsched.solve(instance, address=sys.argv[1], place={"Shipyard": "gdansk"}, time_limit=2)

for plant, site in result.factory_sites.items():
    print(f"{plant} ran at {site} and ends at {result.factory_makespans[plant]}")
print(f"Cmax {result.makespan}")
