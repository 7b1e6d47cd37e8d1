"""Road vehicles: stopping and driving.

`speed` is the speed along the road. `slope` is an angle, positive uphill; for a hill of 1 in n, its
sine is 1/n. The inertia of turning wheels and shafts is left out.
"""

import math
from dataclasses import dataclass
from typing import Literal

from rigkit.theory.contact import doubt_friction
from rigkit.theory.kinds import (
    HAIR,
    Acceleration,
    Angle,
    Area,
    Density,
    Energy,
    Force,
    Fraction,
    Length,
    Mass,
    NonNegative,
    Number,
    PerVelocity,
    Positive,
    Power,
    ShaftSpeed,
    Tilt,
    Time,
    Torque,
    Velocity,
)
from rigkit.theory.solver import Solution, doubt, require, solver, times, together
from rigkit.units import GRAVITY

__all__ = ["vehicle_braking", "vehicle_propulsion", "wheel_brake_stop"]


@dataclass(frozen=True)
class VehicleBraking(Solution):
    stops: bool
    deceleration: Acceleration
    stopping_distance: Length | None
    stopping_time: Time | None
    front_load_share: Number
    front_axle_load: Force | None
    rear_axle_load: Force | None


@solver
def vehicle_braking(
    *,
    wheelbase: Positive[Length],
    cg_height: NonNegative[Length],
    cg_from_rear: Positive[Length],
    friction_coefficient: Positive[Number],
    braked_wheels: Literal["rear", "front", "all"],
    speed: NonNegative[Velocity],
    slope: Tilt[Angle] = 0.0,
    mass: Positive[Mass] | None = None,
) -> VehicleBraking:
    """Shortest stop of a two-axle vehicle, with the braked wheels at the limit of their grip.

    Braking moves load forwards. With the centre of mass x ahead of the rear axle and h high, the front
    axle's share f of the load, and the braking force e as a share of it, are

        rear:   f = (x + μh)/(L + μh),  e = μ (1 − f)
        front:  f = x/(L − μh),  e = μ f
        all:    f = (x + μh)/L,  e = μ
        deceleration = g (e cos α + sin α)

    >>> round(vehicle_braking(wheelbase=2.8, cg_height=0.6, cg_from_rear=1.2, friction_coefficient=0.6,
    ...                       braked_wheels="all", speed=14).stopping_distance, 1)
    16.6
    """
    require(cg_from_rear < wheelbase, "cg_from_rear must be less than wheelbase")
    doubt_friction(friction_coefficient)
    shift = friction_coefficient * cg_height
    require(
        braked_wheels == "rear" or cg_from_rear + shift <= wheelbase * (1 + HAIR),
        "the rear wheels lift before the tyres slide: cg_height or cg_from_rear is too great for wheelbase",
    )
    if braked_wheels == "rear":
        front = (cg_from_rear + shift) / (wheelbase + shift)
    else:
        front = (
            cg_from_rear / (wheelbase - shift)
            if braked_wheels == "front"
            else (cg_from_rear + shift) / wheelbase
        )
    braked = {"rear": 1 - front, "front": front, "all": 1.0}[braked_wheels]
    pressing = GRAVITY * math.cos(slope)
    slowing = friction_coefficient * braked * pressing + GRAVITY * math.sin(slope)
    stops = slowing > HAIR
    return VehicleBraking(
        stops=stops,
        deceleration=slowing,
        stopping_distance=speed**2 / (2 * slowing) if stops else None,
        stopping_time=speed / slowing if stops else None,
        front_load_share=front,
        front_axle_load=times(front * pressing, mass),
        rear_axle_load=times((1 - front) * pressing, mass),
    )


@dataclass(frozen=True)
class WheelBrakeStop(Solution):
    retarding_force: Force
    deceleration: Acceleration
    stopping_distance: Length
    stopping_time: Time
    wheel_revolutions: Number
    energy: Energy


@solver
def wheel_brake_stop(
    *,
    mass: Positive[Mass],
    speed: NonNegative[Velocity],
    wheel_diameter: Positive[Length],
    brake_force: Positive[Force],
    friction_coefficient: Positive[Number],
    brake_diameter: Positive[Length] | None = None,
) -> WheelBrakeStop:
    """Stop of a bicycle or cart on the level, where the brake is the limit and the tyres grip.

        F = μ N d_brake/d_wheel,  s = m v²/(2 F),  t = m v/F

    Args:
        mass: with the rider
        brake_force: the normal force of all the blocks together
        brake_diameter: where the blocks rub; by default the wheel's

    >>> wheel_brake_stop(mass=100, speed=5, wheel_diameter=0.7, brake_force=500,
    ...                  friction_coefficient=0.4).stopping_time
    2.5
    """
    doubt_friction(friction_coefficient)
    force = friction_coefficient * brake_force * ((brake_diameter or wheel_diameter) / wheel_diameter)
    slowing, energy = force / mass, mass * speed**2 / 2
    doubt(
        slowing > GRAVITY,
        "tyres_slide",
        "this is over 1 g, so the tyres would slide first: see vehicle-braking.",
    )
    distance = energy / force
    return WheelBrakeStop(
        force, slowing, distance, speed / slowing, distance / (math.pi * wheel_diameter), energy
    )


@dataclass(frozen=True)
class VehiclePropulsion(Solution):
    rolling_resistance: Force
    air_resistance: Force
    gradient_resistance: Force
    total_resistance: Force
    wheel_power: Power
    engine_power: Power
    coupling_pull: Force | None
    tractive_effort: Force | None
    surplus_force: Force | None
    acceleration: Acceleration | None
    engine_speed: ShaftSpeed | None
    engine_torque: Torque | None


@solver
def vehicle_propulsion(
    *,
    mass: Positive[Mass],
    speed: NonNegative[Velocity],
    rolling_coefficient: NonNegative[Number],
    rolling_speed_coefficient: NonNegative[PerVelocity] = 0.0,
    drag_coefficient: NonNegative[Number],
    frontal_area: NonNegative[Area],
    air_density: Positive[Density] = 1.225,
    slope: Tilt[Angle] = 0.0,
    efficiency: Fraction[Number] = 1.0,
    trailer_mass: NonNegative[Mass] | None = None,
    available_power: NonNegative[Power] | None = None,
    wheel_diameter: Positive[Length] | None = None,
    overall_ratio: Positive[Number] | None = None,
) -> VehiclePropulsion:
    """Rolling, air and gradient resistance, and the engine power that holds a speed.

        R = (f₀ + f₁ v) M g cos α + ½ ρ C_d A v² + M g sin α,  engine power = R v/η

    Where R is negative the vehicle needs its brakes, and the engine gives nothing. For the top speed,
    find the speed at which surplus_force is zero.

    Args:
        mass: without the trailer, which adds no drag
        rolling_coefficient: about 0.015 on a road
        efficiency: of the transmission
        available_power: at the engine
        overall_ratio: engine speed over wheel speed; needs wheel_diameter

    >>> round(vehicle_propulsion(mass=1400, speed=25, rolling_coefficient=0.015, drag_coefficient=0.3,
    ...                          frontal_area=2.2).engine_power)
    11467
    """
    together(wheel_diameter=wheel_diameter, overall_ratio=overall_ratio)
    require(available_power is None or speed > 0, "available_power needs a speed above zero")
    total_mass = mass + (trailer_mass or 0.0)
    rolling = (rolling_coefficient + rolling_speed_coefficient * speed) * GRAVITY * math.cos(slope)
    climbing = GRAVITY * math.sin(slope)
    air = air_density * drag_coefficient * frontal_area * speed**2 / 2
    resistance = total_mass * (rolling + climbing) + air
    driving = max(resistance, 0.0) / efficiency
    effort = None if available_power is None else efficiency * available_power / speed
    surplus = None if effort is None else effort - resistance
    gearing = 2 * overall_ratio / wheel_diameter if overall_ratio and wheel_diameter else None
    return VehiclePropulsion(
        rolling_resistance=total_mass * rolling,
        air_resistance=air,
        gradient_resistance=total_mass * climbing,
        total_resistance=resistance,
        wheel_power=resistance * speed,
        engine_power=driving * speed,
        coupling_pull=times(rolling + climbing, trailer_mass),
        tractive_effort=effort,
        surplus_force=surplus,
        acceleration=times(1 / total_mass, surplus),
        engine_speed=times(speed, gearing),
        engine_torque=driving / gearing if gearing else None,
    )
