"""Readings pinned at the end of the sensor's range, told from rounded peaks and from a rig held still."""

import math

import numpy as np

from rigkit.analysis.decay.fitting import Fit
from rigkit.analysis.health import runs
from rigkit.arrays import Floats, Mask

# An amplifier's rail is blurred by the noise added after it, over one of these shares of the range.
RAIL_BLURS = (0.01, 0.03, 0.06)
# Even a steady sine spends only 2.4 times as long in its top band as in the next one down.
PILE_UP = 4
# A level that lasts for this share of a cycle is the rig held, or at rest.
HELD = 0.6
# A top is flat when a sine would have fallen this many times further than it does.
FLAT = 4.0


def at_rails(y: Floats, spikes: Mask) -> Mask:
    """Samples that pile up at the highest or the lowest reading. They are only suspects."""
    railed = np.zeros(len(y), dtype=bool)
    spread = np.ptp(y[~spikes])
    for side in (y, -y):
        depth = side[~spikes].max() - side
        for band in (0.0, *(blur * spread for blur in RAIL_BLURS)):
            top = (depth >= 0) & (depth <= band)
            below = np.count_nonzero((depth > band) & (depth <= 2 * band))
            if np.count_nonzero(top) >= (PILE_UP * (below + 2) if band else 2):
                railed |= top
                if band:
                    break
    return railed


def clipped_samples(
    fit: Fit, t: Floats, y: Floats, railed: Mask, known: Mask, period: float, quantum: float
) -> Mask:
    """The `railed` samples that the swing would have carried further. `known` ones are at a stated limit."""
    near: Mask = railed & (t > fit.t[0] - 3 * period) & (t <= fit.t[-1])
    if not near.any():
        return near
    rest = float(np.median(fit.baseline))
    beyond = -fit.over(t, y).residual * np.sign(y - rest)
    margin = math.sqrt(np.average(fit.residual**2, weights=np.abs(fit.waves[0]) ** 2)) + quantum / 2
    found: Mask = near & known & (beyond > -3 * margin) & (t >= fit.t[0])
    for side in (y > rest, y < rest):
        tops, flanks, flat = np.zeros(len(t), dtype=bool), np.zeros(len(t), dtype=bool), 0
        for first, stop in zip(*runs(near & side & ~_held(t, near, side, period)), strict=True):
            length = t[stop - 1] - t[first]
            if first > 0:
                tops[first:stop] = True
                flanks[max(first - 2, 0) : stop + 2] = True
                sag = abs(y[first] - rest) * (1 - math.cos(math.pi * length / period))
                flat += stop - first > 2 and sag > FLAT * max(np.ptp(y[first:stop]), quantum)
        if (count := np.count_nonzero(tops)) >= 2:
            # A fit that overshoots a whole peak is only a poor fit: a clipped top alone falls short of it.
            excess = beyond[tops].mean() - max(beyond[flanks & ~tops].mean(), 0.0)
            if flat >= 2 or excess > margin * (0.5 + 3 / math.sqrt(count)):
                found |= tops
        found |= tops & known & (beyond > -3 * margin)
    return found


def _held(t: Floats, railed: Mask, side: Mask, period: float) -> Mask:
    """The stays on one `side` of rest that are long at the rail. Noise takes a held rig on and off it."""
    held = np.zeros(len(t), dtype=bool)
    for first, stop in zip(*runs(side), strict=True):
        times = t[first:stop][railed[first:stop]]
        held[first:stop] = len(times) > 1 and times[-1] - times[0] >= HELD * period
    return held


def same_side(y: Floats, clipped: Mask) -> Mask:
    """The samples on whichever side, or sides, the clipping is."""
    middle = (y.max() + y.min()) / 2
    return np.asarray(np.isin(y > middle, np.unique(y[clipped] > middle)))


def after_clipping(t: Floats, clipped: Mask, fit: Fit, period: float) -> float:
    """The end of the clipped cycles, unless they are most of the decay: then only the flat tops go."""
    if not clipped.any():
        return -math.inf
    last = float(t[clipped][-1])
    enough = fit.t[-1] - last > max(2.5 * period, 0.3 * (last - fit.t[0]))
    return last + period / 16 if enough else -math.inf
