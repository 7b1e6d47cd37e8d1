"""How far one point moves for each unit that another does, in a free vibration of known frequency."""

import math
from dataclasses import dataclass

import numpy as np

from rigkit.analysis import health
from rigkit.analysis.noise import MAD_TO_SIGMA, student
from rigkit.arrays import Complexes, Floats
from rigkit.errors import MeasurementError
from rigkit.uncertainty import Measured, correlated

BLOCK_CYCLES, MIN_BLOCKS = 2, 3
# Weaker blocks than this share of the strongest add little but noise and the effects of sticking.
WEAKEST = 0.1
# A block this many σ from the others holds the release, or a knock.
OUTLIER_SIGMAS = 4.0


@dataclass(frozen=True, eq=False)
class Trace:
    """One point's samples, with any delay of the sensor already taken off the times."""

    time: Floats
    values: Floats
    limits: health.Limits = None
    name: str = ""


def amplitude_ratio(first: Trace, second: Trace, frequency: float) -> tuple[Measured, Measured]:
    """The second's amplitude over the first's, and the angle by which it leads, in radians.

    Both are read over the same short blocks, so the shape of the decay and the times of release do not
    matter, and neither does a slow drift of the whole system.
    """
    start, width = float(first.time[0]), BLOCK_CYCLES / frequency
    starts = start + width * np.unique((first.time - start) // width)
    a, b = (_blocks(trace, starts, frequency) for trace in (first, second))
    a, b = a[np.isfinite(a + b)], b[np.isfinite(a + b)]
    used = np.abs(a) > WEAKEST * np.abs(a).max(initial=0.0)
    if used.sum() >= MIN_BLOCKS:
        a, b = a[used], b[used]
        misses = np.abs(b - complex(np.median((b / a).real), np.median((b / a).imag)) * a)
        used = misses <= OUTLIER_SIGMAS * MAD_TO_SIGMA * np.median(misses)
    if used.sum() < MIN_BLOCKS:
        raise MeasurementError(
            f"The two sensors share under {BLOCK_CYCLES * MIN_BLOCKS} clean cycles, too few to compare them."
        )
    a, b = a[used], b[used]
    power = float(np.vdot(a, a).real)
    ratio, freedom = complex(np.vdot(a, b)) / power, 2 * len(a) - 2
    u = math.sqrt(float(np.sum(np.abs(b - ratio * a) ** 2)) / freedom / power) * student(freedom)
    spreads = np.array([u, u / max(abs(ratio), u, 1e-300)])
    size, lead = correlated([abs(ratio), float(np.angle(ratio))], np.diag(spreads**2))
    return size, lead.with_unit("rad")


def _blocks(trace: Trace, starts: Floats, frequency: float) -> Complexes:
    """The complex amplitude in the block from each start; NaN where the block is broken or clipped."""
    time, values = health.usable_samples(trace.time, trace.values, 8, trace.name)
    health.check_channel(values, trace.limits, trace.name)
    clipped, step = health.clipped(values, trace.limits) != 0, health.sample_step(time)
    found = np.full(len(starts), np.nan, dtype=complex)
    cuts = np.searchsorted(time, starts[:, None] + np.array([0, BLOCK_CYCLES / frequency]))
    for block in range(len(found)):
        part = slice(*cuts[block])
        turn = math.tau * frequency * (time[part] - starts[block])
        if len(turn) >= max(0.9 * BLOCK_CYCLES / frequency / step - 1, 6) and not clipped[part].any():
            # The taper keeps the answer from depending on just where the samples fall.
            taper = np.sin(turn / (2 * BLOCK_CYCLES))
            rows = np.column_stack([np.cos(turn), -np.sin(turn), np.ones(len(turn)), turn])
            terms = np.linalg.lstsq(rows * taper[:, None], values[part] * taper)[0]
            found[block] = complex(terms[0], terms[1])
    return found
