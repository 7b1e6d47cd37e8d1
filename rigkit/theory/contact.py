"""Dry friction between two faces, and of a band on a drum."""

import math
from dataclasses import dataclass
from typing import Literal

from rigkit.theory.solver import doubt, require

Wear = Literal["uniform-pressure", "uniform-wear"]
# Only soft rubber and very clean metals grip better than this.
HIGH_FRICTION = 1.5


def doubt_friction(coefficient: float) -> None:
    doubt(
        coefficient > HIGH_FRICTION,
        "high_friction",
        f"a friction_coefficient of {coefficient:.3g} is beyond ordinary materials: is it a percentage?",
    )


def capstan_ratio(coefficient: float, wrap_angle: float) -> float:
    """Tight over slack tension in a band that is slipping."""
    return math.exp(coefficient * wrap_angle)


def capstan_friction(tension_ratio: float, wrap_angle: float) -> float:
    return math.log(tension_ratio) / wrap_angle


@dataclass(frozen=True)
class Face:
    """A ring-shaped face, flat or conical. The pressures are for a unit axial load."""

    friction_radius: float
    mean_pressure: float
    max_pressure: float | None
    min_pressure: float


def ring(outer: float, inner: float, theory: Wear) -> Face:
    require(outer > inner, "outer_radius must be greater than inner_radius")
    mean = 1 / (math.pi * (outer**2 - inner**2))
    if theory == "uniform-pressure":
        return Face(2 / 3 * (outer**2 + outer * inner + inner**2) / (outer + inner), mean, mean, mean)
    middle = (outer + inner) / 2
    return Face(middle, mean, mean * middle / inner if inner else None, mean * middle / outer)
