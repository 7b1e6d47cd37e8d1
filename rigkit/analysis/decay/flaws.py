"""Spikes: single samples that are not the motion."""

import numpy as np

from rigkit.analysis.noise import MAD_TO_SIGMA
from rigkit.arrays import Floats, Mask

# A spike stands this many times clear of the steps that the signal takes around it.
SPIKE_STEPS = 5.0
# Normal noise passes this many standard deviations once in 26 million samples.
OUTLIER_SIGMAS = 5.5
# A swing does not reach the very same extreme this often without passing near it.
MIN_REPEATS = 3


def lone_spikes(y: Floats, quantum: float) -> Mask:
    """Runs of one or two samples that leap clear of their neighbours, judged with no model."""
    from scipy.ndimage import median_filter, percentile_filter

    steps = np.abs(np.diff(y, append=y[-2]))
    usual = np.maximum(percentile_filter(steps, 70, size=21, mode="mirror"), max(np.median(steps), quantum))
    return np.asarray(np.abs(y - median_filter(y, 5, mode="mirror")) > SPIKE_STEPS * usual)


def error_codes(y: Floats) -> Mask:
    """A reading that recurs far from all others, as a ranger's does when it hears no echo."""
    levels, counts = np.unique(y, return_counts=True)
    low, high = 0, len(levels) - 1
    while high - low > 2 * MIN_REPEATS:
        often = (counts[[low, high]] >= MIN_REPEATS) & (counts[[low, high]] < 0.3 * len(y))
        if often[1] and levels[high] - levels[high - 1] > levels[high - 1] - levels[low + 1]:
            high -= 1
        elif often[0] and levels[low + 1] - levels[low] > levels[high - 1] - levels[low + 1]:
            low += 1
        else:
            break
    return np.asarray((y < levels[low]) | (y > levels[high]))


def outliers(residual: Floats, quantum: float) -> Mask:
    """Samples that a fit misses by far more than it misses those around them."""
    from scipy.ndimage import median_filter

    size = np.abs(residual)
    floor = max(float(np.median(size)), quantum / 4)
    if size.max() < OUTLIER_SIGMAS * MAD_TO_SIGMA * floor:
        return np.zeros(len(size), dtype=bool)
    local = np.maximum(median_filter(size, 15, mode="mirror"), floor)
    return np.asarray(size > OUTLIER_SIGMAS * MAD_TO_SIGMA * local)
