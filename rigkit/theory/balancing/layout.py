"""Where to set masses of known size so that a shaft balances."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass

from rigkit.theory.balancing.masses import (
    Correction,
    FreeMass,
    Plane,
    RotatingMass,
    force,
    moment,
    placed,
    size,
)
from rigkit.theory.kinds import Angle, Length
from rigkit.theory.solver import Solution, require, solver
from rigkit.theory.vectors import direction, resultant

# A triangle whose cosine is this close to ±1 is flat.
IN_LINE = 1e-9


def _triangles(base: complex, p: float, q: float, polygon: str) -> list[tuple[complex, complex]]:
    """The ways in which vectors of sizes `p` and `q` add up to `base`."""
    require(
        base, f"the fixed masses already close the {polygon} polygon, so the free angles are not determined"
    )
    cosine = (abs(base) ** 2 + p**2 - q**2) / (2 * abs(base) * p)
    longest = max((abs(base), "the resultant of fixed"), (p, "free.1"), (q, "free.2"))[1]
    require(
        abs(cosine) <= 1 + IN_LINE,
        f"the {polygon} polygon cannot close: {longest} is longer than the other two sides together",
    )
    flat = abs(cosine) >= 1 - IN_LINE
    turns = [0.0 if cosine > 0 else math.pi] if flat else [math.acos(cosine), -math.acos(cosine)]
    firsts = [cmath.rect(p, cmath.phase(base) + turn) for turn in turns]
    return [(first, base - first) for first in firsts]


def _two_sizes(free: Sequence[FreeMass]) -> list[float]:
    require(len(free) == 2, "free must hold exactly two masses")
    return [size(row, f"free.{number}") for number, row in enumerate(free, 1)]


@dataclass(frozen=True)
class Setting:
    angle: Angle | None
    position: Length | None


@dataclass(frozen=True)
class Layout:
    free: tuple[Setting, ...]


@dataclass(frozen=True)
class BalanceLayout(Solution):
    solutions: tuple[Layout, ...]


@solver
def balance_layout(*, fixed: Sequence[RotatingMass], free: Sequence[FreeMass]) -> BalanceLayout:
    """Angles and positions at which two more masses balance a shaft (the four-block apparatus).

    The force polygon gives the directions of the free unbalances P and Q, in two mirror images. The
    couple polygon then gives their positions:

        P + Q = −Σ u,  P z_P + Q z_Q = −Σ u z

    Free masses that come out in line get no positions. Check that the blocks fit on the shaft.

    Args:
        fixed: the masses that are already set
        free: the two to be placed

    >>> found = balance_layout(fixed=[RotatingMass(mass=3, radius=0.1, angle=0)],
    ...                        free=[FreeMass(mass=4, radius=0.1), FreeMass(mass=5, radius=0.1)])
    >>> round(math.degrees(found.solutions[0].free[0].angle))
    90
    """
    rotor = placed(fixed, "fixed")
    p, q = _two_sizes(free)
    triangles = _triangles(-force(rotor), p, q, "force")
    datum = rotor[0][1]
    couple = -moment(rotor, datum)

    def setting(own: complex, other: complex) -> Setting:
        if len(triangles) == 1:
            return Setting(direction(own), None)
        return Setting(direction(own), datum + (couple / other).imag / (own / other).imag)

    layouts = [Layout((setting(first, second), setting(second, first))) for first, second in triangles]
    return BalanceLayout(tuple(sorted(layouts, key=lambda layout: layout.free[0].angle or 0.0)))


@dataclass(frozen=True, kw_only=True)
class PlacedMass(FreeMass):
    position: Length = 0.0


@dataclass(frozen=True)
class Heading:
    angle: Angle | None


@dataclass(frozen=True)
class Arrangement:
    free: tuple[Heading, ...]
    correction: Correction


@dataclass(frozen=True)
class BalanceAngles(Solution):
    solutions: tuple[Arrangement, ...]


@solver
def balance_angles(
    *, fixed: Sequence[RotatingMass], free: Sequence[PlacedMass], plane: Plane
) -> BalanceAngles:
    """Angles of two masses, and the size and angle of a third, that balance a shaft whose planes are set.

    Moments about the correction plane, with arms l, give the two angles; forces give the correction c:

        u₁ l₁ + u₂ l₂ = −Σ u l,  c = −(Σ u + u₁ + u₂)

    With reciprocating masses at crank radius, this sets four cranks for primary balance.

    Args:
        fixed: the masses whose angles are known
        free: the two whose angles are wanted
        plane: where the correction goes

    >>> found = balance_angles(
    ...     fixed=[RotatingMass(mass=50, radius=0.15, angle=0, position=-0.4)],
    ...     free=[PlacedMass(mass=60, radius=0.15, position=-0.2),
    ...           PlacedMass(mass=50, radius=0.15, position=0.2)],
    ...     plane=Plane(radius=0.15))
    >>> round(found.solutions[0].correction.mass)
    60
    """
    rotor = placed(fixed, "fixed")
    p, q = _two_sizes(free)
    arms = [row.position - plane.position for row in free]
    require(all(arms), "a free mass lies in the correction plane, so its angle is not determined")
    found = []
    for couples in _triangles(-moment(rotor, plane.position), p * abs(arms[0]), q * abs(arms[1]), "couple"):
        pair = [couple / arm for couple, arm in zip(couples, arms, strict=True)]
        added = -resultant([*pair, *(u for u, _ in rotor)])
        correction = Correction(abs(added) / plane.radius, direction(added))
        found.append(Arrangement(tuple(Heading(direction(u)) for u in pair), correction))
    return BalanceAngles(tuple(sorted(found, key=lambda one: one.free[0].angle or 0.0)))
