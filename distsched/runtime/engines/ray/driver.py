"""Starting and stopping the process that speaks to Ray.

Ray's driver takes over signals and standard output, blocks when its head is gone and then ends
its process, and serves one cluster at a time. In a process of its own, that harms no caller.
"""

import atexit
import os
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

import psutil

from distsched.model.errors import ClusterError, InputError
from distsched.model.stopping import heed_stop
from distsched.runtime.engines.ray import loopback
from distsched.runtime.engines.ray.address import NO_CLIENT, check_address, job_address
from distsched.runtime.engines.ray.channel import Channel, serve

START_SECONDS = 120.0
JOIN_SECONDS = 10.0
LOADED = "loaded"
"""The file that a driver makes once it has imported Ray."""

_drivers: dict[tuple[int, str | None], "Driver"] = {}
"""The drivers, by process and address. A forked process must not take over its parent's."""
_lock = threading.Lock()


@contextmanager
def connect(address: str | None, generator: str, *arguments: object) -> Iterator[Channel]:
    """Run a generator of this package, named as `module:function`, where it can use Ray."""
    own_ray = address is None and _caller_has_ray()
    address = job_address() if address is None else address
    driver = None if own_ray else _driver_for(address)
    channel = Channel(driver.connect() if driver else _connect_to_thread())
    try:
        with closing(channel):
            if driver:
                driver.await_loading()
            channel.await_greeting(JOIN_SECONDS if address else START_SECONDS, _complaint(address))
            channel.answer((f"{__package__}.{generator}", arguments))
            yield channel
    finally:
        if driver and channel.cluster_failed:
            driver.stop()  # so that the next run starts afresh


def start_early(engine: str, address: str | None) -> None:
    """If a search will need the private Ray, let that start while the caller does other things."""
    private = engine == "ray" and address is None and job_address() is None
    if private and os.name == "posix" and not _caller_has_ray():
        _driver_for(None)


def _caller_has_ray() -> bool:
    ray = sys.modules.get("ray")
    if ray is None or not ray.is_initialized():
        return False
    if ray.util.client.ray.is_connected():
        raise InputError(NO_CLIENT)
    return True


def _connect_to_thread() -> socket.socket:
    """The caller has started Ray, so it is the driver already."""
    near, far = socket.socketpair()
    threading.Thread(target=serve, args=[far], daemon=True).start()
    return near


def _driver_for(address: str | None) -> "Driver":
    if os.name != "posix":
        raise InputError("The ray engine does not run on Windows. Use --engine threads.")
    with _lock:
        key = os.getpid(), address
        if key not in _drivers or _drivers[key].has_ended():
            _drivers[key] = Driver(address)
        return _drivers[key]


def _complaint(address: str | None) -> str:
    if address is None:
        return f"Ray did not start within {START_SECONDS:g} s. Try --engine threads."
    return (
        f"Cannot join a Ray cluster at {address} within {JOIN_SECONDS:g} s. Check that this is the "
        "head's address and port, that this machine is one of the cluster's nodes, and that "
        "RAY_AUTH_TOKEN is the head's."  # older versions of Ray keep trying a wrong token
    )


class Driver:
    """A driver's process. It lives as long as the caller, so later runs find Ray up."""

    def __init__(self, address: str | None) -> None:
        if address is not None:
            check_address(address)
        self._owner = os.getpid()
        self._stopped = False
        self._folder = folder = short_folder()
        if address is None:
            environment = loopback.environment(folder)
        else:
            environment = dict(os.environ) | loopback.for_joining(address)
        environment["PYTHONPATH"] = os.pathsep.join(str(Path(p).absolute()) for p in sys.path)
        with socket.socket(socket.AF_UNIX) as listener:
            listener.bind(str(folder / "listener"))
            listener.listen()
            arguments = [str(self._owner), str(listener.fileno()), str(folder), address or ""]
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", __package__, *arguments],
                env=environment,
                cwd=None if address else folder,  # Ray puts this folder on its workers' path
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,  # Ray keeps logs of its own
                pass_fds=[listener.fileno()],
                start_new_session=True,  # out of reach of Ctrl-C, and marked for `end_session`
            )
        atexit.register(self.stop)

    def has_ended(self) -> bool:
        if self._process.poll() is not None:
            self.stop()
        return self._stopped

    def await_loading(self) -> None:
        """A busy machine is slow to import Ray, which must not count as the cluster's silence."""
        deadline = time.monotonic() + START_SECONDS
        while self._process.poll() is None and time.monotonic() < deadline:
            if (self._folder / LOADED).exists():
                return
            heed_stop()
            time.sleep(0.02)

    def connect(self) -> socket.socket:
        end = socket.socket(socket.AF_UNIX)
        if end.connect_ex(str(self._folder / "listener")):
            end.close()
            raise ClusterError("The connection to Ray was lost.")
        return end

    def stop(self) -> None:
        if os.getpid() == self._owner and not self._stopped:
            self._stopped = True
            end_session(self._process.pid, self._folder)
            self._process.wait()


def short_folder() -> Path:
    """A temporary folder that leaves room for Ray's sockets, whose paths hold about 100 bytes."""
    usual = tempfile.gettempdir()
    parent = usual if len(os.fsencode(usual)) <= 20 else "/tmp"
    return Path(tempfile.mkdtemp(prefix="distsched-", dir=parent))


def end_session(session: int, folder: Path) -> None:
    """Kill all that a driver has started. Nothing in it needs saving, and Ray's way is slow.

    A killed process runs no further, so nobody waits while the system frees its memory.
    """
    killed = {0, os.getpid()}
    while found := set(_processes(session)) - killed:  # one may have started another meanwhile
        killed |= found
        for pid in found:
            with suppress(OSError):
                os.kill(pid, signal.SIGKILL)
    shutil.rmtree(folder, ignore_errors=True)


def _processes(session: int) -> Iterator[int]:
    for pid in psutil.pids():
        with suppress(OSError):
            if os.getsid(pid) == session:
                yield pid
