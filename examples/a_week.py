"""A week in three factories: plan, weigh the risk, overrule, book progress, and lose a machine."""

import shutil
from datetime import datetime, timedelta
from pathlib import Path

import pyarrow as pa

import distsched

PLANT = Path(__file__).with_name("plant")
WEDNESDAY = "2027-05-05 10:00"

print("Monday: the plan")
instance = distsched.read(PLANT)
monday = distsched.solve(instance, time_limit=2)
distsched.write(monday, "monday.xlsx")
print(monday)

print("\nMonday: which promises are safe, if times vary by 15%?")
risk = distsched.simulate(instance, monday.schedule, spread=15)
distsched.write(risk, "monday_risk.html")
print(risk)

print("\nMonday: the last order to start is promised a start on Friday at nine")
rows = monday.schedule.table.to_pylist()
pinned = max((row for row in rows if row["step"] == 10), key=lambda row: row["start"])
pinned["start"] = datetime(2027, 5, 7, 9, tzinfo=instance.clock.zone_of(pinned["factory"]))
edited = pa.Table.from_pylist([row | {"pin": "start" if row is pinned else None} for row in rows])
overruled = distsched.replan(instance, distsched.Schedule(edited), mend_only=True)
print(overruled)

print("\nTuesday: a running step will take two hours more than planned")
now = datetime(2027, 5, 4, 10, tzinfo=instance.clock.zone)
rows = overruled.schedule.table.to_pylist()
slow = next(row for row in rows if row["start"] < now < row["end"])
booking = {name: [slow[name]] for name in ("job", "step", "start")}
end = [slow["end"] + timedelta(hours=2)]
actuals = pa.table(booking | {"expected end": end})
tuesday = distsched.replan(
    instance, overruled.schedule, now=now, actuals=actuals, unlisted="as-planned", time_limit=2
)
print(tuesday)

print("\nWednesday: that step ended as expected, but the CNC lathes in Graz are out until Monday")
shutil.copy(PLANT / "closures.csv", "closures.csv")
with Path("closures.csv").open("a") as closures:
    print(f"Graz,CNC lathe,{WEDNESDAY},2027-05-10 10:00", file=closures)
today = distsched.read(PLANT, tables={"closures": "closures.csv"})
news = {"actuals": pa.table(booking | {"end": end}), "unlisted": "as-planned"}
wednesday = distsched.replan(
    today, tuesday.schedule, now=WEDNESDAY, freeze="2h", time_limit=2, **news
)
for name in ("wednesday.xlsx", "wednesday.html"):
    distsched.write(wednesday, name)
print(wednesday)
print("\nThe new work lists are in wednesday.xlsx, and what changed is in wednesday.html.")
