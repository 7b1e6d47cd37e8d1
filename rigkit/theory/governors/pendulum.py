"""Governors whose balls hang on arms and are held in by gravity."""

import math
from dataclasses import dataclass

from rigkit.theory.governors.equilibrium import (
    Governor,
    LoadedGovernor,
    Position,
    governor,
    loaded,
    require_position,
)
from rigkit.theory.kinds import HAIR, Angle, Force, Length, Mass, NonNegative, Positive
from rigkit.theory.numerics import bisect
from rigkit.theory.solver import require, solver
from rigkit.units import GRAVITY


class _Linkage:
    """An upper arm and a lower link. Its position is the radius of the joint between the two."""

    def __init__(
        self,
        arm: float,
        link: float | None,
        pivot_offset: float,
        sleeve_offset: float | None,
        rest: float | None,
        extension: float = 0.0,
    ) -> None:
        self.arm, self.link, self.rest, self.extension = arm, link or arm, rest, extension
        self.top, self.bottom = pivot_offset, pivot_offset if sleeve_offset is None else sleeve_offset
        self.widest = min(self.top + self.arm, self.bottom + self.link) * (1 - HAIR)
        if rest:
            self._require_reach(rest, "rest_radius")

    def _require_reach(self, joint: float, name: str) -> None:
        require(
            self.top < joint and self.bottom <= joint, f"{name} must be beyond pivot_offset and sleeve_offset"
        )
        require(joint < self.widest, f"{name} is further than arm_length and link_length can reach")

    def slopes(self, joint: float) -> tuple[float, float]:
        """Of the arm and of the link, from the vertical."""
        return math.asin((joint - self.top) / self.arm), math.asin((joint - self.bottom) / self.link)

    def tilt(self, joint: float) -> float:
        """Of the extension that carries a Proell governor's ball."""
        return self.slopes(joint)[1] - self.slopes(self.rest or joint)[1]

    def radius(self, joint: float) -> float:
        return joint + self.extension * math.sin(self.tilt(joint))

    def lift(self, joint: float) -> float:
        (a, b), (a0, b0) = self.slopes(joint), self.slopes(self.rest or joint)
        return self.arm * (math.cos(a0) - math.cos(a)) + self.link * (math.cos(b0) - math.cos(b))

    def joint(self, radius: float | None, lift: float | None) -> float:
        require_position(radius, lift, self.rest)
        if radius and not self.extension:
            self._require_reach(radius, "radius")
            return radius
        rest = self.rest or 0.0
        name, measure, wanted = (
            ("radius", self.radius, max(radius, rest)) if radius else ("lift", self.lift, lift or 0.0)
        )
        most = measure(self.widest)
        require(wanted < most, f"{name} is further than the linkage can reach, which is {most:.4g} m")
        return bisect(lambda joint: measure(joint) - wanted, rest, self.widest)

    def positions(self, joint: float, ball: float, sleeve: float) -> tuple[Position, Position | None]:
        """The balance of forces at `joint`, and at rest."""

        def position(at: float) -> Position:
            (alpha, beta), tilt, radius = self.slopes(at), self.tilt(at), self.radius(at)
            k = self.extension / (self.link * math.cos(beta))
            outward = ball * radius * (1 + k * math.cos(tilt))
            per_newton = (math.tan(alpha) + math.tan(beta)) / (2 * outward)
            squared = GRAVITY * (
                ball * (math.tan(alpha) - k * math.sin(tilt)) / outward + sleeve * per_newton
            )
            return Position(radius, self.lift(at) if self.rest else None, squared, per_newton)

        return position(joint), position(self.rest) if self.rest else None


@dataclass(frozen=True)
class WattGovernor(Governor):
    height: Length
    arm_angle: Angle


@solver
def watt_governor(
    *,
    arm_length: Positive[Length],
    link_length: Positive[Length] | None = None,
    pivot_offset: Length = 0.0,
    sleeve_offset: Length | None = None,
    radius: Positive[Length] | None = None,
    lift: NonNegative[Length] | None = None,
    rest_radius: Positive[Length] | None = None,
) -> WattGovernor:
    """Speed and height of a Watt governor, with open or crossed arms.

    h is the height above the balls at which the line of the arm meets the spindle:

        h = r/tan α,  ω² = g/h

    The balls' mass cancels. If the sleeve's weight matters, use porter-governor.

    Args:
        link_length: of a lower link; by default arm_length
        pivot_offset: from the spindle to the arm's top pivot; negative for crossed arms
        sleeve_offset: from the spindle to the link's pin on the sleeve; by default pivot_offset

    >>> round(watt_governor(arm_length=0.2, radius=0.12).height, 6)
    0.16
    """
    linkage = _Linkage(arm_length, link_length, pivot_offset, sleeve_offset, rest_radius)
    joint = linkage.joint(radius, lift)
    alpha, found = linkage.slopes(joint)[0], governor(*linkage.positions(joint, 1.0, 0.0))
    return WattGovernor(**vars(found), height=joint / math.tan(alpha), arm_angle=alpha)


@dataclass(frozen=True)
class PorterGovernor(LoadedGovernor):
    height: Length
    arm_angle: Angle


@solver
def porter_governor(
    *,
    ball_mass: Positive[Mass],
    sleeve_mass: NonNegative[Mass],
    arm_length: Positive[Length],
    link_length: Positive[Length] | None = None,
    pivot_offset: Length = 0.0,
    sleeve_offset: Length | None = None,
    friction: NonNegative[Force] = 0.0,
    radius: Positive[Length] | None = None,
    lift: NonNegative[Length] | None = None,
    rest_radius: Positive[Length] | None = None,
) -> PorterGovernor:
    """Speeds and sensitiveness of a Porter governor, whose sleeve carries a load.

    With the arm at α and the link at β from the vertical, and friction f at the sleeve:

        m ω² r = m g tan α + (M g ± f)(tan α + tan β)/2

    Args:
        ball_mass: of one ball
        sleeve_mass: with its load
        link_length: of a lower link; by default arm_length
        pivot_offset: from the spindle to the arm's top pivot; negative for crossed arms
        sleeve_offset: from the spindle to the link's pin on the sleeve; by default pivot_offset

    >>> round(porter_governor(ball_mass=5, sleeve_mass=15, arm_length=0.25, radius=0.2).controlling_force, 1)
    261.6
    """
    linkage = _Linkage(arm_length, link_length, pivot_offset, sleeve_offset, rest_radius)
    joint = linkage.joint(radius, lift)
    alpha = linkage.slopes(joint)[0]
    found = loaded(*linkage.positions(joint, ball_mass, sleeve_mass), ball_mass, friction)
    return PorterGovernor(**vars(found), height=joint / math.tan(alpha), arm_angle=alpha)


@dataclass(frozen=True)
class ProellGovernor(LoadedGovernor):
    arm_angle: Angle


@solver
def proell_governor(
    *,
    ball_mass: Positive[Mass],
    sleeve_mass: NonNegative[Mass],
    arm_length: Positive[Length],
    link_length: Positive[Length] | None = None,
    pivot_offset: Length = 0.0,
    sleeve_offset: Length | None = None,
    extension_length: Positive[Length],
    friction: NonNegative[Force] = 0.0,
    radius: Positive[Length] | None = None,
    lift: NonNegative[Length] | None = None,
    rest_radius: Positive[Length],
) -> ProellGovernor:
    """Speeds and sensitiveness of a Proell governor, whose balls ride on extensions of the lower links.

    The extension e is upright at rest, and tilts by γ as the sleeve rises. With k = e/(l cos β):

        m ω² r (1 + k cos γ) = m g (tan α − k sin γ) + (M g ± f)(tan α + tan β)/2

    Args:
        ball_mass: of one ball
        sleeve_mass: with its load
        link_length: of a lower link; by default arm_length
        pivot_offset: from the spindle to the arm's top pivot; negative for crossed arms
        sleeve_offset: from the spindle to the link's pin on the sleeve; by default pivot_offset
        extension_length: from the joint to the ball's centre

    >>> proell_governor(ball_mass=10, sleeve_mass=100, arm_length=0.3, extension_length=0.08,
    ...                 rest_radius=0.15, radius=0.2).stable
    True
    """
    linkage = _Linkage(arm_length, link_length, pivot_offset, sleeve_offset, rest_radius, extension_length)
    joint = linkage.joint(radius, lift)
    found = loaded(*linkage.positions(joint, ball_mass, sleeve_mass), ball_mass, friction)
    return ProellGovernor(**vars(found), arm_angle=linkage.slopes(joint)[0])
