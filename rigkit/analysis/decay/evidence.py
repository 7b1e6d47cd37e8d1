"""Telling a free decay from a lull in a movement that goes on.

Any stretch of coloured noise, or of a beat, falls now and then, and a short piece fits a damped sine.
So a fit that is not convincing by itself must be borne out by the rest of the recording.
"""

import math

import numpy as np

from rigkit.analysis.decay.dependence import AIR_DRAG, DRY_FRICTION
from rigkit.analysis.decay.envelope import envelope
from rigkit.analysis.decay.modes import Decay
from rigkit.analysis.decay.poles import is_near, mean_pole
from rigkit.analysis.decay.samples import Samples

# Energies in noise variances. Chance fits to coloured noise reach the first, and seldom the second.
MARGINAL, STRONG = 250.0, 2000.0
# A strong fit convinces when it holds for this many cycles a mode, with no more doubt than this;
CYCLES_A_MODE, FAIR_DOUBT = 8.0, 0.35
# or for half as long down this many time constants; or down half as many with only this doubt.
DEEP_FALL, SLIGHT_DOUBT = 2.0, 0.02
# Otherwise the decays must hold this share of the recording's swing, or leave it this many times quieter.
MOST, QUIETER = 0.6, 10.0
# So many cycles before a decay may be the push, and count neither for it nor against it.
PUSH_CYCLES = 2.5


def borne_out(samples: Samples, decays: list[Decay]) -> list[Decay]:
    """Those of the `decays`, all near one frequency, that are to be believed."""
    if all(map(_convincing, decays)):
        return decays
    omega = math.tau * decays[0].modes[0].frequency.value * samples.step
    swing = envelope(samples.t[~samples.spikes], samples.y[~samples.spikes], omega)
    size = np.abs(swing.z)
    inside, push = np.zeros((2, len(swing)), dtype=bool)
    for decay in decays:
        start, stop = decay.stretch
        inside |= (swing.t > start - swing.window) & (swing.t <= stop)
        push |= (swing.t > start - PUSH_CYCLES * swing.window) & (swing.t <= start)
    most = np.sum(size[inside] ** 2) >= MOST * np.sum(size[inside | ~push] ** 2)

    def quietens(decay: Decay) -> bool:
        later = size[swing.t >= decay.stretch[0]]
        return len(later) > 0 and decay.modes[0].amplitude > QUIETER * float(np.quantile(later, 0.3))

    return [d for d in decays if _convincing(d) or (_plausible(d) and (most or quietens(d)))]


def _convincing(decay: Decay) -> bool:
    fit = decay.ringdown.fit
    pole = mean_pole(fit)
    fall, cycles = -pole.real * fit.model.span, pole.imag * fit.model.span / math.tau
    cycles /= 1 + sum(is_near(other, pole) for other in fit.model.poles[1:])
    strength = fit.energies[0] / decay.noise.effective
    # The fall into a lull steepens, as with friction. One that flattens out, as with drag, is no lull.
    fair = decay.doubt < FAIR_DOUBT or decay.dependence.kind == AIR_DRAG
    long = fair and cycles > CYCLES_A_MODE and strength > STRONG
    deep = fair and fall > DEEP_FALL and cycles > CYCLES_A_MODE / 2
    exact = fall > DEEP_FALL / 2 and decay.doubt < SLIGHT_DOUBT
    return bool(long or ((deep or exact) and strength > 2 * MARGINAL))


def _plausible(decay: Decay) -> bool:
    """A marginal decay must at least be simple: one mode in nearly white noise, or one that sticks."""
    fit = decay.ringdown.fit
    simple = len(fit.model.poles) == 1 + len(decay.tones) and decay.noise.effective < 3 * decay.noise.white
    sticks = fit.model.level and decay.dependence.kind == DRY_FRICTION
    return bool(simple or sticks or fit.energies[0] > MARGINAL * decay.noise.effective)
