"""The four shaking quantities as vectors: from the sensors, and from theory.

A vector of order k is amplitude ∠ lag, for amplitude × cos(k × the angle from the tacho's edge − lag).
"""

import cmath
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from rigkit import units
from rigkit.errors import MeasurementError
from rigkit.experiments.balancing.influence import Pair, polar
from rigkit.experiments.course.engine_balancing.rig import EngineRig
from rigkit.experiments.readings import Take
from rigkit.theory.balancing import RotatingMass
from rigkit.theory.engines import Cylinder, engine_balance
from rigkit.uncertainty import Measured, propagate

# A vector shorter than this many times its uncertainty may be nothing at all, and has no direction.
DISTINCT = 3.0
# Enough points in a turn for the piston's second harmonic to be exact to round-off, for any real rod.
_POINTS = 64


class Quantity(NamedTuple):
    name: str
    order: int
    is_couple: bool

    @property
    def unit(self) -> str:
        return (units.TORQUE if self.is_couple else units.FORCE).unit


QUANTITIES = (
    Quantity("primary_force", 1, False),
    Quantity("secondary_force", 2, False),
    Quantity("primary_couple", 1, True),
    Quantity("secondary_couple", 2, True),
)
Vectors = Mapping[Quantity, Pair]


@dataclass(frozen=True)
class Run:
    """`sensors` holds both sensors' vectors for each order, and `shaking` what they add up to."""

    speed: Measured
    sensors: Mapping[int, Sequence[Pair]]
    shaking: Vectors


def read_run(take: Take, rig: EngineRig) -> Run:
    speed, sensors, shaking = take.speed, dict[int, list[Pair]](), {}
    if speed.value > rig.top_speed * 1.05:
        raise MeasurementError(f"In '{take.capture.name}': {rig.too_fast}")
    for order in (1, 2):
        sensors[order] = []
        for role in rig.roles:
            found, scaling = take.order(role, order), take.readings.scaling(role)
            take.readings.warn(scaling.doubts)
            vector = (found.real.times(scaling.gain), found.imag.times(scaling.gain))
            sensors[order].append(
                _turned(vector, take.readings.delay_error(role).times(-order * speed.value))
            )
    arms = [z.minus(Measured(rig.reference)) for z in (rig.bed.position_a, rig.bed.position_b)]
    for quantity in QUANTITIES:
        weights = arms if quantity.is_couple else (1.0, 1.0)
        real, imag = (
            a.times(weights[0]).minus(b.times(weights[1]).times(-1.0))
            for a, b in zip(*sensors[quantity.order], strict=True)
        )
        along, across = bed_factor(rig, quantity, speed)
        shaking[quantity] = (
            real.times(along, quantity.unit).minus(imag.times(across)),
            imag.times(along, quantity.unit).minus(real.times(across).times(-1.0)),
        )
    return Run(speed, sensors, shaking)


def _turned(vector: Pair, small_angle: Measured) -> Pair:
    real, imag = vector
    return real.minus(small_angle.times(imag.value)), imag.minus(small_angle.times(-real.value))


def bed_factor(rig: EngineRig, quantity: Quantity, speed: Measured) -> Pair:
    """1 − r²/(1 − 2iζr), which takes the bed's magnification and lag out of what the sensors feel."""
    natural = rig.bed.rocking_frequency if quantity.is_couple else rig.bed.bounce_frequency
    if natural is None:
        return Measured(1.0), Measured(0.0)

    def factor(speed: float, natural: float, damping: float) -> tuple[float, float]:
        ratio = quantity.order * speed / (math.tau * natural)
        whole = 1 - ratio**2 / (1 - 2j * damping * ratio)
        return whole.real, whole.imag

    along, across = propagate(factor, speed, natural, rig.bed.damping_ratio)
    return along, across


def rod_factor(crank_radius: float, rod_length: float) -> float:
    """A piston's true secondary force over the usual m r ω²/n.

    >>> round(rod_factor(0.025, 0.1), 4)
    1.0161
    """
    n, angles = rod_length / crank_radius, [math.tau * k / _POINTS for k in range(_POINTS)]
    return 8 * n * sum(math.sqrt(n**2 - math.sin(a) ** 2) * math.cos(2 * a) for a in angles) / _POINTS


def predicted(rig: EngineRig) -> Vectors:
    """Theory at 1 rad/s. Each cylinder has errors of its own, so what cancels does so only within them."""

    def own(value: Measured, source: str) -> Measured:
        return Measured.of(value.value, value.u, value.unit, source)

    def clamped(angle: Measured) -> Measured:
        return angle if angle.u else angle.widened(abs(rig.angle_tolerance.value), "setting the angles")

    parts: list[dict[str, Any]] = []
    for c in rig.cylinders:
        piston = c.reciprocating_mass or own(rig.reciprocating_mass or Measured(0.0), "reciprocating mass")
        layout = {"position": c.position, "crank_angle": clamped(c.crank_angle), "axis_angle": c.axis_angle}
        big_end = own(rig.rotating_mass, "rotating mass")
        parts.append({"cylinder": layout | {"reciprocating_mass": piston}, "rotating_mass": big_end})
    for w in rig.counterweights:
        weight = {"mass": w.mass, "radius": w.radius, "angle": clamped(w.angle), "position": w.position}
        parts.append({"cylinder": {"reciprocating_mass": 0.0}, "counterweight": weight})
    # Solved part by part, since the solver rounds a sum that nearly cancels to nothing, slopes and all.
    shared = (rig.crank_radius, rig.rod_length, rig.mark_angle or 0.0, rig.reference)
    terms = [propagate(_shaking, *shared, **part) for part in parts]
    return {
        quantity: (_total([t[n][0] for t in terms]), _total([t[n][1] for t in terms]))
        for n, quantity in enumerate(QUANTITIES)
    }


def at_speed(vectors: Vectors, speed: Measured) -> Vectors:
    squared = speed.times(speed)
    return {
        q: (real.times(squared, q.unit), imag.times(squared, q.unit)) for q, (real, imag) in vectors.items()
    }


def is_distinct(vector: Pair) -> bool:
    """Whether a vector is clearly more than nothing."""
    real, imag = vector
    return math.hypot(real.value, imag.value) > DISTINCT * math.hypot(real.u, imag.u)


def amplitude(vector: Pair) -> Measured:
    """A vector's length. Near nothing, an error in any direction adds to it."""
    size = polar(vector)[0]
    if is_distinct(vector):
        return size
    found = Measured(size.value, size.unit)
    for part in vector:
        for source, u in part.budget.items():
            found = found.widened(u, source)
    return found


def _shaking(
    radius: float,
    rod: float,
    mark: float,
    reference: float,
    cylinder: Mapping[str, float],
    rotating_mass: float = 0.0,
    counterweight: Mapping[str, float] | None = None,
) -> list[tuple[float, float]]:
    solution = engine_balance(
        speed=1.0,
        crank_radius=radius,
        rod_length=rod,
        rotating_mass=rotating_mass,
        cylinders=[Cylinder(**cylinder)],
        counterweights=[RotatingMass(**counterweight)] if counterweight else [],
        reference_position=reference,
    )
    vectors = []
    for name, order, _ in QUANTITIES:
        found = getattr(solution, name)
        direct = cmath.rect(found.direct, -(found.direct_angle or 0.0))
        reverse = cmath.rect(found.reverse, found.reverse_angle or 0.0)
        vector = (direct + reverse) * cmath.rect(
            rod_factor(radius, rod) if order == 2 else 1.0, -order * mark
        )
        vectors.append((vector.real, vector.imag))
    return vectors


def _total(terms: Sequence[Measured]) -> Measured:
    total = Measured(0.0)
    for term in terms:
        total = total.minus(term.times(-1.0))
    cancels = abs(total.value) < 1e-9 * math.hypot(total.u, *(term.value for term in terms))
    return Measured(0.0, "", total.parts) if cancels else total
