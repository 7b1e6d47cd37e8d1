"""From the 1× vectors of the runs to corrections, with their uncertainty and the reasons for doubt."""

import cmath
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from rigkit.errors import InputError, MeasurementError
from rigkit.experiments.balancing.rig import BalancingRig
from rigkit.experiments.balancing.runs import speed_offset
from rigkit.experiments.readings import Readings
from rigkit.results import Caveat
from rigkit.theory.balancing import Reading, Trial, field_balance
from rigkit.uncertainty import Measured, propagate

GRAM = 1e-3
# Below resonance, acceleration goes as the fourth power of speed. Runs at unequal speeds are uncertain
# by that much, and a radian of phase for each share of speed allows for a support that is not far off.
SPEED_EXPONENT = 4.0
# A trial should move some reading by a quarter, and has done nothing if it is within this many u.
GOOD_EFFECT, NO_EFFECT = 0.25, 3.0
# If one plane must leave more than this share of the vibration at two sensors, it is not enough.
COUPLE = 0.1

Pair = tuple[Measured, Measured]
"""The real and imaginary parts of a vector."""


@dataclass(frozen=True)
class Run:
    """The speed, and each sensor's 1× vector."""

    speed: Measured
    vectors: Sequence[Pair]

    @property
    def plain(self) -> list[complex]:
        return [complex(real.value, imag.value) for real, imag in self.vectors]


@dataclass(frozen=True)
class Mass:
    """A mass at an angle in rad. It is also a vector, whose parts have no wrap and no corner at zero."""

    mass: Measured
    angle: Measured
    parts: Pair

    @property
    def plain(self) -> complex:
        return complex(self.parts[0].value, self.parts[1].value)


def read_runs(readings: Readings, rig: BalancingRig) -> dict[str, Run]:
    """Every capture's 1× vectors, each uncertain also by how far its speed is from the original run's."""
    takes, runs = readings.takes, {}
    reference = takes.get("original", next(iter(takes.values()))).turns.speed.value
    if any(plane.influence for plane in rig.planes):
        reference = rig.speed.value
    for name, take in takes.items():
        off = speed_offset(readings, name, take.turns.speed.value, reference)
        size = Measured.of(1.0, SPEED_EXPONENT * off, source="unequal speeds")
        turn = Measured.of(0.0, off, source="unequal speeds")
        orders = [take.order(role) for role in rig.roles]
        vectors = [
            (
                o.real.times(size).minus(turn.times(o.imag.value)),
                o.imag.times(size).minus(turn.times(-o.real.value)),
            )
            for o in orders
        ]
        runs[name] = Run(take.speed, vectors)
    return runs


def difference(after: Sequence[Pair], before: Sequence[Pair]) -> list[Pair]:
    return [(a[0].minus(b[0]), a[1].minus(b[1])) for a, b in zip(after, before, strict=True)]


def polar(pair: Pair) -> Pair:
    """Size, and angle in [0, 2π). Where the size is lost in its uncertainty, the angle could be anything."""
    real, imag = pair
    size, angle = cmath.polar(complex(real.value, imag.value))
    along = real.times(math.cos(angle)).minus(imag.times(-math.sin(angle)))
    across = imag.times(math.cos(angle)).minus(real.times(math.sin(angle)))
    turn = across.times(1 / (max(size, across.u * math.sqrt(3) / math.pi) or 1.0))
    return Measured(size, real.unit, along.parts), Measured(angle % math.tau % math.tau, "rad", turn.parts)


class Influences:
    """What a mass in each plane does to each sensor, from the trial runs or from the rig file."""

    def __init__(self, runs: Mapping[str, Run], rig: BalancingRig) -> None:
        self.warnings: list[Caveat] = []
        self._sense = 1 if rig.scale == "against rotation" else -1
        self._original = before = runs["original"].vectors
        self.effects: list[list[Pair]] = []
        self.trials: list[Pair] = []
        """Each plane's trial mass and its angle."""
        for plane in rig.planes:
            if plane.influence:
                self.trials.append((Measured(GRAM), Measured(0.0)))
                self.effects.append(
                    [propagate(_rectangular, row.per_gram, row.phase) for row in plane.influence]
                )
            else:
                after = runs[f"trial {plane.name}"].vectors
                self.trials.append((plane.trial_mass, rig.placed(plane.trial_angle)))
                self.effects.append(difference(after, before))
                self._judge_trial(plane.name, plane.trial_mass.value, self.effects[-1], before)
                before = self._original if rig.trial_masses == "removed" else after
        solution = self._solve(*_values((self._original, self.effects, self.trials)))
        self.warnings += [
            Caveat(w.code, w.message.capitalize()) for w in solution.warnings if w.code == "planes_alike"
        ]
        if solution.residual_ratio > COUPLE:
            message = (
                f"The best correction in one plane leaves {solution.residual_ratio:.0%} of the vibration, "
                "since the rotor has a couple unbalance too. Balance it in two planes."
            )
            self.warnings.append(Caveat("couple_remains", message))

    def cancel(self, vectors: Sequence[Pair]) -> list[Mass]:
        """The masses to add, plane by plane, that take away this vibration."""

        def parts(*given: Any) -> list[tuple[float, float]]:
            return [_rectangular(c.mass, c.angle or 0.0) for c in self._solve(*given).corrections]

        found = propagate(parts, vectors, self.effects, self.trials)
        return [as_mass(pair) for pair in found]

    def coefficients(self) -> list[list[Pair]]:
        """For each plane and sensor, the size and lag of what one gram at 0° does."""

        def per_gram(effect: tuple[float, float], mass: float, angle: float) -> tuple[float, float]:
            value = complex(*effect) / cmath.rect(mass / GRAM, self._sense * angle)
            return value.real, value.imag

        return [
            [polar(propagate(per_gram, effect, *trial)) for effect in effects]
            for effects, trial in zip(self.effects, self.trials, strict=True)
        ]

    def _solve(self, vibration: Any, effects: Any, trials: Any) -> Any:
        def reading(vector: complex) -> Reading:
            return Reading(*cmath.polar(vector))

        start = [complex(*pair) for pair in vibration]
        runs = [
            Trial(
                mass=mass,
                angle=angle,
                readings=[reading(v + complex(*e)) for v, e in zip(start, effect, strict=True)],
            )
            for effect, (mass, angle) in zip(effects, trials, strict=True)
        ]
        try:
            return field_balance(
                original=[reading(vector) for vector in start],
                trials=runs,
                phase_convention="lag",
                rotation="clockwise" if self._sense > 0 else "anticlockwise",
            )
        except InputError as error:
            raise MeasurementError(f"No correction can be worked out: {error}") from None

    def _judge_trial(self, plane: str, mass: float, effect: Sequence[Pair], before: Sequence[Pair]) -> None:
        sizes = [polar(pair)[0] for pair in effect]
        share = max(
            size.value / (polar(old)[0].value or math.inf) for size, old in zip(sizes, before, strict=True)
        )
        times = max(math.ceil(1.2 * GOOD_EFFECT / (share or 1)), 2)
        if all(size.value < NO_EFFECT * size.u for size in sizes):
            raise MeasurementError(
                f"The trial mass in plane {plane} changed no reading by more than its uncertainty. Was it "
                f"fitted? If so, repeat with one at least {times} times as heavy."
            )
        if share < GOOD_EFFECT:
            message = (
                f"The trial mass in plane {plane} changed no reading by more than {share:.1%}, "
                f"so the corrections are unreliable. Repeat with one about {times} times as heavy "
                f"({times * mass / GRAM:.3g} g)."
            )
            self.warnings.append(Caveat("weak_trial", message))


def as_mass(parts: Pair) -> Mass:
    mass, angle = polar(parts)
    return Mass(mass.with_unit("kg"), angle, parts)


def _rectangular(size: float, angle: float) -> tuple[float, float]:
    return size * math.cos(angle), size * math.sin(angle)


def _values(nested: Any) -> Any:
    return nested.value if isinstance(nested, Measured) else [_values(item) for item in nested]
