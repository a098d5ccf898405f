"""The driver's process: it starts or joins a cluster, then serves each line that is opened."""

import os
import socket
import sys
import threading
import time
from pathlib import Path

import ray
from ray.exceptions import AuthenticationError

from distsched.model.errors import ClusterError
from distsched.runtime.engine import usable_cpus
from distsched.runtime.ray_engine.driver import end_session
from distsched.runtime.ray_engine.line import serve
from distsched.runtime.ray_engine.loopback import leave_out_services


def main(caller: int, door: socket.socket, folder: Path, address: str) -> None:
    threading.Thread(target=_end_with, args=[caller, folder], daemon=True).start()
    threading.Thread(target=_load_arrow, daemon=True).start()
    refusal = _join(address) if address else _start(folder)
    while True:
        threading.Thread(target=serve, args=[door.accept()[0], refusal], daemon=True).start()


def _start(folder: Path) -> ClusterError | None:
    leave_out_services()
    try:
        ray.init(
            "local",
            num_cpus=usable_cpus(),
            num_gpus=0,
            include_dashboard=False,
            log_to_driver=False,
            _temp_dir=str(folder),
        )
    except Exception as error:
        return ClusterError(f"Ray cannot start on this machine. Try --engine threads.\n{error}")
    return None


def _join(address: str) -> ClusterError | None:
    try:
        ray.init(address, log_to_driver=False)
    except AuthenticationError:
        return ClusterError(
            f"The Ray cluster at {address} needs its token, and this one is wrong or missing. "
            "Set RAY_AUTH_MODE=token, and RAY_AUTH_TOKEN as on the head."
        )
    except Exception as error:
        return ClusterError(f"Cannot join the Ray cluster at {address}. {str(error).strip()}")
    return None


def _load_arrow() -> None:
    """Arrow's first table is slow, so it is made while Ray starts and not on the search's clock."""
    import pyarrow as pa

    pa.table({"warm": [0]})


def _end_with(caller: int, folder: Path) -> None:
    """A caller that is killed outright cannot stop us."""
    while os.getppid() == caller:
        time.sleep(0.2)
    end_session(os.getpid(), folder)
    os._exit(0)


if __name__ == "__main__":
    caller, door, folder, address = sys.argv[1:]
    main(int(caller), socket.socket(fileno=int(door)), Path(folder), address)
