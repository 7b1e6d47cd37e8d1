"""Natural frequencies of springs, rods and levers."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from rigkit.theory import oscillator, sections
from rigkit.theory.kinds import (
    CircularFrequency,
    Damping,
    Density,
    Frequency,
    Inertia,
    Length,
    Mass,
    Modulus,
    NonNegative,
    Number,
    Positive,
    Stiffness,
    Time,
    TorsionalStiffness,
)
from rigkit.theory.numerics import bisect
from rigkit.theory.solver import Solution, doubt, exactly_one, require, solver
from rigkit.units import GRAVITY

# With a spring as heavy as its load the one-third rule is 0.7 % out, and it worsens from there.
HEAVY_SPRING = 1.0


@dataclass(frozen=True)
class Spring:
    stiffness: Positive[Stiffness]
    count: Positive[int] = 1
    stage: int = 1


@dataclass(frozen=True)
class SpringMass(Solution):
    stiffness: Stiffness
    effective_mass: Mass
    static_deflection: Length
    natural_frequency: Frequency
    circular_frequency: CircularFrequency
    period: Time


@solver
def spring_mass(
    *,
    mass: Positive[Mass],
    springs: Sequence[Spring] | None = None,
    static_deflection: Positive[Length] | None = None,
    spring_mass: NonNegative[Mass] = 0.0,
) -> SpringMass:
    """Natural frequency of a mass on springs in series or in parallel.

    Stiffnesses add within a stage, and flexibilities add from stage to stage. A third of the
    springs' own mass moves with the load:

        ωₙ = √(k/(m + mₛ/3)),  δ = m g/k

    Args:
        springs: those that share a deflection, even from opposite sides, share a stage number
        static_deflection: under the mass, in place of springs
        spring_mass: of all the springs together; for one stage only

    >>> spring_mass(mass=2.0, springs=[Spring(stiffness=400.0, count=2)]).circular_frequency
    20.0
    """
    exactly_one(springs=springs, static_deflection=static_deflection)
    if static_deflection:
        stiffness = mass * GRAVITY / static_deflection
    else:
        stages: dict[int, float] = {}
        for spring in springs or ():
            stages[spring.stage] = stages.get(spring.stage, 0.0) + spring.count * spring.stiffness
        require(stages, "springs is empty: give at least one")
        require(len(stages) == 1 or not spring_mass, "spring_mass needs all the springs in one stage")
        stiffness = 1 / sum(1 / stage for stage in stages.values())
    doubt(
        spring_mass > HEAVY_SPRING * mass,
        "heavy_spring",
        "spring_mass exceeds mass, so adding a third of it is only a rough allowance.",
    )
    moving = mass + spring_mass / 3
    omega = math.sqrt(stiffness / moving)
    return SpringMass(
        stiffness, moving, mass * GRAVITY / stiffness, omega / math.tau, omega, math.tau / omega
    )


@dataclass(frozen=True)
class AxialVibration(Solution):
    stiffness: Stiffness
    rod_mass: Mass
    static_deflection: Length
    natural_frequency: Frequency
    exact_frequency: Frequency


@solver
def axial_vibration(
    *,
    length: Positive[Length],
    diameter: Positive[Length],
    bore: NonNegative[Length] = 0.0,
    youngs_modulus: Positive[Modulus],
    mass: NonNegative[Mass],
    density: NonNegative[Density] = 0.0,
) -> AxialVibration:
    """Lengthwise natural frequency of a rod that is fixed at one end and carries a mass at the other.

        k = E A/L,  ωₙ = √(k/(m + m_rod/3))

    The exact frequency is that of the continuous rod: ω = β √(E/ρ)/L, where β tan β = m_rod/m.

    >>> round(axial_vibration(length=0.3, diameter=0.05, youngs_modulus=200e9, mass=100.0).natural_frequency)
    576
    """
    require(bore < diameter, "bore must be less than diameter")
    require(mass or density, "mass and density are both zero, so there is nothing to vibrate")
    area = sections.area(diameter, bore)
    stiffness, rod = youngs_modulus * area / length, density * area * length
    omega = exact = math.sqrt(stiffness / (mass + rod / 3))
    if rod:
        beta = bisect(lambda b: mass * b * math.sin(b) - rod * math.cos(b), 0.0, math.pi / 2)
        exact = beta * math.sqrt(stiffness / rod)
    return AxialVibration(stiffness, rod, mass * GRAVITY / stiffness, omega / math.tau, exact / math.tau)


@dataclass(frozen=True)
class LeverMass:
    mass: Positive[Mass]
    arm: Positive[Length]


@dataclass(frozen=True)
class LeverSpring:
    stiffness: Positive[Stiffness]
    arm: Positive[Length]


@dataclass(frozen=True)
class LeverDamper:
    damping_coefficient: NonNegative[Damping]
    arm: Positive[Length]


@dataclass(frozen=True)
class LeverVibration(Solution):
    total_inertia: Inertia
    torsional_stiffness: TorsionalStiffness
    natural_frequency: Frequency
    circular_frequency: CircularFrequency
    period: Time
    damping_ratio: Number
    damped_frequency: Frequency | None
    log_decrement: Number | None


@solver
def lever_vibration(
    *,
    inertia: NonNegative[Inertia] = 0.0,
    masses: Sequence[LeverMass] = (),
    springs: Sequence[LeverSpring],
    dampers: Sequence[LeverDamper] = (),
) -> LeverVibration:
    """Small swings of a pivoted lever or pulley that carries masses, springs and dashpots.

    Each part counts as the square of its arm a, on whichever side of the pivot it is:

        I = I₀ + Σ m a²,  q = Σ k a²,  ωₙ = √(q/I),  ζ = Σ c a²/(2 I ωₙ)

    The springs' preload carries the weight, so gravity adds no stiffness.

    Args:
        inertia: of the bare lever about its pivot; M L²/3 for a uniform beam hinged at one end

    >>> lever_vibration(inertia=0.5, springs=[LeverSpring(stiffness=800.0, arm=0.5)]).circular_frequency
    20.0
    """
    require(springs, "springs is empty: give at least one")
    total = float(inertia) + sum(part.mass * part.arm**2 for part in masses)
    require(total > 0, "give inertia or masses: there is nothing to vibrate")
    stiffness = sum(part.stiffness * part.arm**2 for part in springs)
    omega = math.sqrt(stiffness / total)
    ratio = sum(part.damping_coefficient * part.arm**2 for part in dampers) / (2 * total * omega)
    decrement = oscillator.decrement_from_ratio(ratio)
    damped = None if decrement is None else omega * math.sqrt(1 - ratio**2) / math.tau
    return LeverVibration(
        total, stiffness, omega / math.tau, omega, math.tau / omega, ratio, damped, decrement
    )
