"""Plain bearings with no full film of oil."""

import math
from dataclasses import dataclass

from rigkit.theory.contact import Wear, doubt_friction, ring
from rigkit.theory.kinds import (
    HAIR,
    Angle,
    Length,
    Load,
    NonNegative,
    Number,
    Positive,
    Power,
    ShaftSpeed,
    Stress,
    Torque,
    Velocity,
)
from rigkit.theory.solver import Solution, require, solver, times


@dataclass(frozen=True)
class JournalBearing(Solution):
    friction_circle_radius: Length
    torque: Torque
    rubbing_speed: Velocity | None
    power: Power | None


@solver
def journal_bearing(
    *,
    load: NonNegative[Load],
    diameter: Positive[Length],
    friction_coefficient: NonNegative[Number],
    speed: NonNegative[ShaftSpeed] | None = None,
) -> JournalBearing:
    """Friction circle, torque and lost power of a dry or greased journal.

    The reaction leans by φ from the normal, and so touches a circle about the axis:

        T = W r sin φ,  P = T ω

    >>> round(journal_bearing(load=2000, diameter=0.06, friction_coefficient=0.03).torque, 2)
    1.8
    """
    doubt_friction(friction_coefficient)
    circle = diameter / 2 * math.sin(math.atan(friction_coefficient))
    return JournalBearing(circle, load * circle, times(diameter / 2, speed), times(load * circle, speed))


@dataclass(frozen=True)
class PivotBearing(Solution):
    friction_radius: Length
    torque: Torque
    mean_pressure: Stress
    max_pressure: Stress | None
    min_pressure: Stress
    power: Power | None


@solver
def pivot_bearing(
    *,
    load: Positive[Load],
    outer_radius: Positive[Length],
    inner_radius: NonNegative[Length] = 0.0,
    semi_angle: Positive[Angle] = math.pi / 2,
    friction_coefficient: NonNegative[Number],
    theory: Wear = "uniform-pressure",
    speed: NonNegative[ShaftSpeed] | None = None,
) -> PivotBearing:
    """Friction torque and pressure at a flat or conical pivot.

        T = μ W R/sin α
        uniform pressure:  R = ⅔ (rₒ³ − rᵢ³)/(rₒ² − rᵢ²)
        uniform wear:      R = (rₒ + rᵢ)/2

    Under uniform wear the pressure at the centre of a full disc has no limit, and is left out.

    Args:
        semi_angle: half the cone's angle; 90° is flat
        theory: uniform pressure for new faces, uniform wear once they are run in

    >>> round(pivot_bearing(load=2e4, outer_radius=0.075, friction_coefficient=0.05).torque)
    50
    """
    require(semi_angle <= math.pi / 2 + HAIR, "semi_angle is half the cone's angle, and at most 90°")
    doubt_friction(friction_coefficient)
    face = ring(outer_radius, inner_radius, theory)
    torque = friction_coefficient * load * face.friction_radius / math.sin(semi_angle)
    return PivotBearing(
        friction_radius=face.friction_radius,
        torque=torque,
        mean_pressure=load * face.mean_pressure,
        max_pressure=times(load, face.max_pressure),
        min_pressure=load * face.min_pressure,
        power=times(torque, speed),
    )


@dataclass(frozen=True)
class CollarBearing(PivotBearing):
    collars_required: int | None


@solver
def collar_bearing(
    *,
    load: Positive[Load],
    outer_radius: Positive[Length],
    inner_radius: Positive[Length],
    collars: Positive[int] = 1,
    friction_coefficient: NonNegative[Number],
    theory: Wear = "uniform-pressure",
    speed: NonNegative[ShaftSpeed] | None = None,
    allowable_pressure: Positive[Stress] | None = None,
) -> CollarBearing:
    """Friction torque and pressure in a thrust bearing with flat collars.

        T = μ W R, with R as for pivot-bearing

    More collars lower the pressure and leave the torque as it is.

    Args:
        load: on all the collars together
        allowable_pressure: to find how many collars are needed

    >>> round(collar_bearing(load=1e5, outer_radius=0.3, inner_radius=0.15, friction_coefficient=0.12).torque)
    2800
    """
    doubt_friction(friction_coefficient)
    face, each = ring(outer_radius, inner_radius, theory), load / collars
    torque = friction_coefficient * load * face.friction_radius
    peak = load * (face.max_pressure or 0.0)
    return CollarBearing(
        friction_radius=face.friction_radius,
        torque=torque,
        mean_pressure=each * face.mean_pressure,
        max_pressure=peak / collars,
        min_pressure=each * face.min_pressure,
        power=times(torque, speed),
        collars_required=math.ceil(peak / allowable_pressure * (1 - HAIR)) if allowable_pressure else None,
    )
