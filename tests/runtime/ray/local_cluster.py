"""A cluster from cluster/local.py, started as a user would start it."""

import re
import secrets
import subprocess
import sys
from pathlib import Path

from tests.runtime.ray.processes import PATIENCE, family

ROOT = Path(__file__).parents[3]


class LocalCluster:
    def __init__(self, *sites, environment):
        self.token = {"RAY_AUTH_MODE": "token", "RAY_AUTH_TOKEN": secrets.token_hex(16)}
        self.launcher = subprocess.Popen(
            [sys.executable, ROOT / "cluster" / "local.py", *sites],
            env={**environment, **self.token},
            stdout=subprocess.PIPE,
            text=True,
        )
        self._printed = ""

    def __enter__(self):
        for line in self.launcher.stdout:
            self._printed += line
            if line.startswith("Ready"):
                self.address = re.search(r"--address (\S+)", self._printed)[1]
                return self
        raise AssertionError(f"The cluster did not start:\n{self._printed}")

    def __exit__(self, *_):
        self.launcher.terminate()
        self.launcher.communicate(timeout=PATIENCE)

    def processes(self):
        return family(self.launcher.pid)

    def node(self, site):
        """The processes of a site's node."""
        return family(int(re.search(rf"Site {site}: raylet (\d+)", self._printed)[1]))
