"""CP-SAT in a process of its own, where a crash or a lack of memory harms no caller."""

import os
import pickle
import subprocess
import sys
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

from distsched.model.arrays.timetable import Timetable
from distsched.model.input.instance import Instance
from distsched.proof.solver import Proof


class ProofProcess:
    """The caller's handle on that process, which loads OR-Tools and takes one request at a time."""

    def __init__(self) -> None:
        path = os.pathsep.join(str(Path(folder).absolute()) for folder in sys.path)
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", __package__],
            env=os.environ | {"PYTHONPATH": path},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            start_new_session=True,  # out of reach of Ctrl-C, which is the caller's to handle
        )
        self._threads = ThreadPoolExecutor(2)  # a full pipe must not hold up the caller

    def prove(self, instance: Instance, hint: Timetable, **options: float) -> Future[Proof]:
        """Start `prove`. The future fails with its warning, or if the process has ended."""
        return self._threads.submit(self._ask, (instance, hint, options))

    def hurry(self) -> None:
        """Have it answer now with what it has."""
        self._threads.submit(self._send, None)

    def close(self) -> None:
        with suppress(OSError), self._process:
            self._process.kill()
            self._threads.shutdown()

    def _ask(self, request: object) -> Proof:
        assert self._process.stdout
        self._send(request)
        answer: Proof | Warning = pickle.load(self._process.stdout)
        if isinstance(answer, Warning):
            raise answer
        return answer

    def _send(self, message: object) -> None:
        assert self._process.stdin
        self._process.stdin.write(pickle.dumps(message))
        self._process.stdin.flush()
