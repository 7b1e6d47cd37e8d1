"""A body sliding on a rough plane."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from rigkit.theory.contact import doubt_friction
from rigkit.theory.kinds import HAIR, RIGHT_ANGLE, Angle, Force, Load, NonNegative, Number, Positive, Slope
from rigkit.theory.solver import Solution, doubt, require, solver

# On a level plane the equations always have the false root μ = 0, which round-off moves this far.
FALSE_ROOT = 1e-9
# Trials on one pair of surfaces repeat to well within this share of their mean.
SCATTERED = 0.25


@dataclass(frozen=True)
class InclinedPlane(Solution):
    effort_up: Force
    effort_down: Force | None
    ideal_effort: Force
    least_effort_up: Force | None
    normal_reaction: Force
    friction_force: Force
    efficiency_up: Number | None
    efficiency_down: Number | None
    friction_angle: Angle
    self_locking: bool


@solver
def inclined_plane(
    *,
    weight: Positive[Load],
    incline_angle: Slope[Angle] = 0.0,
    friction_coefficient: NonNegative[Number],
    effort_angle: Angle = 0.0,
) -> InclinedPlane:
    """Effort to slide a body up or down a rough plane, or along a level one.

    On a slope α, with the effort at β to the plane:

        up:    P = W sin(α + φ)/cos(β − φ)
        down:  P = W sin(α − φ)/cos(β + φ)

    A positive effort_down holds the body back; a negative one is needed, reversed, to move it down.

    Args:
        effort_angle: positive away from the plane; for a horizontal effort, minus incline_angle

    >>> round(inclined_plane(weight=100, incline_angle=math.pi / 6, friction_coefficient=0.2).effort_up, 2)
    67.32
    """
    doubt_friction(friction_coefficient)
    a, b, phi = incline_angle, effort_angle, math.atan(friction_coefficient)
    require(
        a + b < RIGHT_ANGLE, "incline_angle and effort_angle add to 90° or more, which lifts the body off"
    )
    require(phi - b < RIGHT_ANGLE, "effort_angle points so far into the plane that it wedges the body")
    up = weight * math.sin(a + phi) / math.cos(b - phi)
    down = weight * math.sin(a - phi) / math.cos(b + phi) if b + phi < RIGHT_ANGLE else None
    ideal = weight * math.sin(a) / math.cos(b)
    normal = weight * math.cos(a) - up * math.sin(b)
    locks = a <= phi + HAIR
    return InclinedPlane(
        effort_up=up,
        effort_down=down,
        ideal_effort=ideal,
        least_effort_up=weight * math.sin(a + phi) if a + phi < RIGHT_ANGLE else None,
        normal_reaction=normal,
        friction_force=friction_coefficient * normal,
        efficiency_up=ideal / up if a > 0 else None,
        efficiency_down=None if locks or down is None else down / ideal,
        friction_angle=phi,
        self_locking=locks,
    )


@dataclass(frozen=True)
class SlidingTrial:
    effort: Force
    incline_angle: Slope[Angle] = 0.0
    effort_angle: Angle = 0.0
    direction: Literal["up", "down"] = "up"
    weight: Positive[Load] | None = None

    @property
    def sign(self) -> int:
        return 1 if self.direction == "up" else -1

    def normal(self, weight: float) -> float:
        return weight * math.cos(self.incline_angle) - self.effort * math.sin(self.effort_angle)

    def friction(self, weight: float) -> float:
        return self.sign * (self.effort * math.cos(self.effort_angle) - weight * math.sin(self.incline_angle))


@dataclass(frozen=True)
class SlidingFrictionTest(Solution):
    friction_coefficient: Number
    friction_angle: Angle
    weight: Force | None
    trial_coefficients: tuple[Number, ...] | None


@solver
def sliding_friction_test(*, trials: Sequence[SlidingTrial]) -> SlidingFrictionTest:
    """Friction coefficient from the efforts at which a body just slides.

    With the angles and signs of inclined-plane, each trial gives a normal force and a friction force:

        N = W cos α − P sin β,  F = ±(P cos β − W sin α),  μ = Σ F N/Σ N²

    Two trials with no weight give the weight as well. A tilting test has no effort, and direction "down".

    >>> trials = [SlidingTrial(effort=6, weight=20), SlidingTrial(effort=12, weight=40)]
    >>> sliding_friction_test(trials=trials).friction_coefficient
    0.3
    """
    require(trials, "trials is empty: give at least one")
    weights = [trial.weight for trial in trials if trial.weight]
    if not weights:
        require(len(trials) == 2, "trials with no weight must be exactly two")
        mu, weight = _unweighed(*trials)
        return SlidingFrictionTest(mu, math.atan(mu), weight, None)
    require(len(weights) == len(trials), "trials must all have a weight, or none")
    forces = [(trial.friction(w), trial.normal(w)) for trial, w in zip(trials, weights, strict=True)]
    for number, ((_, normal), weight) in enumerate(zip(forces, weights, strict=True), 1):
        require(normal > HAIR * weight, f"trials.{number}.effort lifts the body off the plane")
    mu = sum(f * n for f, n in forces) / sum(n**2 for _, n in forces)
    require(mu > -HAIR, "trials give a negative friction coefficient: check each direction")
    mu, each = max(mu, 0.0), tuple(f / n for f, n in forces)
    doubt_friction(mu)
    doubt(
        max(abs(one - mu) for one in each) > SCATTERED * mu + HAIR,
        "trials_disagree",
        f"the coefficients run from {min(each):.3g} to {max(each):.3g}: check efforts and directions.",
    )
    return SlidingFrictionTest(mu, math.atan(mu), None, each)


def _unweighed(*trials: SlidingTrial) -> tuple[float, float]:
    """The μ and W that suit both trials. Each says that (p + q μ) = W (r + s μ)."""
    terms = [
        (
            trial.effort * math.cos(trial.effort_angle),
            trial.effort * math.sin(trial.effort_angle) * trial.sign,
            math.sin(trial.incline_angle),
            math.cos(trial.incline_angle) * trial.sign,
        )
        for trial in trials
    ]
    (p1, q1, r1, s1), (p2, q2, r2, s2) = terms
    tiny = HAIR * max(abs(trial.effort) for trial in trials)
    a, b, c = (
        x if abs(x) > tiny else 0.0
        for x in (q1 * s2 - q2 * s1, p1 * s2 + q1 * r2 - p2 * s1 - q2 * r1, p1 * r2 - p2 * r1)
    )
    roots = set()
    if b**2 >= 4 * a * c and (half := -(b + math.copysign(math.sqrt(b**2 - 4 * a * c), b)) / 2):
        roots = {c / half, half / a} if a else {c / half}
    found = []
    for mu in roots:
        # A tilting test says nothing of the weight, so the other trial must.
        p, q, r, s = max(terms, key=lambda term: abs(term[2] + term[3] * mu))
        weight = (p + q * mu) / (r + s * mu) if abs(r + s * mu) > FALSE_ROOT else 0.0
        if mu > FALSE_ROOT and weight > tiny and all(trial.normal(weight) > tiny for trial in trials):
            found.append((mu, weight))
    require(len(found) == 1, "these two trials do not fix the weight and the friction: give each a weight")
    return found[0]
