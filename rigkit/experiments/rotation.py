"""Quick looks at a shaft in the live data: how fast it turns, and whether it has stopped."""

import math
from typing import TYPE_CHECKING

import numpy as np

from rigkit.errors import MeasurementError

if TYPE_CHECKING:
    from rigkit.experiments.bench import Bench
    from rigkit.experiments.readings import Take

# A shaft is at rest when this long, and three times its last period, have passed without a pulse.
REST_TIME = 2.0
# A sampled tacho has stopped when it swings by less than this share of what it did while turning.
STILL_SWING = 0.3
LATEST_WINDOW, LATEST_PULSES = 2.0, 9


def median_speed(take: "Take") -> float:
    """The speed in rad/s, or 0 where none can be seen."""
    try:
        speeds = take.speed_trace()[1]
    except MeasurementError:
        return 0.0
    speeds = speeds[np.isfinite(speeds)]
    return float(np.median(speeds)) if len(speeds) else 0.0


def latest_speed(bench: "Bench") -> float:
    """A rough figure that never refuses, as the careful estimator may when the speed runs away."""
    take = bench.recent(LATEST_WINDOW)
    if "speed" in bench.rig.roles:
        return median_speed(take)
    try:
        periods = np.diff(take.edges[-LATEST_PULSES:])
    except MeasurementError:
        return 0.0
    if len(periods) <= LATEST_PULSES // 2:
        return 0.0
    # A false pulse makes two short periods, so the longer ones are to be believed.
    return math.tau / int(bench.rig.tacho.pulses_per_turn) / float(np.quantile(periods, 0.7))


def tacho_swing(take: "Take") -> float | None:
    """From the lowest to the highest level of a sampled tacho. None if the board times the edges itself."""
    wanted = take.readings.rig.tacho.channel
    if wanted in take.recording.edges or "speed" in take.readings.rig.roles:
        return None
    levels = take.recording[wanted].values
    levels = levels[np.isfinite(levels)]
    return float(np.ptp(levels)) if len(levels) else 0.0


def is_at_rest(bench: "Bench", swing: float | None, *, seen: bool) -> bool:
    """`swing` is a sampled tacho's while it turned, if known. `seen` is the operator's word for it."""
    recent = bench.recent(max(REST_TIME, 3 * bench.period))
    if "speed" in bench.rig.roles:
        speeds = recent.speed_trace()[1]
        # Many sketches go on printing the last speed that they measured. A coasting shaft's would fall.
        frozen = seen and len(speeds) > 1 and not np.ptp(speeds)
        return frozen or (bool(len(speeds)) and median_speed(recent) * REST_TIME < math.tau / 4)
    if (now := tacho_swing(recent)) is not None and swing:
        return now < STILL_SWING * swing
    if now is not None:  # Its noise at rest has edges too, but they make no steady train.
        return seen or not median_speed(recent)
    edges = bench.recent(5 * REST_TIME).edges
    period = float(edges[-1] - edges[-2]) if len(edges) > 1 else 0.0
    return not len(edges) or bench.now - edges[-1] > max(REST_TIME, 3 * period)
