"""How often an error bar covers the truth."""

import numpy as np

from rigkit.arrays import Floats


def covered(errors: Floats, u: Floats) -> float:
    return float(np.mean(np.abs(errors) <= 2 * u))


def holds(share: float) -> bool:
    return 0.93 <= share <= 0.97


def rms(errors: Floats) -> float:
    return float(np.sqrt(np.mean(errors**2)))
