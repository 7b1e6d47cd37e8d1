"""How damping and frequency depend on amplitude, and what kind of damping that points to.

Viscous damping loses the same share of the amplitude each cycle. Dry friction loses the same amount,
so its decrement rises as 1/amplitude; air drag's falls in proportion to the amplitude.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from rigkit.analysis.decay.fitting import Fit, solve
from rigkit.analysis.decay.laws import blank_law
from rigkit.analysis.decay.poles import local_poles
from rigkit.arrays import Floats

VISCOUS, DRY_FRICTION, AIR_DRAG, UNCLEAR = "viscous", "dry friction", "air drag", "unclear"
# The decrement is judged from the first swing down to this share of it.
LOWEST = 0.08
# A decrement that changes by less than this factor is constant for any purpose of the lab.
CONSTANT = 1.12
# A cause is named when the decrement changes by this factor, or by half what that cause alone would bring.
NAMED = 1.5
# No mixture of friction and drag changes it faster than amplitude to the power ±1; this leaves a margin.
STEEPEST = 2.0
SIGNIFICANT = 3.0
# A frequency that spreads by less than this share is constant.
DETUNED = 0.002


@dataclass(frozen=True)
class Dependence:
    """The decrement at the `large` and `small` ends of the swing, and the spreads over the stretch.

    The spreads are standard deviations as shares of the mean, weighted as the fit weights the samples.
    """

    kind: str
    varies: bool = False
    large: float = 0.0
    small: float = 0.0
    decrement_spread: float = 0.0
    frequency_spread: float = 0.0

    @property
    def detunes(self) -> bool:
        """Whether the frequency varies notably, and by more than a change of damping itself brings."""
        through_damping = self.decrement_spread * max(self.large, self.small) / math.tau / 2
        return self.frequency_spread > max(DETUNED, through_damping)


def dependence(fit: Fit, pole: complex, variance: float) -> Dependence:
    """Judge the main mode, whose mean pole is `pole`, against noise of the given variance."""
    t = np.linspace(fit.t[0], fit.t[-1], 400)
    amplitude, rate, omega = local_poles(fit, t)
    seen = np.flatnonzero(amplitude >= LOWEST * amplitude.max())
    high, low = seen[0], seen[-1]
    fall = math.log(amplitude[high] / amplitude[low])
    u = _change_u(fit, pole, t[[high, low]], variance) / -pole.real
    if fit.model.law is None:
        # Viscous is claimed only where friction or drag alone would have shown.
        return Dependence(VISCOUS if fall > 2 * u and not fit.model.level else UNCLEAR)
    decrement = math.tau * rate / pole.imag
    mean = -math.tau * pole.real / pole.imag
    # How much the rate at each moment counts in the fitted slope: nothing at either end of the stretch.
    weights = np.abs(np.cumsum(amplitude**2 * (t - np.average(t, weights=amplitude**2))))[seen] + 1e-300
    spreads = [
        math.sqrt(np.average((x[seen] / centre - 1) ** 2, weights=weights))
        for x, centre in ((decrement, mean), (omega, pole.imag))
    ]
    large, small = (max(float(decrement[end]), 0.02 * mean) for end in (high, low))
    change = math.log(small / large)
    # Against the log of amplitude both causes give a curve that runs one way and sags below its chord.
    marks = -np.log(amplitude[high]) + fall * np.array([0.25, 0.5, 0.75])
    early, middle, late = np.interp(marks, -np.log(amplitude), decrement)
    bulge = (middle - (large + small) / 2) / mean
    one_way = (late - early) * change > 0 and bulge < 0.05 * abs(small - large) / mean + u
    clear = abs(small - large) / mean > SIGNIFICANT * u
    varies = np.ptp(decrement[seen]) > (CONSTANT - 1) * mean and (clear or spreads[0] > 2 * u)
    kind = UNCLEAR if varies or fall < 2 * u else VISCOUS
    if varies and clear and one_way and min(math.log(NAMED), fall / 2) < abs(change) < STEEPEST * fall:
        kind = DRY_FRICTION if change > 0 else AIR_DRAG
    return Dependence(kind, bool(varies), large, small, *spreads)


def _change_u(fit: Fit, pole: complex, ends: Floats, variance: float) -> float:
    """The uncertainty of the change in decay rate between two times, were it linear in amplitude."""
    law = replace(blank_law(fit), pace=max(-pole.real, 0.1 / fit.model.span))
    since = fit.t - fit.t[0]
    turned = fit.waves * since
    bend = np.expm1(-law.pace * since) / law.pace * fit.waves[0].real
    rows = np.vstack([fit.basis, turned.real, turned.imag, bend])
    spread = solve(rows @ rows.T, np.eye(len(rows))[-1])[-1]
    return math.sqrt(abs(spread) * variance) * float(np.ptp(np.exp(-law.pace * (ends - fit.t[0]))))
