"""A uniform beam of unit length and unit E I, as masses joined by influence coefficients."""

import functools
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from rigkit.arrays import Floats

# The beam's own mass is lumped at Gauss points. This many give its first three modes to 1 in a million.
LUMPS = 96


def influence(supports: str, at: ArrayLike, loaded: ArrayLike) -> Floats:
    """The deflection at each of `at` (rows) under a unit force at each of `loaded` (columns)."""
    x, a = np.minimum.outer(at, loaded), np.maximum.outer(at, loaded)
    b = 1 - a
    # Arranged as sums of positive terms, so that round-off cannot change a sign beside a support.
    if supports == "simply-supported":
        sixfold = b * x * (2 * a * b + (a - x) * (a + x))
    elif supports == "cantilever":
        sixfold = x**2 * (3 * a - x)
    elif supports == "fixed-fixed":
        sixfold = b**2 * x**2 * (2 * a * b + (a - x) * (1 + 2 * a))
    else:
        sixfold = b * x**2 * (a * b * (3 + b) + (a - x) * (3 - b**2)) / 2
    return np.asarray(sixfold / 6)


def lumped(loads: Sequence[tuple[float, float]], own_mass: float) -> tuple[Floats, Floats]:
    """The positions and masses of `loads`, followed by those of the lumps of the beam's own mass."""
    places, shares = _gauss_points() if own_mass else (np.empty(0), np.empty(0))
    return np.append([x for x, _ in loads], places), np.append([m for _, m in loads], own_mass * shares)


def modes(supports: str, places: Floats, masses: Floats, most: int) -> tuple[Floats, Floats]:
    """The lowest circular frequencies, and in columns the inertia forces of each mode."""
    root = np.sqrt(masses)
    values, vectors = np.linalg.eigh(influence(supports, places, places) * np.outer(root, root))
    # Masses at one place move as one, and leave eigenvalues that are only round-off.
    count = min(most, int((values > values[-1] * 1e-13).sum()))
    return values[::-1][:count] ** -0.5, root[:, None] * vectors[:, ::-1][:, :count]


@functools.cache
def _gauss_points() -> tuple[Floats, Floats]:
    points, weights = np.polynomial.legendre.leggauss(LUMPS)
    return (points + 1) / 2, weights / 2
