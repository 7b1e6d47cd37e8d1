"""The lines of a Hann-windowed spectrum that stand out of its noise."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from rigkit.analysis.noise import student
from rigkit.arrays import Complexes, Floats
from rigkit.uncertainty import Measured

MAX_LINES = 10
# The share of records of pure noise that may show a line.
FALSE_ALARMS = 0.005
# The noise under a bin is read from the median of this many around it.
FLOOR_BINS = 101
# Lines 100 dB below the tallest are beyond any converter in a teaching lab: they are round-off.
DYNAMIC_RANGE = 1e-5
# Lower bins hold the offset and drift, and a line's own mirror image.
FIRST_BIN = 2
# Below this bin there are too few beneath a peak to show whether it is a line or only drift.
DRIFT_BINS = 8
# Hann's window makes this many neighbouring bins of power worth one independent bin.
HANN_CORRELATION = 35 / 18
# The error in bins of the place of a Hann peak, per relative error in its height: from the window's moments.
HANN_FREQUENCY_ERROR = 0.689
# A line is no steady sine if a sine leaves this share of its height, beyond noise, in the bins around it.
MAX_MISFIT = 0.05


@dataclass(frozen=True)
class Line:
    """A peak: its place in bins (cycles per record), its amplitude, and whether it is wider than a sine's."""

    place: Measured
    amplitude: Measured
    broad: bool


def hann(size: int) -> Floats:
    """The periodic Hann window."""
    return np.sin(math.pi * np.arange(size) / size) ** 2


def noise_floor(power: Floats, width: int = FLOOR_BINS) -> Floats:
    """The mean power of the noise under each bin."""
    reach = min(width, len(power) - 1) // 2
    hop = max(reach // 8, 1)
    windows = sliding_window_view(np.pad(power, reach, mode="reflect"), 2 * reach + 1)[::hop]
    medians = np.median(windows, axis=1) / math.log(2)
    return np.interp(np.arange(len(power)), hop * np.arange(len(medians)), medians)


def find_lines(values: Floats) -> list[Line]:
    """The lines in evenly spaced `values` that have no offset, tallest first."""
    size = len(values)
    windowed = values * hann(size) * 4 / size
    spectrum = np.fft.rfft(windowed)
    power = np.abs(spectrum) ** 2
    floor = noise_floor(power)
    # The median of few bins is itself uncertain, which raises the bar.
    independent = min(FLOOR_BINS, len(power)) / 3
    bar = independent * ((len(power) / FALSE_ALARMS) ** (1 / independent) - 1)
    tops = (power > bar * floor) & (power > np.r_[np.inf, power[:-1]]) & (power >= np.r_[power[1:], np.inf])
    tops[:FIRST_BIN] = tops[-2:] = False
    tops &= power > DYNAMIC_RANGE**2 * power.max()
    chosen: list[int] = []
    for top in sorted(np.flatnonzero(tops).tolist(), key=lambda at: -power[at])[: 50 * MAX_LINES]:
        if len(chosen) < MAX_LINES and _stands_alone(power, top, chosen, bar):
            chosen.append(top)

    # What is left once each line's own shape is taken out is the noise, and any want of steadiness.
    peaks = [_refined(windowed, power, top) for top in chosen]
    bins = np.arange(len(power), dtype=float)
    shapes = [
        height * _kernel(place - bins) + np.conj(height) * _kernel(-place - bins) for place, height in peaks
    ]
    rest = np.abs(spectrum - sum(shapes)) ** 2
    lines = [_line(top, *peak, rest) for top, peak in zip(chosen, peaks, strict=True)]
    return sorted(lines, key=lambda line: -line.amplitude.value)


def _stands_alone(power: Floats, top: int, taller: list[int], bar: float) -> bool:
    """Whether a peak is more than a ripple on a taller one's flank, or on noise that rises towards 0 Hz."""
    for other in taller:
        low, high = sorted((top, other))
        dips = power[low:high].min() < power[top] / 4
        # Between close peaks, noise on a broad flank can dip as well: the flank beyond must be low too.
        if not dips or power[top] < bar / 3 * _flank(power, top, min(high - low, FLOOR_BINS // 2), other):
            return False
    if top < DRIFT_BINS:
        # Drift's power falls as 1/f², so the bins above tell how high it alone could reach here.
        above = np.arange(top + 3, min(top + 12, len(power)))
        if len(above) and power[top] < bar * np.median(power[above] * (above / top) ** 2):
            return False
    return top > FLOOR_BINS // 2 or bool(power[top] > 1.5 * bar * _flank(power, top, max(top, 8), 0))


def _flank(power: Floats, top: int, reach: int, other: int) -> float:
    """The level of the bins within `reach` of a peak, the main lobes of it and of one other aside."""
    bins = np.arange(max(top - max(reach, 6), 0), min(top + max(reach, 6) + 1, len(power)))
    bins = bins[(np.abs(bins - top) > 2) & (np.abs(bins - other) > (2 if other else -1))]
    return float(np.median(power[bins])) / math.log(2) if len(bins) else 0.0


def _kernel(offset: Floats) -> Complexes:
    """What a sine gives, through Hann's window, in a bin that it lies `offset` above."""
    shape = np.sinc(offset) + (np.sinc(offset - 1) + np.sinc(offset + 1)) / 2
    return np.asarray(shape * np.exp(1j * math.pi * offset), dtype=complex)


def _refined(windowed: Floats, power: Floats, top: int) -> tuple[float, complex]:
    """The place between bins where the transform is greatest, by Newton's method, and its value there."""
    left, middle, right = np.sqrt(power[top - 1 : top + 2])
    place = top + 2 * (right - left) / (left + 2 * middle + right)
    x = math.tau * np.arange(len(windowed)) / len(windowed)
    for _ in range(3):
        terms = windowed * np.exp(-1j * place * x)
        height, slope, bend = terms.sum(), -1j * (terms @ (x - math.pi)), -(terms @ (x - math.pi) ** 2)
        curvature = abs(slope) ** 2 + (bend * np.conj(height)).real
        move = -(slope * np.conj(height)).real / curvature if curvature < 0 else 0.0
        if abs(move) < 1e-7 or abs(place + move - top) > 1:
            break
        place += move
    else:
        height = windowed @ np.exp(-1j * place * x)
    return float(place), complex(height)


def _line(top: int, place: float, height: complex, rest: Floats) -> Line:
    reach = int(np.clip(top // 2, 8, 40))
    bins = np.arange(max(top - reach, FIRST_BIN), min(top + reach + 1, len(rest)))
    close = np.abs(bins - place) < 2.5
    around = rest[bins[~close]] if not close.all() else rest[bins]
    # Leave out what is far too strong to be noise: a weak line, or the flank of this one.
    around = around[around <= 10 * np.median(around)]
    noise = float(around.mean())
    u = math.sqrt(noise / 2) * student(2 * len(around) / HANN_CORRELATION)
    size = abs(height)
    misfit = math.sqrt(max(float(rest[bins[close]].max()) - 8 * noise, 0.0))
    amplitude = Measured.of(size, u).widened(misfit, "line shape")
    # A line that is not one sine has no single frequency: it could be anywhere under the peak.
    width = Measured.of(place, HANN_FREQUENCY_ERROR * u / size).widened(misfit / size, "line shape")
    # A very wide peak spreads into the bins around it, and there passes for noise.
    spreads = noise > (MAX_MISFIT * size) ** 2 > 50 * float(np.median(rest))
    return Line(width, amplitude, misfit > MAX_MISFIT * size or spreads)
