"""Cranks that drive a slider."""

import cmath
import math
from dataclasses import dataclass
from typing import Literal

from rigkit.theory import sections
from rigkit.theory.kinds import (
    Acceleration,
    Angle,
    Force,
    Length,
    Mass,
    NonNegative,
    Number,
    Positive,
    ShaftSpeed,
    Stress,
    Torque,
)
from rigkit.theory.numerics import spaced
from rigkit.theory.solver import Solution, at_most_one, doubt, exactly_one, needed, require, solver, times

# A sine or cosine smaller than this is a dead centre, where friction has no direction.
STILL = 1e-7
# The ram's travel is sampled each degree, which finds its ends to well within this share.
_STROKE_ERROR = 1e-3


def _sign(value: float) -> int:
    return 0 if abs(value) < STILL else 1 if value > 0 else -1


@dataclass(frozen=True)
class SliderCrankForces(Solution):
    piston_displacement: Length
    rod_angle: Angle
    piston_acceleration: Acceleration
    piston_effort: Force
    rod_force: Force
    side_thrust: Force
    tangential_force: Force
    radial_force: Force
    crank_torque: Torque


@solver
def slider_crank_forces(
    *,
    crank_radius: Positive[Length],
    rod_length: Positive[Length],
    crank_angle: Angle,
    piston_force: Force | None = None,
    pressure: Stress | None = None,
    bore: Positive[Length] | None = None,
    piston_resistance: NonNegative[Force] = 0.0,
    reciprocating_mass: NonNegative[Mass] = 0.0,
    speed: NonNegative[ShaftSpeed] | None = None,
    piston_acceleration: Acceleration | None = None,
    guide_friction_coefficient: NonNegative[Number] = 0.0,
    pin_friction_coefficient: NonNegative[Number] = 0.0,
    pin_radius: NonNegative[Length] = 0.0,
) -> SliderCrankForces:
    """Rod force, side thrust and turning moment of a slider-crank under a piston load.

    P is the load less the piston's inertia and drag, positive towards the crankshaft. Without friction:

        sin φ = r sin θ/l,  Q = P/cos φ,  T = Q r sin(θ + φ)

    Pin friction tilts the line of thrust to touch the friction circles, of radius μ × pin_radius.

    Args:
        crank_angle: past the dead centre at which the piston is furthest from the crankshaft
        piston_force: or else give pressure and bore
        piston_resistance: a constant drag against the piston's motion
        piston_acceleration: in place of speed

    >>> round(slider_crank_forces(crank_radius=0.1, rod_length=0.25, crank_angle=math.pi / 3,
    ...                           piston_force=8000).crank_torque)
    841
    """
    require(rod_length > crank_radius, "rod_length must exceed crank_radius")
    exactly_one(piston_force=piston_force, pressure=pressure)
    at_most_one(speed=speed, piston_acceleration=piston_acceleration)
    require(pin_radius or not pin_friction_coefficient, "pin_friction_coefficient needs pin_radius")
    circle = pin_friction_coefficient * pin_radius
    require(2 * circle < rod_length, "the mechanism jams: pin_friction_coefficient × pin_radius is too great")
    load = piston_force or 0.0
    if pressure is not None:
        load = pressure * sections.area(needed(bore, "pressure needs bore"))
    sin, cos, n = math.sin(crank_angle), math.cos(crank_angle), rod_length / crank_radius
    rod = math.asin(sin / n)
    if piston_acceleration is None:
        obliquity = (n**2 * math.cos(2 * crank_angle) + sin**4) / (n**2 - sin**2) ** 1.5
        piston_acceleration = (speed or 0.0) ** 2 * crank_radius * (cos + obliquity)
    effort = float(load - reciprocating_mass * piston_acceleration - _sign(sin) * piston_resistance)
    thrust = rod - math.asin(_sign(effort) * circle * (1 + _sign(cos)) / rod_length)
    axial = math.cos(thrust) + _sign(effort) * _sign(sin) * guide_friction_coefficient * abs(math.sin(thrust))
    require(axial > 0, "the mechanism jams: guide_friction_coefficient is too great at this crank_angle")
    force = effort / axial
    tangential = force * math.sin(crank_angle + thrust)
    return SliderCrankForces(
        piston_displacement=crank_radius * (1 - cos) + rod_length * (1 - math.cos(rod)),
        rod_angle=abs(rod),
        piston_acceleration=float(piston_acceleration),
        piston_effort=effort,
        rod_force=force,
        side_thrust=abs(force * math.sin(thrust)),
        tangential_force=tangential,
        radial_force=force * math.cos(crank_angle + thrust),
        crank_torque=crank_radius * tangential - 2 * circle * abs(force),
    )


@dataclass(frozen=True)
class QuickReturn(Solution):
    kind: Literal["slotted-lever", "whitworth"]
    cutting_angle: Angle
    return_angle: Angle
    time_ratio: Number
    stroke: Length
    ram_position: Length | None
    crank_torque: Torque | None


@solver
def quick_return(
    *,
    crank_radius: Positive[Length],
    centre_distance: Positive[Length],
    lever_length: Positive[Length],
    link_length: Positive[Length] | None = None,
    ram_height: Length | None = None,
    crank_angle: Angle | None = None,
    ram_force: Force | None = None,
) -> QuickReturn:
    """Time ratio, stroke and crank torque of a slotted-lever or Whitworth quick-return mechanism.

    The crank (r) turns d above the lever's pivot. The lever rocks if r < d, and revolves if r > d:

        return angle = 2 acos(min(r, d)/max(r, d)),  stroke = 2 L r/d or 2 L,  T = −F dx/dθ

    Args:
        centre_distance: from the lever's pivot to the crank's centre
        lever_length: from its pivot to the link that drives the ram
        ram_height: above the lever's pivot; by default lever_length, and 0 for a Whitworth
        crank_angle: from the ram's direction, +x; needs link_length
        ram_force: on the ram, along +x

    >>> round(quick_return(crank_radius=0.2, centre_distance=0.4, lever_length=0.8).time_ratio, 6)
    2.0
    """
    r, d = crank_radius, centre_distance
    require(
        not math.isclose(r, d), "crank_radius cannot equal centre_distance: the pin would cross the pivot"
    )
    rocks = r < d
    require(rocks or not ram_height, "ram_height must be 0 for a Whitworth mechanism")
    require(crank_angle is None or link_length, "crank_angle needs link_length")
    require(ram_force is None or crank_angle is not None, "ram_force needs crank_angle")
    require(
        not rocks or ram_height is None or ram_height > 0, "ram_height must be above zero for a slotted lever"
    )
    height = (ram_height or lever_length) if rocks else 0.0
    back = 2 * math.acos(min(r, d) / max(r, d))
    stroke = 2.0 * lever_length * min(r / d, 1)

    def ram(angle: float, link: float) -> tuple[float, float]:
        """Its position, and its travel for a radian of the crank."""
        pin = cmath.rect(r, angle) + 1j * d
        end = lever_length * pin / abs(pin)
        reach = math.sqrt(max(link**2 - (height - end.imag) ** 2, 0.0))
        swing = r * (r + d * math.sin(angle)) / abs(pin) ** 2
        return end.real + reach, swing * ((height - end.imag) * end.real / (reach or math.inf) - end.imag)

    position = rate = None
    if link_length:
        lowest = lever_length * (math.sqrt(1 - (r / d) ** 2) if rocks else -1)
        gap = max(abs(height - lowest), abs(height - lever_length))
        require(
            link_length >= gap, f"link_length must be at least {gap:.4g} m to reach the ram at every angle"
        )
        path = [ram(angle, link_length)[0] for angle in spaced(0, math.tau, 361)]
        doubt(
            max(path) - min(path) > stroke * (1 + _STROKE_ERROR),
            "link_in_line",
            f"link and lever come into line, so the ram really travels {max(path) - min(path):.4g} m.",
        )
        if crank_angle is not None:
            position, rate = ram(crank_angle, link_length)
    return QuickReturn(
        kind="slotted-lever" if rocks else "whitworth",
        cutting_angle=math.tau - back,
        return_angle=back,
        time_ratio=math.tau / back - 1,
        stroke=stroke,
        ram_position=position,
        crank_torque=None if rate is None else times(-rate, ram_force),
    )
