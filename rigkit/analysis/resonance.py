"""Natural frequency and damping from the steady response of one mode to a rotating unbalance.

A response is the complex displacement z for which the motion is Re(z·exp(iθ)), θ being the shaft's
angle. So its argument is minus its phase lag.
"""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rigkit.analysis.noise import student
from rigkit.arrays import Complexes, Floats
from rigkit.errors import MeasurementError
from rigkit.uncertainty import Measured, Source, correlated

# The curve has five parameters, and each point gives two numbers.
MIN_POINTS = 4
# No rig follows a model more closely than this share of the reading.
LEAST_ERROR = 1e-5
# Chance seldom takes χ² more than this many of its standard deviations above its mean.
CHANCE = 2.0
NO_RESONANCE = (
    "The readings do not follow a resonance curve. Check that the speeds lie on both sides of the "
    "resonance, and that the sensor is on the part that vibrates."
)

Vector = tuple[Measured, Measured]
"""The real and imaginary parts of a response."""


@dataclass(frozen=True)
class Resonance:
    """z = size · r² / (1 − r² + 2iζr) · exp(−i(lag + delay·ω)), with r = ω / natural_speed.

    `size` is the amplitude far above resonance: the unbalance over the mass. `lag` is the angle from
    the tacho's mark to the heavy spot, and `delay` any lateness of the sensor. `misfit` is the rms
    distance of the points from the curve, in units of their uncertainties.
    """

    natural_speed: Measured
    damping_ratio: Measured
    size: Measured
    lag: Measured
    delay: Measured
    misfit: float

    @property
    def pole(self) -> complex:
        """The root of the free motion, whose real part is minus one over the decay time constant."""
        ratio = self.damping_ratio.value
        return self.natural_speed.value * complex(-ratio, math.sqrt(max(1 - ratio**2, 0.0)))

    def at(self, speed: float) -> complex:
        """The response on the curve."""
        shape = unbalance_response(np.array(speed), self.natural_speed.value, self.damping_ratio.value)
        return complex(shape) * cmath.rect(self.size.value, -self.lag.value - self.delay.value * speed)


def unbalance_response(speeds: Floats, natural_speed: float, damping_ratio: float) -> Complexes:
    """r² / (1 − r² + 2iζr)."""
    r = speeds / natural_speed
    return np.asarray(r**2 / (1 - r**2 + 2j * damping_ratio * r), dtype=complex)


def rough_resonance(speeds: Floats, responses: Complexes) -> tuple[float, float]:
    """The natural speed and damping ratio, well enough to start a fit from.

    ω²/z is a quadratic in ω, whose coefficients follow from linear least squares.
    """
    x = speeds / np.median(speeds)
    sizes = np.abs(responses)
    if not sizes.max() > 0:
        raise MeasurementError(NO_RESONANCE)
    z, best = responses / sizes.max(), (math.inf, 0.0, 0.0)
    natural, ratio = float(x[np.argmax(sizes)]), 0.1
    for _ in range(6):
        weights = 1 / np.abs(natural**2 - x**2 + 2j * ratio * natural * x)
        rows = np.column_stack([z, 1j * x * z, -(x**2), -1j * x**2]) * weights[:, None]
        wanted = x**2 * z * weights
        terms = np.linalg.lstsq(np.vstack([rows.real, rows.imag]), np.r_[wanted.real, wanted.imag])[0]
        if terms[0] <= 0:
            break
        natural = math.sqrt(terms[0])
        ratio = float(np.clip(abs(terms[1]) / (2 * natural), 1e-4, 0.9))
        shape = unbalance_response(x, natural, ratio)
        best = min(best, (-(abs(np.vdot(shape, z)) ** 2) / np.vdot(shape, shape).real, natural, ratio))
    if math.isinf(best[0]):
        raise MeasurementError(NO_RESONANCE)
    return best[1] * float(np.median(speeds)), best[2]


def fit_resonance(speeds: Floats, vectors: Sequence[Vector]) -> Resonance:
    """Fit amplitude and phase together, each point weighted by its own uncertainty.

    The parameters keep their links to the points' errors. Scatter beyond what those explain is added.
    """
    from scipy.optimize import least_squares

    if len(np.unique(speeds)) < MIN_POINTS:
        raise MeasurementError(f"A resonance curve needs readings at {MIN_POINTS} or more speeds.")
    z = np.array([complex(real.value, imag.value) for real, imag in vectors])
    natural, ratio = rough_resonance(speeds, z)
    shape = unbalance_response(speeds, natural, ratio)
    start = np.vdot(shape, z) / np.vdot(shape, shape)
    scales = np.array([natural, ratio, abs(start), 1.0, 1 / natural])
    sources, errors = _errors(vectors)
    floor = LEAST_ERROR * np.repeat(np.abs(z) + abs(start), 2)
    whiten = np.linalg.inv(np.linalg.cholesky(errors @ errors.T + np.diag(floor**2)))

    def misses(scaled: Floats) -> Floats:
        natural, ratio, size, lag, delay = scaled * scales
        curve = size * unbalance_response(speeds, natural, ratio) * np.exp(-1j * (lag + delay * speeds))
        return np.asarray(whiten @ (curve - z).view(float))

    fit = least_squares(misses, [1.0, 1.0, 1.0, -np.angle(start), 0.0], method="lm")
    jacobian = np.asarray(fit.jac, dtype=float)
    values, freedom = fit.x * scales, 2 * len(z) - len(scales)
    if not (values[0] > 0 and 0 < values[1] < 1 and values[2] > 0) or np.linalg.cond(jacobian) > 1e10:
        raise MeasurementError(NO_RESONANCE)
    gains = scales[:, None] * np.linalg.pinv(jacobian)
    variance = 2 * fit.cost / freedom
    excess = variance * student(freedom) ** 2 - 1 if variance > 1 + CHANCE * math.sqrt(2 / freedom) else 0.0
    floored = gains @ whiten * floor
    scatter = correlated(
        values.tolist(), excess * gains @ gains.T + floored @ floored.T, "scatter about the curve"
    )
    found = [
        Measured(own.value, "", {**dict(zip(sources, row.tolist(), strict=True)), **own.parts})
        for own, row in zip(scatter, gains @ whiten @ errors, strict=True)
    ]
    return Resonance(found[0], found[1], found[2], found[3], found[4], math.sqrt(variance))


def _errors(vectors: Sequence[Vector]) -> tuple[list[Source], Floats]:
    """Every source of error, and a row for each part of each vector with how far each moves it."""
    parts = [part for vector in vectors for part in vector]
    sources = list(dict.fromkeys(source for part in parts for source in part.parts))
    return sources, np.array([[part.parts.get(source, 0.0) for source in sources] for part in parts])
