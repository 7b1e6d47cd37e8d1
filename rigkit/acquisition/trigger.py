"""Finding the moment at which a signal crosses a level."""

from typing import Literal

import numpy as np

from rigkit.arrays import Floats


class LevelTrigger:
    """Fires on the first sample at or beyond `level`, measured from `centre`.

    It must first see the signal short of the level by `hysteresis`, so a condition that already
    holds is no trigger. It does not fire until `pre_trigger` seconds of real samples lie behind it.
    With the slope "either", the level applies on both sides of the centre.
    """

    def __init__(
        self,
        level: float,
        slope: Literal["rising", "falling", "either"] = "rising",
        *,
        centre: float = 0.0,
        hysteresis: float = 0.0,
        pre_trigger: float = 0.0,
    ) -> None:
        self._level, self._slope, self._centre = level, slope, centre
        self._hysteresis, self._pre_trigger = hysteresis, pre_trigger
        self._ready_at: float | None = None
        self._armed = False

    def feed(self, times: Floats, values: Floats) -> float | None:
        """The time of the trigger sample if it is in this block, after which the trigger is disarmed."""
        if not len(times):
            return None
        if self._ready_at is None:
            self._ready_at = float(times[0]) + self._pre_trigger
        signal = values - self._centre
        if self._slope == "either":
            beyond = np.abs(signal) - abs(self._level)
        else:
            beyond = signal - self._level if self._slope == "rising" else self._level - signal
        # Only the samples that arm or trip matter: a trigger is a trip straight after an arming.
        telling = np.flatnonzero((beyond >= 0) | (beyond < -self._hysteresis))
        if not len(telling):
            return None
        trips = beyond[telling] >= 0
        fired = telling[trips & np.r_[self._armed, ~trips[:-1]] & (times[telling] >= self._ready_at)]
        self._armed = not trips[-1] and not len(fired)
        return float(times[fired[0]]) if len(fired) else None
