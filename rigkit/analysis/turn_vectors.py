"""The 1× of a signal turn by turn, while the speed changes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from rigkit.analysis import health
from rigkit.analysis.orders import rounding_u
from rigkit.analysis.tacho import Turns
from rigkit.arrays import Complexes, Floats
from rigkit.errors import MeasurementError
from rigkit.results import Caveat

# With fewer samples a turn, the 2× and 3× fold back on to the 1×.
MIN_PER_TURN = 5


@dataclass(frozen=True, eq=False)
class TurnVectors:
    """At each passing of the mark: the time, the shaft's angle θ and speed, and z of Re(z·exp(iθ)).

    `rounding` is the standard error in seconds that is common to all the edges of a sampled tacho.
    """

    times: Floats
    angles: Floats
    speeds: Floats
    vectors: Complexes
    warnings: Sequence[Caveat] = ()
    rounding: float = 0.0

    def below(self, speed: float) -> "TurnVectors":
        """The turns that are slower than `speed`."""
        arrays = {name: getattr(self, name) for name in ("times", "angles", "speeds", "vectors")}
        return replace(self, **{name: array[self.speeds < speed] for name, array in arrays.items()})


def turn_vectors(
    time: Floats,
    values: Floats,
    turns: Turns,
    *,
    delay: float = 0.0,
    limits: health.Limits = None,
    name: str = "",
) -> TurnVectors:
    """Each vector is from the turn before the mark and the turn after, weighted by a triangle.

    That shuts out the other orders and any drift even while the amplitude changes. Turns with a gap or a
    clipped sample in them are left out.
    """
    time, values = health.usable_samples(time, values, 3 * MIN_PER_TURN, name)
    warnings = health.check_channel(values, limits, name)
    health.check_not_frozen(values, name)
    warnings += health.gap_warnings(time, "The turns that it touches are left out.", name)
    bad = (health.clipped(values, limits) != 0) | ~turns.covers(time - delay)
    gaps = health.find_gaps(time)
    bad[gaps] = bad[gaps + 1] = bad[0] = bad[-1] = True
    count = turns.angle(time - delay) / math.tau
    too_few = f"{health.subject(name)} has under {MIN_PER_TURN} unbroken samples a turn. Sample faster."
    if np.ptp(count) > len(time):
        raise MeasurementError(too_few)
    first = math.floor(count.min())
    turn, share = (np.floor(count) - first).astype(np.int64), count % 1

    def summed(terms: Floats) -> Floats:
        size = int(turn.max()) + 2
        early, late = np.bincount(turn, terms * (1 - share), size), np.bincount(turn + 1, terms * share, size)
        return np.asarray(early + late, dtype=float)

    samples = summed(np.ones(len(time)))
    good = (summed(bad.astype(float)) == 0) & (samples >= MIN_PER_TURN)
    if not good.any():
        raise MeasurementError(too_few)
    # Weighted least squares, since a turn holds no whole number of samples.
    rows = [np.cos(math.tau * share), -np.sin(math.tau * share), np.ones(len(time))]
    width = np.gradient(count)
    normal = np.array([[summed(width * a * b)[good] for a in rows] for b in rows]).transpose(2, 0, 1)
    wanted = np.array([summed(width * row * values)[good] for row in rows]).T
    terms = np.linalg.solve(normal, wanted[:, :, None])[:, :, 0]
    angles = math.tau * (first + np.flatnonzero(good))
    times = np.interp(angles, turns.angles, turns.times)
    vectors = terms[:, 0] + 1j * terms[:, 1]
    return TurnVectors(times, angles, turns.speed_at(times), vectors, warnings, rounding_u(time, turns))
