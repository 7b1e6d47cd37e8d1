"""A belt at the point of slipping."""

import math
from dataclasses import dataclass
from typing import Literal

from rigkit.theory.contact import capstan_ratio, doubt_friction
from rigkit.theory.kinds import (
    HAIR,
    Angle,
    Arc,
    Area,
    Force,
    Length,
    LineDensity,
    Modulus,
    NonNegative,
    Number,
    Positive,
    Power,
    ShaftSpeed,
    Stress,
    Torque,
    Velocity,
)
from rigkit.theory.solver import Solution, exactly_one, needed, require, solver


@dataclass(frozen=True)
class BeltDrive(Solution):
    belt_speed: Velocity
    belt_length: Length | None
    wrap_angle: Angle
    tension_ratio: Number
    centrifugal_tension: Force
    tight_tension: Force
    slack_tension: Force
    initial_tension: Force
    power: Power
    driver_torque: Torque
    max_stress: Stress | None
    driven_speed: ShaftSpeed | None
    creep_speed_loss: ShaftSpeed | None
    best_belt_speed: Velocity | None


@solver
def belt_drive(
    *,
    driver_diameter: Positive[Length],
    driven_diameter: Positive[Length] | None = None,
    centre_distance: Positive[Length] | None = None,
    wrap_angle: Positive[Angle] | None = None,
    arrangement: Literal["open", "crossed"] = "open",
    speed: Positive[ShaftSpeed],
    friction_coefficient: Positive[Number],
    groove_angle: Arc[Angle] = math.pi,
    mass_per_length: NonNegative[LineDensity] = 0.0,
    max_tension: Positive[Force] | None = None,
    power: Positive[Power] | None = None,
    initial_tension: Positive[Force] | None = None,
    belt_area: Positive[Area] | None = None,
    youngs_modulus: Positive[Modulus] | None = None,
) -> BeltDrive:
    """Length, tensions and power of a flat, V or rope belt that is about to slip.

        T_c = m v²,  (T₁ − T_c)/(T₂ − T_c) = exp(μθ/sin(groove/2))
        P = (T₁ − T₂) v,  T₀ = (T₁ + T₂)/2

    θ is the wrap on the smaller pulley. Give one of max_tension, power and initial_tension. For a given
    max_tension, the power is greatest where T_c is a third of it.

    Args:
        driver_diameter: to the middle of the belt, as is driven_diameter
        centre_distance: or else give wrap_angle
        speed: of the driver
        groove_angle: the whole angle of a V; 180° is a flat belt
        youngs_modulus: of the belt, to allow for creep

    >>> round(belt_drive(driver_diameter=0.6, wrap_angle=math.pi, speed=20, friction_coefficient=0.25,
    ...                  max_tension=2500).power)
    8161
    """
    exactly_one(centre_distance=centre_distance, wrap_angle=wrap_angle)
    exactly_one(max_tension=max_tension, power=power, initial_tension=initial_tension)
    doubt_friction(friction_coefficient)
    radius, wrap, length = driver_diameter / 2, float(wrap_angle or 0.0), None
    if centre_distance:
        other = needed(driven_diameter, "centre_distance needs driven_diameter") / 2
        require(
            centre_distance > (radius + other) * (1 + HAIR), "the pulleys touch: centre_distance is too small"
        )
        step = radius + other if arrangement == "crossed" else abs(radius - other)
        slant = math.asin(step / centre_distance)
        length = math.pi * (radius + other) + 2 * slant * step + 2 * centre_distance * math.cos(slant)
        wrap = math.pi + 2 * (slant if arrangement == "crossed" else -slant)
    velocity = speed * radius
    ratio = capstan_ratio(friction_coefficient / math.sin(groove_angle / 2), wrap)
    centrifugal = mass_per_length * velocity**2
    if power:
        driving = power / velocity * ratio / (ratio - 1)
    elif initial_tension:
        driving = 2 * (initial_tension - centrifugal) * ratio / (ratio + 1)
    else:
        driving = (max_tension or 0.0) - centrifugal
    require(
        driving > 0,
        f"at this speed the belt lifts off: its centrifugal tension, {centrifugal:.4g} N, uses up "
        + ("max_tension" if max_tension else "initial_tension"),
    )
    tight, slack = driving + centrifugal, driving / ratio + centrifugal
    driven = speed * driver_diameter / driven_diameter if driven_diameter else None
    creep = None
    if youngs_modulus:
        problem = "youngs_modulus needs belt_area and driven_diameter"
        creep = (
            needed(driven, problem) * (tight - slack) / (youngs_modulus * needed(belt_area, problem) + tight)
        )
    pull = driving - driving / ratio
    return BeltDrive(
        belt_speed=velocity,
        belt_length=length,
        wrap_angle=wrap,
        tension_ratio=ratio,
        centrifugal_tension=centrifugal,
        tight_tension=tight,
        slack_tension=slack,
        initial_tension=(tight + slack) / 2,
        power=pull * velocity,
        driver_torque=pull * radius,
        max_stress=tight / belt_area if belt_area else None,
        driven_speed=driven - (creep or 0.0) if driven else None,
        creep_speed_loss=creep,
        best_belt_speed=math.sqrt(max_tension / (3 * mass_per_length))
        if max_tension and mass_per_length
        else None,
    )
