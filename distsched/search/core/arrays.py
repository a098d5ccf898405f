"""The types of arrays that kernels work on."""

from typing import Any

import numpy as np
import numpy.typing as npt

Indices = npt.NDArray[np.uint32]
"""Numbers of operations or jobs. They are unsigned, which spares Numba a test at each use."""
Records = npt.NDArray[Any]
"""An array of a type that `record` has made."""
Record = Any
"""One entry of such an array. In a kernel, its fields are attributes."""


def record(**kinds: str) -> np.dtype[np.void]:
    """A record type from NumPy's type codes, each with its fields' names: `i8="start end"`."""
    fields = [(name, kind) for kind, names in kinds.items() for name in names.split()]
    return np.dtype(fields, align=True)


def order_by(start: npt.NDArray[Any]) -> Indices:
    """The operations by rising start. Ties keep a job's order, as steps of no duration need."""
    return np.argsort(start, kind="stable").astype(np.uint32)


def widened(records: Records, further: np.dtype[np.void]) -> Records:
    """A copy of some records with further fields, which are zero."""
    fields = [(name, kind[name]) for kind in (records.dtype, further) for name in kind.names or ()]
    fields.sort(key=lambda field: -field[1].itemsize)
    wide = np.zeros(len(records), np.dtype(fields, align=True))
    wide[list(records.dtype.names or ())] = records
    return wide
