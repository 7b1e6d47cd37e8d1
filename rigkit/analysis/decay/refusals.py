"""Why a signal gets no number."""

import enum
import math

import numpy as np

from rigkit.analysis.decay.fitting import refine
from rigkit.analysis.decay.model import Model
from rigkit.analysis.decay.samples import MIN_SAMPLES, Samples
from rigkit.analysis.decay.spectra import best_pole
from rigkit.arrays import Floats
from rigkit.errors import MeasurementError

# With this share of its samples at a rail, a channel shows more of its limits than of the motion.
SATURATED_SHARE = 0.25
# Of a longer recording, only so many samples are fitted to find out what it is.
LOOKED_AT = 50_000


class Reason(enum.Enum):
    """Each reason's message."""

    NOISE = (
        "there is only noise, with no decaying oscillation in it. "
        "Check the channel and the sensor's wiring, and release the rig while recording."
    )
    DRIFT = (
        "the signal drifts but does not oscillate. "
        "Check that this is the vibration channel, and release the rig while recording."
    )
    STEADY = (
        "the oscillation is steady: it does not decay by more than its own scatter. "
        "Switch off whatever drives the rig, or record for longer."
    )
    GROWING = (
        "the oscillation grows instead of decaying, so something drives it. "
        "Record after the drive has stopped."
    )
    OVERDAMPED = (
        "the signal returns to rest without oscillating, so it is overdamped, or nearly so, and has no log "
        "decrement. Lessen the damping."
    )
    SHORT = "there are too few cycles to tell a vibration from drift: two are needed. Record for longer."
    IRREGULAR = (
        "the signal moves irregularly, as noise or handling makes it, and does not decay as a free vibration "
        "does. Release the rig once, and leave it alone until it is still."
    )
    SATURATED = (
        "the channel is saturated: it sits at the end of its range for much of the time. "
        "Choose a wider range or a smaller release, and check the sensor's wiring."
    )


class Refusal(Exception):
    """One attempt found no decay. Another frequency or another release may yet."""

    def __init__(self, reason: Reason) -> None:
        super().__init__(reason.value)
        self.reason = reason


def explain(samples: Samples, reason: Reason) -> MeasurementError:
    """The error for a signal in which every attempt failed, the likeliest one for `reason`."""
    if samples.known_rail.mean() > SATURATED_SHARE:
        return MeasurementError(Reason.SATURATED.value)
    shape = _one_sine(samples) or _shape(samples)
    if shape is None and samples.railed.mean() > SATURATED_SHARE and samples.quantum < 0.05:
        shape = Reason.SATURATED
    if shape is None and reason in (Reason.OVERDAMPED, Reason.SHORT, Reason.NOISE):
        shape = Reason.IRREGULAR if _smoothed(samples) else Reason.NOISE
    return MeasurementError((shape or reason).value)


def _one_sine(samples: Samples) -> Reason | None:
    """What is wrong with a recording that is mostly one sine from end to end, if it is."""
    t, y = samples.t[~samples.spikes][:LOOKED_AT], samples.y[~samples.spikes][:LOOKED_AT]
    t, y = t[t - t[0] < 2 * LOOKED_AT], y[t - t[0] < 2 * LOOKED_AT]
    if len(t) < MIN_SAMPLES:
        return None
    pole, _ = best_pole(t, y - y.mean(), 0.0, 0.98 * math.pi)
    fit = refine(Model((pole,)), t, y)
    turned = fit.model.poles[0] * fit.model.span
    if fit.misfit > 0.2 * len(y) * y.var() or turned.imag < 0.9 * math.tau or -turned.real > turned.imag / 2:
        return None
    if turned.imag < 2 * math.tau:
        return Reason.SHORT
    return Reason.GROWING if turned.real > 0.2 else Reason.STEADY if turned.real > -0.2 else None


def _smoothed(samples: Samples) -> tuple[Floats, float] | None:
    """Block means of the signal and their noise, or None if nothing stands out of that noise."""
    y = samples.y[~samples.spikes]
    noise = max(float(np.median(np.abs(np.diff(y, 2)))) / 1.652, samples.quantum / 3)
    block = max(1, len(y) // 200)
    means = y[: len(y) // block * block].reshape(-1, block).mean(axis=1)
    blurred = max(noise / block**0.5, float(np.median(np.abs(np.diff(means, 2)))) / 1.652)
    return (means, blurred) if np.ptp(means) > 9 * blurred else None


def _shape(samples: Samples) -> Reason | None:
    """Overdamped or drifting, if the signal's large movements are too few to be a swing."""
    if (smoothed := _smoothed(samples)) is None:
        return None
    means, noise = smoothed
    span = float(np.ptp(means))
    band = max(0.1 * span, 3 * noise)
    away = means - np.median(means)
    sides = np.sign(away[np.abs(away) > band])
    if np.count_nonzero(np.diff(sides)) > 1:
        return None
    if np.ptp(means[-len(means) // 4 :]) < max(0.08 * span, 6 * noise) and span > 15 * noise:
        return Reason.OVERDAMPED
    turned = abs(means[-1] - means[0]) < 0.5 * span
    return None if turned and len(set(sides)) > 1 else Reason.DRIFT
