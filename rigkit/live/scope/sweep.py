"""A scope's trigger: waiting for a crossing, and then for the rest of the sweep."""

from collections.abc import Callable
from typing import Literal, TypeAlias

import numpy as np

from rigkit.acquisition.trigger import LevelTrigger
from rigkit.arrays import Floats
from rigkit.recordings.recording import Channel

Slope: TypeAlias = Literal["rising", "falling"]
# The share of the sweep that lies before the trigger.
PRE_TRIGGER = 0.15
# The signal must first be short of the level by this share of its recent range, or noise would trip it.
HYSTERESIS = 0.05
PATIENCE = 10.0
# A suggested level is this many times the noise, so that a rig at rest does not trip it.
LEVEL_OVER_NOISE = 15.0


class Sweep:
    """One sweep of `span` seconds, armed at `now`. `read` gives the channel's samples since a moment."""

    def __init__(
        self, read: Callable[[float], Channel], level: float, slope: Slope, span: float, now: float
    ) -> None:
        self._read, self._armed = read, now
        self.before, self.after = PRE_TRIGGER * span, (1 - PRE_TRIGGER) * span
        self._since = now - self.before
        recent = _finite(read(self._since).values)
        hysteresis = HYSTERESIS * float(np.ptp(recent)) if len(recent) else 0.0
        self._trigger = LevelTrigger(level, slope, hysteresis=hysteresis, pre_trigger=self.before)
        self.fired: float | None = None
        """The time of the trigger sample."""
        self.complete = False

    def advance(self) -> None:
        channel = self._read(self._since)
        if not (new := channel.time > self._since).any():
            return
        self._since = float(channel.time[-1])
        if self.fired is None:
            self.fired = self._trigger.feed(channel.time[new], channel.values[new])
        self.complete = self.fired is not None and self._since >= self.fired + self.after

    @property
    def state(self) -> str:
        if self.fired is not None:
            return "Triggered"
        if self._since - self._armed > PATIENCE:
            return f"No trigger in {self._since - self._armed:.0f} s. Drag the level onto the signal."
        return "Waiting for the trigger"


def suggested_level(values: Floats) -> float:
    """Half way up the signal or, if there is only noise, well clear of that."""
    if len(values := _finite(values)) < 3:
        return 0.0
    middle, noise = float(np.median(values)), float(np.std(np.diff(values, 2))) / 6**0.5
    half_way = (float(values.max()) - middle) / 2
    return middle + (half_way if np.std(values) > 3 * noise else LEVEL_OVER_NOISE * noise)


def _finite(values: Floats) -> Floats:
    return values[np.isfinite(values)]
