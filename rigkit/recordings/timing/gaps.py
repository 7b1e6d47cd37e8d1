"""The rate of a channel, and the holes in it."""

from collections.abc import Sequence

import numpy as np

from rigkit.arrays import Floats, Integers
from rigkit.recordings.recording import Gap

_JITTERS = 2.5  # times the 10-to-90 % range of the steps: 6.4 σ if the jitter is normal.
_SAMPLED_STEPS = 100_000
_FEWEST_STEPS = 5  # Fewer do not show what the usual step is.
_FASTEST = 1e18  # samples a second; times any closer are nonsense.
_MOST_GAPS = 10_000  # Beyond this the sampling is simply uneven, and only the longest holes are listed.


def typical_step(steps: Floats) -> float:
    return float(np.median(_sample(steps)))


def rate_and_gaps(times: Floats, restarts: Floats, channels: Sequence[str]) -> tuple[float | None, list[Gap]]:
    """The mean rate, gaps aside, and the gaps. `restarts` are the times at which the clock began again."""
    if len(times) < 2:
        return None, []
    if not len(restarts) and _is_steady(times):
        return (len(times) - 1) / float(times[-1] - times[0]), []
    steps = np.diff(times)
    low, usual, high = np.quantile(_sample(steps), [0.1, 0.5, 0.9])
    # Lost samples only lengthen steps, so where most steps are equal the long ones are not jitter.
    jitter = min(high - low, 4 * (usual - low)) if high > 1.9 * usual else high - low
    # Where some readings come early, the stamps mark arrival, and a double step is only a late one.
    slack = 1.5 if steps.min() < 0.5 * usual else 0.5
    holes = np.flatnonzero(steps > usual + max(slack * usual, _JITTERS * jitter))
    if len(steps) < _FEWEST_STEPS or _are_rounding(holes, steps, usual):
        holes = holes[:0]
    unknown = np.searchsorted(times, restarts) - 1
    unknown = unknown[(unknown >= 0) & (unknown < len(steps))]
    holes = np.union1d(holes, unknown)
    span = float(times[-1] - times[0] - steps[holes].sum())
    rate = (len(steps) - len(holes)) / span if span > 0 and len(holes) < len(steps) else 1 / float(usual)
    if not rate < _FASTEST:
        return None, []
    listed = np.sort(holes[np.argsort(steps[holes])[-_MOST_GAPS:]])
    gaps = []
    for index, restarted in zip(listed.tolist(), np.isin(listed, unknown), strict=True):
        lost = None if restarted else max(round(min(float(steps[index]) * rate, 2.0**62)) - 1, 1)
        cause = "time starts again" if restarted else "no samples in the file"
        gaps.append(Gap(float(times[index]), float(times[index + 1]), lost, cause, tuple(channels)))
    return rate, gaps


def _is_steady(times: Floats) -> bool:
    """Whether no step is long enough to hide a sample. A block at a time, which spares memory."""
    blocks = (np.diff(times[at : at + _SAMPLED_STEPS + 1]) for at in range(0, len(times) - 1, _SAMPLED_STEPS))
    extremes = np.array([(steps.min(), steps.max()) for steps in blocks])
    return bool(1 / _FASTEST < extremes.max() < 1.5 * extremes.min())


def _sample(steps: Floats) -> Floats:
    if len(steps) <= _SAMPLED_STEPS:
        return steps
    # At random, since any stride could fall in step with a pattern in the jitter.
    return steps[np.random.default_rng(0).integers(len(steps), size=_SAMPLED_STEPS)]


def _are_rounding(holes: Integers, steps: Floats, usual: float) -> bool:
    """Whether double steps come like leap years, as when 950 samples a second are stamped in whole ms."""
    if len(holes) < 2 * _FEWEST_STEPS or not np.allclose(steps[holes], 2 * usual, rtol=0.01, atol=0):
        return False
    spacing = np.diff(np.r_[0, holes, len(steps)])
    is_tick = abs(np.log10(usual) - np.round(np.log10(usual))) < 1e-3
    return bool(is_tick and spacing.max() - spacing[1:-1].min() <= 2)
