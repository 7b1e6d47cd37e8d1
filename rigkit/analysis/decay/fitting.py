"""Least squares for a `Model`: the sizes and the baseline exactly, the rest by Levenberg-Marquardt.

Solving the linear part at every step (variable projection) lets close modes converge from rough
starts, and makes a step several times cheaper than one of a general-purpose optimiser.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from rigkit.analysis.decay.model import Model
from rigkit.arrays import Complexes, Floats

MAX_STEPS = 30
# A step that gains less than this share of one sample's variance moves no estimate by a tenth of its u.
SETTLED = 0.01
# The terms of a law trade off along a flat valley, in which the mean pole hardly moves.
SETTLED_LAW = 0.4
# Keeps the normal equations solvable where two shapes coincide.
RIDGE = 1e-12


@dataclass(frozen=True, eq=False)
class Fit:
    """A model laid over samples. `basis` has a row for each of the linear `coefficients`."""

    model: Model
    t: Floats
    y: Floats
    carriers: Complexes
    basis: Floats
    coefficients: Floats

    @cached_property
    def residual(self) -> Floats:
        return np.asarray(self.y - self.coefficients @ self.basis)

    @cached_property
    def misfit(self) -> float:
        """The sum of squared residuals."""
        return float(self.residual @ self.residual)

    @property
    def sizes(self) -> Complexes:
        count = len(self.model.poles)
        return np.asarray(self.coefficients[:count] - 1j * self.coefficients[count : 2 * count])

    @cached_property
    def waves(self) -> Complexes:
        """Each mode as a complex wave, whose real part is the motion and whose modulus the envelope."""
        count = len(self.model.poles)
        return np.asarray(self.sizes[:, None] * (self.basis[:count] + 1j * self.basis[count : 2 * count]))

    @cached_property
    def energies(self) -> Floats:
        return np.asarray(np.einsum("kn,kn->k", self.waves.real, self.waves.real))

    @property
    def baseline(self) -> Floats:
        first = 2 * len(self.model.poles)
        return np.asarray(self.coefficients[first:] @ self.basis[first:])

    @cached_property
    def jacobian(self) -> Floats:
        """How the curve moves with each linear coefficient, then with each of the model's parameters."""
        turned = self.waves * (self.model.origin - self.t)
        rows = [row for wave in turned for row in (wave.real, wave.imag)]
        if law := self.model.law:
            rate, swing = -self.model.poles[0].real, (self.sizes[0] * self.carriers[0]).real
            h = 1e-6 * (abs(rate) + abs(law.friction) + abs(law.drag) + 1 / law.span)
            now = law.amplitude(self.t, rate)
            rows[0] = (law.amplitude(self.t, rate + h) - now) / h * swing
            for nudged in (replace(law, friction=law.friction + h), replace(law, drag=law.drag + h)):
                rows.append((nudged.amplitude(self.t, rate) - now) / h * swing)
            # A swing that sticks within a few cycles has too few to tell drag from viscous damping.
            rows[-1] *= not self.model.level
            rows.extend(-self.waves[0].imag * law.shapes(self.t, len(law.bends)))
        return np.vstack([self.basis, *rows])

    def over(self, t: Floats, y: Floats) -> "Fit":
        """The same curve, laid over other samples."""
        return Fit(self.model, t, y, *_basis(self.model, t), self.coefficients)

    def gain(self, shapes: Floats) -> tuple[float, int]:
        """By how much the misfit would fall if these shapes were fitted too, and how many are new."""
        known = self.jacobian
        size = np.sqrt(np.einsum("kn,kn->k", shapes, shapes)) + 1e-150
        new = (shapes - solve(known @ known.T, known @ shapes.T).T @ known) / size[:, None]
        weights, vectors = np.linalg.eigh(new @ new.T)
        real = weights > 1e-7
        return float(np.sum((vectors.T @ (new @ self.residual))[real] ** 2 / weights[real])), int(real.sum())


def solve(gram: Floats, right: Floats, damping: Floats | float = 0.0) -> Floats:
    """Solve normal equations whose unknowns differ widely in scale."""
    size = np.sqrt(np.diag(gram)) + 1e-150
    scaled = gram / size / size[:, None] + np.eye(len(size)) * (RIDGE + damping)
    return np.asarray((np.linalg.solve(scaled, (right.T / size).T).T / size).T)


def project(model: Model, t: Floats, y: Floats) -> Fit:
    """The best sizes and baseline for the model as it stands."""
    carriers, basis = _basis(model, t)
    return Fit(model, t, y, carriers, basis, solve(basis @ basis.T, basis @ y))


def refine(model: Model, t: Floats, y: Floats, steps: int = MAX_STEPS) -> Fit:
    """The nearest least-squares fit of the model's form."""
    model = replace(model, origin=float(t[0]), span=max(float(t[-1] - t[0]), 1.0))
    fit, damping = project(model, t, y), 1e-7
    linear = len(fit.coefficients)
    for _ in range(steps):
        gram, slope = fit.jacobian @ fit.jacobian.T, fit.jacobian @ fit.residual
        enough = fit.misfit * max((SETTLED_LAW if model.law else SETTLED) / len(t), 1e-6)
        while True:
            step = solve(gram, slope, np.where(np.arange(len(slope)) >= linear, damping, 0.0))
            if not step @ slope > enough / 10 or damping > 1e4:
                return fit
            trial = project(fit.model.with_parameters(fit.model.parameters + step[linear:]), t, y)
            if trial.misfit < fit.misfit:
                break
            damping = max(10 * damping, 1e-5)
        gained, fit, damping = fit.misfit - trial.misfit, trial, damping / 10
        if gained < enough:
            break
    return fit


def _basis(model: Model, t: Floats) -> tuple[Complexes, Floats]:
    carriers = waves = model.carriers(t)
    if model.law:
        waves = carriers.copy()
        waves[0] *= model.law.amplitude(t, -model.poles[0].real)
    return carriers, np.vstack([waves.real, waves.imag, model.trend(t)])
