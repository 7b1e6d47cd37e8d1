"""Capturing one free vibration, from just before its release until it has died away."""

import numpy as np

from rigkit.acquisition.trigger import LevelTrigger
from rigkit.analysis.decay import analyse_decay
from rigkit.analysis.health import check_channel
from rigkit.arrays import Floats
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
# A slow swing that hardly falls is waited out for this long; after that it is the floor that shakes.
SWING_TIMEOUT = 15.0  # s
# A hand may draw the rig aside, which triggers, and then hold it still for this long before letting go.
HOLD_TIMEOUT = 10.0  # s


def capture_pluck(
    bench: Bench, name: str, role: str, action: Action, *, period: float, level: float | None, longest: float
) -> None:
    """Cue `action`, and capture the decay that follows. `period` is roughly that of the motion.

    `level` is in the sensor's unit, measured from rest. A capture that holds no decay is refused.
    """
    window = max(0.5, 2 * period)
    centre, noise = _wait_for_rest(bench, role, window, period)
    level = level or LEVEL_OVER_NOISE * noise
    since, give_up = bench.now - window, bench.now + TRIGGER_TIMEOUT
    bench.cue(action)
    fired = bench.trigger(role, _trigger(level, centre), since, TRIGGER_TIMEOUT)
    while True:
        peak = level
        for _ in bench.watch("Recording the decay", longest, every=window / 2):
            centre, movement = _level_and_rms(bench.recent(window).signal(role))
            peak = max(peak, movement)
            over = movement < max(DEAD_OVER_NOISE * noise, DEAD_SHARE * peak) and bench.now > fired + window
            if over or bench.now > fired + longest:
                break
        since = bench.now - window
        c = bench.keep(name, fired - PRE_TRIGGER, bench.now).signal(role)
        try:
            analyse_decay(c.time, c.values, name=c.name, unit=c.unit, limits=c.limits)
            return
        except MeasurementError as refusal:
            bench.captures.pop()
            if bench.now > give_up:
                raise
            try:
                fired = bench.trigger(role, _trigger(level, centre), since, HOLD_TIMEOUT)
            except MeasurementError:
                raise refusal from None


def _trigger(level: float, centre: float) -> LevelTrigger:
    return LevelTrigger(level, "either", centre=centre, hysteresis=level / 2, pre_trigger=PRE_TRIGGER)


def _wait_for_rest(bench: Bench, role: str, window: float, period: float) -> tuple[float, float]:
    """The sensor's reading at rest, and its noise."""
    before = np.inf
    for waited in bench.watch(
        "Waiting for the rig to be still; a hand may stop it", REST_TIMEOUT, every=window
    ):
        c = bench.recent(window).signal(role)
        centre, movement = _level_and_rms(c)
        if movement == np.inf:
            continue
        if c.limits and not c.limits[0] < centre < c.limits[1]:
            check_channel(c.values, c.limits, c.name)
        # A quiet converter may sit on one count, and its noise is then that of rounding.
        noise = max(movement, _readout_step(c) / 3)
        swings = movement > _readout_step(c) and waited < SWING_TIMEOUT and _slow(c.values, window / period)
        if STILL_FALLING * before <= noise <= before / STILL_FALLING and not swings:
            return centre, noise
        before = noise
    raise MeasurementError(f"The rig was not still within {REST_TIMEOUT:g} s. Stop it with your hand.")


def _level_and_rms(channel: Channel) -> tuple[float, float]:
    values = channel.values[np.isfinite(channel.values)]
    return (float(np.median(values)), float(values.std())) if len(values) > 2 else (0.0, np.inf)


def _readout_step(channel: Channel) -> float:
    """One count or, of a board that prints its readings, one in the last digit."""
    raw = (channel.values[np.isfinite(channel.values)] - channel.offset) / channel.scale
    digits = next((n for n in range(6) if np.allclose(raw, raw.round(n), rtol=1e-12, atol=1e-8)), 6)
    return abs(channel.scale) * (1.0 if channel.limits else 10.0**-digits)


def _slow(values: Floats, cycles: float) -> bool:
    """Whether nearly all the movement is within twice the rig's frequency, which makes `cycles` in it."""
    power = np.abs(np.fft.rfft(np.nan_to_num(values - np.nanmean(values)))) ** 2
    return bool(power[: round(2 * cycles) + 1].sum() > 0.9 * power.sum())
