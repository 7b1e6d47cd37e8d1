"""Known masses on a rigid shaft: what they do, and what cancels them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from rigkit.theory import oscillator
from rigkit.theory.balancing.masses import Plane, RotatingMass, force, moment, placed, shares
from rigkit.theory.kinds import (
    Angle,
    Force,
    Frequency,
    Inertia,
    Length,
    Mass,
    MomentUnbalance,
    NonNegative,
    Number,
    Positive,
    ShaftSpeed,
    Stiffness,
    Torque,
    Unbalance,
)
from rigkit.theory.solver import Solution, doubt, exactly_one, needed, require, solver
from rigkit.theory.vectors import direction
from rigkit.units import GRAVITY

# Corrections this many times the masses they cancel mostly cancel each other.
CROWDED_PLANES = 10.0


@dataclass(frozen=True)
class BearingLoad:
    force: Force
    angle: Angle | None


@dataclass(frozen=True)
class RotorUnbalance(Solution):
    unbalance: Unbalance
    unbalance_angle: Angle | None
    moment_unbalance: MomentUnbalance
    moment_angle: Angle | None
    gravity_torque: Torque
    statically_balanced: bool
    dynamically_balanced: bool
    force: Force | None
    couple: Torque | None
    bearing_loads: tuple[BearingLoad, ...] | None


@solver
def rotor_unbalance(
    *,
    masses: Sequence[RotatingMass],
    speed: NonNegative[ShaftSpeed] | None = None,
    bearing_positions: Sequence[Length] | None = None,
    tolerance: NonNegative[Number] = 0.01,
) -> RotorUnbalance:
    """Out-of-balance force and couple of masses on a shaft, and the loads on its two bearings.

    As vectors along each mass's radius, with moments about position 0:

        U = Σ m r,  C = Σ m r z,  force = ω² U,  couple = ω² C

    The bearing loads are those of the shaft on the bearings. They turn with it, and leave out weight.

    Args:
        bearing_positions: two of them; needs speed
        tolerance: the share of the masses' total unbalance that still counts as balanced

    >>> rotor_unbalance(masses=[RotatingMass(mass=2.0, radius=0.1, angle=0.0)], speed=10.0).force
    20.0
    """
    rotor = placed(masses)
    total, couple = force(rotor), moment(rotor)
    loads = None
    if bearing_positions is not None:
        squared = needed(speed, "bearing_positions needs a speed") ** 2
        require(len(bearing_positions) == 2, "bearing_positions must hold exactly two positions")
        require(bearing_positions[0] != bearing_positions[1], "the two bearing_positions must differ")
        carried = [squared * share for share in shares(rotor, *bearing_positions)]
        loads = tuple(BearingLoad(abs(load), direction(load)) for load in carried)
    allowed = tolerance * sum(abs(u) for u, _ in rotor)
    first, last = min(z for _, z in rotor), max(z for _, z in rotor)
    static = abs(total) <= allowed
    return RotorUnbalance(
        unbalance=abs(total),
        unbalance_angle=direction(total),
        moment_unbalance=abs(couple),
        moment_angle=direction(couple),
        gravity_torque=GRAVITY * abs(total),
        statically_balanced=static,
        dynamically_balanced=static and abs(moment(rotor, (first + last) / 2)) <= allowed * (last - first),
        force=None if speed is None else speed**2 * abs(total),
        couple=None if speed is None else speed**2 * abs(couple),
        bearing_loads=loads,
    )


@dataclass(frozen=True)
class PlaneCorrection:
    mass: Mass
    angle: Angle | None
    unbalance: Unbalance


@dataclass(frozen=True)
class RotorBalance(Solution):
    corrections: tuple[PlaneCorrection, ...]
    residual_moment: MomentUnbalance


@solver
def rotor_balance(*, masses: Sequence[RotatingMass], planes: Sequence[Plane]) -> RotorBalance:
    """Masses to add in one or two planes to balance known masses on a shaft.

    With u = m r as a vector at position z, and planes at a and b:

        one plane:   c = −Σ u, which leaves the moment Σ u (z − a)
        two planes:  c_a = −Σ u (b − z)/(b − a),  c_b = −Σ u (z − a)/(b − a)

    >>> rotor = [RotatingMass(mass=3, radius=0.1, angle=0),
    ...          RotatingMass(mass=4, radius=0.1, angle=math.pi / 2)]
    >>> round(rotor_balance(masses=rotor, planes=[Plane(radius=0.2)]).corrections[0].mass, 6)
    2.5
    """
    rotor = placed(masses)
    require(len(planes) in (1, 2), "planes must hold one or two planes: more have no single answer")
    positions = [plane.position for plane in planes]
    require(len(set(positions)) == len(planes), "the two planes need different positions")
    heavy = shares(rotor, *positions) if len(planes) == 2 else (force(rotor),)
    residual = abs(moment(rotor, positions[0])) if len(planes) == 1 else 0.0
    doubt(
        residual, "couple_remains", "one plane gives static balance only: a second would cancel the couple."
    )
    doubt(
        max(map(abs, heavy)) > CROWDED_PLANES * sum(abs(u) for u, _ in rotor),
        "planes_close",
        "the planes are so close together that the corrections mostly cancel each other: move them apart.",
    )
    corrections = (
        PlaneCorrection(abs(u) / plane.radius, direction(-u), abs(u))
        for u, plane in zip(heavy, planes, strict=True)
    )
    return RotorBalance(tuple(corrections), residual)


@dataclass(frozen=True)
class PivotedCradle(Solution):
    moment: Torque
    moment_angle: Angle | None
    natural_frequency: Frequency
    resonant_speed: ShaftSpeed
    amplitude: Length
    phase_lag: Angle


@solver
def pivoted_cradle(
    *,
    masses: Sequence[RotatingMass],
    speed: Positive[ShaftSpeed],
    pivot_position: Length | None = None,
    pivot_offset: Positive[Length] | None = None,
    cradle_inertia: Positive[Inertia],
    stiffness: Positive[Stiffness],
    spring_arm: Positive[Length],
    damping_ratio: NonNegative[Number],
) -> PivotedCradle:
    """Rocking of a balancing machine's sprung cradle under an unbalanced rotor.

    C is the moment of the unbalance about the pivot axis, a the springs' arm and r = ω/ωₙ:

        ωₙ = a √(k/I),  X = ω² C/(k a √((1 − r²)² + (2ζr)²))

    X is zero to peak, at the springs.

    Args:
        pivot_position: where the pivot axis crosses the shaft, on a dynamic machine
        pivot_offset: from the shaft to a pivot axis parallel with it, on a static machine
        cradle_inertia: of cradle and rotor about the pivot axis

    >>> rotor = [RotatingMass(mass=0.01, radius=0.1, angle=0, position=0.25)]
    >>> pivoted_cradle(masses=rotor, speed=40, pivot_position=0, cradle_inertia=0.9, stiffness=2e4,
    ...                spring_arm=0.4, damping_ratio=0.05).moment
    0.4
    """
    exactly_one(pivot_position=pivot_position, pivot_offset=pivot_offset)
    rotor = placed(masses)
    rocking = pivot_offset * force(rotor) if pivot_offset else moment(rotor, pivot_position or 0.0)
    omega = spring_arm * math.sqrt(stiffness / cradle_inertia)
    r = speed / omega
    oscillator.require_steady_state(r, damping_ratio, "speed")
    peak = speed**2 * abs(rocking)
    return PivotedCradle(
        moment=peak,
        moment_angle=direction(rocking),
        natural_frequency=omega / math.tau,
        resonant_speed=omega,
        amplitude=peak / (stiffness * spring_arm) * oscillator.magnification(r, damping_ratio),
        phase_lag=oscillator.phase_lag(r, damping_ratio),
    )
