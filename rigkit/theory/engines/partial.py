"""Counterweights that balance part of a reciprocating mass."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass

from rigkit.theory.balancing.masses import Correction, Placed, RotatingMass, force, moment, placed, shares
from rigkit.theory.engines.shaking import secondary_share
from rigkit.theory.kinds import (
    Angle,
    Force,
    Length,
    Load,
    Mass,
    NonNegative,
    Number,
    Positive,
    ShaftSpeed,
    Share,
    Torque,
    Velocity,
)
from rigkit.theory.solver import Solution, doubt, exactly_one, needed, require, solver, times
from rigkit.theory.vectors import direction


@dataclass(frozen=True)
class SingleCylinderBalance(Solution):
    balance_mass: Mass
    primary_force: Force
    primary_along: Force
    primary_across: Force
    secondary_force: Force | None
    force_along: Force | None
    force_across: Force | None
    resultant_force: Force | None


@solver
def single_cylinder_balance(
    *,
    reciprocating_mass: Positive[Mass],
    rotating_mass: NonNegative[Mass] = 0.0,
    crank_radius: Positive[Length],
    speed: NonNegative[ShaftSpeed],
    balanced_fraction: Share[Number],
    balance_radius: Positive[Length],
    crank_angle: Angle | None = None,
    rod_length: Positive[Length] | None = None,
) -> SingleCylinderBalance:
    """Counterweight for one cylinder, and the shaking force that it leaves.

    Balancing a fraction c of the reciprocating mass m trades force along the stroke for force across it:

        m_b = (m_rot + c m) r/r_b
        along = (1 − c) m r ω² cos θ + m r ω² cos 2θ/n,  across = −c m r ω² sin θ

    Args:
        rotating_mass: at crank radius
        crank_angle: past top dead centre
        rod_length: without it the secondary force is left out

    >>> single_cylinder_balance(reciprocating_mass=2, crank_radius=0.05, speed=100, balanced_fraction=0.5,
    ...                         balance_radius=0.1).primary_along
    500.0
    """
    primary = float(reciprocating_mass * crank_radius * speed**2)
    secondary = times(primary, secondary_share(crank_radius, rod_length))
    left, added = (1 - balanced_fraction) * primary, balanced_fraction * primary
    along = across = total = None
    if crank_angle is not None:
        along = left * math.cos(crank_angle) + (secondary or 0.0) * math.cos(2 * crank_angle)
        across = -added * math.sin(crank_angle)
        total = math.hypot(along, across)
    mass = (rotating_mass + balanced_fraction * reciprocating_mass) * crank_radius / balance_radius
    return SingleCylinderBalance(mass, primary, left, added, secondary, along, across, total)


@dataclass(frozen=True)
class DrivingCylinder:
    position: Length
    crank_angle: Angle
    reciprocating_mass: NonNegative[Mass]
    rotating_mass: NonNegative[Mass] = 0.0


@dataclass(frozen=True)
class LocomotiveBalance(Solution):
    driving_wheels: tuple[Correction, ...]
    coupled_wheels: tuple[Correction, ...] | None
    hammer_blow: Force
    tractive_force_variation: Force
    swaying_couple: Torque
    max_rail_load: Force | None
    min_rail_load: Force | None
    lift_off_speed: ShaftSpeed | None
    lift_off_track_speed: Velocity | None


@solver
def locomotive_balance(
    *,
    cylinders: Sequence[DrivingCylinder],
    crank_radius: Positive[Length],
    wheel_spacing: Positive[Length],
    balance_radius: Positive[Length],
    balanced_fraction: Share[Number],
    speed: NonNegative[ShaftSpeed] | None = None,
    track_speed: NonNegative[Velocity] | None = None,
    wheel_diameter: Positive[Length] | None = None,
    wheel_load: Positive[Load] | None = None,
    axle_count: Positive[int] = 1,
    coupling_rods: Sequence[RotatingMass] = (),
) -> LocomotiveBalance:
    """Balance masses in a locomotive's wheels, with hammer blow, surge and sway.

    The wheels balance all the rotating mass and a fraction c of the reciprocating unbalances p, shared
    among the coupled axles. B is the part of one wheel's balance that serves the pistons:

        hammer blow = B ω²,  tractive variation = (1 − c) ω² |Σ p|,  sway = (1 − c) ω² |Σ p z|

    Positions run from the centre line, and the wheel on the negative side is listed first.

    Args:
        wheel_spacing: between the planes of the balance masses
        speed: of the axle; or give track_speed and wheel_diameter
        wheel_load: at rest, on one wheel
        axle_count: coupled axles, with the driving one
        coupling_rods: what turns with the coupling pins of one axle

    >>> pair = [DrivingCylinder(-0.3, 0, 300), DrivingCylinder(0.3, math.pi / 2, 300)]
    >>> round(locomotive_balance(cylinders=pair, crank_radius=0.3, wheel_spacing=1.4, balance_radius=0.6,
    ...                          balanced_fraction=0.6, speed=15).hammer_blow)
    9347
    """
    require(cylinders, "cylinders is empty: give at least one")
    exactly_one(speed=speed, track_speed=track_speed)
    if speed is None:
        speed = 2 * (track_speed or 0.0) / needed(wheel_diameter, "track_speed needs wheel_diameter")
    pistons = [
        (cmath.rect(c.reciprocating_mass * crank_radius, c.crank_angle), c.position) for c in cylinders
    ]
    cranks = [(cmath.rect(c.rotating_mass * crank_radius, c.crank_angle), c.position) for c in cylinders]
    shared = [(u * balanced_fraction / axle_count, z) for u, z in pistons]
    every_axle = shared + (placed(coupling_rods, "coupling_rods") if coupling_rods else [])

    def wheels(masses: Sequence[Placed]) -> tuple[Correction, ...]:
        heavy = shares(masses, -wheel_spacing / 2, wheel_spacing / 2)
        return tuple(Correction(abs(u) / balance_radius, direction(-u)) for u in heavy)

    excess = max(wheel.mass for wheel in wheels(shared)) * balance_radius
    blow, unbalanced = excess * speed**2, (1 - balanced_fraction) * speed**2
    lift = math.sqrt(wheel_load / excess) if wheel_load and excess else None
    doubt(
        wheel_load and blow > wheel_load,
        "wheel_lifts",
        "the hammer blow exceeds wheel_load, so the wheel lifts.",
    )
    return LocomotiveBalance(
        driving_wheels=wheels(cranks + every_axle),
        coupled_wheels=wheels(every_axle) if axle_count > 1 else None,
        hammer_blow=blow,
        tractive_force_variation=unbalanced * abs(force(pistons)),
        swaying_couple=unbalanced * abs(moment(pistons)),
        max_rail_load=wheel_load + blow if wheel_load else None,
        min_rail_load=wheel_load - blow if wheel_load else None,
        lift_off_speed=lift,
        lift_off_track_speed=lift * wheel_diameter / 2 if lift and wheel_diameter else None,
    )
