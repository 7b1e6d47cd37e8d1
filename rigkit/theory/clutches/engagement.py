"""How a clutch takes up its load."""

import math
from dataclasses import dataclass

from rigkit.theory.contact import doubt_friction
from rigkit.theory.kinds import (
    HAIR,
    Angle,
    AngularAcceleration,
    Energy,
    Force,
    Inertia,
    Length,
    Mass,
    NonNegative,
    Number,
    Positive,
    Power,
    ShaftSpeed,
    Stiffness,
    Stress,
    Time,
    Torque,
)
from rigkit.theory.solver import Solution, at_most_one, exactly_one, require, solver, times, together


@dataclass(frozen=True)
class CentrifugalClutch(Solution):
    engaged: bool
    engagement_speed: ShaftSpeed
    centrifugal_force: Force
    spring_force: Force
    shoe_force: Force
    torque: Torque
    power: Power
    contact_length: Length | None
    lining_pressure: Stress | None


@solver
def centrifugal_clutch(
    *,
    shoes: Positive[int],
    shoe_mass: Positive[Mass],
    mass_centre_radius: Positive[Length],
    drum_radius: Positive[Length],
    friction_coefficient: NonNegative[Number],
    speed: NonNegative[ShaftSpeed],
    engagement_speed: NonNegative[ShaftSpeed] | None = None,
    spring_preload: NonNegative[Force] | None = None,
    spring_stiffness: NonNegative[Stiffness] = 0.0,
    clearance: NonNegative[Length] = 0.0,
    shoe_angle: Positive[Angle] | None = None,
    shoe_width: Positive[Length] | None = None,
) -> CentrifugalClutch:
    """Engagement speed and torque of a clutch whose sprung shoes fly out against a drum.

    With a shoe on the drum, its centre of mass is at r and its spring pulls with S:

        T = n μ (m ω² r − S) R,  which is zero below ω = √(S/(m r))

    Args:
        shoe_mass: of one shoe
        mass_centre_radius: at rest, before the clearance is taken up
        spring_preload: on one shoe at rest; or else give engagement_speed
        shoe_angle: the arc of one lining; with shoe_width it gives the pressure

    >>> centrifugal_clutch(shoes=4, shoe_mass=2, mass_centre_radius=0.125, drum_radius=0.15,
    ...                    friction_coefficient=0.25, speed=100, spring_preload=500).torque
    300.0
    """
    exactly_one(spring_preload=spring_preload, engagement_speed=engagement_speed)
    at_most_one(spring_stiffness=spring_stiffness or None, engagement_speed=engagement_speed)
    together(shoe_angle=shoe_angle, shoe_width=shoe_width)
    doubt_friction(friction_coefficient)
    radius = mass_centre_radius + clearance
    require(
        radius < drum_radius * (1 - HAIR),
        "mass_centre_radius and clearance must add to less than drum_radius",
    )
    require(
        shoes * (shoe_angle or 0) <= math.tau + HAIR, "the shoes overlap: shoes × shoe_angle exceeds 360°"
    )
    unbalance = float(shoe_mass * radius)
    spring = (
        (spring_preload or 0.0) + spring_stiffness * clearance + unbalance * (engagement_speed or 0.0) ** 2
    )
    outward = unbalance * speed**2
    pressing = max(0.0, outward - spring)
    torque = shoes * friction_coefficient * pressing * drum_radius
    arc = times(drum_radius, shoe_angle)
    return CentrifugalClutch(
        engaged=outward > spring,
        engagement_speed=math.sqrt(spring / unbalance),
        centrifugal_force=outward,
        spring_force=spring,
        shoe_force=pressing,
        torque=torque,
        power=torque * speed,
        contact_length=arc,
        lining_pressure=pressing / (arc * shoe_width) if arc and shoe_width else None,
    )


@dataclass(frozen=True)
class ClutchEngagement(Solution):
    slip_time: Time
    final_speed: ShaftSpeed
    energy_dissipated: Energy
    slip_revolutions: Number
    driver_acceleration: AngularAcceleration
    driven_acceleration: AngularAcceleration
    locked_torque: Torque
    stays_locked: bool


@solver
def clutch_engagement(
    *,
    clutch_torque: Positive[Torque],
    driver_speed: ShaftSpeed,
    driven_speed: NonNegative[ShaftSpeed] = 0.0,
    driver_inertia: Positive[Inertia] | None = None,
    driven_inertia: Positive[Inertia],
    driver_torque: Torque = 0.0,
    load_torque: NonNegative[Torque] = 0.0,
) -> ClutchEngagement:
    """Slipping time, common speed and heat when a clutch joins two rotors.

    The clutch passes a constant torque T until the speeds meet:

        α₁ = (T_driver − T)/I₁,  α₂ = (T − T_load)/I₂
        t = (ω₁ − ω₂)/(α₂ − α₁),  heat = T (ω₁ − ω₂) t/2

    Args:
        driver_inertia: leave it out for a driver that holds its speed
        driver_torque: positive if it drives, negative if it brakes

    >>> clutch_engagement(clutch_torque=40, driver_speed=100, driven_inertia=2).slip_time
    5.0
    """
    require(driver_speed > driven_speed, "driver_speed must be above driven_speed")
    require(driver_inertia or not driver_torque, "driver_torque needs driver_inertia")
    driver = (driver_torque - clutch_torque) / driver_inertia if driver_inertia else 0.0
    driven = (clutch_torque - load_torque) / driven_inertia
    require(
        driven > driver,
        "the clutch slips for ever: clutch_torque is too small for load_torque and driver_torque",
    )
    time = (driver_speed - driven_speed) / (driven - driver)
    final, slip = driven_speed + driven * time, (driver_speed - driven_speed) * time / 2
    require(final >= 0, "the load stalls: load_torque is more than clutch_torque can turn")
    share = driven_inertia / (driver_inertia + driven_inertia) if driver_inertia else 0.0
    locked = share * driver_torque + (1 - share) * load_torque
    return ClutchEngagement(
        time,
        final,
        clutch_torque * slip,
        slip / math.tau,
        driver,
        driven,
        locked,
        abs(locked) <= clutch_torque,
    )
