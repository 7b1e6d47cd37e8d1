"""The reading at each speed, and the resonance curve through them all."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from rigkit.analysis.driven_mode import settled_vector
from rigkit.analysis.resonance import Resonance, Vector, fit_resonance
from rigkit.errors import MeasurementError
from rigkit.experiments.oscillation.motion import (
    LINEAR,
    derivative,
    displacement_by_turn,
    steady_displacement,
    steady_vector,
    vectors_by_turn,
)
from rigkit.experiments.oscillation.vectors import plain
from rigkit.experiments.readings import Take

# The allowance for wander depends on the curve, and the curve on it. It has converged when the root of
# the free motion moves by less than this share of its real part.
CONVERGED, MAX_PASSES = 1e-3, 6


@dataclass(frozen=True)
class Point:
    """`speed` is by the board's clock, and the vectors are before their sensors' gains are allowed for.

    `waited` is how long the speed had been held when the reading began, where that is known.
    """

    take: Take
    speed: float
    motion: Vector
    force: Vector | None
    waited: float | None


def read_point(take: Take) -> Point:
    force = steady_vector(take, "base_force") if take.has("base_force") else None
    motion = steady_displacement(take, "motion")
    return Point(take, take.turns.speed.value, motion, force, take.capture.details.get("waited"))


def fit_curve(points: Sequence[Point]) -> Resonance:
    return fit_resonance(np.array([point.speed for point in points]), [point.motion for point in points])


def settle_and_fit(points: Sequence[Point]) -> tuple[list[Point], Resonance]:
    """Each point as a perfectly steady speed would give it, and the curve through those."""
    curve, before = fit_curve(points), [0j, *(plain(point.motion) for point in points)]
    for _ in range(MAX_PASSES):
        pole = curve.pole
        settled = [_settled(point, last, pole) for point, last in zip(points, before, strict=False)]
        curve = fit_curve(settled)
        if abs(curve.pole - pole) < CONVERGED * -pole.real:
            break
    return settled, curve


def _settled(point: Point, before: complex, pole: complex) -> Point:
    """Near resonance the mass remembers the speed of a moment ago, and the point before this one."""
    take, share = point.take, _unsteady_share(point, before, pole)
    try:
        order, _ = derivative(take.readings, "motion", LINEAR)
        motion = settled_vector(take.turns, displacement_by_turn(take, "motion"), pole, order)
    except MeasurementError:  # Too many turns are clipped or broken for it to be followed.
        motion = _widened(point.motion, share)
    try:
        force = point.force and settled_vector(take.turns, vectors_by_turn(take, "base_force"), pole)
    except MeasurementError:
        force = point.force and _widened(point.force, share)
    return replace(point, motion=motion, force=force)


def _unsteady_share(point: Point, before: complex, pole: complex) -> float:
    """About how far wander and what is left of the transient may move a plain mean, as a share of it."""
    z, memory, capture = plain(point.motion), 1 / abs(1j * point.speed - pole), point.take.capture
    # The speed that the mass answers to differs from the tacho's mean by what happens at the ends.
    ends = min(memory / (capture.stop - capture.start), 1.0)
    wander = 2 * point.take.turns.wander * point.speed * memory
    left = 0.0 if point.waited is None else abs(z - before) * math.exp(pole.real * point.waited)
    return ends * math.hypot(wander, left / (abs(z) or 1.0))


def _widened(vector: Vector, share: float) -> Vector:
    real, imag = (part.widened(share * abs(plain(vector)), "unsteadiness") for part in vector)
    return real, imag
