import csv
import json
import os
import pty
import re
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest

from distsched.runtime.caller import run
from tests.plants import INPUTS

QUICK = "--engine threads --iterations 2"
EXPECTED = list(csv.DictReader((INPUTS / "expected.csv").read_text("utf-8").splitlines()))


@pytest.mark.parametrize("row", EXPECTED, ids=lambda row: f"{row['file']} {row['options']}")
def test_each_known_answer_holds(distsched, row):
    given = f"{INPUTS / row['file']} {row['options']}"
    limit = "" if "maco" in given else "--iterations 2"
    done = distsched(f"solve {given} --engine threads {limit} --json --out plan.csv")
    if row["makespan"] == "error":
        assert (done.status, done.out, Path("plan.csv").exists()) == (2, "", False)
    else:
        assert str(json.loads(done.out)["makespan"]) == row["makespan"]
        checked = distsched(f"check {given.replace('--algorithm maco', '')} plan.csv")
        assert checked.out == f"plan.csv is valid, with makespan {row['makespan']}.\n"


def test_the_summary_shows_each_factory_cmax_the_bound_and_why_it_stopped(distsched):
    done = distsched(f"solve {INPUTS}/paper.csv --factories 2 --algorithm maco --engine threads")
    assert "makespan 18, jobs (3): 1, 2, 5\n" in done.out
    assert "makespan 15, jobs (3): 3, 4, 6\n" in done.out
    assert "Cmax 18, lower bound 16, gap 12.50% (feasible)" in done.out
    assert "the last iteration was done" in done.out


def test_json_is_one_object_with_the_promised_keys(distsched):
    summary = json.loads(distsched(f"solve ft06 --factories Lyon,Porto {QUICK} --json").out)
    assert " ".join(summary) == (
        "makespan lower_bound status stop_reason factory_makespans factory_nodes factory_sites "
        "algorithm seed iterations search_seconds startup_seconds recoveries "
        "objective cost cost_bound proved_by then notes"
    )
    assert summary["factory_sites"] == {"Lyon": None, "Porto": None}


@pytest.mark.parametrize("extension", ["csv", "xlsx", "parquet", "JSON"])
def test_every_schedule_format_is_checked_drawn_and_carried_on_from(distsched, extension):
    given, plan = INPUTS / "odd-names.csv", f"plan.{extension}"
    assert distsched(f"solve {given} --factories 2 {QUICK} --out {plan}").status == 0
    assert distsched(f"check {given} {plan}").status == 0
    assert distsched(f"solve {given} {QUICK} --initial {plan} --out {plan}").status == 0
    assert distsched(f"report {given} {plan} --out plan.html").status == 0
    assert "Cmax" in Path("plan.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("nowhere.csv", "nowhere.csv"),
        ("empty.csv", "empty"),
        ("ft06 --factories 0", "1 to 10,000"),
        ("ft06 --factories 2.5", "whole number"),
        ("ft06 --algorithm best", "hybrid, maco, acs, as"),
        ("ft06 --time-limit 0", "--time-limit"),
        ("ft06 --time-limit nan", "--time-limit"),
        ("ft06 --iterations 0", "--iterations"),
        ("ft06 --csv word", "plain, excel"),
        ("ft06 --objective speed", "tardiness"),
        ("ft06 --seed -1", "--seed"),
        ("ft06 --workers 0", "--workers"),
        ("ft06 --algorithm acs --rho 1.5", "--rho"),
        ("ft06 --algorithm acs --ants many", "--ants"),
        ("ft06 --place Lyon", "--place"),
        ("ft06 --place Lyon=lyon", '"Lyon"'),
        ("ft06 --engine threads --address auto", "--address"),
        ("ft06 --out plan.doc", ".xlsx"),
        ("ft06 --out nowhere/plan.csv", "nowhere"),
        ("empty.csv --out empty.csv", "is the input"),
        ("ft06 --initial empty.csv", "empty"),
    ],
)
def test_a_mistake_gets_a_message_and_status_2_at_once(distsched, monkeypatch, options, words):
    monkeypatch.setattr("distsched.cli.searching.start_early", lambda *_: None)
    monkeypatch.setattr(run, "open_hosts", lambda *_: pytest.fail("It waited for Ray"))
    Path("empty.csv").touch()
    done = distsched(f"solve {options}")
    assert (done.status, done.out) == (2, "")
    assert words in done.err


def test_csv_for_excel_starts_with_a_byte_order_mark_and_plain_csv_does_not(distsched):
    distsched(f"solve ft06 {QUICK} --csv excel --out marked.csv")
    distsched("report ft06 marked.csv --out plain.csv")
    distsched("report ft06 plain.csv --csv excel --out again.csv")
    starts = [Path(f"{name}.csv").read_bytes()[:3] for name in ("marked", "plain", "again")]
    assert starts == [b"\xef\xbb\xbf", b"job", b"\xef\xbb\xbf"]


def test_a_terminal_gets_a_live_progress_line_and_standard_output_does_not():
    screen, terminal = pty.openpty()
    line = "solve ta21 --factories 2 --engine threads --iterations 10 --json"
    with subprocess.Popen(
        [sys.executable, "-m", "distsched", *line.split()],
        stdout=subprocess.PIPE,
        stderr=terminal,
        env=os.environ | {"TERM": "xterm"},
    ) as command:
        os.close(terminal)
        shown = b""
        with suppress(OSError):  # the command has closed its end
            while chunk := os.read(screen, 4096):
                shown += chunk
        assert json.load(command.stdout)["iterations"] == 10
    os.close(screen)
    assert re.search(rb"iteration 10 +Cmax \d+ +lower bound 1217", shown)
