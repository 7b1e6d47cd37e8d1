"""Telling a tacho's true pulses from its false ones, and counting those that it missed."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from rigkit.analysis.health import runs
from rigkit.arrays import Floats, Integers

# An edge within this share of a period after another is the same pulse, bouncing.
BOUNCE = 0.1
# How far from its place, in periods, a true pulse may come: five samples a turn need this much.
SLACK = 0.27
# After more periods than this without a pulse, the count of turns is no longer sure.
MAX_SKIP = 4
# Intervals in the running estimate of the period: with the bounces still in, and without.
BOUNCING_WINDOW, WINDOW = 61, 15


def debounced(edges: Floats) -> Floats:
    """The first edge of each burst."""
    intervals = np.diff(edges)
    return edges[np.r_[True, intervals > BOUNCE * running_period(intervals, BOUNCING_WINDOW)]]


def pulse_trains(edges: Floats) -> list[tuple[Floats, Integers]]:
    """The unbroken trains of true pulses: the time of each pulse, and its number within its train."""
    if len(edges) < 3:
        return []
    period = running_period(np.diff(edges), WINDOW)
    period = np.r_[period[0], (period[1:] + period[:-1]) / 2, period[-1]]
    true = _in_step(edges, period)
    edges, period = edges[true], period[true]
    periods = 2 * np.diff(edges) / (period[1:] + period[:-1])
    counts = np.rint(periods).astype(np.int64)
    trains = []
    for start, stop in zip(
        *runs((np.abs(periods - counts) < SLACK + 0.05) & (counts <= MAX_SKIP)), strict=True
    ):
        # A shaft that is starting or stopping looks like missed pulses, so a train ends on plain ones.
        single = counts[start:stop] == 1
        plain = start + np.flatnonzero(single[1:] & single[:-1])
        if len(plain):
            first, last = plain[0], plain[-1] + 2
            trains.append((edges[first : last + 1], np.r_[0, np.cumsum(counts[first:last])]))
    return trains


def running_period(intervals: Floats, width: int) -> Floats:
    """The running median of the intervals by time, in which the short ones of false pulses count little."""
    width = min(width, len(intervals))
    windows = np.sort(sliding_window_view(intervals, width), axis=1)
    # The longest few may be gaps, which must not outweigh the rest.
    weights = np.minimum(windows, windows[:, [-min(4, width // 2 + 1)]]).cumsum(axis=1)
    middle = windows[np.arange(len(windows)), np.argmax(weights >= weights[:, -1:] / 2, axis=1)]
    return np.pad(middle, (width // 2, (width - 1) // 2), mode="edge")


def _in_step(edges: Floats, period: Floats) -> Integers:
    """The edges that have others whole periods away; of two within one period, the better placed."""
    expected = edges + period * np.array([-3, -2, -1, 1, 2, 3])[:, None]
    after = np.searchsorted(edges, expected).clip(1, len(edges) - 1)
    misses = np.minimum(np.abs(edges[after] - expected), np.abs(edges[after - 1] - expected)) / period
    misfit = np.minimum(misses, SLACK).sum(axis=0)
    kept = np.flatnonzero((misses < SLACK).sum(axis=0) >= (2 if len(edges) > 6 else 1))
    while len(crowded := np.flatnonzero(np.diff(edges[kept]) < 0.6 * period[kept[1:]])):
        kept = np.delete(kept, crowded + (misfit[kept[crowded + 1]] >= misfit[kept[crowded]]))
    return kept
