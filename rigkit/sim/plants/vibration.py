"""A carriage on a spring and a dashpot. It carries an accelerometer and an unbalance exciter."""

import math
from collections.abc import Mapping

import numpy as np

from rigkit.arrays import Floats
from rigkit.sim.mechanics import LinearSystem, SpeedDrive
from rigkit.sim.plant import Plant, SensorGroup
from rigkit.sim.sensors import Sensor, accelerometer
from rigkit.sim.settings import Settings

PULL_TIME = 0.8  # s that a hand takes to draw the carriage aside
# So that a bare recording shows something, the rig plucks itself until someone takes charge.
FIRST_PLUCK, PLUCK_INTERVAL = 0.2, 8.0
FULL_SPEED = 1800 * math.tau / 60
# A load cell between the floor and the foot of the spring and the dashpot.
BASE_CELL = Sensor("base_force", "N", 100.0, 12, noise=0.05, gain_error=0.005, offset=0.3, hum=0.03)


class SpringMass(Plant):
    groups = (SensorGroup(2000.0, (accelerometer("acceleration"), BASE_CELL)),)
    outputs = ("motor",)
    tachos = ("tacho",)
    speed_limit = 0.9 * FULL_SPEED

    def __init__(self, settings: Settings, step: float) -> None:
        super().__init__(settings, step)
        mass = settings.near("mass", 2.5, 0.01)
        stiffness = settings.near("stiffness", 6300.0, 60.0)
        damping = settings.near("damping", 5.0, 0.15)
        self._system = LinearSystem(mass, damping, stiffness, step)
        self._stiffness, self._damping = stiffness, damping
        self._drive = SpeedDrive(settings, step, FULL_SPEED)
        self.unbalance = settings.near("unbalance", 5e-4, 5e-6)
        """The exciter's mass times its radius."""
        # The tacho's mark is wherever somebody stuck it, not at the heavy spot.
        self._heavy_spot = settings.random("heavy spot").uniform(0, math.tau)
        self._hand = settings.random("hand")
        # The displacements, velocities and accelerations still to come while a hand holds the carriage.
        self._pull = np.empty((3, 0))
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
        if abs(displacement) > 0.05 or self._drive.speed > 0:
            raise ValueError("beyond the end stops, or the exciter is turning")
        start, target = self._system.state[0][0], displacement * self._hand.uniform(0.85, 1.15)
        turn = math.tau * np.linspace(0, 1, round(PULL_TIME / self.step))
        self._pull = np.array(
            [
                start + (target - start) * (turn - np.sin(turn)) / math.tau,
                (target - start) / PULL_TIME * (1 - np.cos(turn)),
                (target - start) * math.tau / PULL_TIME**2 * np.sin(turn),
            ]
        )
        self._system.place(target)

    def advance(self, steps: int, outputs: Mapping[str, float]) -> dict[str, Floats]:
        output = outputs.get("motor", 0.0)
        self.attended |= output > 0
        if not self.attended and self._time >= self._next_pluck:
            self._next_pluck += PLUCK_INTERVAL
            self.act_pluck()
        self._time += steps * self.step
        angle, force = np.full(steps, self._drive.angle), np.zeros(steps)
        if output or self._drive.speed:
            angle, speed, gain = self._drive.advance(steps, output)
            force = self.unbalance * ((speed**2 - 1j * gain) * np.exp(1j * (angle - self._heavy_spot))).real
        motion, self._pull = self._pull[:, :steps], self._pull[:, steps:]
        if (held := motion.shape[1]) < steps:
            motion = np.hstack([motion, np.hstack(self._system.advance(force[held:, None])).T])
        x, v, a = motion
        return {"acceleration": a, "base_force": self._stiffness * x + self._damping * v, "tacho": angle}


PLANT = SpringMass
