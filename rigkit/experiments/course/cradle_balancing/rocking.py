"""How far the cradle rocks, and how fast the rotor turns, with a tacho or without."""

import math
from dataclasses import dataclass

from rigkit import units
from rigkit.analysis.orders import track_order
from rigkit.analysis.self_timing import self_timing
from rigkit.analysis.tacho import find_turns
from rigkit.errors import MeasurementError
from rigkit.experiments.course.cradle_balancing.rig import CradleRig
from rigkit.experiments.readings import Take
from rigkit.uncertainty import Measured, propagate

# The method uses no phase, and a balanced rotor's rocking should be lost in the noise.
_NO_CONCERN = ("no_phase_reference", "weak_order")


@dataclass(frozen=True)
class Rocking:
    """The 1× in the sensor's unit. `speed` is None if it is too small to time, with no tacho."""

    amplitude: Measured
    speed: Measured | None


def rocking(take: Take, rig: CradleRig) -> Rocking:
    signal, speed = take.signal("motion"), None
    turns = take.turns if take.readings.has_tacho else None
    try:
        if turns:
            speed = take.speed
        else:
            timing = self_timing(signal.time, signal.values, rig.speed.value / math.tau, signal.name)
            turns = find_turns(timing.edges)
            if timing.followed:
                speed = propagate(lambda w, clock: w / clock, turns.speed, take.readings.clock)
                speed = speed.with_unit(units.SHAFT_SPEED.unit)
        order = track_order(signal.time, signal.values, turns, limits=signal.limits, name=signal.name)
    except MeasurementError as error:
        raise MeasurementError(f"In '{take.capture.name}': {error}") from None
    take.warn(caveat for caveat in order.warnings if caveat.code not in _NO_CONCERN)
    return Rocking(order.amplitude.with_unit(signal.unit), speed)
