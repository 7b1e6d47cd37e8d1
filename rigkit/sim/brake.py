"""Friction blocks clamped on a drum, with an arm that rests on a load cell."""

import numpy as np

from rigkit.arrays import Floats
from rigkit.sim.mechanics import Wander
from rigkit.sim.settings import Settings

TIGHTENING = 0.02  # relative: how near to the reading asked for a hand leaves the clamp
TIGHTENING_TIME = 0.15  # s: the time constant of doing so
OUT_OF_ROUND = 0.02  # the ripple in the blocks' grip, once a turn
MAX_LOAD = 200.0  # N


class BlockBrake:
    """The arm's own weight is on the load cell too: that is the tare."""

    def __init__(self, settings: Settings, step: float, arm_setting: str) -> None:
        self._settings, self._step = settings, step
        self.arm = settings.near(arm_setting, 0.250, 0.0005)
        self.tare = settings.near("tare", 4.0, 0.4)
        self._warming = Wander(settings.random("warming"), settings.number("wander", 3e-4, high=0.2), 3.0)
        self.setting = 0.0
        """The torque at which the blocks slip, once the clamp has been set."""
        self._grip = self._time = 0.0

    def tighten(self, load: float) -> None:
        """Turn the clamp until the slipping blocks put about this many newtons on the cell."""
        if not 0 <= load <= MAX_LOAD:
            raise ValueError("the clamp will not do that")
        self.setting = load * self.arm * self._settings.random(f"clamp {load:.4f}").normal(1, TIGHTENING)

    def holding(self, steps: int, angle: float, speed: float) -> Floats:
        """The most torque that the blocks can hold at each step, for a drum at this angle and speed now."""
        elapsed = self._step * np.arange(1, steps + 1)
        grip = self.setting + (self._grip - self.setting) * np.exp(-elapsed / TIGHTENING_TIME)
        ripple = self._warming.at(self._time + elapsed) + OUT_OF_ROUND * np.sin(angle + speed * elapsed)
        self._grip, self._time = float(grip[-1]), self._time + float(elapsed[-1])
        holding: Floats = grip * (1 + ripple)
        return holding

    def reading(self, torque: Floats) -> Floats:
        """The force on the load cell."""
        return self.tare + torque / self.arm
