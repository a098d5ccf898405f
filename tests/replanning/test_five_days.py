"""A planner's week in which all that is carried from day to day is the plan's workbook."""

import shutil
import subprocess
from datetime import timedelta
from pathlib import Path

import openpyxl
import pyarrow as pa
import pytest

from benchmarks.plant_generator import START, plant_tables, write_plant
from tests.command import distsched

__all__ = ["distsched"]

QUICK = "--engine threads --workers 1 --iterations 1 --no-proof --objective tardiness"
HOUR = timedelta(hours=1)

pytestmark = pytest.mark.filterwarnings("ignore::distsched.DistschedWarning")


class Week:
    """A generated plant in one time zone, and its plan as a planner sees it."""

    def __init__(self, run):
        tables = plant_tables(60, 2, seed=1, dated=True)
        self.tables = {name: table.to_pylist() for name, table in tables.items()}
        del self.tables["factories"]
        for row in self.tables["operations"]:  # so that there is work for all of the week
            row["duration"] *= 4
        self.run, self.now, self.pins, self.cancelled = run, START, {}, set()
        self.plan("solve plant")

    def plan(self, command):
        write_plant("plant", {n: pa.Table.from_pylist(rows) for n, rows in self.tables.items()})
        done = self.run(f"{command} --out plan.xlsx {QUICK}")
        assert done.status == 0, done.err
        assert self.run("check plant plan.xlsx").status == 0
        self.book, self.cells = openpyxl.load_workbook("plan.xlsx"), {}
        for name in ("Plant 1", "Plant 2"):
            header, *rows = self.book[name].rows
            for row in rows:
                cells = {heading.value: cell for heading, cell in zip(header, row, strict=True)}
                self.cells[cells["job"].value, cells["step"].value] = cells
        self.rows = {k: {n: c.value for n, c in cells.items()} for k, cells in self.cells.items()}
        return done

    def type_in(self, key, **values):
        for name, value in values.items():
            self.cells[key][name.replace("_", " ")].value = self.rows[key][name] = value

    def pin(self, key, level, **values):
        self.type_in(key, pin=level, **values)
        self.pins[key] = dict(self.rows[key])

    def untouched(self, after):
        """The first steps of jobs that start after a moment and have no pin, the earliest first."""
        pinned = {job for job, _ in self.pins}
        keys = (k for k, row in self.rows.items() if k[1] == 10 and row["start"] > after)
        return sorted((k for k in keys if k[0] not in pinned), key=lambda k: self.rows[k]["start"])

    def next_day(self):
        """Save the workbook, replan from it at noon, and hold the new plan against the old."""
        self.book.save("plan.xlsx")
        through_libreoffice(Path("plan.xlsx"))
        old, self.now = self.rows, self.now.replace(hour=12) + timedelta(days=1)
        done = self.plan(f"replan plant plan.xlsx --now {self.now.isoformat()}")
        for key, row in self.rows.items():
            was = old.get(key, {})
            if was.get("status"):
                assert row["status"]
            if row["status"]:
                assert place(row) == place(was)
                assert row["start"] == was.get("actual_start", was["start"])
            else:
                assert row["start"] >= self.now
        assert {job for job, _ in old.keys() - self.rows.keys()} <= self.cancelled
        for key, pinned in self.pins.items():
            row, level = self.rows[key], pinned["pin"]
            assert row["pin"] == (None if row["status"] else level)
            assert row["factory"] == pinned["factory"]
            assert level == "factory" or place(row) == place(pinned)
            assert level != "start" or row["start"] == pinned["start"]
        return done


def place(row):
    return row["factory"], row["machine"], row["station"]


def through_libreoffice(path):
    if shutil.which("soffice"):
        profile = f"-env:UserInstallation={Path('profile').resolve().as_uri()}"
        convert = ["--headless", "--convert-to", "xlsx", "--outdir", "saved", path]
        subprocess.run(["soffice", profile, *convert], check=True, capture_output=True)
        ("saved" / path).replace(path)


def test_five_days_from_the_workbook_alone(distsched):
    week = Week(distsched)
    friday = START.replace(hour=13) + timedelta(days=4)

    *_, held, kept, promised = week.untouched(START + timedelta(days=1, hours=6))
    week.pin(promised, "start", start=friday)
    week.pin(kept, "machine")
    week.pin(held, "factory")
    week.next_day()

    done = [key for key, row in week.rows.items() if row["status"] == "done"]
    for key in done[:5]:  # booked a day late, and not as planned
        row = week.rows[key]
        week.type_in(key, actual_start=row["start"] + HOUR / 6, actual_end=row["end"] + HOUR / 6)
    week.next_day()

    down = week.now + 23 * HOUR
    failed = next(
        r for k, r in week.rows.items() if r["start"] < down + HOUR < r["end"] and r["station"]
    )
    closure = {"from": f"{down}", "to": f"{down + 9 * HOUR}"}
    week.tables["closures"].append(
        {name: failed[name] for name in ("factory", "machine")} | closure
    )
    spared = {failed["job"], *(job for job, _ in week.pins)}
    gone = next(
        job for (job, _), r in week.rows.items() if r["start"] > friday and job not in spared
    )
    week.cancelled.add(gone)
    for name in ("orders", "operations"):
        week.tables[name] = [row for row in week.tables[name] if row["job"] != gone]
    assert "1 cancelled" in week.next_day().out
    assert week.rows[failed["job"], failed["step"]]["end"] > down + 9 * HOUR

    model = week.tables["orders"][0]
    steps = [row for row in week.tables["operations"] if row["job"] == model["job"]]
    week.tables["operations"] += [row | {"job": "Rush"} for row in steps]
    week.tables["orders"].append(model | {"job": "Rush", "weight": 100})
    assert "New deliveries: Rush at" in week.next_day().out
    assert (week.rows[promised]["start"], week.rows[promised]["pin"]) == (friday, "start")
