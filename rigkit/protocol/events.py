"""What comes from a running board, with times in seconds on the run's clock."""

from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from rigkit.arrays import Floats


class Block(NamedTuple):
    """Consecutive rows of raw counts, a column per channel, `period` apart unless `stamps` says otherwise."""

    stream: int
    start: float
    period: float
    counts: NDArray[Any]
    stamps: Floats | None = None

    @property
    def times(self) -> Floats:
        if self.stamps is not None:
            return self.stamps
        return self.start + self.period * np.arange(len(self.counts), dtype=float)

    @property
    def stop(self) -> float:
        """When the row after the last is due."""
        return self.start + self.period * len(self.counts)


class EdgeBlock(NamedTuple):
    tacho: int
    times: Floats


class Loss(NamedTuple):
    """Data that never arrived: rows of `stream`, edges of `tacho` or, with neither, everything."""

    start: float
    stop: float
    samples: int | None
    cause: str
    stream: int | None = None
    tacho: int | None = None


class Notice(NamedTuple):
    """Something the operator should know now, with a code as for a warning."""

    code: str
    message: str


Event: TypeAlias = Block | EdgeBlock | Loss | Notice
