"""Finding and signalling the processes that a test has started."""

import signal
import time
from contextlib import suppress

import psutil

PATIENCE = 180
"""Seconds. It allows for compiling the kernels on a busy machine."""


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not (outcome := condition()):
        assert time.monotonic() < deadline, f"waited in vain for {condition}"
        time.sleep(0.02)
    return outcome


def family(pid):
    """A process and all that descend from it."""
    root = psutil.Process(pid)
    return [root, *root.children(recursive=True)]


def titled(title, processes):
    return [process for process in processes if title in _command_line(process)]


def living(processes):
    return [process for process in processes if _command_line(process)]


def send(processes, number=signal.SIGKILL):
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            process.send_signal(number)


def _command_line(process):
    """Empty for a process that has ended."""
    with suppress(psutil.Error):
        return " ".join(process.cmdline()).strip() if process.is_running() else ""
    return ""
