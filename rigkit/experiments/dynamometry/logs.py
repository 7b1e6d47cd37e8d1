"""Finding the tare and the loads in a log from another instrument."""

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np

from rigkit.analysis.health import sample_step
from rigkit.analysis.steady import find_plateaus
from rigkit.arrays import Floats
from rigkit.errors import InputError, MeasurementError
from rigkit.experiments.readings import Take
from rigkit.experiments.stretches import IDLE, raw_speeds
from rigkit.recordings.recording import Capture
from rigkit.results import Caveat

# The rig is running light if its load is less than this share of the greatest.
LIGHT = 0.05
# A steady stretch of fewer seconds than this is only a pause on the way from one load to the next.
MIN_READING = 1.5
# The speed follows a new load slowly. It has arrived when it is within this share of its final value.
ARRIVED = 0.002
# A brake's grip ripples once a turn. Over this many seconds, that no longer passes for a change of load.
RIPPLE_TIME = 0.2
# Changing the load, and waiting for the speed, may well take this many seconds.
LONGEST_CHANGE = 6.0
# The speed is judged in this many parts of a stretch.
_PARTS = 12

Stretch: TypeAlias = tuple[float, float, float]  # Its start, its end, and the sensor's level.


def loads_in_log(
    log: Take, role: str, expected: int | None = None, *, loaded_at_rest: bool = False
) -> list[Capture]:
    """The steady stretches of a sensor, while the shaft turns, as the loads in order.

    `expected` is how many the rig file lists, if they must be matched to it. Running light is not
    counted unless it is needed for that. The tare is the first stretch at rest with no load. A sensor
    of torque has none at rest, whatever it reads. One that feels the weights may be `loaded_at_rest`.
    """
    signal = log.signal(role)
    plateaus = _plateaus(signal.time, signal.values)
    shortest = min(MIN_READING, max((stop - start for start, stop in plateaus), default=0.0) / 2)
    times, speeds = raw_speeds(log)
    moving = speeds > IDLE * np.percentile(speeds, 95) if len(speeds) else np.zeros(0, bool)
    resting, turning = [], []
    for start, stop in plateaus:
        inside = moving & (times >= start) & (times <= stop)
        level = float(np.median(signal.between(start, stop).values))
        # A slack brake reads the same before and after the motor starts, so one stretch may hold both.
        started = float(times[inside][0]) - shortest / 2 if inside.any() else stop
        if started - start >= shortest:
            resting.append((start, started, level))
        if inside.sum() >= 3:
            first, last = _arrived(times[inside], speeds[inside])
            if last - first >= shortest:
                turning.append((first, last, level))
    if not turning:
        raise MeasurementError(
            f"{log.recording.source}: {signal.name!r} is never steady while the shaft turns. "
            "Mark the readings as [[captures]] in the rig file, each with name, from and to."
        )
    log.readings.unread += _unread(times[moving], np.array(turning)[:, :2])
    zero = next((rest[2] for rest in resting if _is_unloaded(rest, turning, expected, loaded_at_rest)), 0.0)
    light = LIGHT * max(abs(level - zero) for *_, level in resting + turning)
    tares = [Capture("tare", start, stop) for start, stop, level in resting if abs(level - zero) <= light]
    if len(turning) != expected:
        turning = [stretch for stretch in turning if abs(stretch[2] - zero) >= light]
    if expected and len(turning) != expected:
        raise InputError(
            f"{log.recording.source} has {len(turning)} steady loads, but the rig file lists {expected}. "
            "Mark them as [[captures]], each with name, from and to."
        )
    return tares[:1] + [Capture(f"load {n}", start, stop) for n, (start, stop, _) in enumerate(turning, 1)]


def _unread(moving: Floats, read: Floats) -> list[Caveat]:
    """A warning where the shaft turns for longer than a usual reading, and none is taken."""
    usual = max(float(np.median(np.diff(read))), LONGEST_CHANGE)
    found = []
    for after, before in zip(np.r_[-np.inf, read[:, 1]], np.r_[read[:, 0], np.inf], strict=True):
        between = moving[(moving > after) & (moving < before)]
        if len(between) > 1 and len(between) * np.median(np.diff(between)) > usual:
            message = (
                f"For {np.ptp(between):.0f} s the shaft turns but the load is never steady, so no reading "
                "was taken then. To take one, mark the readings as [[captures]] in the rig file."
            )
            found.append(Caveat("load_unsteady", message))
    return found


def _is_unloaded(
    rest: Stretch, turning: Sequence[Stretch], expected: int | None, may_be_loaded: bool
) -> bool:
    levels, level = np.array([level for *_, level in turning]), rest[2]
    light = LIGHT * np.abs(levels - level).max()
    if may_be_loaded:
        # With one stretch more than there are loads, the rig also ran light.
        return bool(np.count_nonzero(levels > level + light) == (expected or len(levels)))
    # A motor that comes to rest under more load than it has run with has stalled.
    return rest[0] <= turning[0][0] or bool(abs(level) < np.abs(levels).min() + light)


def _plateaus(time: Floats, values: Floats) -> list[tuple[float, float]]:
    width = int(RIPPLE_TIME / sample_step(time)) if len(time) > 1 else 0
    if width < 4 or len(time) < 20 * width:
        return find_plateaus(time, values)
    times, blocks = (x[: len(x) // width * width].reshape(-1, width) for x in (time, values))
    # The mean of the middle half passes over spikes, and smooths a ripple better than the median does.
    levels = np.sort(blocks, axis=1)[:, width // 4 : width - width // 4].mean(axis=1)
    found = find_plateaus(times.mean(axis=1), levels)
    return [(start + RIPPLE_TIME / 2, stop - RIPPLE_TIME / 2) for start, stop in found]


def _arrived(times: Floats, speeds: Floats) -> tuple[float, float]:
    """A stretch without the ends in which the speed is still on its way."""
    parts = np.array_split(np.arange(len(times)), max(min(_PARTS, len(times) // 4), 1))
    levels = np.array([np.mean(np.quantile(speeds[part], [0.25, 0.5, 0.75])) for part in parts])
    off = np.abs(levels - np.median(levels[len(levels) // 3 :]))
    level = np.flatnonzero(off <= max(ARRIVED * float(np.median(levels)), 3 * float(np.median(off))))
    return float(times[parts[level[0]][0]]), float(times[parts[level[-1]][-1]])
