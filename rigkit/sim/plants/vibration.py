"""A carriage on a spring and a dashpot, with an accelerometer on it."""

import math
from collections.abc import Mapping

import numpy as np

from rigkit.arrays import Floats
from rigkit.sim.mechanics import LinearSystem
from rigkit.sim.plant import Plant, SensorGroup
from rigkit.sim.sensors import accelerometer
from rigkit.sim.settings import Settings

PULL_TIME = 0.8  # s that a hand takes to draw the carriage aside
# So that a bare recording shows something, the rig plucks itself until someone takes charge.
FIRST_PLUCK, PLUCK_INTERVAL = 0.2, 8.0


class SpringMass(Plant):
    groups = (SensorGroup(2000.0, (accelerometer("acceleration"),)),)

    def __init__(self, settings: Settings, step: float) -> None:
        super().__init__(settings, step)
        mass = settings.near("mass", 2.5, 0.01)
        stiffness = settings.near("stiffness", 6300.0, 60.0)
        damping = settings.near("damping", 5.0, 0.15)
        self._system = LinearSystem(mass, damping, stiffness, step)
        self._hand = settings.random("hand")
        self._pull = np.empty(0)  # the accelerations still to come while a hand holds the carriage
        self._time, self._next_pluck = 0.0, FIRST_PLUCK
        root = complex(max(np.roots([mass, damping, stiffness]), key=lambda root: root.imag))
        self.truth = {"mass": mass, "stiffness": stiffness, "damping": damping}
        if root.imag:
            self.truth |= {
                "log_decrement": -math.tau * root.real / root.imag,
                "damping_ratio": -root.real / abs(root),
                "damped_frequency": root.imag / math.tau,
                "natural_frequency": abs(root) / math.tau,
            }

    def act_pluck(self, *, displacement: float = 0.006) -> None:
        """Draw the carriage aside by about this much, and let go."""
        if abs(displacement) > 0.05:
            raise ValueError("beyond the end stops")
        target = displacement * self._hand.uniform(0.85, 1.15)
        share = np.linspace(0, 1, round(PULL_TIME / self.step))
        self._pull = (target - self._system.state[0][0]) * math.tau / PULL_TIME**2 * np.sin(math.tau * share)
        self._system.place(target)

    def advance(self, steps: int, outputs: Mapping[str, float]) -> dict[str, Floats]:
        if not self.attended and self._time >= self._next_pluck:
            self._next_pluck += PLUCK_INTERVAL
            self.act_pluck()
        self._time += steps * self.step
        held, self._pull = self._pull[:steps], self._pull[steps:]
        if len(held) == steps:
            return {"acceleration": held}
        _, _, free = self._system.advance(np.zeros((steps - len(held), 1)))
        return {"acceleration": np.r_[held, free[:, 0]]}


PLANT = SpringMass
