"""Balancing a rotor in its own bearings, by influence coefficients."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from rigkit.theory.balancing.masses import Correction
from rigkit.theory.kinds import Amplitude, Angle, Mass, NonNegative, Number, Positive
from rigkit.theory.solver import Solution, doubt, require, solver
from rigkit.theory.vectors import direction, resultant

# A trial should move some reading, as a vector, by this share of itself.
WEAK_TRIAL = 0.25
# Condition numbers above which reading errors swamp the corrections, and above which round-off does.
PLANES_ALIKE = 10.0
PLANES_SAME = 1e6


@dataclass(frozen=True)
class Reading:
    amplitude: NonNegative[Amplitude]
    phase: Angle


@dataclass(frozen=True, kw_only=True)
class Trial:
    mass: Positive[Mass]
    angle: Angle = 0.0
    readings: Sequence[Reading]


@dataclass(frozen=True)
class Response:
    amplitude: Amplitude
    phase: Angle | None


@dataclass(frozen=True)
class Effect:
    readings: tuple[Response, ...]


@dataclass(frozen=True)
class FieldBalance(Solution):
    corrections: tuple[Correction, ...]
    effects: tuple[Effect, ...]
    residuals: tuple[Response, ...]
    residual_ratio: Number
    condition_number: Number
    trim_corrections: tuple[Correction, ...] | None


@solver
def field_balance(
    *,
    original: Sequence[Reading],
    trials: Sequence[Trial],
    phase_convention: Literal["lead", "lag"] = "lead",
    rotation: Literal["anticlockwise", "clockwise"] = "anticlockwise",
    trial_masses: Literal["removed", "left-on"] = "removed",
    trim_readings: Sequence[Reading] | None = None,
) -> FieldBalance:
    """Corrections in one or more planes from amplitude and phase, by influence coefficients.

    Each trial mass t changes the readings V by E, which gives one column of H. The corrections c
    leave the least vibration, and none where there are as many sensors as planes:

        H = E/t,  c minimises Σ |V₀ + H c|²

    They go at the trial radius, with every trial mass off. A wrong phase_convention or rotation
    mirrors each about its trial angle, and only a check run shows it. rigkit's own rigs are lag
    with clockwise.

    Args:
        original: one reading a sensor, with no trial mass
        trials: one a plane, each with a reading from every sensor
        phase_convention: lag is the turn from the tacho pulse to the next positive peak
        rotation: seen from the end at which the mass angles run anticlockwise
        trial_masses: whether each came off before the next run
        trim_readings: from a later run, for a further correction

    >>> trial = Trial(mass=0.01, readings=[Reading(0.005, math.pi / 2)])
    >>> round(field_balance(original=[Reading(0.005, 0)], trials=[trial]).corrections[0].mass, 5)
    0.00707
    """
    import numpy as np

    require(trials, "trials is empty: give one for each plane")
    require(len(original) >= len(trials), "original needs at least as many sensors as there are trials")
    sense = 1 if (phase_convention == "lead") == (rotation == "anticlockwise") else -1

    def vectors(readings: Sequence[Reading], name: str) -> list[complex]:
        require(len(readings) == len(original), f"{name} needs one reading for each sensor in original")
        return [cmath.rect(reading.amplitude, sense * reading.phase) for reading in readings]

    def responses(values: Sequence[complex]) -> tuple[Response, ...]:
        return tuple(Response(abs(v), direction(v if sense > 0 else v.conjugate())) for v in values)

    before = as_found = vectors(original, "original")
    effects = []
    for number, trial in enumerate(trials, 1):
        after = vectors(trial.readings, f"trials.{number}.readings")
        effects.append(_effect(before, after, f"trials.{number}"))
        before = after if trial_masses == "left-on" else as_found
    with np.errstate(all="ignore"):
        influence = np.array(effects).T / [cmath.rect(trial.mass, trial.angle) for trial in trials]
        lengths = np.linalg.norm(influence, axis=0)
    require(
        np.all((lengths > 1e-50) & (lengths < 1e50)), "the masses and readings in trials are out of scale"
    )
    condition = float(np.linalg.cond(influence / lengths))
    require(condition <= PLANES_SAME, "the trials act alike, so their planes cannot be told apart: move one")
    doubt(
        condition > PLANES_ALIKE,
        "planes_alike",
        f"the planes act much alike, which magnifies reading errors up to {condition:.0f} times: "
        "choose planes or sensors further apart.",
    )
    inverse = np.linalg.pinv(influence / lengths) / lengths[:, None]

    def cancel(readings: Sequence[complex]) -> list[complex]:
        return [-resultant(terms) for terms in (inverse * readings).tolist()]

    def masses(values: Sequence[complex]) -> tuple[Correction, ...]:
        return tuple(Correction(abs(c), direction(c)) for c in values)

    added = cancel(as_found)
    left = [0j] * len(original)
    if len(original) > len(trials):
        left = [
            resultant([v, *terms]) for v, terms in zip(as_found, (influence * added).tolist(), strict=True)
        ]
    return FieldBalance(
        corrections=masses(added),
        effects=tuple(Effect(responses(effect)) for effect in effects),
        residuals=responses(left),
        residual_ratio=math.hypot(*map(abs, left)) / (math.hypot(*map(abs, as_found)) or 1.0),
        condition_number=condition,
        trim_corrections=None
        if trim_readings is None
        else masses(cancel(vectors(trim_readings, "trim_readings"))),
    )


def _effect(before: Sequence[complex], after: Sequence[complex], name: str) -> list[complex]:
    effect = [resultant([new, -old]) for old, new in zip(before, after, strict=True)]
    require(any(effect), f"{name} changed no reading: use a heavier trial mass")
    share = max(abs(e) / abs(old) if old else math.inf for e, old in zip(effect, before, strict=True) if e)
    doubt(
        share < WEAK_TRIAL,
        "weak_trial",
        f"{name} changed no reading by more than {share:.1%}, so its correction is unreliable: "
        f"repeat with a mass about {2 * WEAK_TRIAL / share:.0f} times as heavy.",
    )
    return effect
