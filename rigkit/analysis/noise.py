"""Measures of noise that outliers and correlation do not mislead."""

import math

import numpy as np

from rigkit.arrays import Floats

MAD_TO_SIGMA = 1.4826  # for normal noise
# The slowest cosines of a record tell how far its mean can be trusted. Faster ones hold ripple.
SLOW_TERMS = 32
# Candidate noise spectra: a corner (in half-cycles per record) and the white floor beyond it.
_CORNERS, _FLOORS = np.geomspace(1.5, 100.0, 13), np.array([0.0, 0.02, 0.15])
# The prior odds of plain white noise against all of those together.
WHITE_ODDS = 3.0
# How much of the candidates' disagreement counts. Their mean already leans to the larger, so all of it
# would make ±2u cover 98 %. This and the odds are set by the coverage in the steady benchmark.
DISAGREEMENT = 0.3


def robust_sigma(values: Floats) -> float:
    """The standard deviation of the bulk of `values`, from their median absolute deviation."""
    return MAD_TO_SIGMA * float(np.median(np.abs(values - np.median(values))))


def lagged_sigma(values: Floats, lag: int) -> float:
    """The noise that shows between samples `lag` apart, which steps and ramps hardly affect."""
    return robust_sigma(values[lag:] - values[:-lag]) / math.sqrt(2) if len(values) > lag else 0.0


def student(freedom: float) -> float:
    """What widens a `u` estimated with few degrees of freedom, so that ±2u still covers 95 %.

    It is half of Student's t at 95.45 %, as a series in 1/ν.

    >>> round(2 * student(10), 2)
    2.28
    """
    x = 1 / max(freedom, 1.0)
    return 1 + x * (1.25 + x * (1.53 + x * (1.43 + x * 1.77)))


def long_run_sigma(values: Floats, skip: int = 0) -> float:
    """The σ for which σ/√n is the uncertainty of the mean, however the noise is correlated.

    That is the noise spectrum at zero frequency. Each candidate spectrum is fitted to the slowest
    cosine terms and counts by its likelihood; their disagreement widens the result. `skip` leaves
    out the very slowest terms, where a fitted trend has emptied them.
    """
    count = len(values)
    terms = np.arange(1 + skip, min(count, SLOW_TERMS + 1))
    mirrored = np.fft.rfft(np.r_[values, values[::-1]] - values.mean())
    power = np.abs(mirrored[terms]) ** 2 / (2 * count)
    if not power.any():
        return 0.0
    falling = 1 / (1 + (terms / _CORNERS[:, None]) ** 2)
    shapes = np.vstack([*(floor + (1 - floor) * falling for floor in _FLOORS), np.ones(len(terms))])
    levels = np.log(np.mean(power / shapes, axis=1))
    fit = -0.5 * (len(terms) * levels + np.log(shapes).sum(axis=1))
    weights = np.exp(fit - fit.max())
    weights[-1] *= WHITE_ODDS * (len(shapes) - 1)
    level = np.average(levels, weights=weights)
    doubt = DISAGREEMENT * np.average((levels - level) ** 2, weights=weights) + 2 / len(terms)
    return math.exp(level / 2) * student(2 / float(doubt))


def level_step(values: Floats) -> float:
    """The step between the levels that `values` are rounded to, or 0 if they show none."""
    steps = np.diff(np.unique(values))
    steps = steps[steps > 1e-9 * np.median(np.abs(values))]
    return float(steps.min()) if len(steps) else 0.0
