"""Compiling a set of kernels in one process of a machine at a time."""

import logging
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from filelock import FileLock

from distsched.search.core.cache import cache_root, source_key
from distsched.search.core.compiler import BUILD


class Kernels(NamedTuple):
    """The compiled code that one kind of run needs."""

    name: str
    modules: tuple[str, ...]
    """The modules or packages that hold it."""
    rehearse: Callable[[], object]
    """Calls each kernel with the types that real work will."""

    def announce(self, work: str) -> None:
        """Tell the user if there will be a wait."""
        if not self._receipt.exists():
            message = f"Compiling the {work} for this machine. Only the first run waits for this."
            logging.getLogger("distsched").info(message)

    def load(self) -> None:
        """Load them into this process, and first compile them if no process has."""
        if self._receipt.exists():
            self.rehearse()
        else:
            with FileLock(cache_root(BUILD) / "lock"):  # Numba's cache has no write lock
                self.rehearse()
                self._receipt.touch()

    @property
    def _receipt(self) -> Path:
        return cache_root(BUILD) / f"{self.name}-{source_key(*self.modules)}.compiled"
