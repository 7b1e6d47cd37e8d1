"""A smooth curve of pulse count against time, which follows the shaft but not the tacho's jitter."""

import math
from dataclasses import dataclass

import numpy as np

from rigkit.analysis.noise import MAD_TO_SIGMA, student
from rigkit.arrays import Floats, Integers

# From following every edge to averaging some hundreds. Stiffer ones are lost in round-off.
STIFFNESSES = 10.0 ** np.arange(-2, 13)
# A suppler curve must be this much likelier (−2 ln L), or chance would often pass for wander.
EVIDENCE = 3.0
# An edge is mistimed if it is this many σ off the curve, and this share of a period.
OUTLIER_SIGMAS, OUTLIER_PERIODS = 5.0, 0.006
# Edges are weeded one by one up to this many; a train with more is long enough to show them in bulk.
MAX_ODD = 10
# The coarsest clock, in periods, by which turns can be counted.
MAX_TICK = 0.44
# A curve that follows every edge is taken to leave this many degrees of freedom to judge the jitter by.
FEWEST_LEFT = 4


@dataclass(frozen=True, eq=False)
class Curve:
    """The smoothed `counts` at the edge `times`. `jitter` and `span_u` are in pulses.

    `span_u` is the uncertainty of the count from the first edge to the last.
    """

    times: Floats
    counts: Floats
    jitter: float
    span_u: float


def fit_curve(times: Floats, numbers: Integers) -> Curve:
    """Smooth one train of pulses, leaving out any that are mistimed."""
    counts = numbers.astype(float)
    rounding = _rounding(times, numbers)
    for _ in range(MAX_ODD):
        if (odd := _odd_one_out(times, counts, rounding)) is None:
            break
        times, counts = np.delete(times, odd), np.delete(counts, odd)
    for _ in range(8):
        curve = _smooth(times, counts, rounding / math.sqrt(12))
        off = np.abs(counts - curve.counts)
        limit = max(OUTLIER_SIGMAS * MAD_TO_SIGMA * np.median(off), OUTLIER_PERIODS, 1.5 * rounding)
        # A bad edge drags the curve from its neighbours too, so only the worst go in each pass.
        bad = off > max(limit, off.max() / 3)
        bad &= (off >= np.r_[0, off[:-1]]) & (off >= np.r_[off[1:], 0])
        if not bad.any() or len(times) - bad.sum() < 8:
            break
        times, counts = times[~bad], counts[~bad]
    return curve


def _odd_one_out(times: Floats, counts: Floats, rounding: float) -> int | None:
    """The edge that is most at odds with its neighbours, if the others agree far better without it.

    In a short train, or at the end of any, the smooth curve would bend to meet such an edge.
    """
    if len(times) < 7:
        return None
    rows = _differences((times - times[0]) * (counts[-1] - counts[0]) / (times[-1] - times[0]), 3)
    rows /= np.linalg.norm(rows, axis=1, keepdims=True)
    edges = np.arange(len(rows))[:, None] + np.arange(4)
    kinks = np.sum(rows * counts[edges], axis=1)
    weights = np.bincount(edges.ravel(), (rows**2).ravel())
    shifts = np.bincount(edges.ravel(), (rows * kinks[:, None]).ravel()) / weights
    odd = int(np.argmax(shifts**2 * weights))
    others = kinks - shifts[odd] * np.sum(rows * (edges == odd), axis=1)
    # Neighbouring kinks share edges, which makes chance shifts half as large again, and the kinks fewer.
    chance = OUTLIER_SIGMAS * 1.5 * MAD_TO_SIGMA * np.median(np.abs(others)) * student(len(others) / 2)
    # Where the shaft really changes pace, as it does near rest, the kinks next to this one remain.
    nearby = 3 * np.abs(others[max(odd - 4, 0) : odd + 2]).max()
    limit = max(max(chance, nearby) / math.sqrt(weights[odd]), OUTLIER_PERIODS, 4 * rounding)
    return odd if abs(shifts[odd]) > limit else None


def _rounding(times: Floats, numbers: Integers) -> float:
    """The tick, in periods, of the clock that timed the edges, if the intervals show one."""
    intervals = np.diff(times)[np.diff(numbers) == 1]
    period = float(times[-1] - times[0]) / float(numbers[-1] - numbers[0])
    steps = np.diff(np.sort(intervals))
    steps = steps[steps > 1e-4 * period]
    if not len(steps) or steps.min() > MAX_TICK * period:
        return 0.0
    tick = intervals.min() / max(round(intervals.min() / steps.min()), 1)
    on_grid = np.abs(intervals / tick - np.rint(intervals / tick)) < 0.02
    # A single false pulse in an exact train makes two odd intervals, and no clock.
    rounded = on_grid.all() and abs(tick / steps.min() - 1) < 0.02
    return float(tick / period) if rounded and tick < MAX_TICK * period else 0.0


def _smooth(times: Floats, counts: Floats, least_jitter: float) -> Curve:
    """Whittaker's smoother, as stiff as restricted maximum likelihood finds it should be.

    The penalty is on the third derivative, so a steady run-up passes through it unchanged.
    """
    from scipy.linalg import cho_solve_banded, cholesky_banded

    size = len(times)
    order = 3 if size > 4 else 2
    x = (times - times[0]) / (times[-1] - times[0])
    trend = np.polyval(np.polyfit(x, counts, order - 1), x)
    rest = counts - trend
    penalty = _penalty(x * (counts[-1] - counts[0]), order)
    freedom = size - order
    best = None
    for stiffness in STIFFNESSES[::-1] / max(1.0, penalty.max() / 200):
        bands = stiffness * penalty
        bands[0] += 1
        factor = cholesky_banded(bands, lower=True, check_finite=False)
        smooth = cho_solve_banded((factor, True), rest, check_finite=False)
        misfit = max(float(rest @ (rest - smooth)), 0.0)
        variance = max(misfit / freedom, least_jitter**2, 1e-20)
        score = misfit / variance + freedom * math.log(variance / stiffness) + 2 * np.log(factor[0]).sum()
        if best is None or score < best[0]:
            best = (score - EVIDENCE * (best is None), factor, smooth, variance, stiffness)
    assert best is not None
    _, factor, smooth, variance, stiffness = best
    ends = np.r_[-1.0, np.zeros(size - 2), 1.0]
    jitter = math.sqrt(variance)
    # A supple curve uses up about this many edges, and finding how supple it should be as many again.
    used = size * stiffness ** (-1 / (2 * order)) / order
    left = max(freedom - 2 * used, min(freedom, FEWEST_LEFT))
    span_u = jitter * student(left) * math.sqrt(ends @ cho_solve_banded((factor, True), ends))
    return Curve(times, trend + smooth, jitter, span_u)


def _differences(x: Floats, order: int) -> Floats:
    """For each run of `order` + 1 points of `x`, the weights that give the derivative of that order."""
    rows = np.ones((len(x), 1))
    for level in range(1, order + 1):
        wider = np.zeros((len(rows) - 1, level + 1))
        wider[:, 1:] = rows[1:]
        wider[:, :-1] -= rows[:-1]
        rows = wider * (level / (x[level:] - x[:-level]))[:, None]
    return rows


def _penalty(x: Floats, order: int) -> Floats:
    """DᵀD in lower banded form, where D takes the derivative of the given order."""
    rows = _differences(x, order)
    bands = np.zeros((order + 1, len(x)))
    for first in range(order + 1):
        for second in range(first, order + 1):
            bands[second - first, first : first + len(rows)] += rows[:, first] * rows[:, second]
    return bands
