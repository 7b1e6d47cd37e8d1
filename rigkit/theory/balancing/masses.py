"""Masses on a shaft, and their sums."""

import cmath
from collections.abc import Sequence
from dataclasses import dataclass

from rigkit.theory.kinds import Angle, Length, Mass, Positive, Unbalance
from rigkit.theory.solver import needed, require
from rigkit.theory.vectors import resultant

# An unbalance as a vector, and its position along the shaft.
Placed = tuple[complex, float]


@dataclass(frozen=True, kw_only=True)
class FreeMass:
    mass: Positive[Mass] | None = None
    radius: Positive[Length] | None = None
    unbalance: Positive[Unbalance] | None = None


@dataclass(frozen=True, kw_only=True)
class RotatingMass(FreeMass):
    angle: Angle
    position: Length = 0.0


@dataclass(frozen=True)
class Plane:
    radius: Positive[Length]
    position: Length = 0.0


@dataclass(frozen=True)
class Correction:
    mass: Mass
    angle: Angle | None


def size(row: FreeMass, name: str) -> float:
    """Mass times radius, whichever way it was given."""
    if row.unbalance:
        require(not (row.mass or row.radius), f"{name}: give unbalance, or mass and radius, but not both")
        return row.unbalance
    problem = f"{name}: give mass and radius, or else unbalance"
    return needed(row.mass, problem) * needed(row.radius, problem)


def placed(masses: Sequence[RotatingMass], name: str = "masses") -> list[Placed]:
    require(masses, f"{name} is empty: give at least one mass")
    return [(cmath.rect(size(m, f"{name}.{n}"), m.angle), m.position) for n, m in enumerate(masses, 1)]


def force(masses: Sequence[Placed]) -> complex:
    return resultant(u for u, _ in masses)


def moment(masses: Sequence[Placed], about: float = 0.0) -> complex:
    return resultant(u * (z - about) for u, z in masses)


def shares(masses: Sequence[Placed], a: float, b: float) -> tuple[complex, complex]:
    """The unbalances in planes `a` and `b` that have the same force and moment as `masses`."""
    return moment(masses, b) / (a - b), moment(masses, a) / (b - a)
