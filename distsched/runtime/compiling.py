"""Compiling a set of kernels in one process of a machine at a time."""

from collections.abc import Callable
from pathlib import Path

from filelock import FileLock

from distsched.search.core.compiler import cache_folder


def is_compiled(kernels: str) -> bool:
    return _receipt(kernels).exists()


def load(kernels: str, rehearse: Callable[[], object]) -> None:
    """`rehearse` calls each of them with the types that real work will."""
    if is_compiled(kernels):
        rehearse()
    else:
        with FileLock(cache_folder() / "lock"):  # Numba's cache has no write lock
            rehearse()
            _receipt(kernels).touch()


def _receipt(kernels: str) -> Path:
    return cache_folder() / f"{kernels}.compiled"
