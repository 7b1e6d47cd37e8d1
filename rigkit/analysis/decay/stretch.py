"""Where the free vibration begins and ends: as far as the model fits the samples, and no further.

The first cycle of a well-damped decay holds nearly all that can be known, so no fixed margin is cut.
"""

import math

import numpy as np

from rigkit.analysis.decay.fitting import RIDGE, Fit
from rigkit.arrays import Floats, Integers

# A sample is worth keeping while it misses by less than this many variances, on the whole.
KEEP = 2.5
# And what is cut must beat that by this much, which noise does in one fit out of some hundreds.
CUT = 10.0
# Below this share of the amplitude no misfit is held against a sample. A law only approximates a
# real rig, and held to the noise it would shed the very swings that show the rig to be non-linear.
TOLERATED, IMPERFECT = 1e-3, 0.025
# A push tails off below the noise, so this many cycles more are left out after one.
GUARD = 0.25
# A first fit whose residuals are this far from white cannot say what came before it.
ROUGH = 3.0


def free_stretch(
    fit: Fit, t: Floats, y: Floats, period: float, quantum: float, colour: float, cautious: bool
) -> slice:
    """The part of `t` and `y` that obeys the fit. `colour` is how far the noise is from white there.

    A fit that may yet gain terms is `cautious`: it cuts no more than a cycle from its start.
    """
    wide = fit.over(t, y)
    first, stop = np.searchsorted(t, fit.t[0]), np.searchsorted(t, fit.t[-1], "right")
    weight = 1 / np.sqrt(_tolerance(fit, wide, period, quantum))
    rows = np.vstack([wide.jacobian, wide.residual]) * weight
    energy = np.cumsum(np.abs(fit.waves[0]) ** 2)
    half, most = (fit.t[np.searchsorted(energy, share * energy[-1])] for share in (0.6, 0.8))
    cut = CUT * colour

    ends = _ladder(int(stop), int(np.searchsorted(t, max(most, fit.t[0] + 2 * period))), len(t))[::-1]
    cost = _misfits(rows[:, first:][:, ::-1], len(t) - ends) + KEEP * (len(t) - ends) + cut * (ends < len(t))
    stop = ends[cost.argmin()]

    half = fit.t[0] if cautious else half
    last = min(
        np.searchsorted(t, max(half, fit.t[0] + period)), np.searchsorted(t, t[stop - 1] - 1.5 * period)
    )
    starts = _ladder(int(first), int(first) if cautious and colour > ROUGH else 0, max(int(last), 0))
    misfits = _misfits(rows[:, :stop], starts)
    # Colour excuses the samples that the fit already has; it is no reason to take in a push.
    start = int(
        starts[(misfits + KEEP * starts + CUT * (starts > 0) + (cut - CUT) * (starts > first)).argmin()]
    )

    # A rig at rest, or held, reads a constant, and that places the release far more sharply.
    lead = int(np.searchsorted(t, t[start] - period / 2))
    near = np.arange(lead, min(int(np.searchsorted(t, t[start] + period / 3)), max(int(last), start)) + 1)
    near = near[:: 1 + len(near) // 100]
    steady = [-pole.real * fit.model.span < 0.1 for pole in fit.model.poles[1:]]
    still = (y - wide.baseline - wide.waves[1:][steady].real.sum(axis=0))[lead : near[-1]]
    count = near - lead
    sums, squares = (np.r_[0, np.cumsum(x)][count] for x in (still, still**2))
    level = (squares - sums**2 / np.maximum(count, 1)) * weight[start] ** 2
    cost = _misfits(rows[:, :stop], near) + level + (0.7 * cut * (near > 0) if start == 0 else 0)
    best = int(cost.argmin())
    if level[best] <= count[best] + 4 * math.sqrt(2 * colour * count[best]) and near[best] >= start - 1:
        start = max(start, int(near[best]))
    elif start:
        start = max(start, min(int(np.searchsorted(t, t[start] + GUARD * period)), int(last)))
    return slice(start, int(stop))


def standstill(fit: Fit, t: Floats, y: Floats, quantum: float) -> float:
    """When the signal stops dead, stuck or caught, though a plain `fit` swings on; infinity if never."""
    period = math.tau / fit.model.poles[0].imag
    inside = (t >= fit.t[0]) & (t <= fit.t[-1] + period)
    t, y = t[inside], y[inside]
    last = y[min(int(np.searchsorted(t, t[-1] - 0.75 * period)), len(t) - 6) :]
    variance = max(float(last.var()), quantum**2 / 12)
    first = len(t) - 1 - int(np.cumsum(KEEP * variance - (y[::-1] - last.mean()) ** 2).argmax())
    if t[first] < t[0] + 1.5 * period or len(t) - first < len(last):
        return math.inf
    missed = fit.over(t[first:], y[first:]).residual
    return (
        float(t[first]) if (missed.var() - y[first:].var()) * len(missed) > 3 * CUT * variance else math.inf
    )


def _tolerance(fit: Fit, wide: Fit, period: float, quantum: float) -> Floats:
    """The variance to expect of each residual: the noise, and what the model misses in mid-decay."""
    size, squares = np.abs(fit.waves[0]) ** 2, fit.residual**2
    spare = len(squares) / max(len(squares) - len(fit.jacobian), 1)
    noise = max(min(float(np.median(squares)) / 0.455 * 1.3, float(squares.mean())) * spare, quantum**2 / 12)
    energy = np.cumsum(size)
    first, stop = np.searchsorted(energy, [0.4 * energy[-1], 0.9 * energy[-1]])
    body = slice(first, max(stop + 1, int(np.searchsorted(fit.t, fit.t[first] + 1.5 * period))))
    chance = 1 + 2 * math.sqrt(2 / len(squares[body]))
    missed = (squares[body].mean() - chance * noise) / (size[body].mean() + 1e-300)
    share = max(missed, (IMPERFECT if fit.model.law else TOLERATED) ** 2)
    return np.asarray(noise + share * np.minimum(np.abs(wide.waves[0]) ** 2, size.max()))


def _ladder(centre: int, low: int, high: int) -> Integers:
    """Places from `low` to `high`: every sample near `centre`, and ever sparser away from it."""
    rungs = np.geomspace(1, max(high - low, 2), 48).astype(np.int64)
    return np.unique(np.clip(np.r_[low, centre - rungs, centre, centre + rungs, high], min(low, high), high))


def _misfits(rows: Floats, starts: Integers) -> Floats:
    """The misfit of a linearised refit from each of the rising `starts`. The last row is the residual."""
    blocks = np.split(rows, starts, axis=1)[1:]
    grams = np.cumsum([block @ block.T for block in blocks[::-1]], axis=0)[::-1]
    size = np.sqrt(np.einsum("skk->sk", grams)[:, :-1]) + 1e-150
    scaled = grams[:, :-1, :-1] / size[:, :, None] / size[:, None, :] + 100 * RIDGE * np.eye(size.shape[1])
    slope = grams[:, :-1, -1] / size
    gain = np.einsum("sk,sk->s", slope, np.linalg.solve(scaled, slope[:, :, None])[:, :, 0])
    return np.asarray(grams[:, -1, -1] - gain)
