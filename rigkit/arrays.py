"""The array types in use, and slicing by time."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Complexes = NDArray[np.complex128]
Mask = NDArray[np.bool_]


def within(times: Floats, start: float, stop: float) -> slice:
    """Where rising `times` lie from `start` to `stop`, ends included."""
    return slice(int(np.searchsorted(times, start, "left")), int(np.searchsorted(times, stop, "right")))
