"""Brakes with a flexible band."""

import math
from dataclasses import dataclass

from rigkit.theory.brakes.locking import locks
from rigkit.theory.contact import capstan_ratio, doubt_friction
from rigkit.theory.kinds import (
    HAIR,
    RIGHT_ANGLE,
    Angle,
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


@dataclass(frozen=True)
class LeveredBand(Solution):
    self_locking: bool
    tension_ratio: Number
    locking_slack_arm: Length | None
    tight_tension: Force | None = None
    slack_tension: Force | None = None
    torque: Torque | None = None
    power: Power | None = None


@dataclass(frozen=True)
class BandBrake(LeveredBand):
    band_stress: Stress | None = None


def _band(
    ratio: float, moment: float, tight_arm: float, slack_arm: float, radius: float, speed: float | None
) -> LeveredBand:
    require(
        tight_arm + slack_arm > 0,
        "tight_arm and slack_arm must add to more than zero, or the lever loosens the band",
    )
    locking_arm = -ratio * tight_arm if tight_arm < 0 else None
    if locking_arm and locks(locking_arm, slack_arm):
        return LeveredBand(True, ratio, locking_arm)
    slack = moment / (ratio * tight_arm + slack_arm)
    torque = (ratio - 1) * slack * radius
    return LeveredBand(False, ratio, locking_arm, ratio * slack, slack, torque, times(torque, speed))


@solver
def band_brake(
    *,
    drum_diameter: Positive[Length],
    friction_coefficient: Positive[Number],
    wrap_angle: Positive[Angle],
    applied_force: NonNegative[Force],
    force_arm: Positive[Length],
    tight_arm: Length = 0.0,
    slack_arm: Length = 0.0,
    band_thickness: NonNegative[Length] = 0.0,
    band_width: Positive[Length] | None = None,
    speed: NonNegative[ShaftSpeed] | None = None,
) -> BandBrake:
    """Tensions and torque of a simple, differential or two-way band brake.

        T₁/T₂ = exp(μθ),  P l = T₁ a₁ + T₂ a₂,  torque = (T₁ − T₂)(D + t)/2

    The tight end is where the drum's surface first meets the band. Reversing the drum swaps the arms.

    Args:
        tight_arm: positive if that end resists the applied force, negative if it helps, 0 on the pivot
        slack_arm: signed in the same way

    >>> band_brake(drum_diameter=0.24, friction_coefficient=0.2, wrap_angle=math.pi, applied_force=100,
    ...            force_arm=0.3, slack_arm=0.12).slack_tension
    250.0
    """
    require(band_thickness or not band_width, "band_width needs band_thickness")
    doubt_friction(friction_coefficient)
    ratio, radius = capstan_ratio(friction_coefficient, wrap_angle), (drum_diameter + band_thickness) / 2
    band = _band(ratio, applied_force * force_arm, tight_arm, slack_arm, radius, speed)
    stress = times(1 / (band_width * band_thickness), band.tight_tension) if band_width else None
    return BandBrake(**vars(band), band_stress=stress)


@solver
def band_and_block_brake(
    *,
    drum_diameter: Positive[Length],
    block_thickness: NonNegative[Length] = 0.0,
    block_count: Positive[int],
    block_angle: Positive[Angle],
    friction_coefficient: Positive[Number],
    applied_force: NonNegative[Force],
    force_arm: Positive[Length],
    tight_arm: Length = 0.0,
    slack_arm: Length = 0.0,
    speed: NonNegative[ShaftSpeed] | None = None,
) -> LeveredBand:
    """Tensions and torque of a band that is lined with separate blocks.

    The lever is that of band-brake, and the tension rises by the same factor over each of n blocks:

        T₁/T₂ = ((1 + μ tan(θ/2))/(1 − μ tan(θ/2)))ⁿ,  torque = (T₁ − T₂)(D/2 + t)

    Args:
        block_angle: the whole arc of one block
        tight_arm: positive if that end resists the applied force, negative if it helps, 0 on the pivot
        slack_arm: signed in the same way

    >>> round(band_and_block_brake(drum_diameter=1, block_count=14, block_angle=math.pi / 12,
    ...     friction_coefficient=0.25, applied_force=200, force_arm=0.75, slack_arm=0.12).tension_ratio, 3)
    2.514
    """
    require(block_angle / 2 < RIGHT_ANGLE, "block_angle must be under 180°")
    require(block_count * block_angle <= math.tau + HAIR, "block_count × block_angle exceeds 360°")
    doubt_friction(friction_coefficient)
    grip = friction_coefficient * math.tan(block_angle / 2)
    require(grip < 1 - HAIR, "block_angle is so wide for this friction_coefficient that each block would jam")
    ratio = ((1 + grip) / (1 - grip)) ** block_count
    return _band(
        ratio, applied_force * force_arm, tight_arm, slack_arm, drum_diameter / 2 + block_thickness, speed
    )
