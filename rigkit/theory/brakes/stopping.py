"""How long a brake takes."""

import math
from dataclasses import dataclass

from rigkit.theory.inertia import rotor_inertia
from rigkit.theory.kinds import (
    AngularAcceleration,
    Energy,
    Inertia,
    Length,
    Mass,
    NonNegative,
    Number,
    Positive,
    ShaftSpeed,
    Time,
    Torque,
)
from rigkit.theory.solver import Solution, require, solver


@dataclass(frozen=True)
class FlywheelStop(Solution):
    deceleration: AngularAcceleration
    time: Time
    revolutions: Number
    energy: Energy


@solver
def flywheel_stop(
    *,
    inertia: Positive[Inertia] | None = None,
    mass: Positive[Mass] | None = None,
    radius_of_gyration: Positive[Length] | None = None,
    braking_torque: Positive[Torque],
    speed: NonNegative[ShaftSpeed],
    final_speed: NonNegative[ShaftSpeed] = 0.0,
) -> FlywheelStop:
    """Time, turns and heat for a constant torque to stop or slow a rotor.

        t = I (ω₁ − ω₂)/T,  E = I (ω₁² − ω₂²)/2,  turns = E/(2π T)

    Args:
        inertia: or else give mass and radius_of_gyration

    >>> flywheel_stop(inertia=20, braking_torque=40, speed=30).time
    15.0
    """
    total = rotor_inertia(inertia, mass, radius_of_gyration)
    require(final_speed <= speed, "final_speed cannot be above speed")
    slowing, energy = braking_torque / total, total * (speed**2 - final_speed**2) / 2
    return FlywheelStop(
        slowing, (speed - final_speed) / slowing, energy / (math.tau * braking_torque), energy
    )
