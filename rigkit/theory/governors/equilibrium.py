"""The speeds at which a governor's balls stay where they are."""

import math
from dataclasses import dataclass

from rigkit.theory.kinds import HAIR, Force, Length, Number, ShaftSpeed
from rigkit.theory.solver import Solution, doubt, exactly_one, require

# Speeds that differ by less than this share are those of an isochronous governor.
SAME_SPEED = 1e-9


@dataclass(frozen=True)
class Position:
    """One position of the balls. There ω² = `squared` + `per_newton` × the friction on the sleeve."""

    radius: float
    lift: float | None
    squared: float
    per_newton: float

    def speed(self, friction: float = 0.0) -> float:
        squared = self.squared + self.per_newton * friction
        require(
            squared > 0 or friction,
            "no speed holds the balls at this radius: their own weight swings them out",
        )
        require(squared > 0, "friction holds the sleeve up even at a standstill")
        return math.sqrt(squared)


@dataclass(frozen=True)
class Governor(Solution):
    speed: ShaftSpeed
    radius: Length
    lift: Length | None
    rest_speed: ShaftSpeed | None
    sensitiveness: Number | None
    stable: bool | None


@dataclass(frozen=True)
class LoadedGovernor(Governor):
    controlling_force: Force
    rising_speed: ShaftSpeed | None
    falling_speed: ShaftSpeed | None


def require_position(radius: float | None, lift: float | None, rest_radius: float | None) -> None:
    exactly_one(radius=radius, lift=lift)
    require(lift is None or rest_radius, "lift needs rest_radius")
    require(
        radius is None or radius >= (rest_radius or 0) * (1 - HAIR), "radius cannot be less than rest_radius"
    )


def governor(here: Position, rest: Position | None, friction: float = 0.0) -> Governor:
    speed, sensitiveness, stable = here.speed(), None, None
    if rest and here.radius > rest.radius * (1 + HAIR):
        top, bottom = here.speed(friction), rest.speed(-friction)
        sensitiveness, stable = 2 * (top - bottom) / (top + bottom), speed > rest.speed() * (1 + SAME_SPEED)
        doubt(
            not stable,
            "unstable",
            "the speed does not rise with the radius, so the sleeve will not settle here.",
        )
    return Governor(speed, here.radius, here.lift, rest.speed() if rest else None, sensitiveness, stable)


def loaded(here: Position, rest: Position | None, ball_mass: float, friction: float) -> LoadedGovernor:
    return LoadedGovernor(
        **vars(governor(here, rest, friction)),
        controlling_force=ball_mass * here.squared * here.radius,
        rising_speed=here.speed(friction) if friction else None,
        falling_speed=here.speed(-friction) if friction else None,
    )
