"""Finding the readings that a glitch has replaced, as an HX711's zeros and all-ones words do."""

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from rigkit.analysis.health import MAX_READING
from rigkit.analysis.noise import MAD_TO_SIGMA, level_step, robust_sigma, student
from rigkit.arrays import Floats, Mask

# A departure of up to this many samples is a burst of spikes; a longer one is a change of load.
LONGEST_BURST = 7
# Normal noise passes this many σ once in 16,000 samples.
SPIKE_SIGMAS = 4.0
# Glitches repeat the very same word, which gives them away this close to the noise.
REPEAT_SIGMAS = 2.0
# Noise may grow with load, so it is also judged over stretches of this many samples.
STRETCH = 64


def despike(values: Floats, resolution: float = 0.0) -> Mask:
    """True for the readings to keep, and False for spikes. A step to a new level is kept.

    `resolution` is the step of the readout, where known: a flicker of that size is no spike.

    >>> readings = np.array([5.1, 4.9, 5.0, 0.0, 5.2, 4.8, 5.0, 5.1])
    >>> readings[~despike(readings)]
    array([0.])
    """
    values = np.asarray(values, dtype=float)
    keep = np.abs(values) < MAX_READING
    # The second pass judges the noise without the gross spikes, and so finds smaller ones.
    for _ in range(2):
        if keep.sum() < 5:
            break
        spikes = _spikes(values[keep], resolution)
        keep[keep] = ~spikes
        if not spikes.any():
            break
    return keep


def dropouts(values: Floats) -> Mask:
    """In a noisy reading of one level, bursts of any length of a word that lies off that level."""
    sigma, same = robust_sigma(values), np.diff(values) == 0
    if not sigma or same.mean() > 1 / 3:
        return np.zeros(len(values), dtype=bool)
    off = np.abs(values - np.median(values)) / sigma
    return _repeated(values, off > REPEAT_SIGMAS) & _held(values, same)


def _held(values: Floats, same: Mask) -> Mask:
    """Readings of a value that comes three times in a row, which fine noise never does."""
    return np.isin(values, values[2:][same[1:] & same[:-1]])


def resolution_of(values: Floats) -> float:
    """The step of a readout that flickers between levels, as opposed to the size of its glitches."""
    step, middle = level_step(values), float(np.median(values))
    if step == 1 or step < 0.05 * abs(middle):
        return step
    # Near zero, a step is no small share of the reading. It must then be what the readout mostly moves by.
    moves = np.abs(np.diff(values))
    moves = moves[moves > 0]
    levels = np.unique(values)
    ladder = np.count_nonzero(np.abs(np.diff(levels) - step) < 0.01 * step) > 1
    flickers = len(moves) > 2 * len(levels) and (ladder or len(moves) > 0.2 * len(values))
    return step if flickers and np.mean(moves < 2.5 * step) > 0.7 else 0.0


def flicker_step(values: Floats) -> float:
    """The step of a readout that is seen to go to the next level and back, as a set-point does not; or 0.

    >>> flicker_step(np.array([0.0, 0, 900, 960, 900, 900, 960, 1200, 1200]))
    60.0
    """
    moves = np.diff(values[np.abs(values) < MAX_READING])
    moves = moves[moves != 0]
    step = float(np.abs(moves).min()) if len(moves) else 0.0
    single = np.abs(moves) < 1.01 * step
    return step if np.count_nonzero(single[1:] & single[:-1] & (moves[1:] * moves[:-1] < 0)) >= 2 else 0.0


def _spikes(values: Floats, resolution: float) -> Mask:
    count = len(values)
    reach = min(LONGEST_BURST, (count - 1) // 2)
    windows = np.sort(sliding_window_view(values, 2 * reach + 1), axis=1)
    level = np.pad(windows[:, reach], reach, mode="edge")
    # The median follows smooth noise closely, so the residual alone would understate it.
    lags = range(1, min(reach, count // 4) + 1)
    lagged = math.sqrt(np.mean([_spread(values[lag:] - values[:-lag]) ** 2 / 2 for lag in lags]))
    # Under ripple the median hops from crest to trough. Away from steps and bursts, a trimmed mean is calmer.
    trimmed = np.pad(windows[:, reach // 2 : 2 * reach + 1 - reach // 2].mean(axis=1), reach, mode="edge")
    residual = values - np.where(np.abs(trimmed - level) < lagged, trimmed, level)
    step = resolution or resolution_of(values)
    floor = max(_spread(residual), lagged, step / 2, 1e-9 * np.median(np.abs(values)))
    sigma = np.full(count, floor)
    if count >= 2 * STRETCH:
        stretches = sliding_window_view(np.abs(residual), STRETCH)[:: STRETCH // 4]
        local = MAD_TO_SIGMA * np.median(stretches, axis=1)
        # Where the noise changes, the louder side sets the limit.
        local = sliding_window_view(np.pad(local, 2), 5).max(axis=1)
        local = np.interp(np.arange(count), STRETCH / 2 + STRETCH // 4 * np.arange(len(local)), local)
        sigma = np.where(local > 1.5 * floor, local, floor)
    limit = SPIKE_SIGMAS * student(count / 3) * sigma
    spikes = np.abs(residual) > limit
    # The median stops short of the ends, where a reading may instead carry on a ramp.
    ramp = np.pad(windows[:, reach], reach, mode="reflect", reflect_type="odd")
    spikes &= (ramp == level) | (np.abs(values - ramp) > limit)
    # Beside a step the median may lie on the other level, so a sample may match either side instead.
    padded = np.pad(level, reach, mode="edge")
    before, after = padded[:count], padded[2 * reach :]
    stepping = np.abs(after - before) > limit
    between = (values > np.minimum(before, after) - limit) & (values < np.maximum(before, after) + limit)
    # Within a step, only a value that keeps its place in the sequence is part of it.
    near = np.minimum(np.abs(np.diff(values, prepend=np.inf)), np.abs(np.diff(values, append=np.inf))) < limit
    spikes &= ~(stepping & between & near)
    found: Mask = spikes | _repeated(values, np.abs(residual) > REPEAT_SIGMAS * sigma)
    return found


def _spread(values: Floats) -> float:
    """A robust σ that does not overstate ripple, which spends most of its time near its extremes."""
    sigma, centred = robust_sigma(values), values - np.median(values)
    bulk = centred[np.abs(centred) <= SPIKE_SIGMAS * sigma]
    return min(sigma, float(bulk.std()))


def _repeated(values: Floats, outlying: Mask) -> Mask:
    """Readings of a value that is mostly outlying, and recurs far more often than those next to it."""
    _, which, counts = np.unique(values, return_inverse=True, return_counts=True)
    if len(counts) < 12:
        return np.zeros(len(values), dtype=bool)
    neighbours = sliding_window_view(np.pad(counts, 3), 7)[:, [0, 1, 2, 4, 5, 6]].max(axis=1)
    usual = np.maximum(neighbours, np.median(counts))
    frequent = counts >= usual + 2 + math.sqrt(2) * 3 * np.sqrt(usual - 1)
    suspect: Mask = frequent & (np.bincount(which, outlying) > counts / 2)
    return suspect[which] & outlying
