"""Dynamometers: instruments that give shaft torque and, with the speed, power.

Readings are taken at a steady speed. A load may be typed as a mass, which stands for its weight.
`tare` is what `load` would read at zero torque: positive where the arm rests on a scale, negative
where the arm's weight helps the hung weights.
"""

import math
from dataclasses import dataclass

from rigkit.theory import sections
from rigkit.theory.contact import capstan_friction
from rigkit.theory.kinds import (
    Angle,
    Force,
    Length,
    Load,
    Modulus,
    NonNegative,
    Number,
    Positive,
    Power,
    SecondMoment,
    ShaftSpeed,
    Stress,
    Torque,
    TorsionalStiffness,
    Velocity,
)
from rigkit.theory.solver import Solution, at_most_one, doubt, needed, require, solver, together

__all__ = ["belt_dynamometer", "epicyclic_dynamometer", "prony_brake", "rope_brake", "torsion_dynamometer"]

# Where the net load is under this share of the gross, a 1 % reading error is over 10 % of the torque.
SMALL_NET_LOAD = 0.1


def _net_load(load: float, tare: float) -> float:
    require(load >= tare, "load is below the tare: check the tare and its sign")
    _doubt_difference(load, tare, "load and tare")
    return load - tare


def _doubt_difference(gross: float, deducted: float, names: str) -> None:
    doubt(
        0 < gross - deducted < SMALL_NET_LOAD * gross,
        "small_difference",
        f"{names} nearly cancel, so a small error in either is a large error in the torque.",
    )


@dataclass(frozen=True)
class RopeBrake(Solution):
    torque: Torque
    power: Power
    net_load: Force
    effective_radius: Length
    tension_ratio: Number | None
    friction_coefficient: Number | None


@solver
def rope_brake(
    *,
    drum_diameter: Positive[Length],
    rope_diameter: NonNegative[Length] = 0.0,
    dead_load: NonNegative[Load],
    hanger_load: NonNegative[Load] = 0.0,
    spring_reading: NonNegative[Load] = 0.0,
    speed: NonNegative[ShaftSpeed],
    wrap_angle: Positive[Angle] | None = None,
) -> RopeBrake:
    """Torque and power absorbed by a rope wrapped on a drum.

    With W the hung load and S the spring balance's reading:

        T = (W − S)(D + d)/2,  P = T ω

    The rope slips, so W/S = exp(μθ) gives the friction coefficient too.

    Args:
        hanger_load: the empty hanger, unless dead_load includes it
        wrap_angle: the whole arc of contact, which may be several turns

    >>> rope_brake(drum_diameter=1.0, dead_load=120.0, spring_reading=20.0, speed=10.0).power
    500.0
    """
    tight = dead_load + hanger_load
    require(spring_reading <= tight, "spring_reading exceeds dead_load and its hanger: are the two swapped?")
    _doubt_difference(tight, spring_reading, "dead_load and spring_reading")
    radius = (drum_diameter + rope_diameter) / 2
    torque = (tight - spring_reading) * radius
    ratio = tight / spring_reading if spring_reading > 0 else None
    friction = capstan_friction(ratio, wrap_angle) if ratio and wrap_angle else None
    return RopeBrake(torque, torque * speed, tight - spring_reading, radius, ratio, friction)


@dataclass(frozen=True)
class PronyBrake(Solution):
    torque: Torque
    power: Power
    net_load: Force
    friction_force: Force | None


@solver
def prony_brake(
    *,
    arm_length: Positive[Length],
    load: Load,
    tare: Load = 0.0,
    speed: NonNegative[ShaftSpeed],
    drum_diameter: Positive[Length] | None = None,
) -> PronyBrake:
    """Torque and power absorbed by friction blocks on a lever arm.

        T = (W − W₀) l,  P = T ω

    Args:
        arm_length: from the shaft's axis, not the rim, to the line of the load
        tare: what load reads at zero torque, with its sign

    >>> prony_brake(load=100.0, arm_length=0.5, speed=100.0).power
    5000.0
    """
    net = _net_load(load, tare)
    torque = net * arm_length
    return PronyBrake(torque, torque * speed, net, 2 * torque / drum_diameter if drum_diameter else None)


@dataclass(frozen=True)
class BeltDynamometer(Solution):
    torque: Torque
    power: Power
    net_load: Force
    tension_difference: Force
    belt_speed: Velocity
    slack_tension: Force | None
    required_friction_coefficient: Number | None


@solver
def belt_dynamometer(
    *,
    pulley_diameter: Positive[Length],
    belt_thickness: NonNegative[Length] = 0.0,
    idler_offset: Positive[Length],
    arm_length: Positive[Length],
    load: Load,
    tare: Load = 0.0,
    speed: NonNegative[ShaftSpeed],
    tight_tension: Force | None = None,
    wrap_angle: Positive[Angle] = math.pi,
) -> BeltDynamometer:
    """Torque and power in a belt that runs over two idlers on a weighted lever (Tatham's).

    Each run of the belt pulls on its idler with twice its tension, at a from the fulcrum:

        T₁ − T₂ = (W − W₀) l/(2a),  T = (T₁ − T₂)(D + t)/2,  P = T ω

    With T₁ known, the belt grips if its friction coefficient is at least ln(T₁/T₂)/θ.

    Args:
        pulley_diameter: of the driving pulley, as are speed and wrap_angle
        idler_offset: from the fulcrum to either idler's centre
        arm_length: from the fulcrum to the load

    >>> belt_dynamometer(pulley_diameter=0.5, idler_offset=0.25, arm_length=1.0, load=100.0, speed=20.0).power
    1000.0
    """
    net = _net_load(load, tare)
    pull = net * arm_length / (2 * idler_offset)
    radius = (pulley_diameter + belt_thickness) / 2
    slack = friction = None
    if tight_tension is not None:
        require(tight_tension > pull, f"tight_tension must exceed the difference in tension, {pull:.4g} N")
        slack = tight_tension - pull
        friction = capstan_friction(tight_tension / slack, wrap_angle)
    return BeltDynamometer(pull * radius, pull * radius * speed, net, pull, speed * radius, slack, friction)


@dataclass(frozen=True)
class EpicyclicDynamometer(Solution):
    torque: Torque
    power: Power
    net_load: Force
    tooth_force: Force
    output_torque: Torque
    output_speed: ShaftSpeed


@solver
def epicyclic_dynamometer(
    *,
    sun_diameter: Positive[Length],
    planet_diameter: Positive[Length],
    arm_length: Positive[Length],
    load: Load,
    tare: Load = 0.0,
    speed: NonNegative[ShaftSpeed],
) -> EpicyclicDynamometer:
    """Torque and power from a sun gear to a ring gear, by the load that holds the planet's lever.

    Sun and ring each push the planet with a force F, so its pin carries 2F:

        F = (W − W₀) l/(d_sun + d_planet),  T = F d_sun/2,  P = T ω

    Args:
        sun_diameter: pitch diameter of the driving gear
        speed: of the sun; the ring turns the other way

    >>> epicyclic_dynamometer(sun_diameter=0.2, planet_diameter=0.05, arm_length=1, load=50, speed=10).power
    200.0
    """
    net = _net_load(load, tare)
    force = net * arm_length / (sun_diameter + planet_diameter)
    ring = sun_diameter + 2 * planet_diameter
    torque = force * sun_diameter / 2
    return EpicyclicDynamometer(
        torque, torque * speed, net, force, force * ring / 2, speed * sun_diameter / ring
    )


@dataclass(frozen=True)
class TorsionDynamometer(Solution):
    torque: Torque
    power: Power
    torsional_stiffness: TorsionalStiffness
    polar_moment: SecondMoment | None
    shear_stress: Stress | None


# Shaft steels yield at a shear strain of about 0.2 to 0.8 %.
ELASTIC_SHEAR_STRAIN = 0.01


@solver
def torsion_dynamometer(
    *,
    outer_diameter: Positive[Length] | None = None,
    inner_diameter: NonNegative[Length] = 0.0,
    gauge_length: Positive[Length] | None = None,
    shear_modulus: Positive[Modulus] | None = None,
    torsional_stiffness: Positive[TorsionalStiffness] | None = None,
    twist_angle: Angle,
    zero_twist: Angle = 0.0,
    speed: NonNegative[ShaftSpeed],
) -> TorsionDynamometer:
    """Torque and power in a shaft, from its twist over a gauge length.

        q = G J/L,  J = π(D⁴ − d⁴)/32,  T = q (θ − θ₀),  P = T ω

    A negative twist gives negative power: the load is driving the source.

    Args:
        torsional_stiffness: from a static calibration, in place of the shaft's sizes and modulus
        zero_twist: the reading at zero torque

    >>> torsion_dynamometer(torsional_stiffness=800.0, twist_angle=0.025, speed=100.0).power
    2000.0
    """
    twist = twist_angle - zero_twist
    together(outer_diameter=outer_diameter, gauge_length=gauge_length, shear_modulus=shear_modulus)
    at_most_one(inner_diameter=inner_diameter or None, torsional_stiffness=torsional_stiffness)
    at_most_one(outer_diameter=outer_diameter, torsional_stiffness=torsional_stiffness)
    polar = stress = None
    if outer_diameter and gauge_length and shear_modulus:
        require(inner_diameter < outer_diameter, "inner_diameter must be less than outer_diameter")
        polar = sections.polar_moment(outer_diameter, inner_diameter)
        torsional_stiffness = shear_modulus * polar / gauge_length
        strain = abs(twist) * outer_diameter / (2 * gauge_length)
        stress = shear_modulus * strain
        doubt(
            strain > ELASTIC_SHEAR_STRAIN,
            "beyond_elastic",
            f"twist_angle means a shear strain of {strain:.1%}, at which a metal shaft has yielded.",
        )
    stiffness = needed(
        torsional_stiffness, "give torsional_stiffness, or outer_diameter, gauge_length and shear_modulus"
    )
    return TorsionDynamometer(stiffness * twist, stiffness * twist * speed, stiffness, polar, stress)
