"""How far the residuals could have moved each mode's rate and frequency.

White noise gives the usual covariance of least squares. Otherwise what counts is the residuals'
spectrum around the mode, and how they gather where the swing is large.
"""

import math
from dataclasses import dataclass

import numpy as np

from rigkit.analysis.decay.fitting import Fit, solve
from rigkit.analysis.decay.laws import bend_gain
from rigkit.analysis.decay.spectra import on_grid
from rigkit.analysis.noise import student
from rigkit.arrays import Floats

# White noise is taken for coloured this often, which costs it nothing but a less certain u.
COLOURED_CHANCE = 0.02
# A sound model is taken for a misshapen one this often.
MISFIT_CHANCE = 0.003
# The spectrum's level at a mode is drawn from at least this many bins to each side.
LEVEL_BINS = 24


@dataclass(frozen=True, eq=False)
class Scatter:
    """A mode's (rate, omega) covariance for noise of unit variance, and the variance that applies.

    `white` is the residuals' plain variance, `level` their spectrum at the mode, and `effective`
    that level or the model's misfit, if larger, widened for having been estimated from few values.
    """

    unit_covariance: Floats
    white: float
    level: float
    effective: float


def scatters(fit: Fit, poles: list[complex], quantum: float) -> list[Scatter]:
    """The scatter of each of the fit's modes, whose mean `poles` are given."""
    from scipy.fft import next_fast_len, rfft
    from scipy.special import chdtri

    # Under a law the reported pole is a weighted slope, which moves as a plain mode's pole would.
    turned = fit.waves * (fit.model.origin - fit.t)
    rows = np.vstack([fit.basis, *(row for wave in turned for row in (wave.real, wave.imag))])
    inverse = solve(rows @ rows.T, np.eye(len(rows)))
    freedom = max(len(fit.t) - len(fit.jacobian), 1)
    white = max(fit.misfit / freedom, quantum**2 / 12)

    size = next_fast_len(round(fit.model.span) + 1, real=True)
    power = np.abs(rfft(on_grid(fit.t, fit.residual), size)) ** 2 / len(fit.t)
    # The share of the noise in each bin that the fit itself has not taken up.
    left = np.ones(len(power))
    for row in _orthonormal(fit.jacobian):
        left -= np.abs(rfft(on_grid(fit.t, row), size)) ** 2 / len(fit.t)
    left = np.clip(left, 1e-3, 1.0)
    coloured = _coloured(power, left)

    found = []
    for index, pole in enumerate(poles):
        own = slice(len(fit.basis) + 2 * index, len(fit.basis) + 2 * index + 2)
        pull = inverse[own.start] @ rows
        level, count = white, float(freedom)
        if coloured:
            response = np.abs(rfft(on_grid(fit.t, pull), size)) ** 2
            level, count = _level(power, left, response, pole * size / math.tau) or (level, count)
            level = max(level, min(white, quantum**2 / 12))
        options = [level * student(count) ** 2]
        # Noise that grows with the signal, as from uneven time stamps, is worst where it matters most.
        weights = pull**2 / (pull @ pull + 1e-300)
        heard, where = 1 / (weights @ weights + 1e-300), float(weights @ fit.residual**2)
        if where > white * chdtri(heard, MISFIT_CHANCE) / heard:
            options.append(max(where, min(level * where / white, level + where)) * student(heard) ** 2)
        if index == 0:
            gain, shapes = bend_gain(fit, 5 + (len(fit.model.law.bends) if fit.model.law else 0))
            if shapes and gain > options[0] * chdtri(shapes, MISFIT_CHANCE):
                options.append(gain / shapes * student(shapes) ** 2)
        found.append(Scatter(inverse[own, own], white, level, max(options)))
    return found


def _orthonormal(rows: Floats) -> Floats:
    unit = rows / (np.linalg.norm(rows, axis=1)[:, None] + 1e-150)
    weights, vectors = np.linalg.eigh(unit @ unit.T)
    real = weights > 1e-10
    return np.asarray((vectors[:, real] / np.sqrt(weights[real])).T @ unit)


def _coloured(power: Floats, left: Floats) -> bool:
    """Whether the spectrum slopes, or differs from octave to octave, by more than chance."""
    from scipy.special import chdtri

    power, left = power[1:] / (power[1:].sum() / left[1:].sum() + 1e-300), left[1:]
    edges = np.r_[0, 2 ** np.arange(2, math.log2(len(power)) - 0.5)].astype(int)
    sums, counts = np.add.reduceat(power, edges), np.add.reduceat(left, edges)
    bartlett = -2 * float(counts @ np.log(sums / counts + 1e-300))
    tilt = np.cos(np.linspace(0, math.pi, len(power)))
    slope = float(tilt @ (power - left)) ** 2 / float(tilt**2 @ left)
    chance = COLOURED_CHANCE / 2
    return bool(slope > chdtri(1, chance) or (len(edges) > 1 and bartlett > chdtri(len(edges) - 1, chance)))


def _level(power: Floats, left: Floats, response: Floats, pole: complex) -> tuple[float, float] | None:
    """The spectrum as a mode's estimate feels it, and its degrees of freedom. `pole` is in bins.

    A power law is fitted to the bins around the mode by Whittle's likelihood.
    """
    reach = max(min(LEVEL_BINS, max(2 * pole.imag, 10)), 4 * abs(pole.real))
    bins = np.arange(max(1, round(pole.imag - reach)), min(len(power), round(pole.imag + reach) + 1))
    bins = bins[left[bins] > 0.2]
    if len(bins) < 4 or not power[bins].sum() > 0:
        return None
    x = np.log(np.maximum(np.arange(len(power)), bins[0]).clip(max=bins[-1]) / max(pole.imag, 1.0))
    slopes = np.linspace(-4, 4, 81)
    laws = np.exp(slopes[:, None] * x[bins])
    scales = (power[bins] / laws).sum(axis=1) / left[bins].sum()
    best = int((left[bins].sum() * np.log(scales) + slopes * (left[bins] @ x[bins])).argmin())
    felt = response * np.exp(slopes[best] * x)
    middle = np.average(x[bins], weights=left[bins])
    lever = (np.average(x, weights=felt + 1e-300) - middle) ** 2 / (left[bins] @ (x[bins] - middle) ** 2)
    return float(scales[best] * felt.sum() / (response.sum() + 1e-300)), 2 / (1 / left[bins].sum() + lever)
