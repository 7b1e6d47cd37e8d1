"""A technician's bench, with known masses, a level block and a shaft to turn by hand.

Its load cells, accelerometer and spring have the names that they have on the dynamometer and the
vibration rig. For one seed they are therefore the same parts, and a certificate made here suits them.
"""

import math
from collections.abc import Mapping

import numpy as np

from rigkit.arrays import Floats
from rigkit.sim.plant import Plant, SensorGroup
from rigkit.sim.sensors import Sensor, accelerometer, load_cell
from rigkit.sim.settings import Settings

GRAVITY = 9.81
CAPACITY, HEAVIEST = 50.0, 20 * GRAVITY
WEIGHT_ERROR, GRAVITY_SPREAD = 0.001, 0.015
TILT = math.radians(1.0)  # how far from upright a hand sets the accelerometer down
# A mass that is put on swings at this many rad/s, and dies away with this time constant.
SWING, SWING_TIME = 9.0, 0.35
TURNS_A_SECOND = 2.0
POSITION = Sensor("deflection", "m", 0.025, 16, noise=4e-6, gain_error=0.002, offset=1e-3)


class CalibrationBench(Plant):
    rate = 400.0
    tachos = ("tacho",)
    groups = (
        SensorGroup(80.0, (load_cell("spring_balance", CAPACITY),), own_clock=True),
        SensorGroup(80.0, (load_cell("torque_arm", CAPACITY),), own_clock=True),
        SensorGroup(400.0, (accelerometer("acceleration"), POSITION)),
    )

    def __init__(self, settings: Settings, step: float) -> None:
        super().__init__(settings, step)
        self._weights = settings.near("known_masses", 1.0, WEIGHT_ERROR)
        self._gravity = settings.near("gravity", GRAVITY, GRAVITY_SPREAD)
        self._stiffness = settings.near("stiffness", 6300.0, 60.0)
        self._bow = settings.number("nonlinearity", 1e-4, high=0.2)
        self._lag = settings.number("hysteresis", 1e-4, high=0.2)
        self._marks = round(settings.number("marks", 1, low=1, high=60))
        self._hand = settings.random("hand")
        self._load = self._before = self._since = self._upward = 0.0
        self._angle = self._target = math.pi
        self.truth = {"stiffness": self._stiffness, "pulses_per_turn": self._marks}
        for sensor in (sensor for group in self.groups for sensor in group.sensors):
            gain = settings.near(f"{sensor.name}_gain", 1.0, sensor.gain_error)
            self.truth[f"{sensor.name}_slope"] = gain / sensor.scale

    def act_place(self, *, load: float) -> None:
        """Change the masses to what is said to weigh this many newtons."""
        if not 0 <= load <= HEAVIEST:
            raise ValueError("there are no such masses")
        self._before, self._load, self._since = self._load, load * self._weights, 0.0

    def act_face(self, *, up: float) -> None:
        """Set the accelerometer down with its axis up (1) or down (−1)."""
        self._upward = math.copysign(self._gravity, up) * math.cos(self._hand.normal(0, TILT))

    def act_turn(self, *, turns: float) -> None:
        if not 0 < turns <= 100:
            raise ValueError("nobody would")
        self._target += math.tau * self._marks * (turns + self._hand.normal(0, 0.005))

    def advance(self, steps: int, outputs: Mapping[str, float]) -> dict[str, Floats]:
        elapsed = self.step * np.arange(1, steps + 1)
        since, self._since = self._since + elapsed, self._since + float(elapsed[-1])
        load = self._load + 0.1 * (self._before - self._load) * np.exp(-since / SWING_TIME) * np.cos(
            SWING * since
        )
        # Both errors vanish with no load and at capacity, and are at their stated size halfway.
        arch = 4 * np.clip(load * (1 - load / CAPACITY), 0, None)
        felt = load + arch * (self._bow + self._lag * (0.5 if self._load < self._before else -0.5))
        angle = np.minimum(self._angle + math.tau * self._marks * TURNS_A_SECOND * elapsed, self._target)
        self._angle = float(angle[-1])
        return {
            "spring_balance": felt,
            "torque_arm": felt,
            "acceleration": np.full(steps, self._upward),
            "deflection": load / self._stiffness,
            "tacho": angle,
        }


PLANT = CalibrationBench
