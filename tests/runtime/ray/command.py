"""`distsched solve` as a process of its own, watched from outside."""

import json
import os
import subprocess
import sys

from tests.runtime.ray.processes import PATIENCE, family, wait_until


class Solve:
    """It runs in `folder`, and writes its schedule to `plan` there."""

    def __init__(self, folder, options, environment=(), under=()):
        self.plan = folder / "plan.csv"
        self._errors = folder / "errors.txt"
        command = [sys.executable, "-m", "distsched", "solve", *options.split()]
        with self._errors.open("w") as errors:
            self.process = subprocess.Popen(
                [*under, *command, "--json", "--out", self.plan],
                cwd=folder,
                env=os.environ | dict(environment),
                stdout=subprocess.PIPE,
                stderr=errors,
                text=True,
                process_group=0,
            )

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()
        self.process.stdout.close()

    @property
    def errors(self):
        """Standard error so far, without the note that only a machine's first run prints."""
        lines = self._errors.read_text().splitlines(keepends=True)
        return "".join(line for line in lines if not line.startswith("Compiling"))

    def processes(self):
        return family(self.process.pid)

    def wait_for(self, condition):
        wait_until(lambda: condition() or self.process.poll() is not None)
        assert self.process.poll() is None, self.errors

    def wait_until_saved(self):
        self.wait_for(self.plan.exists)

    def signal(self, number):
        """To the whole process group, as a terminal does."""
        os.killpg(self.process.pid, number)

    def finish(self):
        """The exit status, and the summary if there is one."""
        output, _ = self.process.communicate(timeout=PATIENCE)
        return self.process.returncode, json.loads(output) if output else None
