"""Counting turns where a tacho is sampled so slowly that its edges are coarse, or its mark often unseen."""

import math

import numpy as np

from rigkit.analysis.health import find_gaps, runs, sample_step
from rigkit.analysis.narrow_marks import MIN_SEEN, SHORTEST, changes_speed
from rigkit.analysis.pulses import MAX_SKIP
from rigkit.arrays import Floats, Integers, Mask
from rigkit.errors import MeasurementError

MIN_PULSES = 20
# Each edge is compared with this many after it: enough to fix the period, too few for wander to matter.
REACH = 6
# The agreement of edges with a period is 1 if all are in step, and 0.5 at 2.3 samples a turn.
MIN_AGREEMENT = 0.5
# Multiples of a rate agree as well as the rate itself, so the lowest that comes this close is taken.
NEARLY_BEST = 0.85
# An interval is whole periods if it is within this share of one; or, more strictly, within this many
# samples and this share of itself, as nearly all must be before any edge is put back.
SLACK, SLACK_SAMPLES, SLACK_SHARE, NEARLY_ALL = 0.45, 1.5, 0.015, 0.95
MOSTLY_MISSED = (
    "The tacho's pulses are narrower than a sample, and most are missed, so the turns cannot be counted. "
    "Sample faster, or make the mark wider."
)
_MAX_PAIRS, _RATES = 1500, 3000


def coarse_trains(edges: Floats) -> list[tuple[Floats, Integers]]:
    """The trains of a nearly steady shaft, as `pulse_trains` gives them; none if no period fits."""
    if len(edges) < MIN_PULSES or (rate := _rate(edges)) is None:
        return []
    periods = np.diff(edges) * rate
    counts = np.rint(periods).astype(np.int64)
    sure = (counts >= 1) & (counts <= MAX_SKIP) & (np.abs(periods - counts) < SLACK)
    return [
        (edges[start : stop + 1], np.r_[0, np.cumsum(counts[start:stop])])
        for start, stop in zip(*runs(sure), strict=True)
        if stop - start >= REACH
    ]


def with_unseen(edges: Floats, time: Floats, *, upward: bool) -> Floats:
    """The edges of pulses that are narrower than a sample, with those put back that fell between two."""
    intervals, step = np.diff(edges), sample_step(time)
    if (
        len(edges) < MIN_PULSES
        or np.ptp(intervals) < 2 * SLACK_SAMPLES * step
        or changes_speed(intervals / step)
        or (rate := _rate(edges)) is None
    ):
        return edges
    counts, whole = _counted(intervals, rate, step)
    # A mark that is seen every second or third turn for long spells gives itself away between them.
    for multiple in range(2, MAX_SKIP + 1) if np.count_nonzero(~whole) > 1 else ():
        finer, fits = _counted(intervals, multiple * rate, step)
        if fits.all() and finer.min() > 0 and multiple * rate * step < 1 / SHORTEST:
            counts, whole = finer, fits
            break
    # Across a gap in the samples nothing was seen, so nothing is put back.
    sampled = np.diff(np.searchsorted(find_gaps(time), np.searchsorted(time, edges) - 1)) == 0
    if whole.mean() < NEARLY_ALL:
        return edges
    counts = np.where(whole & sampled, np.maximum(counts, 1), 1)
    # One long silence is a stop, and says nothing of how often the mark is seen.
    counts[(counts > MAX_SKIP) & (counts > 3 * np.sort(counts)[-3])] = 1
    if len(counts) < MIN_SEEN * counts.sum():
        raise MeasurementError(MOSTLY_MISSED)
    numbers = np.r_[0, np.cumsum(counts)]
    guessed = np.interp(np.setdiff1d(np.arange(numbers[-1]), numbers), numbers, edges)
    # A seen pulse had a sample in it. An unseen one lay just beside the sample nearest to the guess.
    samples = np.arange(len(time))
    beside = np.rint(np.interp(guessed, time, samples)) + (0.5 if upward else -0.5)
    return np.sort(np.r_[edges, np.interp(beside, samples, time)])


def _counted(intervals: Floats, rate: float, step: float) -> tuple[Integers, Mask]:
    """The periods in each interval, and whether they fill it."""
    counts = np.rint(intervals * rate).astype(np.int64)
    return counts, np.abs(intervals - counts / rate) < SLACK_SAMPLES * step + SLACK_SHARE * intervals


def _rate(edges: Floats) -> float | None:
    """The lowest pulse rate that the edges keep step with."""
    intervals = np.diff(edges)
    usual = float(np.quantile(intervals, 0.25))
    spans = np.concatenate([edges[k:] - edges[:-k] for k in range(1, REACH + 1)])
    spans = spans[:: len(spans) // _MAX_PAIRS + 1]
    # Edges that were read off samples also keep step with the sample rate, and with aliases above half of it.
    steps = np.diff(np.unique(intervals))
    tick = float(steps[steps > 1e-3 * usual].min(initial=usual / 2))
    rates = np.linspace(0.6 / usual, min(6 / usual, 0.5 / tick), _RATES)
    agreement = np.cos(math.tau * np.outer(rates, spans)).mean(axis=1)
    if agreement.max() < MIN_AGREEMENT:
        return None
    starts, stops = runs(agreement >= NEARLY_BEST * agreement.max())
    return float(rates[starts[0] + np.argmax(agreement[starts[0] : stops[0]])])
