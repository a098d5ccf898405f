"""Compiling a kernel that only other kernels call, without making machine code of it.

Numba optimises each function together with all that it calls, and makes machine code of that. So
the innermost would be built again for every layer around it. This is private to Numba.
"""

from typing import Any

from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

IS_POSSIBLE = all(
    hasattr(JITCodeLibrary, name) for name in ("_optimize_final_module", "_get_module_for_linking")
)


class _Unbuilt(JITCodeLibrary):  # type: ignore[misc]
    """It hands its code to its callers, and then leaves the engine nothing to build."""

    def _optimize_final_module(self) -> None:
        self._finalized = True
        self._get_module_for_linking()
        for function in self._final_module.functions:
            if not function.is_declaration:
                function.linkage = "available_externally"


class LinkOnly(Compiler):  # type: ignore[misc]
    """A `pipeline_class` for such a kernel."""

    def __init__(self, typing: Any, target: Any, _: None, *others: Any) -> None:
        super().__init__(typing, target, _Unbuilt(target.codegen(), "kernel"), *others)
