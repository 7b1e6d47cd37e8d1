"""Samples that are not the motion: spikes, and readings pinned at the end of the sensor's range."""

import numpy as np

from rigkit.arrays import Floats, Mask

# The median of |x| times this is the standard deviation of normal noise.
MAD_TO_SIGMA = 1.4826
# A spike stands this many times clear of the steps that the signal takes around it.
SPIKE_STEPS = 5.0
# Normal noise passes this many standard deviations once in 26 million samples.
OUTLIER_SIGMAS = 5.5
# An amplifier's rail is blurred by the noise added after it, over about this share of the range.
RAIL_BLUR = 0.01
# Even a steady sine spends only 2.4 times as long in its top band as in the next one down.
PILE_UP = 4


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


def at_rails(y: Floats, spikes: Mask) -> Mask:
    """Samples that pile up at the highest or the lowest reading."""
    railed = np.zeros(len(y), dtype=bool)
    blur = RAIL_BLUR * np.ptp(y[~spikes])
    for side in (y, -y):
        depth = side[~spikes].max() - side
        for band in (0.0, blur, 3 * blur):
            top = (depth >= 0) & (depth <= band)
            below = np.count_nonzero((depth > band) & (depth <= 2 * band))
            if np.count_nonzero(top) >= (PILE_UP * (below + 2) if band else 2):
                railed |= top
                if band:
                    break
    return railed
