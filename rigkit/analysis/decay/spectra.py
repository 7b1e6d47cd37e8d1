"""What the spectrum of a stretch says: the damped sine that best matches it, and its noise floor."""

import math

import numpy as np

from rigkit.arrays import Floats

# The floor is the median of at least this many bins to each side, which fixes it to about a quarter.
FLOOR_BINS = 16


def on_grid(t: Floats, y: Floats) -> Floats:
    """The samples added into the nearest whole steps from the first; gaps hold zero."""
    return np.asarray(np.bincount(np.rint(t - t[0]).astype(np.int64), y), dtype=float)


def best_pole(t: Floats, y: Floats, low: float, high: float) -> tuple[complex, float]:
    """The pole, with omega from `low` to `high`, whose damped sine explains most of `y`, and how much."""
    from scipy.fft import next_fast_len, rfft

    even, present = on_grid(t, y), on_grid(t, np.ones(len(t)))
    best, rate = (complex(-1 / len(even), (low + high) / 2), 0.0), 0.3 / len(even)
    while rate < high / 3:
        count = min(len(even), max(int(4 / rate), 8))
        fading, size = np.exp(-rate * np.arange(count)), next_fast_len(max(2 * count, 64), real=True)
        # Below three times the rate a "mode" makes too little of a swing to be told from the baseline.
        first = math.ceil(max(low, 3 * rate) * size / math.tau)
        power = np.abs(rfft(even[:count] * fading, size)[first : int(high * size / math.tau) + 1]) ** 2
        if len(power) and (energy := 2 * power.max() / (fading**2 @ present[:count])) > best[1]:
            best = complex(-rate, math.tau * (first + power.argmax()) / size), float(energy)
        rate *= 3 if rate * len(even) > 1 else 8
    return best


class Floor:
    """The variance of white noise that would have the residual's spectrum at a given frequency."""

    def __init__(self, t: Floats, residual: Floats, unknowns: int, quantum: float) -> None:
        from scipy.fft import next_fast_len, rfft

        even = on_grid(t, residual)
        self.size = next_fast_len(len(even), real=True)
        self.power = np.abs(rfft(even, self.size)) ** 2 / max(len(t) - unknowns, 1)
        self.least = max(min(self._level(self.power), float(self.power.mean())), quantum**2 / 12)

    def __call__(self, pole: complex) -> float:
        """Never below the broadband level, so that a chance dip makes nothing look significant."""
        centre, width = (x * self.size / math.tau for x in (pole.imag, abs(pole.real)))
        reach = max(min(FLOOR_BINS, max(centre, 5)), 2 * width, min(0.1 * centre, 8 * FLOOR_BINS))
        near = self.power[max(1, round(centre - reach)) : round(centre + reach) + 1]
        return max(self._level(near), self.least) if len(near) else self.least

    @staticmethod
    def _level(power: Floats) -> float:
        return float(np.median(power)) / math.log(2)
