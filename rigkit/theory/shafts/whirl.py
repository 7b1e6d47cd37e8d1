"""Whirling of an eccentric disc."""

import math
from dataclasses import dataclass

from rigkit.theory import oscillator
from rigkit.theory.kinds import (
    Angle,
    Force,
    Length,
    Mass,
    NonNegative,
    Number,
    Positive,
    ShaftSpeed,
    Stiffness,
)
from rigkit.theory.solver import Solution, exactly_one, solver


@dataclass(frozen=True)
class ShaftWhirl(Solution):
    critical_speed: ShaftSpeed
    speed_ratio: Number
    whirl_radius: Length
    phase_lag: Angle
    mass_centre_radius: Length
    shaft_force: Force
    supercritical: bool
    critical_radius: Length | None


@solver
def shaft_whirl(
    *,
    mass: Positive[Mass],
    eccentricity: NonNegative[Length],
    speed: NonNegative[ShaftSpeed],
    stiffness: Positive[Stiffness] | None = None,
    critical_speed: Positive[ShaftSpeed] | None = None,
    damping_ratio: NonNegative[Number] = 0.0,
) -> ShaftWhirl:
    """Bow and phase of a light shaft that carries an eccentric disc.

    With r = ω/ωₙ and k = m ωₙ²:

        R = e r²/√((1 − r²)² + (2ζr)²),  tan φ = 2ζr/(1 − r²)

    Well above the critical speed the disc turns about its centre of mass, and R tends to e.

    Args:
        stiffness: sideways, at the disc, as beam-vibration gives it; or else give critical_speed

    >>> found = shaft_whirl(mass=5, eccentricity=0.0003, speed=100, stiffness=2e5)
    >>> round(found.whirl_radius, 6)
    0.0001
    """
    exactly_one(stiffness=stiffness, critical_speed=critical_speed)
    omega = float(critical_speed or math.sqrt((stiffness or 0.0) / mass))
    r = speed / omega
    oscillator.require_steady_state(r, damping_ratio, "speed")
    radius = eccentricity * r**2 * oscillator.magnification(r, damping_ratio)
    return ShaftWhirl(
        critical_speed=omega,
        speed_ratio=r,
        whirl_radius=radius,
        phase_lag=oscillator.phase_lag(r, damping_ratio),
        mass_centre_radius=eccentricity * oscillator.transmissibility(r, damping_ratio),
        shaft_force=mass * omega**2 * radius,
        supercritical=r > 1,
        critical_radius=eccentricity / (2 * damping_ratio) if damping_ratio else None,
    )
