"""Small questions, put with the least effort."""

import distsched

QUICK = {"iterations": 1, "engine": "threads", "workers": 2}
MONDAY = "2027-01-04T06:00"


def plan_of(shop, instance, text):
    header = "" if text.startswith("job") else "job,step,factory,machine,start,end "
    return distsched.read_schedule(shop.file("plan", header + text), instance)
