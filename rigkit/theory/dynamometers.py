"""Dynamometers: instruments that give shaft torque and, with the speed, power."""

import math
from dataclasses import dataclass

from rigkit.theory.kinds import Angle, Force, Length, Load, Number, Power, ShaftSpeed, Torque
from rigkit.theory.solver import require, solver


@dataclass(frozen=True)
class RopeBrake:
    torque: Torque
    power: Power
    net_load: Force
    effective_radius: Length
    tension_ratio: Number | None
    friction_coefficient: Number | None


@solver
def rope_brake(
    *,
    drum_diameter: Length,
    rope_diameter: Length = 0.0,
    dead_load: Load,
    hanger_load: Load = 0.0,
    spring_reading: Load = 0.0,
    speed: ShaftSpeed,
    wrap_angle: Angle | None = None,
) -> RopeBrake:
    """Torque and power absorbed by a rope wrapped on a drum.

    With W the hung load and S the spring balance's reading: T = (W − S)(D + d)/2 and P = T ω.
    The rope slips, so W/S = exp(μθ) gives the friction coefficient too.

    >>> rope_brake(drum_diameter=1.0, dead_load=120.0, spring_reading=20.0, speed=10.0).power
    500.0
    """
    tight = dead_load + hanger_load
    require(drum_diameter > 0, "drum_diameter must be positive")
    require(
        min(rope_diameter, dead_load, hanger_load, spring_reading, speed) >= 0, "no input may be negative"
    )
    require(wrap_angle is None or wrap_angle > 0, "wrap_angle must be positive")
    require(spring_reading <= tight, "spring_reading exceeds the hung load: are the two swapped?")
    radius = (drum_diameter + rope_diameter) / 2
    torque = (tight - spring_reading) * radius
    ratio = tight / spring_reading if spring_reading > 0 else None
    friction = math.log(ratio) / wrap_angle if ratio and wrap_angle else None
    return RopeBrake(torque, torque * speed, tight - spring_reading, radius, ratio, friction)
