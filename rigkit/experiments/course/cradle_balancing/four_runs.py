"""One plane's correction from its four amplitudes, with its uncertainty and how well they close.

With the trial mass t and the correction c as vectors, each amplitude is X = s |t − c|. Four readings
for three unknowns leave one to spare, and what that one misses by is the misclosure.
"""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rigkit.arrays import Floats
from rigkit.errors import InputError, MeasurementError
from rigkit.experiments.balancing.influence import GOOD_EFFECT, GRAM, NO_EFFECT, Mass, as_mass
from rigkit.experiments.balancing.rig import Plane
from rigkit.results import Caveat
from rigkit.theory.balancing import TrialRun, four_run_balance
from rigkit.uncertainty import Measured, propagate

# Readings do not close if they miss by this many u, and by this share, which is too little to matter.
OPEN_SIGMAS, OPEN_SHARE = 3.0, 0.005
# Beyond this share they describe no one rotor.
MAX_MISCLOSURE = 0.12
# Each reading may then be off by this many misclosures, since one spare shows only part of an error.
ONE_SPARE = 2.0
_REFINEMENTS = 4
_CHECK = "Check that the trial mass was at each angle asked, the pivot locked, and the speed the same."


@dataclass(frozen=True)
class FourRuns:
    """`effect` is the amplitude due to the trial mass alone; `misclosure` is a share of the readings."""

    amplitudes: Sequence[Measured]
    correction: Mass
    effect: Measured
    misclosure: Measured
    warnings: Sequence[Caveat]


def solve(plane: Plane, angles: Sequence[Measured], amplitudes: Sequence[Measured]) -> FourRuns:
    """`amplitudes` are as found, and then with the trial mass at each of `angles`."""
    changes = [trial.minus(amplitudes[0]) for trial in amplitudes[1:]]
    if all(abs(change.value) < NO_EFFECT * change.u for change in changes):
        raise MeasurementError(
            f"The trial mass in plane {plane.name} changed no amplitude by more than its uncertainty. Was it "
            "fitted, with the pivot locked in the other plane? If so, repeat with a heavier one."
        )
    try:
        found = four_run_balance(
            original_amplitude=amplitudes[0].value,
            trial_mass=1.0,
            runs=[TrialRun(a.value, x.value) for a, x in zip(angles, amplitudes[1:], strict=True)],
        )
    except InputError:
        raise MeasurementError(f"No correction fits the four runs of plane {plane.name}. {_CHECK}") from None
    if found.misfit > MAX_MISCLOSURE:
        raise MeasurementError(
            f"The four runs of plane {plane.name} do not close: they miss by {found.misfit:.0%}. {_CHECK}"
        )
    c = cmath.rect(found.correction_mass, found.correction_angle or 0.0)
    start = np.array([found.trial_effect, c.real, c.imag])
    # The one combination of the readings that no choice of s and c can change.
    spare = np.linalg.svd(_model(start, [angle.value for angle in angles])[1])[0][:, -1]
    size = math.hypot(*(amplitude.value for amplitude in amplitudes))

    def refit(angles: Sequence[float], amplitudes: Sequence[float]) -> list[float]:
        fit = start
        for _ in range(_REFINEMENTS):
            expected, slopes = _model(fit, angles)
            fit = fit + np.linalg.lstsq(slopes, amplitudes - expected, rcond=None)[0]
        return [*fit.tolist(), float(spare @ (amplitudes - expected)) / size]

    effect, real, imag, miss = propagate(refit, angles, amplitudes)
    warnings = _weak_trial(plane, found.trial_effect / amplitudes[0].value)
    if abs(miss.value) > max(OPEN_SIGMAS * miss.u, OPEN_SHARE):
        message = (
            f"The four runs of plane {plane.name} do not close: they miss by {abs(miss.value):.1%}, where "
            f"{2 * miss.u:.1%} can be explained. The uncertainty is widened to match. {_CHECK}"
        )
        warnings.append(Caveat("not_closed", message))
        doubt = ONE_SPARE * abs(miss.value) * size
        effect, real, imag, _ = propagate(refit, angles, [x.widened(doubt, "misclosure") for x in amplitudes])
    parts = [
        Measured(value, "", part.parts).times(plane.trial_mass)
        for value, part in ((c.real, real), (c.imag, imag))
    ]
    return FourRuns(
        amplitudes,
        as_mass((parts[0], parts[1])),
        Measured(found.trial_effect, amplitudes[0].unit, effect.parts),
        miss.times(math.copysign(1.0, miss.value)),
        warnings,
    )


def _model(fit: Floats, angles: Sequence[float]) -> tuple[Floats, Floats]:
    """The four amplitudes for a trial's effect and a correction in trial masses, and their slopes."""
    reach = complex(fit[1], fit[2]) - np.r_[0, np.exp(1j * np.array(angles))]
    distance = np.maximum(np.abs(reach), 1e-12)
    return fit[0] * distance, np.column_stack(
        [distance, *(fit[0] * x / distance for x in (reach.real, reach.imag))]
    )


def _weak_trial(plane: Plane, share: float) -> list[Caveat]:
    if share >= GOOD_EFFECT:
        return []
    message = (
        f"The trial mass in plane {plane.name} has only {share:.1%} of the effect of the unbalance, so the "
        f"correction is unreliable. Repeat with one about {1 / share:.0f} times as heavy "
        f"({plane.trial_mass.value / share / GRAM:.3g} g)."
    )
    return [Caveat("weak_trial", message)]
