"""The recording, checked and put on a scale of its own, so that no unit or offset can sway the result."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from rigkit.analysis.decay.clipping import at_rails
from rigkit.analysis.decay.flaws import error_codes, lone_spikes
from rigkit.arrays import Floats, Mask
from rigkit.errors import InputError, MeasurementError

# A damped sine on an offset has five unknowns, and its error bar needs twice as many samples again.
MIN_SAMPLES = 15
# A converter whose input is stuck still flickers between neighbouring counts.
STUCK_LEVELS = 3
# Nothing is recorded more finely than this share of its range; the rest is round-off.
FINEST_STEP = 1e-6


@dataclass(frozen=True, eq=False)
class Samples:
    """The finite samples: `t` counts mean steps from the first, and `y` spans about one.

    `spikes` and `railed` are only suspicions until a fit bears them out; `known_rail` marks the
    samples at limits that the caller gave, and `coded` the spikes that are surely no readings.
    `gaps` marks each sample that follows a gap.
    """

    time: Floats
    values: Floats
    t: Floats
    y: Floats
    step: float
    centre: float
    scale: float
    quantum: float
    spikes: Mask
    coded: Mask
    railed: Mask
    known_rail: Mask
    gaps: Mask

    def seconds(self, t: Floats) -> Floats:
        """Back on the recording's own time axis."""
        return np.asarray(self.time[0] + t * self.step)

    def index(self, t: float) -> int:
        """The first sample at or after `t`."""
        return int(np.searchsorted(self.t, t))


def prepare(time: ArrayLike, values: ArrayLike, limits: tuple[float, float] | None) -> Samples:
    """Check the arrays, and refuse a channel that does not move."""
    time, values = _finite(time, values)
    coded = error_codes(values / (np.abs(values).max() or 1.0))
    levels = np.unique(values[~coded])
    if len(levels) <= STUCK_LEVELS:
        reads = " or ".join(f"{level:.6g}" for level in levels)
        raise MeasurementError(
            f"the channel is stuck or saturated: it only ever reads {reads}. "
            "Check the sensor's wiring and its range."
        )
    step, gaps = _pace(np.diff(time))
    centre = float(levels[len(levels) // 2])
    size = max(abs(float(levels[0])), abs(float(levels[-1])))
    y = values / size - centre / size
    quantum = float(np.diff(levels / size).min())
    spikes = coded.copy()
    spikes[~coded] = lone_spikes(y[~coded], quantum)
    spread = float(np.ptp(y[~spikes])) or float(np.ptp(y))
    y = np.clip(y / spread, -1e6, 1e6)
    known = np.zeros(len(y), dtype=bool)
    if limits is not None:
        margin = min(quantum / 2, 1e-4 * spread) * size
        known = (values <= min(limits) + margin) | (values >= max(limits) - margin)
    return Samples(
        time=time,
        values=values,
        t=(time - time[0]) / step,
        y=y,
        step=step,
        centre=centre,
        scale=spread * size,
        quantum=max(quantum / spread, FINEST_STEP),
        spikes=spikes,
        coded=coded,
        railed=(known | at_rails(y, spikes)) & ~spikes,
        known_rail=known,
        gaps=np.r_[False, gaps],
    )


def _finite(time: ArrayLike, values: ArrayLike) -> tuple[Floats, Floats]:
    try:
        t, y = np.asarray(time, dtype=float), np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        raise InputError("time and values must be numbers. Pass two numeric arrays.") from None
    if t.ndim != 1 or t.shape != y.shape:
        raise InputError(f"time has shape {t.shape} and values {y.shape}. Give one time for each value.")
    finite = np.isfinite(t) & np.isfinite(y)
    t, y = t[finite], y[finite]
    if len(t) < MIN_SAMPLES:
        raise MeasurementError(
            f"there are only {len(t)} samples, too few to hold several cycles. Record for longer, or faster."
        )
    if len(back := np.flatnonzero(np.diff(t) < 0)):
        raise InputError(f"time runs backwards after {t[back[0]]:.6g} s. Check the time column.")
    if t[-1] == t[0]:
        raise InputError("time does not advance. Check the time column.")
    return t, y


def _pace(steps: Floats) -> tuple[float, Mask]:
    """The mean step, gaps aside, and which steps are gaps."""
    low, middle, high, top = np.quantile(steps[steps > 0], [0.1, 0.5, 0.7, 0.98])
    # On an even clock one lost sample shows; among uneven steps only one far beyond the rest does.
    gaps = steps > (1.7 * middle if high - low < 0.3 * middle else 3 * top)
    return float(steps[~gaps].mean()), gaps
