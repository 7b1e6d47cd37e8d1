"""The peaks as a student would read them off the trace, and the textbook's sum on two of them."""

import math
from dataclasses import dataclass

import numpy as np

from rigkit.analysis.decay.modes import Decay, Mode
from rigkit.analysis.decay.samples import Samples
from rigkit.arrays import Floats, Integers
from rigkit.results import Working
from rigkit.results.tables import unit_text
from rigkit.uncertainty import Measured

# Two peaks give their least noisy decrement when the second is about this share of the first.
BEST_RATIO = 1 / 3
# A peak is read only while it stands this many times above its own noise.
READABLE = 3.0
# Below this decrement the upper peaks are read; above it, the side that has the first and largest.
SPARE_HALF_CYCLE = 0.7
MAX_PEAKS, LISTED_PEAKS = 4000, 6


@dataclass(frozen=True, eq=False)
class Peaks:
    """One mode's peaks on one side, a cycle apart: `height` from the rest position, `value` as recorded."""

    cycle: Integers
    time: Floats
    height: Floats
    u: Floats
    value: Floats
    fitted: Floats


def read_peaks(samples: Samples, decay: Decay, mode: Mode) -> Peaks:
    """Each peak from the samples within an eighth of a cycle of it, with other modes taken off.

    The largest sample alone would read high in noise, and low where samples are few.
    """
    fit = decay.ringdown.fit
    wave = fit.waves[mode.index]
    turning = fit.model.poles[mode.index].imag * (fit.t - fit.t[0])
    phase = np.unwrap(np.angle(wave * np.exp(-1j * turning))) + turning
    first = math.ceil(phase[0] / math.pi - 0.05)
    first += first % 2 if mode.decrement.value < SPARE_HALF_CYCLE else 0
    side, turns = (-1) ** first, (phase - first * math.pi) / math.tau
    cycle = np.rint(turns).astype(np.int64)
    reach = max(1 / 8, 0.6 * mode.frequency.value * decay.step)
    near = (np.abs(turns - cycle) <= reach) & (cycle >= 0) & (cycle <= turns[-1])
    shape = np.cos(math.tau * (turns - cycle))[near]
    weight = np.bincount(cycle[near], shape**2)
    numbers = np.flatnonzero(weight > 0.3)
    t = np.interp(numbers, np.maximum.accumulate(turns), fit.t)
    at = fit.over(t, t)
    fitted = np.abs(at.waves[mode.index])
    height = fitted + side * np.bincount(cycle[near], shape * fit.residual[near])[numbers] / weight[numbers]
    u = np.sqrt(decay.noise.white / weight[numbers])
    good = np.flatnonzero(((fitted > READABLE * u) | (np.arange(len(u)) < 2)) & (height > 0))
    good = good[:: 1 + len(good) // MAX_PEAKS]
    value = (at.baseline + side * height) * samples.scale + samples.centre
    return Peaks(
        numbers[good] - numbers[good[:1]],
        samples.seconds(t[good] * decay.ringdown.block),
        height[good] * samples.scale,
        u[good] * samples.scale,
        value[good],
        fitted[good] * samples.scale,
    )


def textbook(peaks: Peaks, unit: str) -> tuple[Measured | None, list[Working]]:
    """The decrement from the ratio of two peaks, and the working, where two can be read."""
    if len(peaks.cycle) < 2:
        return None, []
    last = 1 + int(np.abs(peaks.fitted[1:] - BEST_RATIO * peaks.fitted[0]).argmin())
    n, (x0, xn), (t0, tn) = int(peaks.cycle[last]), peaks.height[[0, last]], peaks.time[[0, last]]
    delta = math.log(x0 / xn) / n
    zeta, frequency = delta / math.hypot(math.tau, delta), n / (tn - t0)
    places = max(0, 4 - math.floor(math.log10(tn - t0)))
    listed = np.unique(np.linspace(0, last, LISTED_PEAKS).round().astype(int))
    rows = (f"x{peaks.cycle[k]} = {peaks.height[k]:.5g} at {peaks.time[k]:.{places}f} s" for k in listed)
    working = [
        Working(
            "Peaks",
            "heights from the rest position" + (f", in {unit_text(unit)}" if unit else ""),
            "; ".join(rows),
        ),
        Working(
            "Log decrement from two peaks",
            "δ = ln(x0 / xn) / n",
            f"ln({x0:.5g} / {xn:.5g}) / {n} = {delta:.4g}",
        ),
        Working(
            "Damping ratio from two peaks",
            "ζ = δ / √(4π² + δ²)",
            f"{delta:.4g} / √(39.478 + {abs(delta):.4g}²) = {zeta:.4g}",
        ),
        Working(
            "Damped frequency from two peaks",
            "fd = n / (tn − t0)",
            f"{n} / ({tn:.{places}f} − {t0:.{places}f}) = {frequency:.5g} Hz",
        ),
        Working(
            "Natural frequency from two peaks",
            "fn = fd / √(1 − ζ²)",
            f"{frequency:.5g} / √(1 − {abs(zeta):.4g}²) = {frequency / math.sqrt(1 - zeta**2):.5g} Hz",
        ),
    ]
    return Measured.of(delta, math.hypot(peaks.u[0] / x0, peaks.u[last] / xn) / n), working
