"""No work is lost, in a real browser. `boards.py` works out the plan."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from playwright.sync_api import expect

import distsched
from tests.board.boards import (
    PLAN,
    drag,
    drag_axle_first,
    expect_bars,
    press,
    retype,
    saved_rows,
    says,
)

pytestmark = pytest.mark.filterwarnings("ignore::distsched.DistschedWarning")


def test_a_closed_tab_loses_nothing(page, visit):
    address = page.url
    drag_axle_first(page)
    page.goto("about:blank")
    other = visit(address, tab=1)
    expect_bars(other, "Axle", "Saw 8-10", "Weld 10-12")
    expect(other.locator("#saved")).to_have_text("Not saved yet")


def test_a_plan_that_changed_on_disk_is_not_overwritten_unasked(page, folder):
    drag_axle_first(page)
    retype(folder / "plan.csv", "08:00,2027-01-04 12:00", "09:00,2027-01-04 13:00")
    theirs = (folder / "plan.csv").read_text()
    expect(page.locator("#on-disk")).to_contain_text("plan.csv holds changes")
    page.click("#save")
    press(page, "Cancel")
    assert (folder / "plan.csv").read_text() == theirs
    page.click("#save")
    press(page, "Replace plan.csv")
    assert saved_rows(folder / "plan.csv")["Axle", 10] == "Saw 08:00-10:00 start"
    drag(page, ("Porto", "Saw", 10), ("Porto", "Saw", 12))
    (folder / "plan.csv").write_text(theirs)
    page.get_by_role("button", name="Open it").click()
    expect(page.locator("#question")).to_contain_text("in place of the unsaved plan")
    press(page, "Open")
    expect_bars(page, "Cog", "Saw 9-13")
    expect(page.locator("#on-disk")).to_have_count(0)


def test_two_tabs_do_not_undo_each_others_work_in_silence(page, visit):
    other = visit(page.url, tab=1)
    drag_axle_first(page)
    expect_bars(other, "Axle", "Saw 8-10", "Weld 10-12")
    says(other, "In another tab: Pinned Axle")
    other.click("#undo")
    expect(other.locator("#question")).to_contain_text("This was done in another tab")
    drag(page, ("Porto", "Saw", 10), ("Porto", "Saw", 11))  # while the question is open
    press(other, "Undo it")
    says(other, "The plan changed just then, so nothing was done")
    other.click("#undo")
    press(other, "Undo it")
    says(page, "In another tab: Undone: Pinned Cog")


DYING = """
import os, signal, sys
from distsched.cli import script

def die_before_the_second_replacing(event, arguments, seen=[]):
    if event == "os.rename" and str(arguments[1]).endswith((".parquet", "plan.csv")):
        if seen:
            os.kill(os.getpid(), signal.SIGKILL)
        seen.append(event)

sys.addaudithook(die_before_the_second_replacing)
script()
"""
"""The command, killed when it has written its second file but not yet put it in place."""


@pytest.mark.parametrize("fatal", ["Unpin", "Save"])
def test_work_survives_a_process_that_is_killed_in_an_edit_or_a_save(fatal, start, visit, folder):
    command = [sys.executable, "-c", DYING, "board", "plant", "plan.csv", "--no-browser"]
    environment = os.environ | {"PYTHONPATH": str(Path(distsched.__file__).parents[1])}
    with subprocess.Popen(
        [*command, "--engine", "threads"], stdout=subprocess.PIPE, text=True, env=environment
    ) as process:
        try:
            page = visit(process.stdout.readline().strip())
            drag_axle_first(page)
            press(page, fatal)
            assert process.wait(60) == -signal.SIGKILL
        finally:
            process.kill()
    expect(page.locator("#gone")).to_be_visible()
    assert (folder / "plan.csv").read_text() == PLAN
    page = visit(start())
    expect(page.locator("#offer")).to_contain_text("Pinned Axle step 10")
    press(page, "Restore it")
    press(page, "Save")
    assert saved_rows(folder / "plan.csv")["Axle", 10] == "Saw 08:00-10:00 start"
    assert list(folder.glob("state/**/*.parquet")) == []


def test_a_plan_counts_as_saved_only_once_it_is_in_the_output_file(start, visit, folder):
    page = visit(start(out="other.csv"))
    expect(page.get_by_text("Not saved yet")).to_be_visible()
    press(page, "Save")
    expect(page.get_by_text("Not saved yet")).to_be_hidden()
    assert (folder / "other.csv").exists()
