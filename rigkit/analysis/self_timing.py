"""Stand-in tacho edges for a rig that has none, taken from its own once-a-turn vibration."""

import math
from dataclasses import dataclass

import numpy as np

from rigkit.analysis import health
from rigkit.arrays import Complexes, Floats
from rigkit.errors import MeasurementError

# The vibration is looked for between these multiples of the expected frequency, which shuts out the 2×.
BAND = (0.6, 1.6)
# Its phase is read over this many cycles at a time: few enough to follow a speed that wanders by 5 %.
BLOCK_CYCLES, MIN_BLOCKS = 3, 3
# Following a vibration that is weaker than this many times a block's noise would be following the noise.
CLEAR = 8.0
# A steady vibration changes by less than this share, and its slip by less than this in rad, in a block.
STEADY_SHARE, STEADY_SLIP = 0.1, 0.4
# Frequencies are tried at this many to a cycle per record.
_OVERSAMPLING = 8


@dataclass(frozen=True, eq=False)
class SelfTiming:
    """One edge a cycle, at no known angle of the shaft.

    Unless `followed`, the vibration was too weak to time: the edges are evenly spaced at the
    strongest frequency, which will do for an amplitude but may not be the shaft's speed.
    """

    edges: Floats
    followed: bool


def self_timing(time: Floats, values: Floats, frequency: float, name: str = "") -> SelfTiming:
    """Time the cycles of the strongest vibration near `frequency`, in Hz."""
    time, values = health.usable_samples(time, values, 12, name)
    step, duration = health.sample_step(time), float(time[-1] - time[0])
    if duration * frequency < BLOCK_CYCLES * MIN_BLOCKS or 2 * BAND[1] * frequency * step >= 1:
        raise MeasurementError(
            f"{health.subject(name)} is too short or too slowly sampled to show a vibration near "
            f"{frequency:.3g} Hz. Record at least {BLOCK_CYCLES * MIN_BLOCKS} turns, of four samples each."
        )
    values = values - values.mean()
    even = np.interp(np.arange(time[0], time[-1], step), time, values)
    size = _OVERSAMPLING * len(even)
    frequencies, heights = np.fft.rfftfreq(size, step), np.abs(np.fft.rfft(even, size))
    within = (frequencies >= BAND[0] * frequency) & (frequencies <= BAND[1] * frequency)
    found = float(frequencies[within][np.argmax(heights[within])])

    angle = math.tau * found * (time - time[0])
    middles, vectors, noise = _blocks(time, values, angle)
    followed = len(middles) >= MIN_BLOCKS and float(np.abs(vectors).min()) > CLEAR * noise
    if followed:
        lags = np.unwrap(np.angle(vectors))
        slopes = np.diff(lags) / np.diff(middles)
        ends = lags[[0, -1]] + slopes[[0, -1]] * (time[[0, -1]] - middles[[0, -1]])
        angle -= np.interp(time, np.r_[time[0], middles, time[-1]], np.r_[ends[0], lags, ends[1]])
    turns = np.arange(math.ceil(angle[0] / math.tau), math.floor(angle[-1] / math.tau) + 1)
    return SelfTiming(np.interp(math.tau * turns, angle, time), followed)


def _blocks(time: Floats, values: Floats, angle: Floats) -> tuple[Floats, Complexes, float]:
    """The middle and the vector of each whole block, and the noise in either part of a vector."""
    length = BLOCK_CYCLES * math.tau
    starts = np.searchsorted(angle, np.arange(0, angle[-1], length))
    usual, middles, vectors, noises = np.diff(starts).max(initial=0), [], [], []
    for part in map(slice, starts[:-1], starts[1:]):
        count = part.stop - part.start
        if count >= 0.8 * usual:  # A block with a gap in it is left out.
            rows = np.column_stack([np.cos(angle[part]), np.sin(angle[part]), np.ones(count)])
            fit = np.linalg.lstsq(rows, values[part], rcond=None)[0]
            middles.append(time[part].mean())
            vectors.append(complex(fit[0], fit[1]))
            noises.append(np.std(values[part] - rows @ fit, ddof=3) * math.sqrt(2 / count))
    return np.array(middles), np.array(vectors), float(np.median(noises)) if noises else math.inf


def stretches_at(time: Floats, values: Floats, frequency: float) -> list[tuple[float, float]]:
    """The start and end of each stretch of a log that holds a steady vibration near `frequency`, in Hz."""
    time, values = health.usable_samples(time, values, 12)
    middles, vectors, noise = _blocks(time, values, math.tau * frequency * (time - time[0]))
    sizes = np.abs(vectors)
    turned = vectors[1:] * vectors[:-1].conj()
    # From block to block, a steady vibration keeps its size and slips in phase by the same angle.
    alike = np.abs(np.diff(sizes)) < STEADY_SHARE * sizes[1:] + 4 * noise
    even = np.abs(np.angle(turned[1:] * turned[:-1].conj())) < STEADY_SLIP
    steady = alike[1:] & alike[:-1] & even & (sizes[1:-1] > CLEAR * noise)
    return [
        (float(middles[start]), float(middles[stop + 1]))
        for start, stop in zip(*health.runs(steady), strict=True)
        if stop - start >= MIN_BLOCKS
    ]
