"""Chains of pinned links."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

from rigkit.errors import InputError
from rigkit.theory.contact import doubt_friction
from rigkit.theory.kinds import HAIR, Angle, Force, Length, NonNegative, Number, Positive, Sense, Torque
from rigkit.theory.solver import Solution, doubt, needed, require, solver
from rigkit.theory.vectors import wrapped

Class = Literal[
    "crank-rocker", "double-crank", "double-rocker", "rocker-crank", "change-point", "triple-rocker"
]
# By which link is the shortest: frame, crank, coupler or rocker.
_GRASHOF: tuple[Class, ...] = ("double-crank", "crank-rocker", "double-rocker", "rocker-crank")
# Lengths that differ by less than this share of the longest are equal.
SAME_LENGTH = 1e-9
# A pin whose links turn together, to within this share of the crank's speed, does not rub.
NOT_RUBBING = 1e-7
# Designers keep the transmission angle above 40°; below this the pin forces are several times the load.
POOR_TRANSMISSION = math.radians(20)
# Enough for friction that feeds 99 % of each change in force back into the next.
_ROUNDS = 3000


@dataclass(frozen=True)
class Mobility(Solution):
    degrees_of_freedom: int
    kind: Literal["overconstrained", "locked", "constrained", "unconstrained"]


@solver
def mobility(*, links: int, lower_pairs: NonNegative[int], higher_pairs: NonNegative[int] = 0) -> Mobility:
    """Degrees of freedom of a plane chain, by Kutzbach's count.

        F = 3 (n − 1) − 2 j − h

    Special proportions, such as equal parallel links, can move although the count says not.

    Args:
        links: with the frame
        lower_pairs: pins and slides; k links on one pin make k − 1 pairs
        higher_pairs: cam and gear contacts

    >>> mobility(links=4, lower_pairs=4).kind
    'constrained'
    """
    require(links >= 2, "links must be at least 2, counting the frame")
    freedom = 3 * (links - 1) - 2 * lower_pairs - higher_pairs
    if freedom < 1:
        return Mobility(freedom, "overconstrained" if freedom else "locked")
    return Mobility(freedom, "constrained" if freedom == 1 else "unconstrained")


@dataclass(frozen=True)
class LinkLoad:
    link: Literal["crank", "coupler", "rocker"]
    force: Force | None = None
    angle: Angle | None = None
    distance: Length | None = None
    offset: Length = 0.0
    couple: Torque = 0.0


@dataclass(frozen=True)
class FourBar(Solution):
    grashof: bool
    kind: Class
    coupler_angle: Angle | None = None
    rocker_angle: Angle | None = None
    transmission_angle: Angle | None = None
    coupler_speed_ratio: Number | None = None
    rocker_speed_ratio: Number | None = None
    crank_torque: Torque | None = None
    crank_pivot_force: Force | None = None
    crank_pin_force: Force | None = None
    rocker_pin_force: Force | None = None
    rocker_pivot_force: Force | None = None
    friction_circle_radius: Length | None = None


@solver
def four_bar(
    *,
    frame_length: Positive[Length],
    crank_length: Positive[Length],
    coupler_length: Positive[Length],
    rocker_length: Positive[Length],
    crank_angle: Angle | None = None,
    assembly: Literal["open", "crossed"] = "open",
    loads: Sequence[LinkLoad] = (),
    friction_coefficient: NonNegative[Number] = 0.0,
    pin_radius: NonNegative[Length] = 0.0,
    motion: Sense = "anticlockwise",
) -> FourBar:
    """Class, position, speed ratios and static forces of a four-bar linkage.

    The frame AD lies along x, with crank AB (a, at θ₂), coupler BC (b, θ₃) and rocker DC (c, θ₄):

        Grashof:  shortest + longest ≤ the other two
        ω₃/ω₂ = a sin(θ₄ − θ₂)/(b sin(θ₃ − θ₄)),  ω₄/ω₂ = a sin(θ₂ − θ₃)/(c sin(θ₄ − θ₃))

    crank_torque is the couple to apply to hold the loads. Each pin resists turning with μ r times its force.

    Args:
        assembly: open has C to the left of the line from B to D
        loads: at distance along the link from A, B or D and offset to its left; angle is from x
        motion: the way the crank is about to turn, which sets the sense of friction

    >>> four_bar(frame_length=0.1, crank_length=0.04, coupler_length=0.12, rocker_length=0.08,
    ...          crank_angle=math.pi / 3).kind
    'crank-rocker'
    """
    require(pin_radius or not friction_coefficient, "friction_coefficient needs pin_radius")
    doubt_friction(friction_coefficient)
    kind = _class([frame_length, crank_length, coupler_length, rocker_length])
    found = FourBar(kind != "triple-rocker", kind)
    if crank_angle is None:
        require(not loads, "loads needs crank_angle")
        return found
    crank = cmath.rect(crank_length, crank_angle)
    coupler = _close(frame_length - crank, coupler_length, rocker_length, assembly)
    rocker = crank + coupler - frame_length
    ratios = [
        _cross(crank, rocker) / _cross(rocker, coupler),
        _cross(crank, coupler) / _cross(rocker, coupler),
    ]
    transmission = abs(cmath.phase(rocker / coupler))
    doubt(
        math.sin(transmission) < math.sin(POOR_TRANSMISSION),
        "poor_transmission",
        "coupler and rocker are nearly in line, so small errors in the lengths matter greatly.",
    )
    found = replace(
        found,
        coupler_angle=wrapped(cmath.phase(coupler)),
        rocker_angle=wrapped(cmath.phase(rocker)),
        transmission_angle=transmission,
        coupler_speed_ratio=ratios[0],
        rocker_speed_ratio=ratios[1],
    )
    if not loads:
        return found
    circle = friction_coefficient * pin_radius
    links = {"crank": crank, "coupler": coupler, "rocker": rocker}
    torque, pins = _statics(links, loads, ratios, circle if motion == "anticlockwise" else -circle)
    return replace(
        found,
        crank_torque=torque,
        crank_pivot_force=pins[0],
        crank_pin_force=pins[1],
        rocker_pin_force=pins[2],
        rocker_pivot_force=pins[3],
        friction_circle_radius=circle or None,
    )


def _cross(a: complex, b: complex) -> float:
    return (a.conjugate() * b).imag


def _class(lengths: list[float]) -> Class:
    shortest, p, q, longest = sorted(lengths)
    name = ("frame", "crank", "coupler", "rocker")[lengths.index(longest)]
    require(
        longest * (1 + SAME_LENGTH) < shortest + p + q,
        f"{name}_length must be less than the other three together",
    )
    if abs(shortest + longest - p - q) <= SAME_LENGTH * longest:
        return "change-point"
    return "triple-rocker" if shortest + longest > p + q else _GRASHOF[lengths.index(shortest)]


def _close(diagonal: complex, coupler: float, rocker: float, assembly: str) -> complex:
    """The coupler, as a vector from B, given the vector from B to D."""
    gap, slack = abs(diagonal), SAME_LENGTH * (coupler + rocker)
    room = min(coupler + rocker - gap, gap - abs(coupler - rocker))
    require(room >= -slack, "the links cannot be joined at this crank_angle")
    require(room > slack, "this crank_angle is a dead point, with coupler and rocker in line")
    turn = math.acos((coupler**2 + gap**2 - rocker**2) / (2 * coupler * gap))
    return cmath.rect(coupler, cmath.phase(diagonal) + (turn if assembly == "open" else -turn))


def _statics(
    links: dict[str, complex], loads: Sequence[LinkLoad], ratios: Sequence[float], circle: float
) -> tuple[float, list[float]]:
    """The crank's torque and the forces at A, B, C and D. `circle` has the sign of the crank's motion."""
    forces, moments = dict.fromkeys(links, 0j), dict.fromkeys(links, 0.0)
    for number, load in enumerate(loads, 1):
        moments[load.link] += load.couple
        if load.force:
            problem = f"loads.{number}: a force needs an angle and a distance"
            force, line = cmath.rect(load.force, needed(load.angle, problem)), links[load.link]
            forces[load.link] += force
            moments[load.link] += _cross(
                complex(needed(load.distance, problem), load.offset) * line / abs(line), force
            )
    crank, coupler, rocker = links.values()
    slips = (1.0, ratios[0] - 1, ratios[1] - ratios[0], -ratios[1])
    rubbing = [circle * math.copysign(1, slip) if abs(slip) >= NOT_RUBBING else 0.0 for slip in slips]
    pins = [0.0] * 4
    for _ in range(_ROUNDS):
        # Going round A, B, C, D, each pin drags forward the link before it and holds back the one after.
        a, b, c, d = (arm * pin for arm, pin in zip(rubbing, pins, strict=True))
        on_coupler, on_rocker = moments["coupler"] - b + c, moments["rocker"] - c + d
        # The coupler's push on the rocker at C is the one that balances the moments on both.
        at_c = (on_coupler * rocker + on_rocker * coupler) / _cross(coupler, rocker)
        at_b = at_c - forces["coupler"]
        settled, pins = (
            pins,
            [abs(at_b - forces["crank"]), abs(at_b), abs(at_c), abs(at_c + forces["rocker"])],
        )
        if not math.isfinite(1e10 * max(pins)):
            break
        if math.dist(settled, pins) <= HAIR * max(pins):
            return _cross(crank, at_b) - moments["crank"] + a - b, pins
    raise InputError("the linkage jams at this crank_angle: friction_coefficient or pin_radius is too great.")
