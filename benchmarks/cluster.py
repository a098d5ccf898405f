"""What slow links and failures cost. Run it on a quiet machine, from a development install:

    python -m benchmarks.cluster            # under 4 minutes
    python -m benchmarks.cluster links --seeds 1 --seconds 2

It causes its faults with the tests' own means, and prints Markdown tables.
"""

import argparse
import os
import shutil
import signal
import socket
import tempfile
import time
import warnings
from contextlib import contextmanager
from pathlib import Path
from statistics import mean

import distsched
from benchmarks.journal import above, print_table
from distsched.runtime.engines.ray import loopback
from distsched.runtime.engines.ray.driver import short_folder
from distsched.runtime.engines.ray.services import leave_out_services
from tests.runtime.ray.command import Solve
from tests.runtime.ray.local_cluster import LocalCluster
from tests.runtime.ray.processes import living, send, titled, wait_until

DELAY = 0.05
PLANTS = distsched.read("ta51", factories=["Lyon", "Porto"])
LONG_SEARCH = "ta51 --factories 2 --time-limit 600"


@contextmanager
def command(options, environment=()):
    with (
        tempfile.TemporaryDirectory() as folder,
        Solve(Path(folder), options, environment) as solve,
    ):
        yield solve


def recovery(address, fault, limit):
    """Cause a fault after a second of search."""
    began = caused = noticed = resumed = before = iterations = None

    def follow(progress):
        nonlocal began, caused, noticed, resumed, before, iterations
        now = time.perf_counter()
        began = now - progress.seconds
        if caused is None and progress.seconds > 1:
            caused, before = now, progress.makespan
            fault()
        elif caught and noticed is None:
            noticed, iterations = now - caused, progress.iterations
        elif caught and resumed is None and progress.iterations > iterations:
            resumed = now - caused

    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", distsched.DistschedWarning)
        result = distsched.solve(
            PLANTS, address=address, workers=2, time_limit=limit, progress=follow
        )
    late = f"{time.perf_counter() - began - limit:+.2f}"
    return noticed or "no", resumed or "no", limit, late, before, result.makespan, result.recoveries


def recoveries(cluster):
    def factory():
        return titled("ray::Factory", cluster.node("lyon"))

    faults = [
        ("Factory actor killed", 5, lambda: send(factory())),
        ("Coordinator killed", 5, lambda: send(titled("ray::Coordinator", cluster.processes()))),
        ("Factory actor frozen", 11, lambda: send(factory(), signal.SIGSTOP)),
        ("Node killed", 6, lambda: send(cluster.node("porto"))),
    ]
    for name, limit, fault in faults:
        yield name, *recovery(cluster.address, fault, limit)


def refusals(cluster):
    with (
        socket.socket() as unused,
        socket.create_server(("127.0.0.1", 0)) as mute,
        tempfile.TemporaryDirectory() as other,
    ):
        unused.bind(("127.0.0.1", 0))
        (Path(other) / "distsched-99.dist-info").mkdir()
        (Path(other) / "distsched-99.dist-info/METADATA").write_text("Name: distsched\nVersion: 99")
        for name, address, environment in [
            ("Nothing listens at the address", f"127.0.0.1:{unused.getsockname()[1]}", {}),
            ("Something else listens there", f"127.0.0.1:{mute.getsockname()[1]}", {}),
            ("Wrong token", cluster.address, {"RAY_AUTH_TOKEN": "wrong"}),
            ("Another version of the package", cluster.address, {"PYTHONPATH": other}),
        ]:
            began = time.perf_counter()
            with command(f"ft06 --address {address}", environment) as solve:
                status, _ = solve.finish()
            yield name, time.perf_counter() - began, status


def ending(options, fault):
    """From the fault until the command and all that it started have ended."""
    with command(options) as solve:
        solve.wait_until_saved()
        processes = solve.processes()
        began = time.perf_counter()
        fault(solve)
        status, summary = solve.finish()
        wait_until(lambda: not living(processes))
        return time.perf_counter() - began, status, summary["stop_reason"] if summary else "none"


def endings(cluster):
    on_cluster = f"{LONG_SEARCH} --workers 2 --address {cluster.address}"
    yield "Cluster killed", *ending(on_cluster, lambda _: send(cluster.processes()[1:]))
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGKILL):
        yield number.name, *ending(LONG_SEARCH, lambda solve, n=number: solve.signal(n))


def failures():
    with LocalCluster("lyon", "porto", environment=os.environ) as cluster:
        os.environ.update(cluster.token)
        header = ["Fault", "Noticed after, s", "Searching again after, s", "Time limit, s"]
        header += ["Returned, from the limit, s", "Cmax before", "Cmax at the end", "Recoveries"]
        print_table("Faults", header, recoveries(cluster))
        header = ["Mistake", "Command ends after, s", "Exit status"]
        print_table("Mistakes", header, refusals(cluster))
        header = ["Stop", "All ended after, s", "Exit status", "Stop reason"]
        print_table("Stops", header, endings(cluster))


def delay_messages():
    """In each of Ray's workers: hold up every request, task, proposal and report, on demand."""
    from distsched.runtime.coordinator.coordinator import Coordinator
    from distsched.runtime.factory.factory import FactoryHost

    switch = Path.home() / "slow"

    def far_away(method):
        def call(*arguments):
            delay = DELAY if switch.exists() else 0
            time.sleep(delay)
            answer = method(*arguments)
            time.sleep(delay)
            return answer

        return call

    FactoryHost.work = far_away(FactoryHost.work)
    Coordinator.run = far_away(Coordinator.run)
    Coordinator.report = far_away(Coordinator.report)


@contextmanager
def ray_with_delays():
    """Gives the file that turns the delays on while it exists."""
    folder = short_folder()
    environment = loopback.environment(folder)
    os.environ.clear()
    os.environ.update(environment)
    import ray  # it reads the environment when it is imported

    leave_out_services()
    hook = {"worker_process_setup_hook": delay_messages}
    try:
        ray.init("local", include_dashboard=False, logging_level="error", runtime_env=hook)
        yield folder / "slow"
    finally:
        ray.shutdown()
        shutil.rmtree(folder, ignore_errors=True)


def links(seeds, seconds):
    instance = distsched.read("ta51", factories=4)
    near, far = [], []
    with ray_with_delays() as switch:
        for seed in range(seeds):
            near.append(distsched.solve(instance, time_limit=seconds, seed=seed))
            switch.touch()
            far.append(distsched.solve(instance, time_limit=seconds, seed=seed))
            switch.unlink()
    base = mean(result.makespan for result in near)
    print_table(
        f"ta51, 4 factories, {seconds:g} s",
        ["Links", "Cmax by seed", "Mean", "Difference, %", "Mean iterations"],
        [
            (
                name,
                ", ".join(str(result.makespan) for result in results),
                cmax := float(mean(result.makespan for result in results)),
                above(cmax, base),
                float(mean(result.iterations for result in results)),
            )
            for name, results in [("No delay", near), (f"{DELAY * 1000:g} ms each way", far)]
        ],
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("part", nargs="?", choices=["failures", "links"], help="default: both")
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--seconds", type=float, default=10)
    options = parser.parse_args()
    if options.part != "links":
        failures()
    if options.part != "failures":
        links(options.seeds, options.seconds)
