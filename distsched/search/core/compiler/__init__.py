"""How kernels are compiled.

Kernels run faster, and compile sooner, with a few things that are private to Numba. A version of
Numba that lacks one of them does without it.
"""

from collections.abc import Callable
from functools import update_wrapper
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.extending import overload

from distsched.search.core.cache import cache_root, source_key
from distsched.search.core.compiler.linking import IS_POSSIBLE, LinkOnly

BUILD = f"{numba.__version__}-{'checked' if numba.config.BOUNDSCHECK else 'unchecked'}"
"""What the machine code depends on besides the source. Numba's own key misses bounds checks."""
PRIVATE_OPTIONS = ("_nrt", "no_cfunc_wrapper", "no_cpython_wrapper")
_PROBE = numba.njit(lambda: None)
"""A dispatcher that is never compiled. It shows what this version of Numba has."""

_CALLEE = {"no_cpython_wrapper": True} | ({"pipeline_class": LinkOnly} if IS_POSSIBLE else {})
"""The options for a kernel as other kernels call it."""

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
    return cast(Function, _kernel(function))


def inlined(function: Function) -> Function:
    """A kernel that is compiled into its callers: handing over arrays costs more than it does."""
    return cast(Function, _kernel(function, forceinline=True))


def view(function: Function) -> Function:
    """A function for kernels that gives part of an array, or a range."""
    return cast(Function, _compile(function, inline="always"))


def either(field: str, absent: Function, present: Function) -> Function:
    """One of two kernels, by whether a field of the first argument, a named tuple, is None.

    Numba knows that from the types. So a caller is compiled once for each kind that it meets, with
    only the kernel for that kind in it.
    """

    def chosen(first: Any, *others: Any) -> Any:
        return (absent if getattr(first, field) is None else present)(first, *others)

    def offer(kernel: Any, *, for_none: bool) -> None:
        def source(first: Any, *others: Any) -> object:
            is_none = first[first.fields.index(field)] == numba.types.none
            return kernel.source if is_none == for_none else None

        options = _options(**_CALLEE, **kernel.options)
        overload(chosen, jit_options=options, strict=False)(source)

    offer(absent, for_none=True)
    offer(present, for_none=False)
    return cast(Function, chosen)


def _kernel(function: Callable[..., Any], **options: object) -> object:
    is_lean = hasattr(_PROBE, "get_call_template") and hasattr(numba.types, "unliteral")
    made = (
        _LeanKernel(function, **options) if is_lean else _compile(function, cache=True, **options)
    )
    vars(made).update(source=function, options=options)
    return made


class _LeanKernel:
    """A kernel that compiles in about half the time that Numba's own dispatcher takes.

    That one gives every function a wrapper that unpacks Python's objects, though most are only
    called by kernels, and it compiles a function anew for each constant that is passed to it.
    """

    def __init__(self, function: Callable[..., Any], **options: object) -> None:
        update_wrapper(self, function)
        self._for_python = _compile(function, cache=True, **options)
        self._for_kernels = _compile(function, **_CALLEE, **options)
        template = self._for_kernels.get_call_template
        self._for_kernels.get_call_template = lambda arguments, keywords: template(
            tuple(map(numba.types.unliteral, arguments)), keywords
        )
        self._numba_type_ = numba.typeof(self._for_kernels)

    def __call__(self, *arguments: object, **keywords: object) -> Any:
        return self._for_python(*arguments, **keywords)


def _options(**options: object) -> dict[str, object]:
    options |= {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
    known = getattr(getattr(_PROBE, "targetdescr", None), "options", None)
    return {k: v for k, v in options.items() if k not in PRIVATE_OPTIONS or hasattr(known, k)}


def _compile(function: Callable[..., Any], **options: object) -> Any:
    folder = cache_root(BUILD) / source_key(function.__module__)
    usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
    try:
        return numba.njit(**_options(**options))(function)
    finally:
        numba.config.CACHE_DIR = usual
