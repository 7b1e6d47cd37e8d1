"""The amplitude and phase near one frequency, window by window, with no model of the decay."""

import math
from dataclasses import dataclass

import numpy as np

from rigkit.arrays import Complexes, Floats

# Each window starts a quarter of its length after the last.
HOPS = 4
# Three unknowns a window need twice as many samples.
MIN_WINDOW_SAMPLES = 6


@dataclass(frozen=True, eq=False)
class Envelope:
    """The complex amplitude `z` over the `window` that begins at each `t`. Windows in gaps are left out."""

    t: Floats
    z: Complexes
    window: float

    def __getitem__(self, part: slice) -> "Envelope":
        return Envelope(self.t[part], self.z[part], self.window)

    def __len__(self) -> int:
        return len(self.t)

    def noise(self) -> float:
        """The standard deviation that noise gives the amplitude: the lower of two upper bounds."""
        size = np.abs(self.z)
        quiet = float(np.quantile(size, 0.2)) / 0.668  # That quantile of Rayleigh's distribution.
        if len(size) <= 3 * HOPS:
            return min(quiet, 0.02 * float(size.max()))
        bends = np.abs(size[2 * HOPS :] - 2 * size[HOPS:-HOPS] + size[: -2 * HOPS])
        return min(quiet, float(np.median(bends)) / 1.3)


def envelope(t: Floats, y: Floats, omega: float, cycles: int = 1) -> Envelope:
    """Fit an offset and a sine to every window of `cycles` periods, by running sums."""
    period = math.tau / omega
    window = period * max(cycles, math.ceil(MIN_WINDOW_SAMPLES / period))
    cell = np.floor((t - t[0]) * (HOPS / window))
    firsts = np.flatnonzero(np.diff(cell, prepend=-1))
    cell = cell[firsts]
    stops = np.r_[firsts, len(t)][np.searchsorted(cell, cell + HOPS)]
    turn = np.exp(-1j * omega * t)

    def mean(x: Floats | Complexes) -> Complexes:
        running = np.r_[0, np.cumsum(x)]
        return np.asarray((running[stops] - running[firsts]) / (stops - firsts), dtype=complex)

    drift = mean(turn)
    along, own, image = mean(y * turn) - mean(y) * drift, 1 - np.abs(drift) ** 2, mean(turn**2) - drift**2
    determinant = own**2 - np.abs(image) ** 2
    good = (determinant > 0.5) & (stops - firsts >= 0.6 * np.median(stops - firsts))
    z = 2 * (own * along - image * along.conj())[good] / determinant[good]
    return Envelope(t[0] + cell[good] * (window / HOPS), z, window)
