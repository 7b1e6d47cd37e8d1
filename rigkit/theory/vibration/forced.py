"""Steady response to a harmonic force, an unbalance or a moving base."""

import math
from dataclasses import dataclass
from typing import Literal

from rigkit.theory import oscillator
from rigkit.theory.kinds import (
    Acceleration,
    Angle,
    CircularFrequency,
    Damping,
    Force,
    Frequency,
    Length,
    Mass,
    NonNegative,
    Number,
    Positive,
    Stiffness,
)
from rigkit.theory.solver import Solution, doubt, exactly_one, solver, together


@dataclass(frozen=True)
class ForcedVibration(Solution):
    natural_frequency: Frequency
    circular_frequency: CircularFrequency
    damping_ratio: Number
    damping_coefficient: Damping
    frequency_ratio: Number
    force_amplitude: Force
    static_deflection: Length
    magnification_factor: Number
    amplitude: Length
    phase_lag: Angle
    transmissibility: Number
    transmitted_force: Force
    isolating: bool
    resonance_amplitude: Length | None
    peak_amplitude: Length | None
    peak_frequency: Frequency | None


@solver
def forced_vibration(
    *,
    mass: Positive[Mass],
    stiffness: Positive[Stiffness],
    damping_coefficient: NonNegative[Damping] | None = None,
    damping_ratio: NonNegative[Number] | None = None,
    log_decrement: NonNegative[Number] | None = None,
    frequency: Positive[Frequency],
    force_amplitude: NonNegative[Force] | None = None,
    unbalanced_mass: Positive[Mass] | None = None,
    eccentricity: Positive[Length] | None = None,
) -> ForcedVibration:
    """Steady amplitude, phase and transmitted force under a harmonic force or a rotating unbalance.

    With r = ω/ωₙ, and F = m_u e ω² for an unbalance:

        D = √((1 − r²)² + (2ζr)²),  X = F/(k D),  tan φ = 2ζr/(1 − r²)
        transmissibility = √(1 + (2ζr)²)/D

    The mounts isolate above r = √2.

    Args:
        mass: all that vibrates, with the unbalanced part
        stiffness: of all the mounts together
        frequency: of the force, or the speed of the unbalanced rotor
        force_amplitude: or else give unbalanced_mass and eccentricity

    >>> found = forced_vibration(mass=10, stiffness=1e4, damping_ratio=0.1, frequency=8, force_amplitude=150)
    >>> round(found.transmissibility, 3)
    0.673
    """
    exactly_one(force_amplitude=force_amplitude, unbalanced_mass=unbalanced_mass or eccentricity)
    together(unbalanced_mass=unbalanced_mass, eccentricity=eccentricity)
    doubt(
        (unbalanced_mass or 0.0) > mass,
        "unbalance_exceeds_mass",
        "unbalanced_mass exceeds mass, which should include it.",
    )
    omega, critical = math.sqrt(stiffness / mass), 2 * math.sqrt(stiffness * mass)
    zeta = oscillator.ratio_given(critical, damping_coefficient, damping_ratio, log_decrement)
    r = math.tau * frequency / omega
    oscillator.require_steady_state(r, zeta, "frequency")
    unbalance = (unbalanced_mass or 0.0) * (eccentricity or 0.0)
    force = float(force_amplitude or unbalance * (r * omega) ** 2)
    resonant = (force_amplitude or unbalance * omega**2) / (2 * zeta * stiffness) if zeta else None
    peak = peak_frequency = None
    if resonant is not None and 2 * zeta**2 < 1:
        peak = resonant / math.sqrt(1 - zeta**2)
        peak_frequency = omega / math.tau * math.sqrt(1 - 2 * zeta**2) ** (-1 if unbalance else 1)
    magnification, transmissibility = oscillator.magnification(r, zeta), oscillator.transmissibility(r, zeta)
    return ForcedVibration(
        natural_frequency=omega / math.tau,
        circular_frequency=omega,
        damping_ratio=zeta,
        damping_coefficient=zeta * critical,
        frequency_ratio=r,
        force_amplitude=force,
        static_deflection=force / stiffness,
        magnification_factor=magnification,
        amplitude=magnification * force / stiffness,
        phase_lag=oscillator.phase_lag(r, zeta),
        transmissibility=transmissibility,
        transmitted_force=transmissibility * force,
        isolating=r > math.sqrt(2),
        resonance_amplitude=resonant,
        peak_amplitude=peak,
        peak_frequency=peak_frequency,
    )


@dataclass(frozen=True)
class SupportMotion(Solution):
    natural_frequency: Frequency
    damping_ratio: Number
    frequency_ratio: Number
    transmissibility: Number
    amplitude: Length
    phase_lag: Angle
    relative_amplitude: Length
    relative_phase_lag: Angle
    acceleration: Acceleration
    transmitted_force: Force
    isolating: bool


@solver
def support_motion(
    *,
    mass: Positive[Mass],
    stiffness: Positive[Stiffness],
    damping_coefficient: NonNegative[Damping] | None = None,
    damping_ratio: NonNegative[Number] | None = None,
    log_decrement: NonNegative[Number] | None = None,
    frequency: Positive[Frequency],
    support_amplitude: Positive[Length],
) -> SupportMotion:
    """Steady motion of a sprung mass whose base moves harmonically.

    With r = ω/ωₙ, D = √((1 − r²)² + (2ζr)²) and the base's amplitude Y:

        X = Y √(1 + (2ζr)²)/D,  Z = Y r²/D

    Z, the relative amplitude, is the spring's travel and what a seismic instrument records.

    >>> found = support_motion(mass=300, stiffness=4e4, damping_ratio=0.35, frequency=3,
    ...                        support_amplitude=0.025)
    >>> round(found.amplitude, 4)
    0.0188
    """
    omega, forcing = math.sqrt(stiffness / mass), math.tau * frequency
    zeta = oscillator.ratio_given(2 * mass * omega, damping_coefficient, damping_ratio, log_decrement)
    r = forcing / omega
    oscillator.require_steady_state(r, zeta, "frequency")
    transmissibility, lag = oscillator.transmissibility(r, zeta), oscillator.phase_lag(r, zeta)
    amplitude = transmissibility * support_amplitude
    return SupportMotion(
        natural_frequency=omega / math.tau,
        damping_ratio=zeta,
        frequency_ratio=r,
        transmissibility=transmissibility,
        amplitude=amplitude,
        phase_lag=lag - math.atan(2 * zeta * r),
        relative_amplitude=support_amplitude * r**2 * oscillator.magnification(r, zeta),
        relative_phase_lag=lag,
        acceleration=forcing**2 * amplitude,
        transmitted_force=mass * forcing**2 * amplitude,
        isolating=r > math.sqrt(2),
    )


@dataclass(frozen=True)
class ResonanceTest(Solution):
    natural_frequency: Frequency
    stiffness: Stiffness
    damping_ratio: Number
    damping_coefficient: Damping
    log_decrement: Number | None


@solver
def resonance_test(
    *,
    mass: Positive[Mass],
    force_amplitude: Positive[Force],
    amplitude: Positive[Length],
    frequency: Positive[Frequency],
    criterion: Literal["quadrature", "peak-amplitude"],
) -> ResonanceTest:
    """Stiffness and damping from the frequency and amplitude of a resonance under a known force.

    With s = F/(m ω² X):

        quadrature:      ζ = s/2,  ωₙ = ω
        peak-amplitude:  ζ = sin(½ atan s),  ωₙ = ω/√(1 − 2ζ²)

    Args:
        criterion: whether resonance was found by a 90° lag, or by the greatest displacement

    >>> found = resonance_test(mass=6, force_amplitude=8, amplitude=0.004, frequency=7.4,
    ...                        criterion="quadrature")
    >>> round(found.damping_ratio, 4)
    0.0771
    """
    omega = math.tau * frequency
    share = force_amplitude / (mass * omega**2 * amplitude)
    zeta = share / 2
    if criterion == "peak-amplitude":
        zeta = math.sin(math.atan(share) / 2)
        omega /= math.sqrt(1 - 2 * zeta**2)
    return ResonanceTest(
        omega / math.tau,
        mass * omega**2,
        zeta,
        2 * zeta * mass * omega,
        oscillator.decrement_from_ratio(zeta),
    )
