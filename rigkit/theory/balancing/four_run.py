"""Balancing one plane from amplitudes alone."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

from rigkit.theory.kinds import Amplitude, Angle, Mass, NonNegative, Number, Positive
from rigkit.theory.solver import Solution, doubt, require, solver
from rigkit.theory.vectors import ROUND_OFF, direction, wrapped

# A correction over this many trial masses is an extrapolation from noise.
MAX_CORRECTION = 100.0
# Careful readings of a linear rotor fit better than this.
POOR_FIT = 0.03
# A trial mass should shake the rotor about as much as its own unbalance; under this share is too little.
WEAK_TRIAL = 0.25
# The misfit can have several hollows, so this many of the lowest on the grid are each refined.
_STARTS = 4
_NO_EFFECT = "trial_mass had no usable effect on the amplitudes in runs: use a heavier one"


@dataclass(frozen=True)
class TrialRun:
    angle: Angle
    amplitude: NonNegative[Amplitude]
    mass: Positive[Mass] | None = None


@dataclass(frozen=True)
class FourRunBalance(Solution):
    correction_mass: Mass
    correction_angle: Angle | None
    trial_effect: Amplitude
    misfit: Number


@solver
def four_run_balance(
    *,
    original_amplitude: Positive[Amplitude],
    trial_mass: Positive[Mass],
    runs: Sequence[TrialRun],
    method: Literal["least-squares", "construction"] = "least-squares",
) -> FourRunBalance:
    """Correction for one plane from amplitudes alone, with a trial mass at three or more angles.

    With the trial mass t and the correction c as vectors, a linear rotor shakes with amplitude

        X = s |t − c|

    Least squares fits s and c to every run. The correction goes at the trial radius, with the trial
    mass off, and its angle is counted the same way round as the trial angles.

    Args:
        original_amplitude: with no trial mass
        runs: a run's mass is trial_mass unless it is given
        method: the drawing-board construction needs runs at 0°, 90° and 180° only

    >>> runs = [TrialRun(0, 0.0098), TrialRun(math.pi / 2, 0.015), TrialRun(math.pi, 0.0124)]
    >>> round(four_run_balance(original_amplitude=0.0062, trial_mass=0.6, runs=runs).correction_mass, 3)
    0.4
    """
    require(len(runs) >= 3, "runs needs at least three runs with a trial mass")
    # In trial masses and original amplitudes, so that every number is near 1.
    trials = [0j, *(cmath.rect((run.mass or trial_mass) / trial_mass, run.angle) for run in runs)]
    readings = [1.0, *(run.amplitude / original_amplitude for run in runs)]
    require(max(*map(abs, trials), *readings) < 1e12, "the masses or amplitudes in runs are out of scale")
    effect, correction = (_construct if method == "construction" else _fit)(trials, readings)
    misfit = math.dist([effect * abs(t - correction) for t in trials], readings) / math.hypot(*readings)
    doubt(
        misfit > POOR_FIT,
        "poor_fit",
        f"the runs disagree with each other by {misfit:.0%}: check the angles and the speed.",
    )
    doubt(
        effect * max(map(abs, trials)) < WEAK_TRIAL,
        "weak_trial",
        f"trial_mass hardly changed the amplitude: repeat with one about {1 / effect:.0f} times as heavy.",
    )
    return FourRunBalance(
        correction_mass=abs(correction) * trial_mass,
        correction_angle=direction(correction),
        trial_effect=effect * original_amplitude,
        misfit=misfit if misfit >= ROUND_OFF else 0.0,
    )


def _construct(trials: Sequence[complex], readings: Sequence[float]) -> tuple[float, complex]:
    runs = sorted(zip(trials[1:], readings[1:], strict=True), key=lambda run: wrapped(cmath.phase(run[0])))
    require(
        len(runs) == 3 and all(abs(t - at) < 1e-4 for (t, _), at in zip(runs, (1, 1j, -1), strict=True)),
        "method=construction needs three runs of trial_mass, at 0°, 90° and 180°: use least-squares",
    )
    at_0, at_90, at_180 = (reading**2 for _, reading in runs)
    squared = (at_0 + at_180) / 2 - 1
    require(squared > ROUND_OFF**2, _NO_EFFECT)
    effect = math.sqrt(squared)
    angle = math.acos(max(-1.0, min(1.0, (at_180 - at_0) / (4 * effect))))
    return effect, cmath.rect(1 / effect, angle if at_90 <= 1 + squared else -angle)


def _fit(trials: Sequence[complex], readings: Sequence[float]) -> tuple[float, complex]:
    import numpy as np
    from scipy.optimize import least_squares

    t, x = np.array(trials), np.array(readings)
    require(
        np.linalg.matrix_rank(np.column_stack([np.ones(len(t)), t.real, t.imag, abs(t) ** 2]), 1e-9) == 4,
        "these runs fit two corrections equally well: use one trial mass at three different angles",
    )
    require(np.ptp(x) > ROUND_OFF**2, _NO_EFFECT)

    def errors(correction: Any) -> Any:
        reach = abs(t - np.asarray(correction)[..., None])
        return reach * (reach @ x / (reach**2).sum(-1))[..., None] - x

    def at(point: Any) -> Any:
        return errors(complex(*point))

    grid = np.outer(np.geomspace(0.01, MAX_CORRECTION, 81), np.exp(1j * np.radians(np.arange(0, 360, 5))))
    cost = (errors(grid) ** 2).sum(-1)
    padded = np.pad(cost, ((1, 1), (0, 0)), constant_values=np.inf)
    hollow = cost <= np.minimum.reduce([padded[:-2], padded[2:], np.roll(cost, 1, 1), np.roll(cost, -1, 1)])
    fits = [
        least_squares(
            at,
            [start.real, start.imag],
            "3-point",
            xtol=1e-14,
            ftol=1e-14,
            gtol=1e-14,
        )
        for start in grid[hollow][np.argsort(cost[hollow])[:_STARTS]]
    ]
    correction = complex(*min(fits, key=lambda fit: fit.cost).x)
    require(abs(correction) <= MAX_CORRECTION, _NO_EFFECT)
    reach = abs(t - correction)
    return float(reach @ x / (reach @ reach)), correction
