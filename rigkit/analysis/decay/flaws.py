"""Spikes: single samples that are not the motion."""

import numpy as np

from rigkit.analysis.noise import MAD_TO_SIGMA
from rigkit.arrays import Floats, Mask

# A spike stands this many times clear of the steps that the signal takes around it.
SPIKE_STEPS = 5.0
# Normal noise passes this many standard deviations once in 26 million samples.
OUTLIER_SIGMAS = 5.5


def lone_spikes(y: Floats, quantum: float) -> Mask:
    """Runs of one or two samples that leap clear of their neighbours, judged with no model."""
    from scipy.ndimage import median_filter, percentile_filter

    steps = np.abs(np.diff(y, append=y[-2]))
    usual = np.maximum(percentile_filter(steps, 70, size=21, mode="mirror"), max(np.median(steps), quantum))
    return np.asarray(np.abs(y - median_filter(y, 5, mode="mirror")) > SPIKE_STEPS * usual)


def outliers(residual: Floats, quantum: float) -> Mask:
    """Samples that a fit misses by far more than it misses those around them."""
    from scipy.ndimage import median_filter

    size = np.abs(residual)
    floor = max(float(np.median(size)), quantum / 4)
    if size.max() < OUTLIER_SIGMAS * MAD_TO_SIGMA * floor:
        return np.zeros(len(size), dtype=bool)
    local = np.maximum(median_filter(size, 15, mode="mirror"), floor)
    return np.asarray(size > OUTLIER_SIGMAS * MAD_TO_SIGMA * local)
