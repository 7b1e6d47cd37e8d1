"""Screw threads, as inclined planes wrapped round a cylinder."""

import math
from dataclasses import dataclass

from rigkit.theory.contact import doubt_friction
from rigkit.theory.kinds import (
    RIGHT_ANGLE,
    Angle,
    Energy,
    Force,
    Length,
    Load,
    NonNegative,
    Number,
    Positive,
    Power,
    ShaftSpeed,
    Torque,
    Velocity,
)
from rigkit.theory.solver import Solution, doubt, require, solver, times


@dataclass(frozen=True)
class _Thread:
    """Its angles, and the torques to move a unit axial load."""

    helix: float
    friction: float
    raising: float
    lowering: float
    efficiency: float
    self_locking: bool


def _thread(diameter: float, lead: float, thread_angle: float, coefficient: float) -> _Thread:
    require(thread_angle / 2 < RIGHT_ANGLE, "thread_angle must be under 180°")
    doubt_friction(coefficient)
    helix, friction = (
        math.atan(lead / (math.pi * diameter)),
        math.atan(coefficient / math.cos(thread_angle / 2)),
    )
    require(
        helix + friction < RIGHT_ANGLE,
        "no torque can move the load: pitch is too steep for this mean_diameter and friction_coefficient",
    )
    up, down = math.tan(friction + helix), math.tan(friction - helix)
    return _Thread(
        helix, friction, up * diameter / 2, down * diameter / 2, math.tan(helix) / up, friction >= helix
    )


@dataclass(frozen=True)
class PowerScrew(Solution):
    lead: Length
    helix_angle: Angle
    friction_angle: Angle
    thread_torque: Torque
    collar_torque: Torque
    raise_torque: Torque
    lower_torque: Torque
    efficiency: Number
    thread_efficiency: Number
    max_thread_efficiency: Number
    best_helix_angle: Angle
    self_locking: bool
    holds_load: bool
    raise_effort: Force | None
    lower_effort: Force | None
    mechanical_advantage: Number | None
    velocity_ratio: Number | None
    turns: Number | None
    work: Energy | None
    linear_speed: Velocity | None
    power: Power | None


@solver
def power_screw(
    *,
    load: Positive[Load],
    mean_diameter: Positive[Length],
    pitch: Positive[Length],
    starts: Positive[int] = 1,
    thread_angle: NonNegative[Angle] = 0.0,
    friction_coefficient: NonNegative[Number],
    collar_mean_diameter: NonNegative[Length] = 0.0,
    collar_friction_coefficient: NonNegative[Number] | None = None,
    lever_length: Positive[Length] | None = None,
    travel: NonNegative[Length] | None = None,
    speed: NonNegative[ShaftSpeed] | None = None,
) -> PowerScrew:
    """Torque, effort and efficiency of a screw jack, lead screw or bolt.

        tan α = lead/(π d),  tan φ = μ/cos(thread_angle/2)
        T = W (d/2) tan(φ ± α) + μ_c W d_c/2,  plus to raise and minus to lower

    A negative lower_torque is what holds back a load that would run down by itself.

    Args:
        mean_diameter: the outside diameter less half the pitch, for a square or Acme thread
        thread_angle: between the flanks: 0° square, 29° Acme, 60° metric
        collar_mean_diameter: of any face that rubs under the load
        collar_friction_coefficient: by default that of the thread
        lever_length: from the axis to the hand or cord; the effort is the total of both hands

    >>> jack = power_screw(load=2e4, mean_diameter=0.05, pitch=0.01, friction_coefficient=0.15,
    ...                    lever_length=0.7)
    >>> round(jack.raise_effort)
    154
    """
    lead = float(starts * pitch)
    thread = _thread(mean_diameter, lead, thread_angle, friction_coefficient)
    rubbing = friction_coefficient if collar_friction_coefficient is None else collar_friction_coefficient
    doubt(
        collar_friction_coefficient and not collar_mean_diameter,
        "unused_input",
        "collar_friction_coefficient has no effect without collar_mean_diameter.",
    )
    collar = rubbing * load * collar_mean_diameter / 2
    up, down = load * thread.raising + collar, load * thread.lowering + collar
    return PowerScrew(
        lead=lead,
        helix_angle=thread.helix,
        friction_angle=thread.friction,
        thread_torque=load * thread.raising,
        collar_torque=collar,
        raise_torque=up,
        lower_torque=down,
        efficiency=load * lead / (math.tau * up),
        thread_efficiency=thread.efficiency,
        max_thread_efficiency=(1 - math.sin(thread.friction)) / (1 + math.sin(thread.friction)),
        best_helix_angle=math.pi / 4 - thread.friction / 2,
        self_locking=thread.self_locking,
        holds_load=down >= 0,
        raise_effort=up / lever_length if lever_length else None,
        lower_effort=down / lever_length if lever_length else None,
        mechanical_advantage=times(load / up, lever_length),
        velocity_ratio=times(math.tau / lead, lever_length),
        turns=times(1 / lead, travel),
        work=times(math.tau * up / lead, travel),
        linear_speed=times(lead / math.tau, speed),
        power=times(up, speed),
    )


@dataclass(frozen=True)
class Turnbuckle(Solution):
    helix_angle: Angle
    thread_torque: Torque
    tighten_torque: Torque
    slacken_torque: Torque
    efficiency: Number
    self_locking: bool
    turns: Number | None
    work: Energy | None


@solver
def turnbuckle(
    *,
    load: NonNegative[Load],
    mean_diameter: Positive[Length],
    pitch: Positive[Length],
    thread_angle: NonNegative[Angle] = 0.0,
    friction_coefficient: NonNegative[Number],
    travel: NonNegative[Length] | None = None,
    final_load: NonNegative[Load] | None = None,
) -> Turnbuckle:
    """Torque and work to draw two rods together with a right-hand and a left-hand thread.

    Both threads carry the whole tension, and a turn closes the gap by two pitches:

        T = W d tan(φ ± α),  work = mean tension × travel/efficiency

    Args:
        load: the tension in the rods
        travel: how much closer the rods come
        final_load: the tension after the travel; by default the same

    >>> turnbuckle(load=2500, mean_diameter=0.04, pitch=0.01, friction_coefficient=0.16, travel=0.2).turns
    10.0
    """
    require(final_load is None or travel is not None, "final_load needs a travel")
    thread = _thread(mean_diameter, pitch, thread_angle, friction_coefficient)
    mean = load if final_load is None else (load + final_load) / 2
    return Turnbuckle(
        helix_angle=thread.helix,
        thread_torque=load * thread.raising,
        tighten_torque=2 * load * thread.raising,
        slacken_torque=2 * load * thread.lowering,
        efficiency=thread.efficiency,
        self_locking=thread.self_locking,
        turns=times(1 / (2 * pitch), travel),
        work=times(mean / thread.efficiency, travel),
    )
