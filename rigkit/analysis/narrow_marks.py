"""Knowing a tacho whose mark mostly falls between two samples, from the pattern of the pulses it does give.

Such a mark is seen again after one of a few numbers of turns, over and over. The pulses then look like
those of a slower shaft. False pulses also make odd intervals, but at random. Lengths here are in samples.
"""

import numpy as np

from rigkit.analysis.health import runs
from rigkit.arrays import Floats, Mask

# A mark that is seen in fewer than this share of the turns fits other speeds as well.
MIN_SEEN = 0.45
# With a period shorter than this, any interval would pass for whole periods.
SHORTEST = 5.9
# Intervals are alike within this many samples and this share, which allow for rounding and wander.
ALIKE_SAMPLES, ALIKE_SHARE = 2.5, 0.06
# An interval is whole turns within this many samples and this share, as this share of them must be.
WHOLE_SAMPLES, WHOLE_SHARE, MOST = 1.05, 0.005, 0.9
# So many alike intervals in a row make a spell at one speed.
SPELL = 6
# A shaft that changes speed makes fewer jumps from one interval to the next than this share.
FEW_JUMPS = 0.1
_PERIODS = 3000


def is_mostly_missed(lengths: Floats) -> bool:
    """Whether the intervals between one-sample pulses are mostly several turns each.

    >>> is_mostly_missed(np.array([67.0, 67, 101] * 5)), is_mostly_missed(np.array([67.0, 67, 134] * 5))
    (True, False)
    """
    if len(lengths) < 4 or (
        changes_speed(lengths) and np.mean(_unlike(lengths[1:], lengths[:-1])) < FEW_JUMPS
    ):
        return False
    odd = np.sort(lengths[_unlike(lengths, np.quantile(lengths, [0.5], method="lower"))])
    close = np.diff(odd) <= 2 * WHOLE_SAMPLES
    if len(odd) < 2 or np.mean(np.r_[close, False] | np.r_[False, close]) < 0.5:
        return False
    periods = np.geomspace(max(1.2 * np.quantile(lengths, 0.25), SHORTEST), SHORTEST, _PERIODS)
    fitting = periods[(_whole_share(lengths, periods) >= MOST) & (_whole_share(odd, periods) >= MOST)]
    if not len(fitting):
        return False
    # One or two long silences are stops, and say nothing of how often the mark is seen.
    turns = np.maximum(np.rint(np.minimum(lengths, 3 * np.sort(lengths)[-3]) / fitting[0]), 1)
    return bool(len(turns) < MIN_SEEN * turns.sum())


def changes_speed(lengths: Floats) -> bool:
    """Whether there are spells of alike intervals that are no whole multiples of the shortest such."""
    starts, stops = runs(~_unlike(lengths[1:], lengths[:-1]))
    spells = [lengths[a : b + 1] for a, b in zip(starts, stops, strict=True) if b - a >= SPELL - 1]
    if not spells:
        return False
    calm = np.concatenate(spells)
    shortest = np.median(calm[~_unlike(calm, calm.min(keepdims=True))])
    return bool(_unlike(calm, np.maximum(np.rint(calm / shortest), 1) * shortest).any())


def _unlike(a: Floats, b: Floats) -> Mask:
    return np.abs(a - b) > ALIKE_SAMPLES + ALIKE_SHARE * np.minimum(a, b)


def _whole_share(lengths: Floats, periods: Floats) -> Floats:
    """For each period, the share of the intervals that are whole multiples of it."""
    sizes, weights = np.unique(np.rint(lengths), return_counts=True)
    misses = np.abs(sizes - np.maximum(np.rint(sizes / periods[:, None]), 1) * periods[:, None])
    share: Floats = (misses < WHOLE_SAMPLES + WHOLE_SHARE * sizes) @ weights / len(lengths)
    return share
