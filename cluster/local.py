"""Start a Ray cluster on this machine: a head, and a node for each site that is named.

    python cluster/local.py lyon porto

It listens on loopback only, and runs until Ctrl-C or SIGTERM. Then it stops what it started, and
no other Ray. The token is RAY_AUTH_TOKEN if that is set, or else a random one.
"""

import argparse
import os
import re
import shutil
import signal
import sys
from contextlib import suppress
from pathlib import Path

import psutil

from distsched.runtime.engines.ray import loopback
from distsched.runtime.engines.ray.address import is_listening
from distsched.runtime.engines.ray.driver import short_folder
from distsched.runtime.engines.ray.services import leave_out_services

STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)


def main() -> None:
    options = parse_options()
    folder = short_folder()
    try:
        exit_on_signal()
        isolate(folder)
        start(options.sites, options.cpus, options.port)
        while True:
            signal.pause()
    finally:
        stop()
        shutil.rmtree(folder, ignore_errors=True)


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("sites", nargs="*", metavar="SITE", help="a node's label `site`")
    parser.add_argument("--cpus", type=int, default=1, help="CPUs of each node (default: 1)")
    parser.add_argument("--port", type=int, default=0, help="the head's port (default: a free one)")
    options = parser.parse_args()
    for site in options.sites:
        if not re.fullmatch(r"[A-Za-z0-9]([\w.-]{0,61}[A-Za-z0-9])?", site, re.ASCII):
            parser.error(f'"{site}" is no Ray label: use up to 63 of A-Z a-z 0-9, and - _ . inside')
    if options.cpus < 1:
        parser.error("--cpus must be at least 1")
    if options.port and not 1024 <= options.port <= 65535:
        parser.error("--port must be from 1024 to 65535")
    if options.port and is_listening("127.0.0.1", options.port):
        parser.error(f"port {options.port} is in use")
    return options


def isolate(folder: Path) -> None:
    """Ray reads its settings when it is imported, so this comes first."""
    environment = loopback.environment(folder)
    if token := os.environ.get("RAY_AUTH_TOKEN"):
        environment["RAY_AUTH_TOKEN"] = token
    os.environ.clear()
    os.environ.update(environment)
    os.chdir(folder)


def start(sites: list[str], cpus: int, port: int) -> None:
    from ray.cluster_utils import Cluster

    leave_out_services()
    cluster = Cluster()
    for site in [None, *sites]:
        role = {"labels": {"site": site}} if site else {"gcs_server_port": port}
        node = cluster.add_node(num_cpus=cpus, include_dashboard=False, **role)
        exit_on_signal()  # each node puts in a handler of its own
        raylet = node.all_processes["raylet"][0].process.pid
        print(f"{f'Site {site}' if site else 'Head'}: raylet {raylet}", flush=True)
    token = os.environ["RAY_AUTH_TOKEN"]
    print(
        f"\nIn another terminal:\n"
        f"  export RAY_AUTH_MODE=token RAY_AUTH_TOKEN={token}\n"
        f"  distsched solve ta01 --factories {','.join(sites) or 2} --address {cluster.address}\n"
        f"\nReady. Ctrl-C stops the cluster.",
        flush=True,
    )


def exit_on_signal() -> None:
    for number in STOP_SIGNALS:
        signal.signal(number, lambda *_: sys.exit(0))


def stop() -> None:
    for number in STOP_SIGNALS:
        signal.signal(number, signal.SIG_IGN)
    for process in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            process.kill()


if __name__ == "__main__":
    main()
