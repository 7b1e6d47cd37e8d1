"""A buffer of the latest rows, whose memory never grows."""

import bisect
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from rigkit.arrays import Floats


class RingBuffer:
    """The last `capacity` rows, each with its time. Times must rise."""

    def __init__(self, capacity: int, columns: int, dtype: DTypeLike = float) -> None:
        self._times = np.zeros(capacity)
        self._rows = np.zeros((capacity, columns), dtype)
        self._capacity = capacity
        self.total = 0
        """How many rows have ever been added."""

    def __len__(self) -> int:
        return min(self.total, self._capacity)

    def extend(self, times: Floats, rows: NDArray[Any]) -> None:
        skipped = max(len(times) - self._capacity, 0)
        done, at = skipped, self.total + skipped
        for part in self._slices(at, at + len(times) - skipped):
            size = part.stop - part.start
            self._times[part], self._rows[part] = times[done : done + size], rows[done : done + size]
            done += size
        self.total += len(times)

    def between(self, start: float, stop: float) -> tuple[Floats, NDArray[Any]]:
        """Copies of the times and rows from `start` to `stop`, ends included."""
        held = range(self.total - len(self), self.total)
        first = held.start + bisect.bisect_left(held, start, key=self._time_of)
        last = held.start + bisect.bisect_right(held, stop, key=self._time_of)
        parts = self._slices(first, max(first, last))
        return np.concatenate([self._times[p] for p in parts]), np.concatenate([self._rows[p] for p in parts])

    def _time_of(self, row: int) -> float:
        return float(self._times[row % self._capacity])

    def _slices(self, first: int, last: int) -> tuple[slice, slice]:
        begin = first % self._capacity
        end = begin + last - first
        return slice(begin, min(end, self._capacity)), slice(0, max(end - self._capacity, 0))
