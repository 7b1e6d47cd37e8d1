"""A straight line through calibration points, and how far a sensor strays from it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rigkit.analysis.noise import student
from rigkit.arrays import Floats
from rigkit.calibration.points import Point, descending
from rigkit.uncertainty import Measured, correlated


@dataclass(frozen=True, eq=False)
class Line:
    """reading = zero + slope × applied, by least squares. `sigma` is the scatter of one point."""

    zero: float
    slope: float
    sigma: float
    freedom: int
    residuals: Floats
    unit_covariance: Floats

    @property
    def covariance(self) -> Floats:
        """Of the zero and the slope, from the scatter alone."""
        return self.sigma**2 * self.unit_covariance


def fit_line(applied: Floats, readings: Floats) -> Line:
    """Every point counts alike: what scatters them is the placing of a load, not the noise of its mean."""
    count, centre = len(applied), float(applied.mean())
    x, y = applied - centre, readings - readings.mean()
    spread = float(x @ x)
    slope = float(x @ y) / spread
    residuals = y - slope * x
    sigma = math.sqrt(residuals @ residuals / (count - 2)) if count > 2 else 0.0
    unit_covariance = np.array([[spread / count + centre**2, -centre], [-centre, 1.0]]) / spread
    return Line(float(readings.mean()) - slope * centre, slope, sigma, count - 2, residuals, unit_covariance)


def point_sigma(line: Line, points: Sequence[Point]) -> float:
    """The standard uncertainty of one point: its scatter, widened as few points require, or its noise."""
    noise = math.sqrt(sum(point.u**2 for point in points) / len(points))
    return max(line.sigma * student(line.freedom), noise)


def coefficients(line: Line, sigma: float) -> tuple[Measured, Measured]:
    """The zero and the slope, correlated, for points that are each good to `sigma`."""
    zero, slope = correlated(
        [line.zero, line.slope], sigma**2 * line.unit_covariance, "scatter of the points"
    )
    return zero, slope


def nonlinearity(line: Line, points: Sequence[Point]) -> Measured | None:
    """The furthest that the mean at one load lies from the line, in the reading's unit."""
    levels = _levels(line, points, [True] * len(points))
    return _largest(list(levels.values())) if len(levels) > 2 else None


def hysteresis(line: Line, points: Sequence[Point]) -> Measured | None:
    """The largest difference between coming down to a load and going up to it, if there is such a pair."""
    falling = descending(points)
    down, up = _levels(line, points, falling), _levels(line, points, [not f for f in falling])
    return _largest([down[load].minus(up[load]) for load in sorted(down.keys() & up.keys())])


def _levels(line: Line, points: Sequence[Point], chosen: Sequence[bool]) -> dict[float, Measured]:
    groups: dict[float, list[tuple[float, float]]] = {}
    for point, residual, wanted in zip(points, line.residuals, chosen, strict=True):
        if wanted:
            groups.setdefault(point.applied, []).append((residual, point.u))
    return {
        load: Measured.of(
            sum(r for r, _ in group) / len(group), math.hypot(*(u for _, u in group)) / len(group)
        )
        for load, group in groups.items()
    }


def _largest(values: Sequence[Measured]) -> Measured | None:
    found = max(values, key=lambda value: abs(value.value), default=None)
    return None if found is None else found.times(math.copysign(1.0, found.value))
