"""The driver's process: it starts or joins a cluster, then serves each channel that is opened."""

import importlib
import os
import socket
import sys
import threading
import time
from pathlib import Path

from distsched.model.errors import ClusterError
from distsched.runtime.engines.engine import usable_cpus
from distsched.runtime.engines.loading import collector_paused, do_without_pandas
from distsched.runtime.engines.ray.channel import PARTING_SECONDS, serve
from distsched.runtime.engines.ray.driver import LOADED, end_session
from distsched.runtime.engines.ray.services import leave_out_agents, leave_out_services


def main(caller: int, listener: socket.socket, folder: Path, address: str) -> None:
    threading.Thread(target=_end_with, args=[caller, folder], daemon=True).start()
    do_without_pandas()
    with collector_paused():
        refusal = _refusal(folder, address)
    while True:
        threading.Thread(target=serve, args=[listener.accept()[0], refusal]).start()


def _refusal(folder: Path, address: str) -> ClusterError | None:
    """Start or join Ray. If that fails, every caller is told why."""
    try:
        try:
            importlib.import_module("ray")
        finally:
            (folder / LOADED).touch()
        if address:
            _join(address)
        else:
            _start(folder)
    except Exception as error:
        advice = "Ray cannot start on this machine. Try --engine threads."
        opening = f"Cannot join the Ray cluster at {address}." if address else advice
        return ClusterError(f"{opening} {str(error).strip()}")
    return None


def _start(folder: Path) -> None:
    import ray

    leave_out_services()
    leave_out_agents(workers=usable_cpus() + 1)  # one is the Coordinator
    ray.init(
        "local",
        num_cpus=usable_cpus(),
        num_gpus=0,
        include_dashboard=False,
        log_to_driver=False,
        _temp_dir=str(folder),
    )


def _join(address: str) -> None:
    import ray

    try:
        ray.init(address, log_to_driver=False)
    except ray.exceptions.AuthenticationError:
        raise ClusterError(
            "The token is wrong or missing. "
            "Set RAY_AUTH_MODE=token, and RAY_AUTH_TOKEN as on the head."
        ) from None


def _end_with(caller: int, folder: Path) -> None:
    """A caller that is killed outright cannot stop us."""
    while os.getppid() == caller:
        time.sleep(0.2)
    for thread in threading.enumerate():
        if not thread.daemon and thread is not threading.main_thread():
            thread.join(PARTING_SECONDS)  # it may have a request to the autoscaler to withdraw
    end_session(os.getpid(), folder)
    os._exit(0)


if __name__ == "__main__":
    caller, listener, folder, address = sys.argv[1:]
    main(int(caller), socket.socket(fileno=int(listener)), Path(folder), address)
