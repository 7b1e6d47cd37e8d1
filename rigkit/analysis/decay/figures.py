"""The figures of a decay: the trace, the fall of its peaks, and what varies with amplitude."""

import math
from collections.abc import Sequence

import numpy as np

from rigkit.analysis.decay.combining import Combined
from rigkit.analysis.decay.dependence import LOWEST
from rigkit.analysis.decay.fitting import solve
from rigkit.analysis.decay.modes import Decay, Mode
from rigkit.analysis.decay.peaks import Peaks
from rigkit.analysis.decay.poles import local_poles
from rigkit.analysis.decay.samples import Samples
from rigkit.arrays import Floats
from rigkit.figures import Plot, Series
from rigkit.results.tables import unit_text

# More marks than this hide the trace, and more releases than this the legend.
MAX_MARKS, MAX_LABELLED = 60, 5
# The decay is cut into at most this many pieces for the points against amplitude.
PIECES = 10


def figures(samples: Samples, main: Combined, peaks: Sequence[Peaks], name: str, unit: str) -> list[Plot]:
    """The figures, with `peaks` for each of the main mode's sightings."""
    units = f" ({unit_text(unit)})" if unit else ""
    drawn = [_trace(samples, main, peaks, (name or "Signal") + units), _fall(main, peaks, units)]
    if main.dependence.varies or main.dependence.detunes:
        drawn += _against_amplitude(samples, main, units)
    return drawn


def _joined(parts: Sequence[Floats]) -> Floats:
    return np.concatenate([np.r_[part, np.nan] for part in parts])[:-1]


def _throughout(decay: Decay, count: int) -> Floats:
    return np.linspace(decay.ringdown.fit.t[0], decay.ringdown.fit.t[-1], count)


def _marked(peaks: Peaks, releases: int = 1) -> slice:
    return slice(None, None, 1 + len(peaks.time) // max(MAX_MARKS // releases, 3))


def _trace(samples: Samples, main: Combined, peaks: Sequence[Peaks], y_label: str) -> Plot:
    times, levels = [], []
    for decay, mode in main.sightings:
        t = _throughout(decay, 200)
        at = decay.ringdown.fit.over(t, t)
        for side in (1, -1):
            times.append(samples.seconds(t * decay.ringdown.block))
            levels.append(
                (at.baseline + side * np.abs(at.waves[mode.index])) * samples.scale + samples.centre
            )
    breaks = np.flatnonzero(samples.gaps)
    time = np.insert(samples.time, breaks, samples.time[breaks])
    whose = f" of the {main.frequency.value:.4g} Hz mode" if len(main.strongest[0].modes) > 1 else ""
    marks = [
        np.concatenate([getattr(one, axis)[_marked(one, len(peaks))] for one in peaks])
        for axis in ("time", "value")
    ]
    series = [
        Series("Signal", time, np.insert(samples.values, breaks, np.nan), "trace", 0),
        Series("Fitted envelope" + whose, _joined(times), _joined(levels), "line", 1),
        Series("Peaks" + whose, marks[0], marks[1], "points", 2),
    ]
    return Plot("Free vibration", "Time (s)", y_label, series)


def _fall(main: Combined, peaks: Sequence[Peaks], units: str) -> Plot:
    series = []
    for number, one in enumerate(peaks):
        label = "Peaks" if len(peaks) == 1 else f"Release {number + 1}" if len(peaks) <= MAX_LABELLED else ""
        cycle = one.cycle.astype(float)
        series.append(Series(label, cycle[_marked(one)], one.height[_marked(one)], "points", number))
        series.append(Series("Fit" if len(peaks) == 1 else "", cycle, one.fitted, "line", number))
    title = "Fall of the peaks: viscous damping gives a straight line"
    return Plot(title, "Cycle", "Amplitude" + units, series, log_y=True)


def _against_amplitude(samples: Samples, main: Combined, units: str) -> list[Plot]:
    own = [(decay, mode) for decay, mode in main.sightings if mode.index == 0]
    amplitude, *points = np.hstack([_pieces(decay, mode) for decay, mode in own])
    decay = max((d for d, _ in own), key=lambda d: (d.ringdown.fit.model.law is not None, d.modes[0].energy))
    size, rate, omega = local_poles(decay.ringdown.fit, _throughout(decay, 400))
    seen = size >= LOWEST * size.max()
    plots = []
    for title, y_label, curve, (y, u), mean in (
        ("Damping", "Log decrement", math.tau * rate / omega, points[:2], main.decrement),
        ("Frequency", "Damped frequency (Hz)", omega / math.tau / decay.step, points[2:], main.frequency),
    ):
        x = size[seen] * samples.scale
        series = [
            Series("Measured piece by piece, ±2u", amplitude * samples.scale, y, "points", 0, u),
            Series("Fit", x, curve[seen], "line", 1),
            Series("Reported value", x[[0, -1]], [mean.value] * 2, "dashed", 6),
        ]
        plots.append(Plot(f"{title} against amplitude", "Amplitude" + units, y_label, series))
    return plots


def _pieces(decay: Decay, mode: Mode) -> Floats:
    """Rows of amplitude, decrement, its u, frequency and its u, from a local fit to each piece."""
    fit = decay.ringdown.fit
    size = np.abs(fit.waves[0])
    stop = int(np.flatnonzero(size >= LOWEST * size.max())[-1]) + 1
    cycles = (fit.t[stop - 1] - fit.t[0]) * decay.step * mode.frequency.value
    columns = []
    for piece in np.array_split(np.arange(stop), int(np.clip(min(1.5 * cycles, stop / 6), 1, PIECES))):
        t, wave = fit.t[piece], fit.waves[0, piece]
        weights = size[piece] ** 2
        since = t - np.average(t, weights=weights)
        rows = np.vstack([wave.real, wave.imag, -since * wave.real, -since * wave.imag])
        inverse = solve(rows @ rows.T, np.eye(4))
        shift = (inverse @ rows @ fit.residual[piece])[2:]
        u = np.sqrt(
            np.abs(np.diag(inverse)[2:]) * np.mean(fit.residual[piece] ** 2) / (1 - 4 / max(len(t), 5))
        )
        a, rate, omega = (np.average(x, weights=weights) for x in local_poles(fit, t))
        to_decrement, to_hertz = math.tau / (omega + shift[1]), 1 / math.tau / decay.step
        damping = (rate + shift[0]) * to_decrement, u[0] * to_decrement
        columns.append([a, *damping, (omega + shift[1]) * to_hertz, u[1] * to_hertz])
    return np.array(columns).T
