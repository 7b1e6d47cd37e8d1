"""The rising edges of a sampled tacho signal."""

from collections.abc import Iterator

import numpy as np

from rigkit.analysis.health import find_gaps, runs, sample_step, usable_samples
from rigkit.analysis.narrow_marks import is_mostly_missed
from rigkit.analysis.pulses import BOUNCE, BOUNCING_WINDOW, running_period
from rigkit.analysis.sparse_pulses import MOSTLY_MISSED, with_unseen
from rigkit.arrays import Floats, Integers
from rigkit.errors import MeasurementError

# An edge must pass from 30 % to 70 % of the swing, so that noise on a slow one does not repeat it.
HYSTERESIS = 0.2
# If nearly all edges cross within this share of a step from midway, they jump from level to level.
SHARP = 0.15
# Shares of the samples to pass over as glitches when looking for the two levels, tried in turn.
GLITCH_SHARES = (0.0, 0.0005, 0.005, 0.03)
REMEDY = "Check the tacho's alignment, its mark and its wiring, and that it is the right channel."


def edges_from_signal(time: Floats, values: Floats) -> Floats:
    """The times at which a sampled tacho signal rises through the middle of its swing.

    >>> edges_from_signal(np.arange(8.0), np.array([0, 0, 5, 0, 0, 0, 5, 0]))
    array([1.5, 5.5])
    """
    time, values = usable_samples(time, values, 4, "tacho")
    if values.min() == values.max():
        raise MeasurementError(f"The tacho is stuck at {values[0]:.6g}. Is the shaft turning? {REMEDY}")
    edges, signal = _likeliest(time, values)
    # Pulses that never last two samples are narrower than one, unless the logger holds each for a sample.
    middle = np.mean(np.quantile(signal, [0.0005, 0.9995]))
    for upward, within in ((True, signal > middle), (False, signal < middle)):
        starts, stops = runs(within)
        if len(starts) and np.mean(stops - starts == 1) > 0.97:
            unbroken = np.diff(np.searchsorted(find_gaps(time), starts)) == 0
            if is_mostly_missed(np.diff(time[starts])[unbroken] / sample_step(time)):
                raise MeasurementError(MOSTLY_MISSED)
            return with_unseen(edges, time, upward=upward)
    return edges


def _likeliest(time: Floats, values: Floats) -> tuple[Floats, Floats]:
    """The edges, and the reading of the signal that gave them."""
    tried = []
    for signal in _readings(values):
        for share in GLITCH_SHARES:
            edges = _rising(time, signal, share)
            tried.append((_regularity(edges, time), edges, signal))
            if tried[-1][0] > 0.9:
                return edges, signal
    # The plainest reading stands, unless another is clearly more like a tacho.
    best = max(score for score, *_ in tried)
    return next((edges, signal) for score, edges, signal in tried if score >= 0.8 * best)


def _rising(time: Floats, values: Floats, glitch_share: float) -> Floats:
    low, high = np.quantile(values, [glitch_share, 1 - glitch_share])
    above = values > (low + high) / 2
    if not above.any():
        return np.zeros(0)
    low, high = np.median(values[~above]), np.median(values[above])
    level = (values - (low + high) / 2) / (high - low)
    decided = np.flatnonzero(np.abs(level) > HYSTERESIS)
    rises = np.flatnonzero((level[decided[:-1]] < 0) & (level[decided[1:]] > 0))
    before, after = decided[rises], decided[rises + 1]
    gaps = find_gaps(time)
    seen = np.searchsorted(gaps, before) == np.searchsorted(gaps, after)
    # A contact that bounces as it opens rises again after hardly any time spent low.
    falls = decided[1:][(level[decided[:-1]] > 0) & (level[decided[1:]] < 0)]
    fell = np.r_[-np.inf, time[falls]][np.searchsorted(falls, after)]
    rests = time[after] - fell
    if seen.sum() > 1:
        rests = rests[seen]
        rests[0] = min(rests[0], rests[1:].max())
        seen[seen] = rests > BOUNCE * running_period(rests, BOUNCING_WINDOW)
    crossings = np.flatnonzero((level[:-1] <= 0) & (level[1:] > 0))

    def crossing(at: Integers) -> Floats:
        share: Floats = level[at] / (level[at] - level[at + 1])
        if len(at) and np.mean(np.abs(share - 0.5) < SHARP) > 0.85:
            # Edges faster than the samples could be anywhere between two. Noise must not hide that.
            share[:] = 0.5
        return time[at] + share * (time[at + 1] - time[at])

    # Noise makes a slow edge cross several times: the first is early and the last as much late.
    first = crossings[np.searchsorted(crossings, before[seen])]
    last = crossings[np.searchsorted(crossings, after[seen]) - 1]
    return (crossing(first) + crossing(last)) / 2


def _readings(values: Floats) -> Iterator[Floats]:
    """The signal as it is, and then as other kinds of pick-up need it."""
    yield values
    # Ambient light makes the level of an optical pick-up drift.
    parts = np.array_split(values, min(16, len(values)))
    centres = np.cumsum([len(part) for part in parts]) - len(parts[0]) / 2
    yield values - np.interp(np.arange(len(values)), centres, [part.mean() for part in parts])
    # A magnetic pick-up rests midway between a positive and a negative lobe. The positive one serves.
    middle = np.median(values)
    yield np.maximum(values, middle + (np.quantile(values, 0.995) - middle) / 4)
    # Pulses of uneven height, upward or downward, are alike near their base.
    low, high = middle + (np.quantile(values, [0.005, 0.995]) - middle) / 2
    yield np.clip(values, low, high)


def _regularity(edges: Floats, time: Floats) -> float:
    """The share of the record that is filled by intervals much like the one before."""
    intervals = np.diff(edges)
    if len(intervals) < 2:
        return 0.0
    alike = np.abs(np.diff(intervals)) < 0.3 * intervals[1:]
    # The first interval, and up to one at either end of the record, have nothing to be compared with.
    return float(
        intervals[1:][alike].sum() / max(time[-1] - time[0] - 3 * np.median(intervals), np.ptp(edges[1:]))
    )
