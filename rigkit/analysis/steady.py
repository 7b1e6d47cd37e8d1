"""Readings that should be constant: their mean, and whether they have settled."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rigkit.analysis import health
from rigkit.analysis.noise import lagged_sigma, long_run_sigma, robust_sigma, student
from rigkit.analysis.plateaus import find_plateaus
from rigkit.analysis.spikes import despike, dropouts, resolution_of
from rigkit.arrays import Floats, Mask
from rigkit.errors import MeasurementError
from rigkit.results import Caveat
from rigkit.uncertainty import Measured

__all__ = ["Steady", "despike", "find_plateaus", "is_settled", "steady_value"]

MIN_SAMPLES = 3
# Fewer samples than this cannot show a trend apart from their noise.
MIN_TREND_SAMPLES = 5
# With more spikes than this, it is no longer clear which readings are the true ones.
MAX_REJECTED = 0.35
# Up to this share of the readings may be this many σ out by chance, and could not move the mean anyway.
TAIL_SHARE, TAIL_SIGMAS = 0.01, 5.5
# Noise that is cut off more often than this pulls the mean away from the limit.
MAX_CLIPPED = 0.1
# A trend is real beyond this many u, and worth a warning beyond this share of the reading.
DRIFT_SIGMAS, DRIFT_SHARE = 3.0, 3e-3
# The time constants tried for an approach to a final value, in lengths of the record.
_TIME_CONSTANTS = np.geomspace(0.03, 10.0, 24)


@dataclass(frozen=True)
class Steady:
    """The mean of a steady reading, and the number of spikes left out of it."""

    value: Measured
    rejected: int
    warnings: Sequence[Caveat] = ()


def steady_value(
    time: Floats,
    values: Floats,
    *,
    limits: health.Limits = None,
    resolution: float = 0.0,
    allow_constant: bool = False,
    name: str = "",
) -> Steady:
    """The mean without spikes, with an uncertainty that allows for correlated noise and rounding.

    `resolution` is the step of the readout, where known. A reading that never changes is refused
    as stuck unless `allow_constant`, as for a set-point or a coarse display. `name` is for messages.
    """
    time, values = health.usable_samples(time, values, MIN_SAMPLES, name)
    if not allow_constant:
        health.check_channel(values, limits, name)
        health.check_not_frozen(values, name)
    keep = ~(dropouts(values) | _held_far_off(values))
    keep[keep] = despike(values[keep], abs(resolution))
    if _only_tails(values, keep):
        keep[:] = True
    rejected = int(np.count_nonzero(~keep))
    if rejected > MAX_REJECTED * len(values):
        raise MeasurementError(
            f"{health.subject(name)} has {rejected} spikes in {len(values)} readings. "
            "Check its wiring and power."
        )
    kept = values[keep]
    # A held readout piles up on one value by nature, so only known limits can show that it clips.
    judged = limits is not None or not allow_constant
    warnings = health.check_channel(kept, limits, name, allow_constant=allow_constant) if judged else []
    if warnings and np.mean(health.clipped(kept, limits) != 0) > MAX_CLIPPED:
        raise MeasurementError(
            f"{health.subject(name)} is saturated for part of the time, so its mean would be wrong. "
            "Choose a wider range or a lower gain, or lighten the load."
        )
    warnings += health.gap_warnings(time, "The mean is of the readings that are there.", name)
    if rejected:
        message = f"{health.subject(name)} has spikes: {rejected} of {len(values)} readings are left out."
        warnings.append(Caveat("spikes", message))

    mean = Measured.of(kept.mean(), long_run_sigma(kept) / math.sqrt(len(kept)))
    if step := abs(resolution) or resolution_of(kept):
        # Noise of half a step or more dithers the rounding error away.
        dither = max(float(kept.var()) / step**2 - 1 / 6, 0.0)
        mean = mean.widened(step / math.sqrt(12) * math.exp(-2 * math.pi**2 * dither), "resolution")
    if len(kept) >= MIN_TREND_SAMPLES and np.ptp(time[keep]):
        change = _trend(time[keep], kept, step)
        if abs(change.value) > max(DRIFT_SIGMAS * change.u, DRIFT_SHARE * abs(mean.value), step):
            message = (
                f"{health.subject(name)} drifts by {change.value:+.3g} about a mean of {mean.value:.4g} "
                "while it is read. Let it settle for longer."
            )
            warnings.append(Caveat("drifting", message))
    return Steady(mean, rejected, warnings)


def _held_far_off(values: Floats) -> Mask:
    """Words that come three times running, far outside a noise that seldom repeats itself.

    Bursts of several such words can join into one that would pass for a change of load.
    """
    sigma, same = robust_sigma(values), np.diff(values) == 0
    if not sigma or same.mean() > 1 / 3:
        return np.zeros(len(values), dtype=bool)
    far: Mask = np.abs(values - np.median(values)) > TAIL_SIGMAS * sigma
    return far & np.isin(values, values[2:][same[1:] & same[:-1]])


def _only_tails(values: Floats, keep: Mask) -> bool:
    """Whether the would-be spikes are so few and so small that they are just the extremes of the noise."""
    odd, kept = values[~keep], values[keep]
    if not 0 < len(odd) <= TAIL_SHARE * len(values):
        return False
    return bool(np.abs(odd - kept.mean()).max() < TAIL_SIGMAS * kept.std())


def is_settled(time: Floats, values: Floats, tolerance: float, *, foresee: bool = True) -> bool:
    """Whether the readings show no trend, and with `foresee` no approach still to come, beyond `tolerance`.

    What noise can explain does not count against them. Too few readings to tell are not settled.
    """
    time, values = np.asarray(time, dtype=float), np.asarray(values, dtype=float)
    keep = despike(values)
    # Several odd readings at the very end may be the start of a step.
    if keep.sum() < MIN_TREND_SAMPLES or not keep[-3:].any() or not np.ptp(time[keep]):
        return False
    time, values = time[keep], values[keep]
    step = resolution_of(values)
    if _swing(values, step) > tolerance:
        return False
    change = _trend(time, values, step)
    if abs(change.value) <= 2 * change.u:
        return True
    if abs(change.value) > tolerance + 2 * change.u:
        return False
    if not foresee:
        return True
    # A slow approach changes little within the record, yet may have far to go.
    decays = np.exp(-(time - time[0]) / (time[-1] - time[0]) / _TIME_CONSTANTS[:, None])
    shapes = decays - decays.mean(axis=1, keepdims=True)
    norms = np.sum(shapes**2, axis=1)
    sizes = shapes @ (values - values.mean()) / norms
    explained = sizes**2 * norms
    noise = change.u**2 * len(values) / 12
    plausible = explained >= explained.max() - 4 * noise
    return bool(np.min(np.abs(sizes * decays[:, -1])[plausible]) <= tolerance)


def _swing(values: Floats, step: float) -> float:
    """How far the quarters of the record differ beyond noise: hunting has no trend, but is not settled."""
    lag = max(len(values) // 40, 1)
    close = max(lagged_sigma(values, lag), lagged_sigma(values, 1), step / 2) * student(len(values) / 3)
    quarters = [part.mean() for part in np.array_split(values, 4)]
    return float(np.ptp(quarters)) - 4 * close * math.sqrt(min(8 * lag / len(values), 1.0))


def _trend(time: Floats, values: Floats, step: float) -> Measured:
    """The change from start to end along the best straight line."""
    x = (time - time.mean()) / (time[-1] - time[0])
    centred = values - values.mean()
    change = float(x @ centred / (x @ x))
    sigma = long_run_sigma(centred - change * x, skip=1)
    # A step or a bend would pass for slow noise, and so excuse itself. Close samples set a limit.
    lag = max(len(values) // 10, 1)
    close = max(lagged_sigma(values, lag), lagged_sigma(values, 1), step / 2)
    return Measured.of(change, min(sigma, math.sqrt(2 * lag) * close) / math.sqrt(x @ x))
