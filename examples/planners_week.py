"""A planner's week: orders from a spreadsheet, three unlike plants, and work lists to print.

In week.xlsx, Graz is quick but far from the customers, Brno has no grinder, and Turin cannot weld.
"""

from pathlib import Path

import distsched

ORDERS = Path(__file__).with_name("week.xlsx")

week = distsched.solve(distsched.read(ORDERS), time_limit=1)
print(week)

for name in ("week_plan.xlsx", "week_plan.html"):
    distsched.write(week, name)
print("The work lists are in week_plan.xlsx, and the report in week_plan.html.")

closed = distsched.solve(distsched.read(ORDERS, factories=["Graz", "Brno"]), time_limit=1)
print(f"Without Turin, the last delivery is at hour {closed.makespan}, not {week.makespan}.")
