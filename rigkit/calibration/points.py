"""The readings of a calibration, wherever they came from."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from rigkit.results import Caveat

COUNTS = "counts"


class Point(NamedTuple):
    """One placing of a known value, in SI, and the mean reading with its standard uncertainty."""

    applied: float
    reading: float
    u: float = 0.0


@dataclass(frozen=True)
class Trial:
    """Points in the order in which they were taken. `unit` is that of their readings.

    `board_scale` is what the board said that one count was worth, where a board was read.
    """

    points: Sequence[Point]
    unit: str
    source: str
    channel: str | None = None
    board_scale: float | None = None
    simulated: bool = False
    date: datetime.date = field(default_factory=datetime.date.today)
    assumed: Sequence[str] = ()
    warnings: Sequence[Caveat] = ()


def descending(points: Sequence[Point]) -> list[bool]:
    """For each point, whether it was reached by taking load off."""
    found = [False] * len(points)
    for index in range(1, len(points)):
        change = points[index].applied - points[index - 1].applied
        found[index] = change < 0 if change else found[index - 1]
    return found


def spike_warnings(rejected: int) -> list[Caveat]:
    return [Caveat("spikes", f"Readings left out of the means as spikes: {rejected}.")] if rejected else []
