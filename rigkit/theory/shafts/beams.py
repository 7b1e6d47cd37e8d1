"""Bending frequencies of a uniform beam or shaft that carries masses."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from rigkit.theory import sections
from rigkit.theory.kinds import (
    HAIR,
    Density,
    Frequency,
    Length,
    LineDensity,
    Mass,
    Modulus,
    NonNegative,
    Positive,
    SecondMoment,
    ShaftSpeed,
    Stiffness,
    WeighedMass,
)
from rigkit.theory.solver import Solution, doubt, exactly_one, require, solver, together
from rigkit.units import GRAVITY

Supports = Literal["simply-supported", "cantilever", "fixed-fixed", "fixed-pinned"]
# β L of the bare beam's first mode.
FIRST_ROOT = {
    "simply-supported": math.pi,
    "cantilever": 1.875104069,
    "fixed-fixed": 4.730040745,
    "fixed-pinned": 3.926602312,
}
MODES = 3
# In a span shorter than this many depths, shear lowers the frequency by a few per cent or more.
SLENDER = 5.0
# The cost grows as the cube of the number of loads, and no real shaft has this many.
MAX_LOADS = 500


@dataclass(frozen=True)
class BeamLoad:
    mass: Positive[WeighedMass]
    position: Length


@dataclass(frozen=True)
class LoadedPoint:
    stiffness: Stiffness
    deflection_alone: Length
    frequency_alone: Frequency
    deflection: Length


@dataclass(frozen=True)
class BendingMode:
    frequency: Frequency
    critical_speed: ShaftSpeed


@dataclass(frozen=True)
class BeamVibration(Solution):
    second_moment: SecondMoment
    natural_frequency: Frequency
    critical_speed: ShaftSpeed
    dunkerley_frequency: Frequency
    dunkerley_speed: ShaftSpeed
    rayleigh_frequency: Frequency
    rayleigh_speed: ShaftSpeed
    shaft_frequency: Frequency | None
    effective_mass: Mass | None
    effective_mass_frequency: Frequency | None
    loads: tuple[LoadedPoint, ...]
    modes: tuple[BendingMode, ...]


@solver
def beam_vibration(
    *,
    supports: Supports,
    length: Positive[Length],
    youngs_modulus: Positive[Modulus],
    diameter: Positive[Length] | None = None,
    bore: NonNegative[Length] = 0.0,
    width: Positive[Length] | None = None,
    depth: Positive[Length] | None = None,
    second_moment: Positive[SecondMoment] | None = None,
    density: NonNegative[Density] = 0.0,
    mass_per_length: NonNegative[LineDensity] = 0.0,
    loads: Sequence[BeamLoad] = (),
) -> BeamVibration:
    """Bending frequencies and whirling speeds of a uniform beam or shaft with point masses.

    With h the deflection at one point under a unit force at another, and y the static deflection:

        exact:      1/ω² are the eigenvalues of √(mᵢ mⱼ) h(xᵢ, xⱼ)
        Dunkerley:  1/ω² = Σ 1/ωᵢ² + 1/ω_shaft²   (too low)
        Rayleigh:   ω² = g Σ m y/Σ m y²   (too high)

    Shear, rotary inertia and gyroscopic effects are left out, and the supports are rigid.

    Args:
        supports: short or self-aligning bearings are pins, and long ones are clamps
        diameter: of a round section; or give width and depth, or second_moment
        depth: in the direction of motion
        mass_per_length: added to that from density
        loads: positions run from the left end, which is the clamped one

    >>> found = beam_vibration(supports="cantilever", length=0.3, diameter=0.05, youngs_modulus=200e9,
    ...                        loads=[BeamLoad(mass=100, position=0.3)])
    >>> round(found.natural_frequency, 2)
    41.56
    """
    import numpy as np

    from rigkit.theory.shafts import flexure

    together(width=width, depth=depth)
    exactly_one(diameter=diameter, width=width, second_moment=second_moment)
    require(not bore or bore < (diameter or 0), "bore needs a diameter that is greater than it")
    require(not (second_moment and density), "density needs the section's area: give mass_per_length instead")
    area, bending = section(diameter, bore, width, depth)
    bending = float(second_moment or bending)
    own_mass = (density * area + mass_per_length) * length
    require(loads or own_mass, "give loads, density or mass_per_length: there is nothing to vibrate")
    require(len(loads) <= MAX_LOADS, f"loads may have {MAX_LOADS} rows at most: use mass_per_length")
    for number, load in enumerate(loads, 1):
        require(
            0 < load.position / length < (1 + HAIR if supports == "cantilever" else 1 - HAIR),
            f"loads.{number}.position must be on the beam, and not on a support",
        )
    doubt(
        length < SLENDER * (diameter or depth or 0),
        "stubby_beam",
        "the beam is short for its depth, so shear makes the real frequencies lower than these.",
    )

    rigidity, count = youngs_modulus * bending / length**3, len(loads)
    places, masses = flexure.lumped([(load.position / length, load.mass) for load in loads], own_mass)
    with np.errstate(all="raise", under="ignore"):
        h = flexure.influence(supports, places, places) / rigidity
        sag = GRAVITY * h @ masses
        rayleigh = math.sqrt(GRAVITY * (masses @ sag) / (masses @ sag**2))
        exact = (flexure.modes(supports, places, masses, MODES)[0] * math.sqrt(rigidity)).tolist()
        effective = float(masses @ (h[0] / h[0, 0]) ** 2) if count == 1 else None
    points = [
        LoadedPoint(1 / give, GRAVITY * load.mass * give, (load.mass * give) ** -0.5 / math.tau, total)
        for load, give, total in zip(loads, h.diagonal().tolist(), sag.tolist(), strict=False)
    ]
    bare = FIRST_ROOT[supports] ** 2 * math.sqrt(rigidity / own_mass) if own_mass else None
    dunkerley = (sum(p.deflection_alone for p in points) / GRAVITY + (bare**-2 if bare else 0)) ** -0.5
    return BeamVibration(
        second_moment=bending,
        natural_frequency=exact[0] / math.tau,
        critical_speed=exact[0],
        dunkerley_frequency=dunkerley / math.tau,
        dunkerley_speed=dunkerley,
        rayleigh_frequency=rayleigh / math.tau,
        rayleigh_speed=rayleigh,
        shaft_frequency=bare / math.tau if bare else None,
        effective_mass=effective,
        effective_mass_frequency=math.sqrt(points[0].stiffness / effective) / math.tau if effective else None,
        loads=tuple(points),
        modes=tuple(BendingMode(omega / math.tau, omega) for omega in exact),
    )


def section(
    diameter: float | None, bore: float, width: float | None, depth: float | None
) -> tuple[float, float]:
    """The area and second moment of a round or rectangular section; zeros where neither is given."""
    if diameter:
        return sections.area(diameter, bore), sections.second_moment(diameter, bore)
    return (width * depth, width * depth**3 / 12) if width and depth else (0.0, 0.0)
