import json
import shutil
from pathlib import Path

import pytest

from tests.command import distsched

__all__ = ["distsched"]

PLANT = Path(__file__).parents[2] / "examples" / "plant"
QUICK = "--iterations 1 --engine threads --workers 1 --no-proof"


@pytest.fixture
def line(tmp_path):
    (tmp_path / "jobs.csv").write_text("job,machine,duration\nA,Saw,4\nB,Saw,3\n")
    (tmp_path / "plan.csv").write_text(
        "job,step,factory,machine,start,end\nA,1,1,Saw,0,4\nB,1,1,Saw,4,7\n"
    )
    (tmp_path / "actuals.csv").write_text("job,step,start,end\nA,1,1.5,\n")
    return f"replan jobs.csv plan.csv --now 2 --actuals actuals.csv {QUICK}"


def test_a_replanned_week_is_checked_reported_and_replanned_again(distsched):
    shutil.copytree(PLANT, "plant")
    assert distsched(f"solve plant --out monday.xlsx {QUICK}").status == 0
    monday = Path("monday.xlsx").read_bytes()
    with Path("plant/closures.csv").open("a") as closures:
        closures.write("Graz,CNC lathe,2027-05-04 09:00,2027-05-05 12:00\n")
    for old, new, now in (("monday.xlsx", "b.xlsx", "04T09:00"), ("b.xlsx", "c.csv", "05T09:00")):
        run = distsched(
            f"replan plant {old} --now 2027-05-{now} --freeze 2h --out {new} --json {QUICK}"
        )
        assert run.status == 0
        assert ("rows with no pin" in run.err, run.err.count("Warning")) in ((1, 1), (0, 0))
        assert json.loads(run.out)["kept"] > 0
        assert distsched(f"check plant {new}").status == 0
    assert distsched("report plant c.csv --out c.html").status == 0
    assert Path("monday.xlsx").read_bytes() == monday


def test_the_plan_is_overwritten_when_out_names_it(distsched, line):
    assert distsched(f"{line} --out plan.csv").status == 0
    assert "A,1,1,Saw,1.5,5.5,running" in Path("plan.csv").read_text()
    assert distsched("check jobs.csv plan.csv").out == "plan.csv is valid, with makespan 8.5.\n"


def test_the_actuals_are_never_overwritten(distsched, line):
    run = distsched(f"{line} --out actuals.csv")
    assert (run.status, "actuals.csv is the input" in run.err) == (2, True)


def test_a_booking_that_is_refused_leaves_the_plan_whole(distsched, line):
    plan = "job,step,factory,machine,start,end,actual start\nA,1,1,Saw,0,4,9\nB,1,1,Saw,4,7,\n"
    Path("plan.csv").write_text(plan)
    run = distsched(f"replan jobs.csv plan.csv --now 2 --out plan.csv {QUICK}")
    assert (run.status, "plan.csv, row 2:" in run.err) == (2, True)
    assert Path("plan.csv").read_text() == plan
