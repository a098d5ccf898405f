"""How kernels are compiled and where the machine code is kept."""

import hashlib
import os
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache, update_wrapper
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np

CACHE_VARIABLE = "DISTSCHED_CACHE"

Function = TypeVar("Function", bound=Callable[..., Any])

# Conversions in kernels, typed as plain numbers. An unsigned index saves a test for being negative.
i64 = cast(Callable[[Any], int], np.int64)
u32 = cast(Callable[[Any], int], np.uint32)
u64 = cast(Callable[[Any], int], np.uint64)


def kernel(function: Function) -> Function:
    """Compile a function that allocates no array and returns none.

    That lets Numba drop its reference counting, which would take most of an inner loop's time.
    Kernels release the GIL, so threads run them side by side.
    """
    return cast(Function, _Kernel(function))


def inlined(function: Function) -> Function:
    """A kernel that is compiled into its callers: handing over arrays costs more than it does."""
    return cast(Function, _Kernel(function, forceinline=True))


def view(function: Function) -> Function:
    """A function for kernels that gives part of an array, or a range."""
    return cast(Function, _compile(function, inline="always"))


class _Kernel:
    """Numba's own dispatcher would take nearly twice as long over the first run.

    It gives every function a wrapper that unpacks Python's objects, though most are only called
    by kernels, and it compiles a function anew for each constant that is passed to it.
    """

    def __init__(self, function: Callable[..., Any], **options: object) -> None:
        update_wrapper(self, function)
        self._for_python = _compile(function, cache=True, **options)
        self._for_kernels = _compile(function, no_cpython_wrapper=True, **options)
        template = self._for_kernels.get_call_template
        self._for_kernels.get_call_template = lambda arguments, keywords: template(
            tuple(map(numba.types.unliteral, arguments)), keywords
        )
        self._numba_type_ = numba.typeof(self._for_kernels)

    def __call__(self, *arguments: object, **keywords: object) -> Any:
        return self._for_python(*arguments, **keywords)


def _compile(function: Callable[..., Any], **options: object) -> Any:
    usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(cache_folder())
    try:
        options |= {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
        return numba.njit(**options)(function)
    finally:
        numba.config.CACHE_DIR = usual


@cache
def cache_folder() -> Path:
    """A writable folder for exactly this source.

    Numba's own check misses a change in a callee in another file, and whether bounds are checked.
    """
    here = Path(__file__).parent
    model = [here.parent / "model" / f"{name}.py" for name in ("routes", "calendars", "shop_floor")]
    digest = hashlib.sha256(f"{numba.__version__} {numba.config.BOUNDSCHECK}".encode())
    for source in [*sorted(here.rglob("*.py")), *model]:
        digest.update(source.read_bytes())
    user = Path(os.environ.get("XDG_CACHE_HOME") or "~/.cache") / "distsched"
    for root in filter(None, [os.environ.get(CACHE_VARIABLE), here / "__pycache__", user]):
        with suppress(OSError, RuntimeError):
            folder = Path(root).expanduser() / f"kernels-{digest.hexdigest()[:16]}"
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            return folder
    return Path(tempfile.mkdtemp(prefix="distsched-"))
