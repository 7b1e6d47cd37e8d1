"""Vehicles in a steady turn."""

import math
from dataclasses import dataclass
from typing import Literal

from rigkit.theory.kinds import (
    Angle,
    Force,
    Inertia,
    Length,
    NonNegative,
    Number,
    Positive,
    Tilt,
    Torque,
    Velocity,
    WeighedMass,
)
from rigkit.theory.solver import Solution, doubt, needed, require, solver
from rigkit.units import GRAVITY

_WITH_WHEELS = {"with-wheels": 1, "against-wheels": -1}


@dataclass(frozen=True)
class TwoWheelerTurn(Solution):
    heel_angle: Angle
    centrifugal_force: Force
    gyroscopic_couple: Torque
    centrifugal_couple: Torque
    balancing_couple: Torque


@solver
def two_wheeler_turn(
    *,
    mass: Positive[WeighedMass],
    cg_height: Positive[Length],
    wheel_radius: Positive[Length],
    wheel_inertia: NonNegative[Inertia],
    engine_inertia: NonNegative[Inertia] = 0.0,
    gear_ratio: Positive[Number] = 1.0,
    engine_rotation: Literal["with-wheels", "against-wheels"] = "with-wheels",
    velocity: NonNegative[Velocity],
    turn_radius: Positive[Length],
) -> TwoWheelerTurn:
    """How far a motorcycle or bicycle leans in a steady turn.

        G = v² (2 I_wheel ± n I_engine)/(R r),  F = m v²/R,  tan θ = (G + F h)/(m g h)

    Args:
        mass: with the rider
        cg_height: when upright
        wheel_inertia: of one wheel
        gear_ratio: engine speed over wheel speed

    >>> found = two_wheeler_turn(mass=250, cg_height=0.6, wheel_radius=0.3, wheel_inertia=1, velocity=15,
    ...                          turn_radius=50)
    >>> round(math.degrees(found.heel_angle), 1)
    25.6
    """
    spinning = 2 * wheel_inertia + _WITH_WHEELS[engine_rotation] * gear_ratio * engine_inertia
    gyroscopic = velocity**2 * spinning / (turn_radius * wheel_radius)
    outward, righting = mass * velocity**2 / turn_radius, mass * GRAVITY * cg_height
    heel = math.atan((gyroscopic + outward * cg_height) / righting)
    upright = math.cos(heel)
    return TwoWheelerTurn(
        heel, outward, gyroscopic * upright, outward * cg_height * upright, righting * math.sin(heel)
    )


@dataclass(frozen=True)
class FourWheelerTurn(Solution):
    centrifugal_force: Force
    wheel_couple: Torque
    engine_couple: Torque
    front_inner_load: Force
    front_outer_load: Force
    rear_inner_load: Force
    rear_outer_load: Force
    inner_load: Force
    outer_load: Force
    wheels_grounded: bool
    limiting_velocity: Velocity | None


@solver
def four_wheeler_turn(
    *,
    mass: Positive[WeighedMass],
    track: Positive[Length],
    cg_height: Positive[Length],
    wheelbase: Positive[Length] | None = None,
    cg_from_front: Positive[Length] | None = None,
    wheel_radius: Positive[Length],
    wheel_inertia: NonNegative[Inertia],
    engine_inertia: NonNegative[Inertia] = 0.0,
    gear_ratio: Positive[Number] = 1.0,
    engine_rotation: Literal[
        "with-wheels", "against-wheels", "clockwise-from-front", "anticlockwise-from-front"
    ] = "with-wheels",
    turn: Literal["left", "right"] | None = None,
    velocity: NonNegative[Velocity],
    turn_radius: Positive[Length],
    bank_angle: Tilt[Angle] = 0.0,
) -> FourWheelerTurn:
    """Wheel loads of a car or rail trolley in a turn, and the speed at which a wheel lifts.

    On a bank B, each outer wheel gains and each inner wheel loses

        P = (C_wheels ± C_engine + (F cos B − m g sin B) h)/(2 × track)
        F = m v²/R,  C = I v² cos B/(r R),  with I = 4 I_wheel or n I_engine

    An engine that lies along the vehicle moves load between the axles instead.

    Args:
        cg_from_front: by default half the wheelbase
        wheel_inertia: of one wheel
        gear_ratio: engine speed over wheel speed
        turn: needed, with wheelbase, only for an engine that lies along the vehicle
        bank_angle: positive with the outer side raised

    >>> round(four_wheeler_turn(mass=1500, track=1.5, cg_height=0.45, wheel_radius=0.25, wheel_inertia=2,
    ...                         velocity=25, turn_radius=100).limiting_velocity, 1)
    39.5
    """
    front = 0.5
    if cg_from_front:
        front = 1 - cg_from_front / needed(wheelbase, "cg_from_front needs wheelbase")
        require(front > 0, "cg_from_front must be less than wheelbase")
    cos, sin = math.cos(bank_angle), math.sin(bank_angle)
    # These three are for a unit velocity, and grow as its square.
    outward = mass / turn_radius
    wheels, engine = (
        i * cos / (wheel_radius * turn_radius) for i in (4 * wheel_inertia, gear_ratio * engine_inertia)
    )
    across, rearward = _WITH_WHEELS.get(engine_rotation, 0), 0.0
    if not across:
        problem = f"engine_rotation={engine_rotation} needs wheelbase and turn"
        squats = (engine_rotation == "clockwise-from-front") == (needed(turn, problem) == "right")
        rearward = (1 if squats else -1) * engine / (2 * needed(wheelbase, problem))
    sideways = (wheels + across * engine + outward * cos * cg_height) / (2 * track)
    terms = [
        (
            mass * GRAVITY * (share * cos - side * sin * cg_height / track) / 2,
            share * outward * sin / 2 + side * sideways + axle * rearward,
        )
        for share, axle in ((front, -1), (1 - front, 1))
        for side in (-1, 1)
    ]
    loads = [standing + moving * velocity**2 for standing, moving in terms]
    doubt(min(loads) < 0, "wheel_lifts", "a wheel's load is negative: it leaves the ground.")
    return FourWheelerTurn(
        centrifugal_force=outward * velocity**2,
        wheel_couple=wheels * velocity**2,
        engine_couple=engine * velocity**2,
        front_inner_load=loads[0],
        front_outer_load=loads[1],
        rear_inner_load=loads[2],
        rear_outer_load=loads[3],
        inner_load=loads[0] + loads[2],
        outer_load=loads[1] + loads[3],
        wheels_grounded=min(loads) >= 0,
        limiting_velocity=min((math.sqrt(-a / b) for a, b in terms if a > 0 > b), default=None),
    )
