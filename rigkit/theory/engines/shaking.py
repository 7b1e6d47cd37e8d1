"""Shaking forces of any layout of cylinders, by direct and reverse cranks."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeVar

from rigkit.theory.balancing.masses import Placed, RotatingMass, force, moment, placed
from rigkit.theory.kinds import (
    CYCLE_ANGLE,
    Angle,
    Cycle,
    Force,
    Length,
    Mass,
    NonNegative,
    Positive,
    ShaftSpeed,
    Torque,
)
from rigkit.theory.solver import Solution, needed, require, solver, together
from rigkit.theory.vectors import direction, resultant, wrapped


@dataclass(frozen=True, kw_only=True)
class Cylinder:
    position: Length = 0.0
    crank_angle: Angle | None = None
    axis_angle: Angle = 0.0
    reciprocating_mass: NonNegative[Mass] | None = None


@dataclass(frozen=True)
class ShakingForce:
    max: Force
    min: Force
    x_amplitude: Force
    y_amplitude: Force
    direct: Force
    direct_angle: Angle | None
    reverse: Force
    reverse_angle: Angle | None
    max_at: Angle | None


@dataclass(frozen=True)
class ShakingCouple:
    max: Torque
    min: Torque
    x_amplitude: Torque
    y_amplitude: Torque
    direct: Torque
    direct_angle: Angle | None
    reverse: Torque
    reverse_angle: Angle | None
    max_at: Angle | None


_Shaking = TypeVar("_Shaking", ShakingForce, ShakingCouple)


@dataclass(frozen=True)
class EngineBalance(Solution):
    primary_force: ShakingForce
    secondary_force: ShakingForce | None
    primary_couple: ShakingCouple
    secondary_couple: ShakingCouple | None
    balance_mass: Mass
    balance_angle: Angle | None
    crank_angles: tuple[Angle, ...] | None


@solver
def engine_balance(
    *,
    speed: Positive[ShaftSpeed],
    crank_radius: Positive[Length],
    rod_length: Positive[Length] | None = None,
    reciprocating_mass: NonNegative[Mass] | None = None,
    rotating_mass: NonNegative[Mass] = 0.0,
    cylinders: Sequence[Cylinder],
    firing_order: Sequence[int] | None = None,
    cycle: Cycle | None = None,
    counterweights: Sequence[RotatingMass] = (),
    reference_position: Length | None = None,
    balance_radius: Positive[Length] | None = None,
) -> EngineBalance:
    """Primary and secondary forces and couples of an in-line, V, W, opposed or radial engine.

    Each order k is the sum of a direct vector D that turns with the shaft and a reverse vector R that
    turns against it. A cylinder with its axis at β and its crank at γ has A = m r ω², over n if k = 2:

        D = Σ A/2 ∠(kγ − (k − 1)β),  R = Σ A/2 ∠((k + 1)β − kγ),  max = |D| + |R|

    A mass on the shaft can cancel only the primary D; balance_mass is the one that does. max_at is the
    first shaft angle at which the sum is greatest, and x is the direction of 0°.

    Args:
        reciprocating_mass: of each cylinder that does not give its own
        rotating_mass: at crank radius, for each cylinder
        cylinders: axis_angle points from the shaft to the head; crank_angle is 0 unless given
        firing_order: cylinder numbers from 1, with cycle, to set the cranks for even firing
        reference_position: for couples; by default the middle of the engine
        balance_radius: by default crank_radius

    >>> twin = [Cylinder(position=0, crank_angle=0), Cylinder(position=0.1, crank_angle=math.pi)]
    >>> found = engine_balance(speed=100, crank_radius=0.05, rod_length=0.2, reciprocating_mass=1,
    ...                        cylinders=twin)
    >>> found.primary_force.max, round(found.secondary_force.max)
    (0.0, 250)
    """
    require(cylinders, "cylinders is empty: give at least one")
    cranks = crank_angles(cylinders, firing_order, cycle)
    masses = piston_masses(cylinders, reciprocating_mass)
    positions = [cylinder.position for cylinder in cylinders]
    about = (min(positions) + max(positions)) / 2 if reference_position is None else reference_position
    turning = [
        (cmath.rect(rotating_mass * crank_radius, g), z) for g, z in zip(cranks, positions, strict=True)
    ]
    turning += placed(counterweights, "counterweights") if counterweights else []

    def order(k: int, share: float, revolving: list[Placed]) -> tuple[ShakingForce, ShakingCouple]:
        direct, reverse = list(revolving), []
        for cylinder, crank, mass in zip(cylinders, cranks, masses, strict=True):
            half, past_top = share * mass * crank_radius / 2, k * (crank - cylinder.axis_angle)
            direct.append((cmath.rect(half, cylinder.axis_angle + past_top), cylinder.position))
            reverse.append((cmath.rect(half, cylinder.axis_angle - past_top), cylinder.position))
        return (
            _table(ShakingForce, k, speed**2 * force(direct), speed**2 * force(reverse)),
            _table(ShakingCouple, k, speed**2 * moment(direct, about), speed**2 * moment(reverse, about)),
        )

    primary, primary_couple = order(1, 1.0, turning)
    share = secondary_share(crank_radius, rod_length)
    secondary, secondary_couple = order(2, share, []) if share else (None, None)
    return EngineBalance(
        primary_force=primary,
        secondary_force=secondary,
        primary_couple=primary_couple,
        secondary_couple=secondary_couple,
        balance_mass=primary.direct / (speed**2 * (balance_radius or crank_radius)),
        balance_angle=None if primary.direct_angle is None else wrapped(primary.direct_angle + math.pi),
        crank_angles=tuple(cranks) if firing_order else None,
    )


def secondary_share(crank_radius: float, rod_length: float | None) -> float | None:
    """The secondary force over the primary, 1/n."""
    require(rod_length is None or rod_length > crank_radius, "rod_length must exceed crank_radius")
    return crank_radius / rod_length if rod_length else None


def piston_masses(cylinders: Sequence[Cylinder], usual: float | None) -> list[float]:
    own = [cylinder.reciprocating_mass for cylinder in cylinders]
    return [
        needed(usual if mass is None else mass, f"cylinders.{n} needs a reciprocating_mass")
        for n, mass in enumerate(own, 1)
    ]


def crank_angles(
    cylinders: Sequence[Cylinder], firing_order: Sequence[int] | None, cycle: Cycle | None
) -> list[float]:
    together(firing_order=firing_order, cycle=cycle)
    if firing_order is None or cycle is None:
        return [cylinder.crank_angle or 0.0 for cylinder in cylinders]
    count = len(cylinders)
    require(
        sorted(firing_order) == list(range(1, count + 1)), f"firing_order must hold 1 to {count}, once each"
    )
    require(all(c.crank_angle is None for c in cylinders), "give firing_order or each crank_angle, not both")
    step = CYCLE_ANGLE[cycle] / count
    return [
        wrapped(c.axis_angle - firing_order.index(number) * step) for number, c in enumerate(cylinders, 1)
    ]


def _table(kind: type[_Shaking], order: int, direct: complex, reverse: complex) -> _Shaking:
    aligned = direction(reverse / direct) if direct else None
    return kind(
        max=abs(direct) + abs(reverse),
        min=abs(resultant([abs(direct), -abs(reverse)])),
        x_amplitude=abs(resultant([direct, reverse.conjugate()])),
        y_amplitude=abs(resultant([direct, -reverse.conjugate()])),
        direct=abs(direct),
        direct_angle=direction(direct),
        reverse=abs(reverse),
        reverse_angle=direction(reverse),
        max_at=None if aligned is None else aligned / (2 * order),
    )
