"""The command and its private Ray, from start to end."""

import re
import shutil
import signal
import socket
from pathlib import Path

import pytest

import distsched
from distsched.formats import read_schedule
from distsched.model.result import Result
from tests.runtime.ray.command import Solve
from tests.runtime.ray.local_cluster import ROOT
from tests.runtime.ray.processes import living, titled, wait_until

LONG_SEARCH = "ta51 --factories 2 --algorithm maco --time-limit 600 --actors 1"
LOOPBACK = {"127.0.0.1", "::1", "::ffff:127.0.0.1"}
WHOLE_RAY = """
import sys
if "distsched.runtime.engines.ray" in sys.orig_argv:
    from distsched.runtime.engines.ray import services
    services.leave_out_services = services.leave_out_agents = lambda **_: None
"""


def saved_makespan(solve):
    """It fails unless the file holds a valid schedule."""
    instance = distsched.read("ta51", factories=2)
    return Result.of(instance, read_schedule(solve.plan, instance)).makespan


def addresses_used(trace):
    """Older versions of Ray find a free port by binding to 0.0.0.0, with no listening."""
    bound = {}
    for thread, call, file, rest in re.findall(r"(\d+) +(\w+)\((\d+), (.*)", trace.read_text()):
        addresses = re.findall(r'(?:inet_addr\(|AF_INET6, )"([^"]+)"', rest)
        if call == "bind":
            bound[thread, file] = addresses
        if (call, addresses) != ("bind", ["0.0.0.0"]):
            yield from bound.get((thread, file), []) if call == "listen" else addresses


@pytest.mark.skipif(not shutil.which("strace"), reason="needs strace")
def test_the_private_ray_keeps_to_loopback_and_ignores_another_ray(tmp_path):
    """Ray starts whole here, as it will if its private names change."""
    (tmp_path / "sitecustomize.py").write_text(WHOLE_RAY)
    trace = tmp_path / "trace"
    strace = [
        "strace",
        "-f",
        "--seccomp-bpf",
        "-s0",
        "-e",
        "trace=bind,listen,connect,sendto",
        "-o",
        trace,
    ]
    with socket.create_server(("127.0.0.1", 0)) as other:
        other.setblocking(False)
        environment = {"RAY_ADDRESS": f"127.0.0.1:{other.getsockname()[1]}"}
        environment["PYTHONPATH"] = f"{tmp_path}:{ROOT}"
        with Solve(tmp_path, "ft06 --algorithm maco", environment, under=strace) as solve:
            assert solve.finish()[0] == 0
        with pytest.raises(BlockingIOError):
            other.accept()
    addresses = set(addresses_used(trace))
    assert addresses
    assert addresses <= LOOPBACK


@pytest.mark.parametrize(
    ("number", "status"),
    [(signal.SIGINT, 130), pytest.param(signal.SIGTERM, 143, marks=pytest.mark.thorough)],
)
def test_a_signal_ends_the_search_quietly_with_its_best_schedule(tmp_path, number, status):
    with Solve(tmp_path, LONG_SEARCH) as solve:
        solve.wait_until_saved()
        processes = solve.processes()
        solve.signal(number)
        code, summary = solve.finish()
    assert (code, summary["stop_reason"], solve.errors) == (status, "interrupted", "")
    assert saved_makespan(solve) == summary["makespan"]
    wait_until(lambda: not living(processes))


def test_ctrl_c_while_ray_starts_just_stops(tmp_path):
    with Solve(tmp_path, LONG_SEARCH) as solve:
        solve.wait_for(lambda: titled("gcs_server", solve.processes()))
        processes = solve.processes()
        solve.signal(signal.SIGINT)
        # Python may end by the signal itself if that came during an import. A shell shows 130 too.
        assert solve.finish() in [(130, None), (-signal.SIGINT, None)]
    assert "Traceback" not in solve.errors
    assert not solve.plan.exists()
    wait_until(lambda: not living(processes))


def test_a_killed_command_takes_its_ray_along_and_leaves_a_schedule_to_go_on_from(tmp_path):
    with Solve(tmp_path, LONG_SEARCH) as solve:
        solve.wait_until_saved()
        processes = solve.processes()
        folder = Path(titled("gcs_server", processes)[0].cwd())
        solve.process.kill()
    wait_until(lambda: not living(processes) and not folder.exists())

    saved = saved_makespan(solve)
    resume = "ta51 --factories 2 --algorithm as --iterations 1 --actors 1 --initial plan.csv"
    with Solve(tmp_path, resume) as solve:
        assert solve.finish()[1]["makespan"] <= saved
