"""Capturing one free vibration, from just before its release until it has died away."""

import numpy as np

from rigkit.acquisition.trigger import LevelTrigger
from rigkit.analysis.decay import analyse_decay
from rigkit.analysis.health import check_channel
from rigkit.errors import MeasurementError
from rigkit.experiments.bench import Bench
from rigkit.experiments.operator import Action
from rigkit.recordings.recording import Channel

PRE_TRIGGER = 0.3  # s
TRIGGER_TIMEOUT = 30.0  # s
# With no level in the rig file, the trigger is this many times the noise: well clear of its peaks.
LEVEL_OVER_NOISE = 15.0
# The rig is at rest when a window moves no less than this share of what the one before did,
# and the decay is over when it is within this many times the noise, or this share of its peak.
STILL_FALLING, DEAD_OVER_NOISE, DEAD_SHARE = 0.85, 1.5, 0.005
REST_TIMEOUT = 60.0  # s


def capture_pluck(
    bench: Bench, name: str, role: str, action: Action, *, period: float, level: float | None, longest: float
) -> None:
    """Cue `action`, and capture the decay that follows. `period` is roughly that of the motion.

    `level` is in the sensor's unit, measured from rest. A capture that holds no decay is refused.
    """
    window = max(0.5, 2 * period)
    centre, noise = _wait_for_rest(bench, role, window)
    level = level or LEVEL_OVER_NOISE * noise
    since = bench.now - window
    bench.cue(action)
    trigger = LevelTrigger(level, "either", centre=centre, hysteresis=level / 2, pre_trigger=PRE_TRIGGER)
    fired = bench.trigger(role, trigger, since, TRIGGER_TIMEOUT)
    peak = level
    for _ in bench.watch("Recording the decay", longest, every=window / 2):
        movement = _rms(bench.recent(window).signal(role), centre)
        peak = max(peak, movement)
        over = movement < max(DEAD_OVER_NOISE * noise, DEAD_SHARE * peak) and bench.now > fired + window
        if over or bench.now > fired + longest:
            break
    c = bench.keep(name, fired - PRE_TRIGGER, bench.now).signal(role)
    analyse_decay(c.time, c.values, name=c.name, unit=c.unit, limits=c.limits)


def _wait_for_rest(bench: Bench, role: str, window: float) -> tuple[float, float]:
    """The sensor's reading at rest, and its noise."""
    before = np.inf
    for _ in bench.watch("Waiting for the rig to be still", REST_TIMEOUT, every=window):
        c = bench.recent(window).signal(role)
        if len(c.values) < 3:
            continue
        centre = float(np.median(c.values))
        if c.limits and not c.limits[0] < centre < c.limits[1]:
            check_channel(c.values, c.limits, c.name)
        # A quiet converter may sit on one count, and its noise is then that of rounding.
        noise = max(_rms(c, centre), abs(c.scale) / 3 if c.limits else 1e-6 * max(abs(centre), 1.0))
        if STILL_FALLING * before <= noise <= before / STILL_FALLING:
            return centre, noise
        before = noise
    raise MeasurementError(f"The rig was not still within {REST_TIMEOUT:g} s. Stop it with your hand.")


def _rms(channel: Channel, centre: float) -> float:
    return float(np.sqrt(np.mean((channel.values - centre) ** 2))) if len(channel.values) else np.inf
