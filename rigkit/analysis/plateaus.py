"""The steady stretches of a log in which the load was changed in steps."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from rigkit.analysis.health import usable_samples
from rigkit.analysis.noise import lagged_sigma
from rigkit.analysis.spikes import LONGEST_BURST, despike, resolution_of
from rigkit.arrays import Floats

MIN_SAMPLES = LONGEST_BURST + 1
# The best of many places to split pure noise seldom reaches this many u.
STEP_SIGMAS = 5.0
# A smaller step is creep, not a new load: in σ of one reading, of the log's range, and of its level.
STEP_NOISE, STEP_RANGE, STEP_LEVEL = 1.2, 0.01, 0.002
# A stretch that changes by this share of the step to its neighbour is part of the way there.
RAMP_SHARE = 0.4
# A stretch this much shorter than the typical plateau is a pause on the way to one.
BRIEF_SHARE = 0.1


@dataclass(frozen=True)
class _Noise:
    long_run: float
    least_step: float

    def separates(self, first: Floats, second: Floats) -> float:
        """The step between two stretches, over the least step that counts."""
        chance = STEP_SIGMAS * self.long_run * math.sqrt(1 / len(first) + 1 / len(second))
        return float(abs(first.mean() - second.mean())) / max(chance, self.least_step)


def find_plateaus(time: Floats, values: Floats) -> list[tuple[float, float]]:
    """The first and last time of each steady stretch, without the transients between them."""
    time, values = usable_samples(time, values, 3)
    keep = despike(values)
    time, values = time[keep], values[keep]
    if not np.ptp(values) or len(values) < MIN_SAMPLES:
        return [(float(time[0]), float(time[-1]))]
    noise = _noise(values)
    cuts = _merged(values, _cuts(values, noise), noise)
    levels = [float(np.median(values[start:stop])) for start, stop in pairwise(cuts)]
    found = []
    for number, (start, stop) in enumerate(pairwise(cuts)):
        if stop - start < MIN_SAMPLES:
            continue
        part = values[start:stop]
        start += _transient(part, noise, len(part) // 2)
        stop -= _transient(values[start:stop][::-1], noise, len(part) // 5)
        beside = [abs(levels[n] - levels[number]) for n in (number - 1, number + 1) if 0 <= n < len(levels)]
        if not _is_ramp(values[start:stop], min(beside, default=math.inf), noise):
            found.append((start, stop))
    typical = np.median([stop - start for start, stop in found]) if found else 0.0
    return [(float(time[a]), float(time[b - 1])) for a, b in found if b - a >= BRIEF_SHARE * typical]


def _noise(values: Floats) -> _Noise:
    # Short enough that few pairs of samples straddle a step, and long enough to see ripple.
    reach = max(len(values) // 100, 1)
    sigma = max(lagged_sigma(values, 1 << power) for power in range(reach.bit_length()))
    means = values[: len(values) // reach * reach].reshape(-1, reach).mean(axis=1)
    long_run = math.sqrt(reach) * max(lagged_sigma(means, 1), lagged_sigma(means, 2))
    # A readout that flickers by one step has not changed; one that holds each step has.
    flickers = np.count_nonzero(np.diff(values)) > 0.02 * len(values) + 10
    least = max(
        STEP_NOISE * sigma,
        STEP_RANGE * float(np.ptp(values)),
        STEP_LEVEL * float(np.abs(values).max()),
        resolution_of(values) * flickers,
    )
    return _Noise(long_run, least)


def _cuts(values: Floats, noise: _Noise) -> list[int]:
    """Split again and again where the means on either side differ most. It errs towards too many."""
    cuts, waiting = [0, len(values)], [(0, len(values))]
    while waiting:
        start, stop = waiting.pop()
        part = values[start:stop]
        if len(part) < MIN_SAMPLES or np.ptp(part) < noise.least_step:
            continue
        left = np.arange(1, len(part))
        contrast = np.abs(np.cumsum(part - part.mean())[:-1]) / np.sqrt(left * left[::-1] / len(part))
        if contrast.max() > 0.7 * STEP_SIGMAS * noise.long_run:
            cut = start + 1 + int(np.argmax(contrast))
            cuts.append(cut)
            waiting += [(start, cut), (cut, stop)]
    return sorted(cuts)


def _merged(values: Floats, cuts: list[int], noise: _Noise) -> list[int]:
    """Take out the weakest cut until each that is left is a real step."""

    def strength(at: int) -> float:
        return noise.separates(values[cuts[at - 1] : cuts[at]], values[cuts[at] : cuts[at + 1]])

    strengths = [math.inf, *map(strength, range(1, len(cuts) - 1)), math.inf]
    while (weakest := min(strengths)) < 1:
        at = strengths.index(weakest)
        del cuts[at], strengths[at]
        for beside in (at - 1, at):
            if 0 < beside < len(cuts) - 1:
                strengths[beside] = strength(beside)
    return cuts


def _transient(part: Floats, noise: _Noise, most: int) -> int:
    """How many samples at the start are still on their way: those whose loss most sharpens the mean."""
    rest = (part - np.median(part))[::-1]
    count = np.arange(1, len(part) + 1)
    variance = np.cumsum(rest**2) / count - (np.cumsum(rest) / count) ** 2
    # The added term stops creep that is too small to matter from eating into a very quiet plateau.
    error = ((variance + (noise.least_step / 50) ** 2) / count)[::-1]
    cut = int(np.argmin(error[: most + 1]))
    real = cut and abs(part[:cut].mean() - part[cut:].mean()) > 2 * noise.long_run / math.sqrt(cut)
    return cut if real else 0


def _is_ramp(part: Floats, step: float, noise: _Noise) -> bool:
    change = abs(float(np.polyfit(np.linspace(0, 1, len(part)), part, 1)[0]))
    return change > max(RAMP_SHARE * step, 2 * noise.long_run * math.sqrt(12 / len(part)))
