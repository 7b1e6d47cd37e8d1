"""Brakes with rigid blocks or shoes."""

import math
from dataclasses import dataclass
from typing import Literal

from rigkit.theory.brakes.locking import locks
from rigkit.theory.contact import doubt_friction
from rigkit.theory.kinds import (
    Angle,
    Arc,
    Force,
    Length,
    NonNegative,
    Number,
    Positive,
    Power,
    ShaftSpeed,
    Stress,
    Torque,
)
from rigkit.theory.solver import Solution, require, solver, times


def _shoe(
    coefficient: float, diameter: float, arc: float | None, width: float | None
) -> tuple[float, float | None]:
    """A shoe's equivalent friction coefficient, and its pressure under a unit normal force."""
    require(arc or not width, "shoe_width needs contact_angle")
    doubt_friction(coefficient)
    if not arc:
        return float(coefficient), None
    chord = math.sin(arc / 2)
    return coefficient * 4 * chord / (arc + math.sin(arc)), 1 / (width * diameter * chord) if width else None


@dataclass(frozen=True)
class BlockBrake(Solution):
    self_locking: bool
    equivalent_friction_coefficient: Number
    locking_friction_arm: Length
    normal_force: Force | None = None
    friction_force: Force | None = None
    torque: Torque | None = None
    bearing_pressure: Stress | None = None
    power: Power | None = None


@solver
def block_brake(
    *,
    drum_diameter: Positive[Length],
    friction_coefficient: Positive[Number],
    contact_angle: Arc[Angle] | None = None,
    applied_force: NonNegative[Force],
    force_arm: Positive[Length],
    block_arm: Positive[Length],
    friction_arm: NonNegative[Length] = 0.0,
    friction_effect: Literal["assists", "opposes"] | None = None,
    shoe_width: Positive[Length] | None = None,
    speed: NonNegative[ShaftSpeed] | None = None,
) -> BlockBrake:
    """Torque of one block or pivoted shoe that a lever presses on a drum.

    With b the block's arm and c the friction's, minus where friction assists the applied force P:

        N = P l/(b ∓ μ′ c),  T = μ′ N r
        μ′ = 4 μ sin(θ/2)/(θ + sin θ) for a shoe of arc θ, and μ for a short block

    Args:
        contact_angle: the shoe's whole arc; leave it out for a short block
        block_arm: from the pivot to the line of the radial force
        friction_arm: from the pivot to the tangent at the middle of the block
        friction_effect: whether friction turns the lever with the applied force or against it

    >>> block_brake(drum_diameter=0.5, friction_coefficient=0.3, applied_force=200, force_arm=1,
    ...             block_arm=0.25).torque
    60.0
    """
    require(friction_effect or not friction_arm, "friction_arm needs friction_effect: assists or opposes")
    mu, pressure = _shoe(friction_coefficient, drum_diameter, contact_angle, shoe_width)
    helping = mu * friction_arm * (1 if friction_effect == "assists" else -1)
    if locks(helping, block_arm):
        return BlockBrake(True, mu, block_arm / mu)
    normal = applied_force * force_arm / (block_arm - helping)
    torque = mu * normal * drum_diameter / 2
    return BlockBrake(
        False, mu, block_arm / mu, normal, mu * normal, torque, times(normal, pressure), times(torque, speed)
    )


@dataclass(frozen=True)
class DoubleBlockBrake(Solution):
    self_locking: bool
    equivalent_friction_coefficient: Number
    leading_normal_force: Force | None = None
    trailing_normal_force: Force | None = None
    torque: Torque | None = None
    bearing_pressure: Stress | None = None
    power: Power | None = None


@solver
def double_block_brake(
    *,
    drum_diameter: Positive[Length],
    friction_coefficient: Positive[Number],
    contact_angle: Arc[Angle] | None = None,
    applied_force: NonNegative[Force],
    force_arm: Positive[Length],
    trailing_force_arm: Positive[Length] | None = None,
    block_arm: Positive[Length],
    friction_arm: NonNegative[Length] = 0.0,
    shoe_width: Positive[Length] | None = None,
    speed: NonNegative[ShaftSpeed] | None = None,
) -> DoubleBlockBrake:
    """Torque of two shoes on opposite sides of a drum, each on its own lever.

    Friction assists the leading shoe and opposes the trailing one. With the symbols of block-brake:

        N_lead = P l/(b − μ′ c),  N_trail = P l/(b + μ′ c),  T = μ′ (N_lead + N_trail) r

    Args:
        contact_angle: the whole arc of one shoe
        applied_force: on each lever
        trailing_force_arm: where it differs from force_arm

    >>> double_block_brake(drum_diameter=0.5, friction_coefficient=0.3, applied_force=200, force_arm=1,
    ...                    block_arm=0.25).torque
    120.0
    """
    mu, pressure = _shoe(friction_coefficient, drum_diameter, contact_angle, shoe_width)
    if locks(mu * friction_arm, block_arm):
        return DoubleBlockBrake(True, mu)
    leading = applied_force * force_arm / (block_arm - mu * friction_arm)
    trailing = applied_force * (trailing_force_arm or force_arm) / (block_arm + mu * friction_arm)
    torque = mu * (leading + trailing) * drum_diameter / 2
    return DoubleBlockBrake(
        False, mu, leading, trailing, torque, times(max(leading, trailing), pressure), times(torque, speed)
    )


@dataclass(frozen=True)
class InternalShoeBrake(Solution):
    self_locking: bool
    self_energising_ratio: Number
    torque: Torque | None = None
    leading_torque: Torque | None = None
    trailing_torque: Torque | None = None
    leading_peak_pressure: Stress | None = None
    trailing_peak_pressure: Stress | None = None
    power: Power | None = None


_LEADING_AND_TRAILING = {
    "leading-trailing": (1, 1),
    "two-leading": (2, 0),
    "leading": (1, 0),
    "trailing": (0, 1),
}


@solver
def internal_shoe_brake(
    *,
    drum_diameter: Positive[Length],
    pivot_distance: Positive[Length],
    start_angle: NonNegative[Angle],
    end_angle: Arc[Angle],
    friction_coefficient: Positive[Number],
    applied_force: NonNegative[Force],
    force_arm: Positive[Length],
    shoes: Literal["leading-trailing", "two-leading", "leading", "trailing"] = "leading-trailing",
    lining_width: Positive[Length] | None = None,
    speed: NonNegative[ShaftSpeed] | None = None,
) -> InternalShoeBrake:
    """Torque and lining pressure of a drum brake with hinged internal shoes.

    The pressure is p sin θ, with θ measured at the drum's centre from the hinge, which is c away. A and
    B are the moments of pressure and of friction about the hinge, minus for a leading shoe:

        A = r c ∫ sin²θ dθ,  B = μ r ∫ (r − c cos θ) sin θ dθ
        p w = F l/(A ∓ B),  T = μ p w r² (cos θ₁ − cos θ₂)

    The leading and trailing outputs are for one shoe.

    Args:
        pivot_distance: from the drum's centre to the hinge
        start_angle: of the lining's end nearer the hinge
        applied_force: on each shoe

    >>> round(internal_shoe_brake(drum_diameter=0.3, pivot_distance=0.12, start_angle=30 * math.pi / 180,
    ...     end_angle=0.75 * math.pi, friction_coefficient=0.3, applied_force=180, force_arm=0.2).torque, 1)
    36.5
    """
    r, c, t1, t2 = drum_diameter / 2, pivot_distance, start_angle, end_angle
    require(c < r, "pivot_distance must be less than half of drum_diameter")
    require(t1 < t2, "start_angle must be less than end_angle")
    doubt_friction(friction_coefficient)
    sweep = math.cos(t1) - math.cos(t2)
    normal = r * c * ((t2 - t1) / 2 - (math.sin(2 * t2) - math.sin(2 * t1)) / 4)
    friction = friction_coefficient * r * (r * sweep - c * (math.cos(2 * t1) - math.cos(2 * t2)) / 4)
    leaders, trailers = _LEADING_AND_TRAILING[shoes]
    if leaders and locks(friction, normal):
        return InternalShoeBrake(True, friction / normal)
    leading = applied_force * force_arm / (normal - friction) if leaders else None
    trailing = applied_force * force_arm / (normal + friction) if trailers else None
    grip = friction_coefficient * r**2 * sweep
    torque = grip * (leaders * (leading or 0.0) + trailers * (trailing or 0.0))
    peak = math.sin(min(max(math.pi / 2, t1), t2))
    return InternalShoeBrake(
        self_locking=False,
        self_energising_ratio=friction / normal,
        torque=torque,
        leading_torque=times(grip, leading),
        trailing_torque=times(grip, trailing),
        leading_peak_pressure=times(peak / lining_width, leading) if lining_width else None,
        trailing_peak_pressure=times(peak / lining_width, trailing) if lining_width else None,
        power=times(torque, speed),
    )
