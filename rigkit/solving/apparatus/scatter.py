"""How much readings scatter, judged so that an error in the theory does not pass for scatter."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from rigkit.arrays import Floats

# The chance that lies within two standard deviations of a normal distribution.
TWO_SIGMA = 0.9545
# A bend or a stray reading is believed only if chance would give it less often than this.
UNLIKELY = 0.01


@dataclass(frozen=True)
class Scatter:
    """`u` is of one reading. `stray` is the index of a reading that is far from the rest's trend."""

    u: float
    stray: int | None = None


def few_readings(freedom: int) -> float:
    """What a spread that was estimated from few readings is multiplied by, for 2u to cover 95 %."""
    return float(special.stdtrit(freedom, (1 + TWO_SIGMA) / 2)) / 2


def scatter(theory: Sequence[float], differences: Sequence[float], resolution: float) -> Scatter | None:
    """The scatter of measured less theory about its own trend: a line, or a parabola if it plainly bends.

    A wrong constant or a zero error moves that trend and leaves the scatter alone. None if the readings
    are too few.
    """
    x, y = np.array(theory), np.array(differences)
    size = float(abs(y).max()) or 1.0
    x, y = x / (abs(x).max() or 1.0), y / size
    degree = 1 if np.ptp(x) > 1e-9 else 0
    if len(y) < degree + 3:
        return None
    x = (x - x.mean()) / (np.ptp(x) or 1.0)
    squares, stray = _squares(x, y, degree), None
    spare = len(y) - degree - 2
    if spare >= 2:
        without = [_squares(np.delete(x, row), np.delete(y, row), degree) for row in range(len(y))]
        worst = int(np.argmin(without))
        bent = _squares(x, y, 2) if degree else squares
        floor = spare * (resolution / size) ** 2
        if bent < without[worst] and _beyond_chance(squares, max(bent, floor), spare, UNLIKELY):
            squares, degree = bent, 2
        elif _beyond_chance(squares, max(without[worst], floor), spare, UNLIKELY / len(y)):
            squares, stray = without[worst], worst
    freedom = len(y) - degree - 1 - (stray is not None)
    return Scatter(size * (squares / freedom) ** 0.5 * few_readings(freedom), stray)


def _squares(x: Floats, y: Floats, degree: int) -> float:
    design = np.vander(x, degree + 1)
    return float(((y - design @ np.linalg.lstsq(design, y)[0]) ** 2).sum())


def _beyond_chance(before: float, after: float, freedom: int, chance: float) -> bool:
    """The F test of one more parameter, which brought the sum of squares down from `before` to `after`."""
    gain = freedom * max(before - after, 0.0) / max(after, 1e-24)
    return bool(special.fdtrc(1, freedom, gain) < chance)
