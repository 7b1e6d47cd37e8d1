"""The reading at each speed, and the resonance curve through them all."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from rigkit.analysis.resonance import Resonance, Vector, fit_resonance
from rigkit.experiments.oscillation.motion import LINEAR, to_displacement
from rigkit.experiments.readings import Take
from rigkit.uncertainty import Measured

# The errors that are in the motion itself, and so in all that it drives.
WANDER, TRANSIENT = "wander of the speed", "unfinished transient"


@dataclass(frozen=True)
class Point:
    """`speed` is by the board's clock, and `vector` the displacement before the sensor's gain is allowed for.

    `waited` is how long the speed had been held when the reading began, where that is known.
    """

    take: Take
    speed: float
    vector: Vector
    waited: float | None

    @property
    def response(self) -> complex:
        return complex(self.vector[0].value, self.vector[1].value)

    @property
    def seconds(self) -> float:
        return self.take.capture.stop - self.take.capture.start


def read_point(take: Take) -> Point:
    speed, order = take.turns.speed.value, take.order("motion")
    factor = to_displacement(take.readings, "motion", LINEAR, 1j * speed)
    vector = _product((order.real, order.imag.times(-1.0)), factor)
    return Point(take, speed, vector, take.capture.details.get("waited"))


def fit_points(points: Sequence[Point]) -> tuple[list[Point], Resonance]:
    """The curve, and the points with the errors that only a first curve can tell. Give them as taken."""
    speeds = np.array([point.speed for point in points])
    pole = fit_resonance(speeds, [point.vector for point in points]).pole
    wander = math.sqrt(np.mean([point.take.turns.wander**2 for point in points]))
    before = [0j, *(point.response for point in points)]
    points = [_widened(point, last, pole, wander) for point, last in zip(points, before, strict=False)]
    return points, fit_resonance(speeds, [point.vector for point in points])


def _widened(point: Point, before: complex, pole: complex, wander: float) -> Point:
    """Near resonance the mass remembers the speed of a moment ago, and the point before this one."""
    z, memory = point.response, 1 / (1j * point.speed - pole)
    # The mean of the speed that it answers to differs from the tacho's by what happens at the ends.
    ends = min(abs(memory) / point.seconds, 1.0)
    slip = Measured.of(0.0, math.sqrt(2) * ends * wander * point.speed, source=WANDER)
    shift = _product((slip, Measured(0.0)), -1j * z * memory)
    left = 0.0 if point.waited is None else abs(z - before) * math.exp(pole.real * point.waited) * ends
    real, imag = (
        part.minus(moved).widened(left / math.sqrt(2), TRANSIENT)
        for part, moved in zip(point.vector, shift, strict=True)
    )
    return replace(point, vector=(real, imag))


def polar(vector: Vector) -> tuple[Measured, Measured]:
    """The amplitude, and the phase lag in radians."""
    size, angle = cmath.polar(complex(vector[0].value, vector[1].value))
    along, across = _product(vector, cmath.rect(1.0, -angle))
    return along, Measured(-angle, "rad", across.times(-1 / (max(size, across.u) or 1.0)).parts)


def _product(vector: Vector, factor: complex) -> Vector:
    real, imag = vector
    return (
        real.times(factor.real).minus(imag.times(factor.imag)),
        imag.times(factor.real).minus(real.times(-factor.imag)),
    )
