"""What the board's server refuses, and which files it touches."""

import json
import os
import signal
import socket
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

import distsched
from distsched.board.web.guard import MOST_BYTES
from tests.board.boards import AXLE_FIRST, PLAN, Client
from tests.command import distsched as command  # noqa: F401

PATHS = ("", "board.js", "events", "order?job=Axle&step=10", "work-lists.xlsx", "report.html")


@pytest.fixture
def client(start):
    client = Client(start())
    client.news("plan")
    return client


def test_nothing_is_served_without_the_token(client, start):
    other = Client(start()).parts.path
    for prefix in ("/", other, client.parts.path[:-2] + "/", "/%C3%A9/"):
        assert {client.request(prefix + path)[0] for path in PATHS} == {403}
        assert client.request(f"{prefix}act", "{}")[0] == 403
    assert {client.request(path)[0] for path in PATHS if path != "events"} == {200}


@pytest.mark.parametrize(
    "header",
    [
        ("Host", "board.example"),
        ("Host", "127.0.0.1:1"),
        ("Origin", "http://board.example"),
        ("Origin", "http://127.0.0.1:1"),
        ("Origin", "null"),
    ],
)
def test_another_host_or_origin_is_refused_even_with_the_token(client, header):
    assert {client.request(path, headers=[header])[0] for path in PATHS} == {403}
    wish = json.dumps({"act": "move", "revision": 1, **AXLE_FIRST})
    assert client.request("act", wish, [header])[0] == 403
    own = "Origin", f"http://{client.parts.netloc}"
    assert client.request("act", wish, [own]) == (200, '{"revision":2}')


def test_a_request_past_the_stated_size_is_refused(client):
    wish = json.dumps({"act": "stop"})
    assert client.request("act", wish.ljust(MOST_BYTES))[0] == 200
    assert client.request("act", "", [("Content-Length", str(MOST_BYTES + 1))])[0] == 413
    assert client.request("act", "", [("Transfer-Encoding", "chunked")])[0] == 411


def test_no_path_leads_to_a_file(client):
    for path in (
        "plan.csv",
        "../plan.csv",
        "%2e%2e/plan.csv",
        "page.html",
        "board.js/../board.css",
    ):
        assert client.request(path)[0] == 404


def test_a_wish_that_makes_no_sense_is_refused_in_words(client):
    for body in ("", "[]", "{", "[" * 10_000):
        assert client.request("act", body) == (400, "The request is no JSON object.")
    odd = [
        None,
        [],
        {},
        "",
        "x",
        -1,
        1e300,
        float("nan"),
        10**400,
        "0001-01-01",
        "9999-12-31T23:00",
    ]
    wishes = [("move", AXLE_FIRST | {name: v}) for name in [*AXLE_FIRST, "station"] for v in odd]
    wishes += [("now", {"now": value}) for value in odd] + [(value, {}) for value in odd]
    wishes += [("book", AXLE_FIRST | {n: v}) for n in ("actual end", "pieces done") for v in odd]
    for act, fields in wishes:
        assert "bug" not in client.wish(act, **fields).get("refusal", ""), (act, fields)
    assert client.request("order?job=Nobody&step=10")[0] == 400


WATCHED = """
import os, sys
from distsched.cli import script

def note(event, arguments):
    if event == "open" and not isinstance(arguments[0], int):
        # In one piece and on its own line, since other threads write too.
        os.write(2, f"\\nopened {arguments[2]} {arguments[0]}\\n".encode())

sys.addaudithook(note)
script()
"""


def test_the_command_listens_on_loopback_and_touches_only_its_own_files(folder):
    package = Path(distsched.__file__).parents[1]
    (folder / "private.csv").write_text("job,machine,duration\nA,B,1\n")
    arguments = [sys.executable, "-B", "-c", WATCHED, "board", "plant", "plan.csv", "--no-browser"]
    with (
        (folder / "log").open("w") as log,
        subprocess.Popen(
            [*arguments, "--engine", "threads"],
            stdout=subprocess.PIPE,
            stderr=log,
            text=True,
            env=os.environ | {"PYTHONPATH": str(package)},
        ) as process,
    ):
        try:
            client = Client(process.stdout.readline().strip())
            [listening] = psutil.Process(process.pid).net_connections()
            assert listening.laddr == ("127.0.0.1", client.parts.port)
            naming = dict.fromkeys(("out", "path", "file", "plan"), "private.csv")
            for act, fields in ("move", AXLE_FIRST), ("save", naming), ("open", naming):
                assert "revision" in client.wish(act, **fields)
            assert client.request("work-lists.xlsx?path=private.csv")[0] == 200
            process.send_signal(signal.SIGINT)
            assert process.wait(60) == 130
        finally:
            process.kill()
    lines = (folder / "log").read_text().splitlines()
    assert not any("Traceback" in line for line in lines)
    opened = [line.split(" ", 2)[1:] for line in lines if line.startswith("opened")]
    paths = {
        (Path(name).resolve(), bool(int(flags) & (os.O_WRONLY | os.O_RDWR)))
        for flags, name in opened
    }
    own = {(p.relative_to(folder).parts[0], writes) for p, writes in paths if folder in p.parents}
    drafts = {entry for entry in own if entry[0].endswith(".tmp")}
    assert own - drafts == {("plant", False), ("plan.csv", False), ("state", True)}
    elsewhere = {path for path, writes in paths if writes and folder not in path.parents}
    assert [p for p in elsewhere if p.suffix != ".lock" and "__pycache__" not in p.parts] == []


def test_the_command_refuses_to_save_over_its_input_or_to_take_a_busy_port(folder, command):  # noqa: F811
    refused = command("board plant --out plant/orders.csv --engine threads --no-browser")
    assert (refused.status, "is the input" in refused.err) == (2, True)
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        refused = command(f"board plant plan.csv --port {port} --engine threads --no-browser")
    assert (refused.status, f"Cannot listen on port {port}" in refused.err) == (2, True)
    assert (folder / "plan.csv").read_text() == PLAN
