"""A plant as time passes, with its motor worked by the board or by an operator's hand."""

import math
import re

import numpy as np

from rigkit.arrays import Floats
from rigkit.sim.plant import Plant

# A hand turns the knob by this much for each `speed_limit` that the speed is out: at once, and each second.
QUICK, SLOW = 1.2, 2.4
# It lets go when the speed has been this close for this many seconds.
CLOSE, STEADY_TIME = 0.002, 1.0
# The size of speed, in rad/s, on a rig that has no limit.
USUAL_SPEED = 160.0
_KNOB = re.compile(r"knob (level|speed)=(\d+\.?\d*(?:e-?\d+)?)(?: seconds=(\d+\.?\d*))?")


class RunningRig:
    """Beside the plant's own actions there are `knob level=L`, and `knob speed=S` with optional `seconds`."""

    def __init__(self, plant: Plant) -> None:
        self.plant = plant
        self.outputs = dict.fromkeys(plant.outputs, 0.0)
        """As the board drives them."""
        self.speed = 0.0
        """Of the shaft, in rad/s."""
        self._steps = 0
        self._last: dict[str, float] = {}
        self._knob = self._turned = self._close_for = 0.0
        self._aim: tuple[Floats, Floats] | None = None  # times, and the speed wanted at each

    @property
    def time(self) -> float:
        """On the board's clock, which runs a little fast or slow of the plant's."""
        return self._steps / self.plant.rate

    def act(self, action: str) -> bool:
        """Do what an operator would. False if it cannot be done."""
        if not (knob := _KNOB.fullmatch(action)):
            return self.plant.act(action)
        value, seconds = float(knob[2]), float(knob[3] or 0)
        if not self.outputs or value > (1 if knob[1] == "level" else self.plant.speed_limit):
            return not value
        if knob[1] == "level":
            self._knob, self._aim = value, None
        else:
            self._turned, self._close_for = self._knob, 0.0
            self._aim = np.array([self.time, self.time + seconds]), np.array([self.speed, value])
        return self.plant.act("attend")

    def advance(self, steps: int) -> tuple[Floats, dict[str, Floats]]:
        """The times of the last step and of these, and each true signal at those times."""
        times = (self._steps + np.arange(steps + 1)) / self.plant.rate
        self._steps += steps
        outputs = self.outputs | {name: self._knob for name in self.plant.outputs[:1] if self._knob}
        signals = {
            name: np.concatenate(([self._last.get(name, values[0])], values))
            for name, values in self.plant.advance(steps, outputs).items()
        }
        self._last = {name: float(values[-1]) for name, values in signals.items()}
        if (angle := signals.get((*self.plant.tachos, "tacho")[0])) is not None:
            self.speed = float(angle[-1] - angle[-2]) * self.plant.rate
        if self._aim:
            self._steer(*self._aim, steps / self.plant.rate)
        return times, signals

    def _steer(self, times: Floats, speeds: Floats, elapsed: float) -> None:
        wanted = float(np.interp(self.time, times, speeds))
        size = self.plant.speed_limit if math.isfinite(self.plant.speed_limit) else USUAL_SPEED
        error = (wanted - self.speed) / size
        self._turned = min(max(self._turned + SLOW * error * elapsed, 0.0), 1.0)
        self._knob = min(max(self._turned + QUICK * error, 1e-6), 1.0)
        close = abs(wanted - self.speed) <= CLOSE * wanted and self.time >= times[-1]
        self._close_for = self._close_for + elapsed if close else 0.0
        if self._close_for >= STEADY_TIME:
            self._aim = None
