"""What a fit's poles say of its main mode, and how the other modes lie beside it."""

import math
from dataclasses import replace

import numpy as np

from rigkit.analysis.decay.fitting import Fit, project, refine
from rigkit.arrays import Floats

# Modes within this share of the main one's frequency beat with it, and can pass for non-linearity.
NEAR = 0.3


def is_near(pole: complex, main: complex) -> bool:
    """Whether two modes are close enough to beat."""
    return abs(pole.imag - main.imag) < NEAR * main.imag


def overlap(pole: complex, other: complex, span: float) -> bool:
    """Whether two modes merge into one peak of the spectrum of a stretch of length `span`."""
    return abs(pole.imag - other.imag) < max(2 * abs(pole.real) + abs(other.real), math.pi / span)


def overlapping(fit: Fit) -> list[complex]:
    """The lesser modes that merge with the main one."""
    main = mean_pole(fit)
    return [pole for pole in fit.model.poles[1:] if overlap(pole, main, fit.model.span)]


def strays(fit: Fit) -> list[complex]:
    """The lesser modes that do not swing, and could only be making up for the main one."""
    return [
        pole
        for pole in fit.model.poles[1:]
        if abs(pole.real) > pole.imag / 2 or pole.imag * fit.model.span < math.tau
    ]


def mean_pole(fit: Fit) -> complex:
    """The main mode's pole; under a law, the slope of its logarithm, weighted as least squares would."""
    law, pole = fit.model.law, fit.model.poles[0]
    if law is None:
        return pole
    return log_slope(fit.t, law.amplitude(fit.t, -pole.real), law.phase(fit.t)) + 1j * pole.imag


def local_poles(fit: Fit, t: Floats) -> tuple[Floats, Floats, Floats]:
    """The main mode's amplitude, rate and omega at each of the times."""
    pole, size = fit.model.poles[0], abs(fit.sizes[0])
    if (law := fit.model.law) is None:
        ones = np.ones(len(t))
        return size * np.exp(pole.real * (t - fit.model.origin)), -pole.real * ones, pole.imag * ones
    a = np.maximum(law.amplitude(t, -pole.real), 1e-9)
    omega = pole.imag + law.phase(t + 0.5) - law.phase(t - 0.5)
    return size * a, law.friction / a - pole.real + law.drag * a, omega


def log_slope(t: Floats, size: Floats, phase: Floats) -> complex:
    """The pole of the plain decay that is nearest to a wave of this size and phase."""
    size = size + 1e-100
    lever = size**2 * (t - np.average(t, weights=size**2))
    return complex(lever @ (np.log(size) + 1j * phase) / (lever @ (t - t[0]) + 1e-300))


def main_first(fit: Fit) -> Fit:
    """Of the modes near the first, put first the strongest that decays."""
    poles = list(fit.model.poles)
    if fit.model.law or len(poles) == 1:
        return fit
    decays = [-pole.real * fit.model.span > 0.02 for pole in poles]
    near = [index for index, pole in enumerate(poles) if is_near(pole, poles[0])]
    main = max(near, key=lambda index: fit.energies[index] * (1.0 if decays[index] else 0.01))
    poles.insert(0, poles.pop(main))
    return project(replace(fit.model, poles=tuple(poles)), fit.t, fit.y) if main else fit


def without_modes(fit: Fit, unwanted: list[complex]) -> Fit:
    if not unwanted:
        return fit
    poles = (fit.model.poles[0], *(pole for pole in fit.model.poles[1:] if pole not in unwanted))
    return refine(replace(fit.model, poles=poles), fit.t, fit.y)
