"""A governor whose balls are held in by a spring."""

import math
from dataclasses import dataclass
from typing import Literal

from rigkit.theory.governors.equilibrium import LoadedGovernor, Position, loaded, require_position
from rigkit.theory.kinds import HAIR, Force, Length, Mass, NonNegative, Positive, Stiffness
from rigkit.theory.solver import require, solver
from rigkit.units import GRAVITY


@dataclass(frozen=True)
class HartnellGovernor(LoadedGovernor):
    spring_force: Force


@solver
def hartnell_governor(
    *,
    ball_mass: Positive[Mass],
    sleeve_mass: NonNegative[Mass] = 0.0,
    ball_arm: Positive[Length],
    sleeve_arm: Positive[Length],
    pivot_radius: Positive[Length],
    spring_stiffness: Positive[Stiffness],
    spring_preload: NonNegative[Force],
    friction: NonNegative[Force] = 0.0,
    obliquity: Literal["included", "neglected"] = "included",
    radius: Positive[Length] | None = None,
    lift: NonNegative[Length] | None = None,
    rest_radius: Positive[Length],
) -> HartnellGovernor:
    """Speeds, spring force and sensitiveness of a Hartnell governor.

    Each ball is on the arm x of a bell crank, tilted θ outwards; the other arm y lifts the sleeve:

        lift = (r − r₀) y/x,  S = S₀ + k × lift
        m ω² r = (M g + S ± f) y/(2x) − m g tan θ

    Args:
        ball_mass: of one ball
        pivot_radius: from the spindle to the bell crank's pivot
        spring_preload: with the sleeve on its lower stop
        obliquity: "neglected" drops the term in tan θ, as hand calculations do

    >>> round(hartnell_governor(ball_mass=2.5, ball_arm=0.12, sleeve_arm=0.08, pivot_radius=0.12,
    ...     spring_stiffness=2e4, spring_preload=830, rest_radius=0.12, lift=0.015).spring_force)
    1130
    """
    require_position(radius, lift, rest_radius)
    leverage = sleeve_arm / ball_arm

    def position(raised: float, name: str) -> Position:
        r = rest_radius + raised / leverage
        sine = (r - pivot_radius) / ball_arm
        require(
            abs(sine) < 1 - HAIR, f"{name} puts the ball further from pivot_radius than ball_arm can reach"
        )
        toppling = GRAVITY * math.tan(math.asin(sine)) / r if obliquity == "included" else 0.0
        per_newton = leverage / (2 * ball_mass * r)
        pressing = sleeve_mass * GRAVITY + spring_preload + spring_stiffness * raised
        return Position(r, raised, pressing * per_newton - toppling, per_newton)

    raised = max(radius - rest_radius, 0.0) * leverage if radius else float(lift or 0.0)
    rest = position(0.0, "rest_radius")
    found = loaded(position(raised, "radius" if radius else "lift"), rest, ball_mass, friction)
    return HartnellGovernor(**vars(found), spring_force=spring_preload + spring_stiffness * raised)
