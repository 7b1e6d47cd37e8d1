"""Where in frequency to look for a ringing, whatever its length and wherever in the record it lies."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from rigkit.analysis.decay.samples import Samples
from rigkit.arrays import Floats

SHORTEST_WINDOW = 16
# Candidates closer than this ratio lead to the same fit.
DISTINCT = 1.3
# Each peak of a spectrogram of white noise passes this many times its mean once in 160,000.
ABOVE_NOISE = 12.0


@dataclass(frozen=True)
class Candidate:
    """An angular frequency, the energy seen there, and the length of the window that saw most."""

    omega: float
    energy: float
    window: int


def candidates(samples: Samples) -> list[Candidate]:
    """The peaks of spectrograms with windows of every length, strongest first.

    One spectrum of the whole record would lose a short ringing in a long stretch of noise.
    """
    y = _even(samples)
    found: list[Candidate] = []
    window, noise = SHORTEST_WINDOW, math.inf
    while window < 4 * len(y):
        power = _spectrogram(y, window)
        if window <= 4 * SHORTEST_WINDOW:
            noise = min(noise, float(np.median(power[:: 1 + len(power) // 200])) / math.log(2))
        inner = power[:, 1:-1]
        best = np.where((inner > power[:, :-2]) & (inner >= power[:, 2:]), inner, 0).max(axis=0)
        # Up to 1.5 cycles a window, a peak is only what is left of a step or a slope.
        edges = np.unique(np.geomspace(3, len(best), 2 + int(3 * math.log2(len(best) / 3))).astype(int))
        for low, high in pairwise(edges):
            peak = low + int(best[low:high].argmax())
            omega = math.pi * (peak + 1) / window
            if omega * len(y) > math.tau:
                found.append(Candidate(omega, float(best[peak]), window))
        window *= 2
    kept: list[Candidate] = []
    for one in sorted(found, key=lambda candidate: -candidate.energy):
        distinct = all(abs(math.log(one.omega / other.omega)) > math.log(DISTINCT) for other in kept)
        if distinct and (one.energy > ABOVE_NOISE * noise or not kept):
            kept.append(one)
    return kept


def _even(samples: Samples) -> Floats:
    """The signal at even steps, less spikes and slope, with gaps cut short enough to bound its length."""
    t, y = samples.t[~samples.spikes], samples.y[~samples.spikes]
    longest = max(3.0, len(t) / (1 + np.count_nonzero(samples.gaps)) / 4)
    t = np.r_[0.0, np.cumsum(np.minimum(np.diff(t), longest))]
    even = np.interp(np.arange(max(round(t[-1]) + 1, SHORTEST_WINDOW)), t, y)
    x = np.arange(len(even)) - (len(even) - 1) / 2
    even -= x * (x @ even) / (x @ x)
    return np.asarray(even - even.mean())


def _spectrogram(y: Floats, window: int) -> Floats:
    """The energy of the best sine in each half-overlapping Hann window, at half-bin spacing."""
    from scipy.fft import rfft

    taper = np.hanning(window + 2)[1:-1].astype(np.float32)
    ends = [float(part.mean()) for part in (y[: window // 2], y[-window // 2 :])]
    padded = np.r_[np.full(window // 2, ends[0]), y, np.full(window - 1, ends[1])].astype(np.float32)
    frames = np.lib.stride_tricks.sliding_window_view(padded, window)[:: window // 2]
    frames = (frames - (frames @ taper / taper.sum())[:, None]) * taper
    spectrum = rfft(frames, 2 * window)
    return np.asarray((spectrum.real**2 + spectrum.imag**2) * (2 / (taper @ taper)))
