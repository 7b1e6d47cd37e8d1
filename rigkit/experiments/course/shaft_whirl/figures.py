"""The Bode plot, the polar plot and the orbits of a run-up."""

import math
from collections.abc import Sequence

import numpy as np

from rigkit.analysis.resonance import unbalance_response
from rigkit.arrays import Complexes, Floats
from rigkit.experiments.course.shaft_whirl.rig import WhirlRig
from rigkit.experiments.course.shaft_whirl.whirls import Whirl
from rigkit.experiments.oscillation.sweep import RPM
from rigkit.figures import Figure, Plot, Series

SPEED = "Speed (rpm)"
# No more turns than this are marked on a curve.
MAX_MARKS = 400
# Orbits are drawn at the peak, and this many half-bandwidths below and above it.
BESIDE = 3.0


def figures(rig: WhirlRig, whirls: Sequence[Whirl]) -> list[Figure]:
    amplitude, phase, loop = [], [], []
    for colour, whirl in enumerate(whirls):
        name, speeds, fitted = f"Probe {whirl.role[-1]}", whirl.read.speeds * RPM, 1e3 * whirl.fit.curve
        # The probes take turns, or where they agree one would hide the other.
        stride = 1 + len(speeds) // MAX_MARKS
        some = slice(colour * stride, None, len(whirls) * stride)
        read = 1e3 * whirl.vectors[some]
        amplitude.append(Series(name, speeds[some], np.abs(read), "points", colour))
        phase.append(Series(name, speeds[some], _lag(read, whirl), "points", colour))
        loop.append(Series(name, read.real, read.imag, "points", colour))
        label = "Fit to the sweep" if whirl is whirls[-1] else ""
        amplitude.append(Series(label, speeds, np.abs(fitted), "line", 6))
        phase.append(Series(label, speeds, _lag(fitted, whirl), "line", 6))
        loop.append(Series(label, fitted.real, fitted.imag, "line", 6))
    fit, speeds = whirls[0].fit, whirls[0].read.speeds
    grid = np.linspace(speeds.min(), speeds.max(), 600)
    held = 1e3 * fit.size.value * unbalance_response(grid, fit.natural_speed.value, fit.damping_ratio.value)
    label = f"If each speed were held: {fit.natural_speed.value * RPM:.0f} rpm"
    amplitude.append(Series(label, grid * RPM, np.abs(held), "dashed", 0))
    phase.append(Series("If each speed were held", grid * RPM, -np.angle(held, deg=True), "dashed", 0))
    top = max(float(np.max(series.y)) for series in amplitude)
    for colour, name in enumerate(("dunkerley", "critical", "rayleigh"), 2):
        speed = getattr(rig.theory, f"{name}_speed").value * RPM
        label = f"{'Exact' if name == 'critical' else name.title()}: {speed:.0f} rpm"
        amplitude.append(Series(label, [speed, speed], [0, top], "trace", colour))
    drawn: list[Figure] = [
        Plot("Bode plot: 1× whirl", SPEED, "Amplitude (mm)", amplitude),
        Plot("Bode plot: phase", SPEED, "Lag behind the heavy spot (°)", phase),
        Plot(
            "Polar plot: each mode makes a loop",
            "In phase with the mark (mm)",
            "Leading it (mm)",
            loop,
            equal_axes=True,
        ),
    ]
    return [*drawn, _orbits(*whirls)] if len(whirls) == 2 else drawn


def _lag(vectors: Complexes, whirl: Whirl) -> Floats:
    """From −90° to 270°, so that noise round 0° and 180° makes no jump."""
    return np.asarray((90 - np.angle(vectors, deg=True) - math.degrees(whirl.fit.lag)) % 360 - 90)


def _orbits(x: Whirl, y: Whirl) -> Plot:
    peak, width = float(x.read.speeds[x.peak]), BESIDE * x.fit.damping_ratio.value
    series = []
    for colour, speed in enumerate(peak * np.array([1 - width, 1, 1 + width])):
        turn = int(np.argmin(np.abs(x.read.speeds - speed)))
        same = int(np.argmin(np.abs(y.read.times - x.read.times[turn])))
        series += orbit(complex(x.vectors[turn]), complex(y.vectors[same]), x.read.speeds[turn], colour)
    return orbit_plot("1× orbits: the dot is where the shaft is at the tacho's mark", series)


def orbit(x: complex, y: complex, speed: float, colour: int = 0) -> list[Series]:
    """Nearly a whole turn, so that the break before the dot shows the direction of whirl."""
    turning = 1e3 * np.exp(1j * np.radians(np.arange(0, 341, 5)))
    across, up = (np.asarray((z * turning).real, dtype=float) for z in (x, y))
    return [
        Series(f"{speed * RPM:.0f} rpm", across, up, "line", colour),
        Series("", across[:1], up[:1], "points", colour),
    ]


def orbit_plot(title: str, series: Sequence[Series]) -> Plot:
    return Plot(title, "Towards probe x (mm)", "Towards probe y (mm)", series, equal_axes=True)
