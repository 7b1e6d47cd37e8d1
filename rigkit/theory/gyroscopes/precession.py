"""A spinning rotor whose axis is made to turn."""

import math
from dataclasses import dataclass
from typing import Literal

from rigkit.theory.inertia import rotor_inertia
from rigkit.theory.kinds import (
    HAIR,
    Angle,
    AngularAcceleration,
    AngularVelocity,
    Force,
    Inertia,
    Length,
    Mass,
    NonNegative,
    Positive,
    Sense,
    ShaftSpeed,
    Time,
    Torque,
    Velocity,
)
from rigkit.theory.solver import Solution, doubt, exactly_one, needed, require, solver, together
from rigkit.units import GRAVITY

Effect = Literal["nose-up", "nose-down", "nose-left", "nose-right", "none"]
# What each manoeuvre does with a clockwise rotor, and with an anticlockwise one.
_EFFECTS: dict[str, tuple[Effect, Effect]] = {
    "turn-left": ("nose-up", "nose-down"),
    "turn-right": ("nose-down", "nose-up"),
    "pitch-up": ("nose-right", "nose-left"),
    "pitch-down": ("nose-left", "nose-right"),
}
# Off the right angle, the rotor's transverse inertia adds a couple of about this share or more.
FAST_PRECESSION = 0.1
# A right angle typed in radians to five figures is this close.
_SQUARE = 1e-4


@dataclass(frozen=True)
class GyroscopicCouple(Solution):
    inertia: Inertia
    couple: Torque
    bearing_force: Force | None
    left_reaction: Force | None
    right_reaction: Force | None
    balancing_mass: Mass | None


@solver
def gyroscopic_couple(
    *,
    inertia: Positive[Inertia] | None = None,
    mass: Positive[Mass] | None = None,
    radius_of_gyration: Positive[Length] | None = None,
    speed: NonNegative[ShaftSpeed],
    precession_speed: NonNegative[AngularVelocity],
    axis_angle: NonNegative[Angle] = math.pi / 2,
    bearing_span: Positive[Length] | None = None,
    spin: Sense | None = None,
    precession: Sense | None = None,
    load_arm: Positive[Length] | None = None,
) -> GyroscopicCouple:
    """Couple of a precessing rotor, the forces on its bearings, and the hung mass that causes it.

        C = I ω ωₚ sin θ,  bearing force = C/L,  hung mass = C/(g a)

    The reactions are the upward forces on a level shaft with the rotor at its middle: m g/2 ± C/L.

    Args:
        inertia: about the spin axis; or else give mass and radius_of_gyration
        axis_angle: between the axes of spin and precession
        spin: seen from the right-hand end
        precession: seen from above
        load_arm: from the gimbal's pivot to the hung mass

    >>> gyroscopic_couple(inertia=0.02, speed=300, precession_speed=0.5).couple
    3.0
    """
    total = rotor_inertia(inertia, None if inertia else mass, radius_of_gyration)
    require(axis_angle <= math.pi + HAIR, "axis_angle must be from 0° to 180°")
    together(spin=spin, precession=precession)
    square = abs(axis_angle - math.pi / 2) < _SQUARE
    require(square or not (spin or load_arm), "spin, precession and load_arm need an axis_angle of 90°")
    doubt(
        not square and precession_speed > FAST_PRECESSION * speed,
        "fast_precession",
        "precession_speed is not small beside speed, so the rotor's transverse inertia matters too.",
    )
    couple = total * speed * precession_speed * math.sin(axis_angle)
    pair = couple / bearing_span if bearing_span else None
    left = right = None
    if spin:
        problem = "spin and precession need mass and bearing_span"
        half, extra = (
            needed(mass, problem) * GRAVITY / 2,
            needed(pair, problem) * (1 if spin == precession else -1),
        )
        left, right = half + extra, half - extra
    return GyroscopicCouple(
        total, couple, pair, left, right, couple / (GRAVITY * load_arm) if load_arm else None
    )


@dataclass(frozen=True)
class ShipAircraftGyro(Solution):
    precession_speed: AngularVelocity
    couple: Torque
    effect: Effect
    max_pitch_acceleration: AngularAcceleration | None


@solver
def ship_aircraft_gyro(
    *,
    inertia: Positive[Inertia] | None = None,
    mass: Positive[Mass] | None = None,
    radius_of_gyration: Positive[Length] | None = None,
    speed: NonNegative[ShaftSpeed],
    rotation: Sense,
    manoeuvre: Literal["turn-left", "turn-right", "pitch-up", "pitch-down", "roll"],
    rate: NonNegative[AngularVelocity] | None = None,
    velocity: NonNegative[Velocity] | None = None,
    turn_radius: Positive[Length] | None = None,
    pitch_amplitude: NonNegative[Angle] | None = None,
    pitch_period: Positive[Time] | None = None,
) -> ShipAircraftGyro:
    """Couple of a fore-and-aft rotor on a ship or aircraft, and which way it moves the nose.

        C = I ω ωₚ,  with ωₚ = v/R in a turn, and at most 2π φ/T in harmonic pitching

    Rolling is about the rotor's own axis, and gives no couple.

    Args:
        inertia: or else give mass and radius_of_gyration
        rotation: seen from the rear
        rate: of the manoeuvre; or velocity and turn_radius, or pitch_amplitude and pitch_period
        pitch_amplitude: from level, which is half the whole swing

    >>> ship_aircraft_gyro(inertia=800, speed=200, rotation="clockwise", manoeuvre="turn-left",
    ...                    rate=0.1).effect
    'nose-up'
    """
    total = rotor_inertia(inertia, mass, radius_of_gyration)
    together(velocity=velocity, turn_radius=turn_radius)
    together(pitch_amplitude=pitch_amplitude, pitch_period=pitch_period)
    exactly_one(rate=rate, velocity=velocity, pitch_amplitude=pitch_amplitude)
    turning, pitching = float(rate or 0.0), None
    if turn_radius:
        require(manoeuvre.startswith("turn"), f"velocity and turn_radius do not suit manoeuvre={manoeuvre}")
        turning = (velocity or 0.0) / turn_radius
    if pitch_period:
        require(manoeuvre.startswith("pitch"), f"pitch_amplitude does not suit manoeuvre={manoeuvre}")
        turning = (pitch_amplitude or 0.0) * math.tau / pitch_period
        pitching = turning * math.tau / pitch_period
    turning = 0.0 if manoeuvre == "roll" else turning
    couple = total * speed * turning
    effect = _EFFECTS[manoeuvre][rotation == "anticlockwise"] if couple else "none"
    return ShipAircraftGyro(turning, couple, effect, pitching)
