"""Where the shaft holds a steady speed in a log from another instrument."""

import math

import numpy as np

from rigkit.analysis.steady import despike, find_plateaus
from rigkit.arrays import Floats
from rigkit.errors import MeasurementError
from rigkit.experiments.readings import Take

# A stretch is of use with this many turns in it.
MIN_TURNS = 5
# The shaft is idle at less than this share of the log's top speed.
IDLE = 0.02


def raw_speeds(log: Take) -> tuple[Floats, Floats]:
    """Times and speeds, turn by turn. Unlike a fitted speed, they may run through stops and starts."""
    if "speed" in log.readings.rig.roles:
        times, speeds = log.speed_trace()
        true = despike(speeds)
        return times[true], speeds[true]
    try:
        edges = log.edges[:: log.readings.rig.tacho.pulses_per_turn]
    except MeasurementError:  # A sampled tacho that does not change.
        edges = np.empty(0)
    return (edges[1:] + edges[:-1]) / 2, math.tau / np.diff(edges)


def steady_stretches(times: Floats, speeds: Floats) -> list[tuple[float, float]]:
    """The start and end of each stretch at a steady speed other than rest."""
    if len(speeds) < MIN_TURNS:
        return []
    found = []
    for start, stop in find_plateaus(times, speeds):
        speed = float(np.median(speeds[(times >= start) & (times <= stop)]))
        if speed > IDLE * np.percentile(speeds, 95) and speed * (stop - start) >= MIN_TURNS * math.tau:
            found.append((start, stop))
    return found
