"""Fitting one release: the model, the stretch and the flawed samples are settled in turn."""

import math
from dataclasses import dataclass, replace

import numpy as np

from rigkit.analysis.decay.clipping import after_clipping, clipped_samples, same_side
from rigkit.analysis.decay.fitting import Fit, refine
from rigkit.analysis.decay.flaws import outliers
from rigkit.analysis.decay.model import Model
from rigkit.analysis.decay.poles import mean_pole
from rigkit.analysis.decay.refusals import Reason, Refusal
from rigkit.analysis.decay.releases import Release
from rigkit.analysis.decay.samples import MIN_SAMPLES, Samples
from rigkit.analysis.decay.selection import floor_of, grow, prune
from rigkit.analysis.decay.spectra import best_pole
from rigkit.analysis.decay.stretch import free_stretch, standstill
from rigkit.arrays import Floats, Mask

# After this many time constants, or cycles if that is longer, the tail only adds drift and knocks.
TAIL_TIME_CONSTANTS, TAIL_CYCLES = 9.0, 10.0
# A longer stretch is averaged in blocks, down to no fewer samples a cycle than this, and then cut.
MAX_SAMPLES, LEAST_PER_CYCLE = 50_000, 12
# Of the fit's rounds the first only trims; stretch and model have settled by the last.
ROUNDS = 5
# A first fit with less energy than this many noise variances will never count as detected.
WORTH_FITTING = 20.0
# Less than this is no repeated swing: the frequency would rest on a single cycle.
MIN_CYCLES = 1.75
# A swing that sticks loses its last, faint half cycle to the cut.
MIN_CYCLES_TO_REST = 1.4
# Beyond this (a damping ratio of 0.49) the second overshoot is under 3 % and shows no period.
MAX_DECREMENT = 3.5
# A flat tail within this many cycles shows that nothing drifts, and a slope would pass for friction.
LEVEL_CYCLES = 6.0


@dataclass(frozen=True, eq=False)
class Ringdown:
    """One fitted release, and how many samples were found clipped or were dropped as spikes."""

    fit: Fit
    quantum: float
    clipped: int
    spikes: int
    block: int


def fit_release(samples: Samples, release: Release, omega: float) -> Ringdown:
    """Fit the free vibration near `omega` in one release, or raise a `Refusal`."""
    t, y, spikes, railed, known, block = _cut(samples, release, math.tau / omega)
    quantum = samples.quantum / math.sqrt(block)
    anchor, faded = release.anchor / block, release.faded / block
    omega *= block
    bad = spikes | railed
    used = ~bad & (t >= anchor) & (t <= faded)
    _require_enough(t[used], omega)
    x = t[used] - t[used].mean()
    level = y[used] - y[used].mean() - x * (x @ y[used]) / (x @ x)
    pole, _ = best_pole(t[used], level, omega / 1.4, min(1.4 * omega, 0.98 * math.pi))
    fit = refine(Model((pole,), degree=1), t[used], y[used])
    if fit.energies[0] < WORTH_FITTING * floor_of(fit, quantum)(fit.model.poles[0]):
        raise Refusal(Reason.NOISE)
    clipped, earliest, grown = np.zeros(len(t), dtype=bool), t[0], fit
    still = standstill(fit, t[~spikes], y[~spikes], quantum)
    if (still - fit.t[0]) * fit.model.poles[0].imag < LEVEL_CYCLES * math.tau:
        fit = refine(replace(fit.model, degree=0, level=True), fit.t, fit.y)
    for turn in range(ROUNDS):
        pole = _swinging(fit)
        period = math.tau / pole.imag
        window = (t >= min(earliest, fit.t[0])) & (t <= min(_tail_end(fit, pole), still))
        residual = np.zeros(len(t))
        residual[window] = fit.over(t[window], y[window]).residual
        if turn < 2:
            clipped |= clipped_samples(fit, t, y, railed, known, period, quantum)
        pinned = railed & same_side(y, clipped) if clipped.any() else known
        spikes = spikes & ~window
        spikes[window] = outliers(residual[window], quantum)
        earliest = max(earliest, after_clipping(t, clipped, fit, period))
        allowed = np.flatnonzero(window & ~spikes & ~pinned & (t >= earliest))
        _require_enough(t[allowed], pole.imag)
        if fit.t[0] < earliest or fit.t[-1] > t[allowed[-1]]:
            inside = allowed[(t[allowed] >= fit.t[0]) & (t[allowed] <= max(fit.t[-1], earliest + 3 * period))]
            _require_enough(t[inside], pole.imag)
            fit = refine(fit.model, t[inside], y[inside])
        colour = floor_of(fit, quantum)(pole) / max(fit.misfit / len(fit.t), quantum**2 / 12)
        kept = allowed[free_stretch(fit, t[allowed], y[allowed], period, quantum, max(colour, 1.0), not turn)]
        _require_enough(t[kept], pole.imag)
        if turn and _settled(fit, t[kept]):
            break
        fit = refine(fit.model, t[kept], y[kept])
        _swinging(fit)
        fit = grown = grow(fit, quantum)
    if fit is not grown:
        fit = prune(fit, quantum)
    if (
        fit.model.span * _swinging(fit).imag
        < (MIN_CYCLES_TO_REST if fit.model.level else MIN_CYCLES) * math.tau
    ):
        raise Refusal(Reason.SHORT)
    dropped = spikes & (t >= fit.t[0]) & (t <= fit.t[-1])
    return Ringdown(fit, quantum, int(clipped.sum()) * block, int(dropped.sum()), block)


def _cut(samples: Samples, release: Release, period: float) -> tuple[Floats, Floats, Mask, Mask, Mask, int]:
    """The release's samples and flaws, in blocks if they are very many. Time then counts blocks."""
    seen = release.faded - release.anchor
    first = samples.index(max(release.earliest, release.anchor - max(seen, 3 * period)) - 1e-6)
    stop = samples.index(min(release.latest, release.anchor + max(4 * seen, 1.5 * TAIL_CYCLES * period)))
    block = max(1, min(math.ceil((stop - first) / MAX_SAMPLES), int(period / LEAST_PER_CYCLE)))
    stop = min(stop, samples.index(release.anchor) + block * MAX_SAMPLES)
    part = first + np.flatnonzero(~samples.coded[first:stop])
    t, y, spikes = samples.t[part], samples.y[part], samples.spikes[part]
    railed, known = samples.railed[part], samples.known_rail[part]
    if block == 1 or len(t) < MIN_SAMPLES:
        return t, y, spikes, railed, known, 1
    t, y, railed, known = t[~spikes], y[~spikes], railed[~spikes], known[~spikes]
    firsts = np.flatnonzero(np.diff(np.floor((t - t[0] + 0.5) / block), prepend=-1))
    t, y = (np.add.reduceat(x, firsts) / np.diff(firsts, append=len(x)) for x in (t, y))
    railed, known = (np.logical_or.reduceat(x, firsts) for x in (railed, known))
    return t / block, y, np.zeros(len(t), dtype=bool), railed, known, block


def _require_enough(t: Floats, omega: float) -> None:
    if len(t) < MIN_SAMPLES - 3 or (t[-1] - t[0]) * omega < math.tau:
        raise Refusal(Reason.SHORT)


def _swinging(fit: Fit) -> complex:
    """The main pole, provided that it still describes a swing."""
    pole = mean_pole(fit)
    if not -pole.real * math.tau < MAX_DECREMENT * pole.imag:
        raise Refusal(Reason.OVERDAMPED)
    if not 0 < pole.imag < 0.95 * math.pi or not fit.energies[0] > 0:
        raise Refusal(Reason.NOISE)
    return pole


def _settled(fit: Fit, t: Floats) -> bool:
    """Whether the new stretch differs by too little to change the model."""
    return bool(t[0] == fit.t[0] and abs(t[-1] - fit.t[-1]) <= 0.02 * fit.model.span) and (
        len(t[t <= fit.t[-1]]) == len(fit.t[fit.t <= t[-1]])
    )


def _tail_end(fit: Fit, pole: complex) -> float:
    """Where the swing is over: lost in the tail or, with dry friction, stuck."""
    period = math.tau / pole.imag
    end = fit.t[0] + max(TAIL_TIME_CONSTANTS / max(-pole.real, 1e-12), TAIL_CYCLES * period)
    if (law := fit.model.law) and law.friction > 0:
        # Friction holds the mass once the amplitude is less than a quarter of a cycle's loss.
        t = np.linspace(fit.t[0], min(end, fit.t[-1] + fit.model.span), 2000)
        stuck = np.flatnonzero(law.amplitude(t, -fit.model.poles[0].real) < law.friction * period / 4)
        if len(stuck):
            end = max(t[stuck[0]], fit.t[0] + 2 * period)
    return float(end)
