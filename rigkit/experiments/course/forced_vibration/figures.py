"""The curves of a sweep, and the sums behind its results."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from rigkit.analysis.half_power import HalfPower
from rigkit.analysis.resonance import unbalance_response
from rigkit.arrays import Floats
from rigkit.experiments.course.forced_vibration.expected import given
from rigkit.experiments.course.forced_vibration.rig import ForcedRig
from rigkit.experiments.oscillation.sweep import RPM
from rigkit.figures import Figure, Plot, Series
from rigkit.results import Working
from rigkit.theory.vibration import forced_vibration
from rigkit.uncertainty import Measured

# The close view of the peak reaches this many half-bandwidths to each side.
CLOSE = 3.5
SPEED = "Speed (rpm)"

Row = Mapping[str, Measured]


def figures(rig: ForcedRig, found: Row, rows: Sequence[Row], size: Measured) -> list[Figure]:
    natural, ratio = 60 * found["natural_frequency"].value, found["damping_ratio"].value
    speeds = np.array([row["speed"].value for row in rows])
    inputs = {name: value and value.value for name, value in given(rig, found["damping_ratio"]).items()}
    close = np.linspace(-CLOSE, CLOSE, 61) * ratio + 1
    grid = np.r_[np.linspace(speeds[0], speeds[-1], 100), natural * close, rig.natural_speed * RPM * close]
    grid = np.unique(grid.clip(speeds[0], speeds[-1]))
    theory = [forced_vibration(frequency=speed / 60, **inputs) for speed in grid.tolist()]  # type: ignore[arg-type]
    r, response = grid / natural, unbalance_response(grid, natural, ratio)
    magnification = np.abs(response) / r**2

    def series(
        name: str, fitted: Floats, output: str, scale: float = 1.0, theory_scale: float = 1.0
    ) -> list[Series]:
        values, u = (scale * np.array([getattr(row[name], part) for row in rows]) for part in ("value", "u"))
        expected = scale * theory_scale * np.array([getattr(point, output) for point in theory])
        return [
            Series("Measured", speeds, values, "points", 0, u),
            Series("Fitted curve", grid, scale * fitted, "line", 0),
            Series("Theory", grid, expected, "dashed", 1),
        ]

    amplitude = series("amplitude", size.value * np.abs(response), "amplitude", 1e3)
    magnified = series("magnification", magnification, "magnification_factor")
    phase = series("phase", -np.angle(response, deg=True), "phase_lag", theory_scale=180 / math.pi)
    ends = natural * close[[0, -1]].clip(0)
    level = float(magnification.max()) / math.sqrt(2)
    peak = [*(_between(one, *ends) for one in magnified), Series("Peak / √2", ends, [level] * 2, "trace", 6)]
    plots: list[Figure] = [
        Plot("Amplitude", SPEED, "Amplitude (mm)", amplitude, log_y=True),
        Plot("Magnification", SPEED, "X / (F/k)", magnified, log_y=True),
        Plot("Magnification near resonance", SPEED, "X / (F/k)", peak),
        Plot("Phase", SPEED, "Lag behind the force (°)", phase),
    ]
    if "transmissibility" in rows[0]:
        passed = series("transmissibility", np.hypot(1, 2 * ratio * r) * magnification, "transmissibility")
        passed[1] = Series("From the fitted fn and ζ", grid, passed[1].y, "line", 0)
        passed.append(Series("Below this, the mount isolates", grid[[0, -1]], [1, 1], "trace", 6))
        plots.append(Plot("Transmissibility", SPEED, "Force on the base / F", passed, log_y=True))
    return plots


def _between(series: Series, low: float, high: float) -> Series:
    x = np.asarray(series.x)
    keep = (x >= low * (1 - 1e-9)) & (x <= high * (1 + 1e-9))
    u = None if series.y_u is None else np.asarray(series.y_u)[keep]
    return Series(series.label, x[keep], np.asarray(series.y)[keep], series.style, series.colour, u)


def working(found: Row, fastest: Row, size: Measured, band: HalfPower | None) -> list[Working]:
    natural, ratio, far = found["natural_frequency"].value, found["damping_ratio"].value, 1e3 * size.value
    speed = fastest["speed"].value
    lines = [
        Working(
            "Curve fit, to amplitude and phase",
            "X = X∞ r² / √((1 − r²)² + (2ζr)²), r = f / fn",
            f"fn = {natural:.4f} Hz, ζ = {ratio:.5f}, X∞ = {far:.4g} mm",
        ),
        Working(
            "Amplitude at resonance", "X∞ / 2ζ", f"{far:.4g} / (2 × {ratio:.5f}) = {far / (2 * ratio):.4g} mm"
        ),
        Working(
            f"Magnification at {speed:.0f} rpm",
            "X / (F/k) = X / (X∞ r²)",
            f"{1e3 * fastest['amplitude'].value:.4g} / ({far:.4g} × {speed / 60 / natural:.4f}²) "
            f"= {fastest['magnification'].value:.4f}",
        ),
    ]
    if band:
        lower, upper = band.lower.value * RPM, band.upper.value * RPM
        lines += [
            Working(
                "Half-power speeds",
                "where X/ω² is 1/√2 of its peak, since the force grows as ω²",
                f"N1 = {lower:.2f} rpm, N2 = {upper:.2f} rpm",
            ),
            Working(
                "Damping by half power",
                "ζ = sin(½ atan((N2² − N1²) / (N2² + N1²))) ≈ (N2 − N1) / (N2 + N1)",
                f"{band.damping_ratio.value:.5f} ≈ {upper - lower:.2f} / {upper + lower:.2f}",
            ),
        ]
    return lines
