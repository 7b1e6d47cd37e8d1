"""What makes a run of a rotor, in a log from another instrument or beside the other runs."""

import math
from collections.abc import Sequence

import numpy as np

from rigkit.arrays import Floats
from rigkit.errors import InputError, MeasurementError
from rigkit.experiments.balancing.rig import RotorRig
from rigkit.experiments.readings import Readings, Take
from rigkit.recordings.recording import Capture
from rigkit.results import Caveat

SPEED_WARNING, SPEED_REFUSAL = 0.02, 0.15
# In a log, a run is at least twice this many turns near the rig file's speed.
MIN_TURNS = 10
# Its ends are cut to where the speed is this close to its median.
LEVEL = 0.005
COAST_TURNS = 6


def speed_offset(readings: Readings, name: str, speed: float, reference: float) -> float:
    """The share by which a run's speed is off, with a warning or a refusal if that is too much."""
    off = speed / reference - 1
    if abs(off) > SPEED_WARNING:
        problem = f"Run '{name}' was {abs(off):.1%} {'faster' if off > 0 else 'slower'} than it should be."
        if abs(off) > SPEED_REFUSAL:
            raise MeasurementError(f"{problem} All runs must be at one speed: repeat it.")
        readings.warn([Caveat("speeds_differ", f"{problem} Repeat it, since all must be at one speed.")])
    return abs(off)


def at_speed(edges: Floats, rig: RotorRig) -> list[tuple[float, float]]:
    """The start and end of each steady run near the rig file's speed, from one edge a turn."""
    speeds = math.tau / np.diff(edges)
    near = np.flatnonzero(np.abs(speeds / rig.speed.value - 1) < SPEED_REFUSAL)
    pause = MIN_TURNS * math.tau / rig.speed.value
    stretches = []
    for part in np.split(near, np.flatnonzero(np.diff(edges[near]) > pause) + 1):
        if len(part) >= 2 * MIN_TURNS:
            # Averaged over several turns, since a sampled tacho gives each turn only to the nearest sample.
            smooth = np.convolve(speeds[part], np.ones(MIN_TURNS) / MIN_TURNS, "valid")
            off = np.abs(smooth / np.median(smooth) - 1)
            level = np.flatnonzero(off <= max(LEVEL, 3 * float(np.median(off))))
            first, last = level[0], level[-1] + MIN_TURNS - 1
            # The mean hides the first turns of a coast, in which the vibration already falls fast.
            last -= COAST_TURNS * (last < len(part) - 1 and last - first > 2 * MIN_TURNS)
            stretches.append((float(edges[part[first]]), float(edges[part[last] + 1])))
    return stretches


def named_runs(
    log: Take, stretches: Sequence[tuple[float, float]], names: Sequence[str], optional: int
) -> list[Capture]:
    """The stretches as the runs of the procedure, of which the last `optional` may be missing."""
    if not len(names) - optional <= len(stretches) <= len(names):
        raise InputError(
            f"{log.recording.source} has {len(stretches)} runs at the rig file's speed, where "
            f"{', '.join(names)} were expected. List them as [[captures]], each with name, from and to."
        )
    return [Capture(name, *stretch) for name, stretch in zip(names, stretches, strict=False)]
