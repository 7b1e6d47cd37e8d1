"""Clutches whose faces are pressed together along the shaft."""

import math
from dataclasses import dataclass

from rigkit.theory.contact import Face, Wear, doubt_friction, ring
from rigkit.theory.kinds import (
    HAIR,
    Acute,
    Angle,
    Force,
    Length,
    NonNegative,
    Number,
    Positive,
    Power,
    ShaftSpeed,
    Stiffness,
    Stress,
    Torque,
)
from rigkit.theory.solver import Solution, doubt, exactly_one, needed, require, solver, times


def _clamping(face: Face, force: float | None, peak: float | None, mean: float | None = None) -> float:
    """The axial force, from whichever of the three was given."""
    most = needed(face.max_pressure, "inner_radius must be above zero under uniform wear")
    return float(force or (peak or 0.0) / most or (mean or 0.0) / face.mean_pressure)


@dataclass(frozen=True)
class PlateClutch(Solution):
    torque: Torque
    axial_force: Force
    friction_radius: Length
    max_pressure: Stress | None
    min_pressure: Stress
    mean_pressure: Stress
    power: Power | None


@solver
def plate_clutch(
    *,
    outer_radius: Positive[Length],
    inner_radius: NonNegative[Length],
    contact_pairs: Positive[int] = 2,
    friction_coefficient: NonNegative[Number],
    axial_force: Positive[Force] | None = None,
    max_pressure: Positive[Stress] | None = None,
    theory: Wear = "uniform-wear",
    speed: NonNegative[ShaftSpeed] | None = None,
) -> PlateClutch:
    """Torque, clamping force and pressure of a clutch with one plate or several.

    Each of the n pairs of faces carries the whole axial force W:

        T = n μ W R
        uniform wear:      R = (rₒ + rᵢ)/2,  p_max = W/(2π rᵢ (rₒ − rᵢ))
        uniform pressure:  R = ⅔ (rₒ³ − rᵢ³)/(rₒ² − rᵢ²)

    Args:
        contact_pairs: 2 for one plate lined on both sides; in a stack, one fewer than the discs
        axial_force: or else give max_pressure

    >>> round(plate_clutch(outer_radius=0.1, inner_radius=0.05, friction_coefficient=0.3,
    ...                    axial_force=4e3).torque)
    180
    """
    exactly_one(axial_force=axial_force, max_pressure=max_pressure)
    doubt_friction(friction_coefficient)
    face = ring(outer_radius, inner_radius, theory)
    force = _clamping(face, axial_force, max_pressure)
    torque = contact_pairs * friction_coefficient * force * face.friction_radius
    return PlateClutch(
        torque=torque,
        axial_force=force,
        friction_radius=face.friction_radius,
        max_pressure=times(force, face.max_pressure),
        min_pressure=force * face.min_pressure,
        mean_pressure=force * face.mean_pressure,
        power=times(torque, speed),
    )


@dataclass(frozen=True)
class ClutchSprings(Solution):
    total_stiffness: Stiffness
    initial_compression: Length
    total_wear: Length
    force_lost: Force
    remaining_force: Force
    wear_limit: Length


@solver
def clutch_springs(
    *,
    axial_force: Positive[Force],
    springs: Positive[int],
    spring_stiffness: Positive[Stiffness],
    contact_pairs: Positive[int] = 2,
    wear_per_face: NonNegative[Length] = 0.0,
) -> ClutchSprings:
    """Compression of a plate clutch's springs, and the force that is left as the faces wear.

    Each of the n pairs has two faces, and the springs, of total stiffness K, stretch as each wears by w:

        remaining force = W − 2 n w K

    Args:
        axial_force: of all the springs, with new faces
        spring_stiffness: of one spring

    >>> clutch_springs(axial_force=600, springs=3, spring_stiffness=5e4, wear_per_face=0.0005).remaining_force
    300.0
    """
    stiffness, wear = float(springs * spring_stiffness), 2.0 * contact_pairs * wear_per_face
    lost = float(min(axial_force, stiffness * wear))
    doubt(
        lost == axial_force,
        "worn_out",
        "wear_per_face has used up the springs' travel: the clutch has no grip.",
    )
    squeeze = axial_force / stiffness
    return ClutchSprings(stiffness, squeeze, wear, lost, axial_force - lost, squeeze / (2 * contact_pairs))


@dataclass(frozen=True)
class ConeClutch(Solution):
    torque: Torque
    axial_force: Force
    normal_force: Force
    engage_force: Force
    release_force: Force
    self_releasing: bool
    friction_radius: Length
    outer_radius: Length | None
    inner_radius: Length | None
    max_pressure: Stress | None
    min_pressure: Stress | None
    mean_pressure: Stress | None
    power: Power | None


@solver
def cone_clutch(
    *,
    mean_radius: Positive[Length],
    face_width: Positive[Length] | None = None,
    semi_angle: Acute[Angle],
    friction_coefficient: NonNegative[Number],
    axial_force: Positive[Force] | None = None,
    mean_pressure: Positive[Stress] | None = None,
    max_pressure: Positive[Stress] | None = None,
    theory: Wear = "uniform-wear",
    speed: NonNegative[ShaftSpeed] | None = None,
) -> ConeClutch:
    """Torque of a cone clutch, and the forces to hold, engage and release it.

        N = W/sin α,  T = μ N R
        to engage:  N (sin α + μ cos α),  to release:  N (μ cos α − sin α)

    Give one of axial_force, mean_pressure and max_pressure.

    Args:
        face_width: along the slope; without it the face is taken as narrow
        semi_angle: half the cone's angle

    >>> round(cone_clutch(mean_radius=0.1, semi_angle=math.pi / 6, friction_coefficient=0.2,
    ...                   axial_force=500).torque)
    20
    """
    exactly_one(axial_force=axial_force, mean_pressure=mean_pressure, max_pressure=max_pressure)
    doubt_friction(friction_coefficient)
    sine, drag = math.sin(semi_angle), friction_coefficient * math.cos(semi_angle)
    face = outer = inner = None
    if face_width:
        outer, inner = mean_radius + face_width * sine / 2, mean_radius - face_width * sine / 2
        require(
            inner > HAIR * outer,
            "face_width is too great for mean_radius: the face would pass the cone's tip",
        )
        face = ring(outer, inner, theory)
        axial_force = _clamping(face, axial_force, max_pressure, mean_pressure)
    force = float(needed(axial_force, "a pressure needs face_width"))
    normal, radius = force / sine, face.friction_radius if face else float(mean_radius)
    torque = friction_coefficient * normal * radius
    return ConeClutch(
        torque=torque,
        axial_force=force,
        normal_force=normal,
        engage_force=normal * (sine + drag),
        release_force=max(0.0, normal * (drag - sine)),
        self_releasing=sine > drag,
        friction_radius=radius,
        outer_radius=outer,
        inner_radius=inner,
        max_pressure=times(force, face.max_pressure) if face else None,
        min_pressure=force * face.min_pressure if face else None,
        mean_pressure=force * face.mean_pressure if face else None,
        power=times(torque, speed),
    )
