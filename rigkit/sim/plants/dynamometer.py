"""A DC motor on trunnions under a rope brake, with load cells on its torque arm and the slack rope."""

import math
from collections.abc import Mapping

import numpy as np

from rigkit.arrays import Floats
from rigkit.sim.mechanics import Wander
from rigkit.sim.motor import DcMotor
from rigkit.sim.plant import Plant, SensorGroup
from rigkit.sim.sensors import accelerometer, load_cell
from rigkit.sim.settings import Settings

GRAVITY = 9.81
WRAP_ANGLE = 2 * math.tau
WEIGHT_ERROR = 0.001  # relative: a set of slotted weights
OUT_OF_ROUND = 0.01  # the ripple in the rope's grip, once a turn
SHAKE = 2e-5  # m: the bed's movement under the drum's unbalance


class RopeBrake(Plant):
    rate = 1000.0
    outputs = ("motor",)
    tachos = ("tacho",)
    groups = (
        SensorGroup(80.0, (load_cell("spring_balance", 50.0),), own_clock=True),
        SensorGroup(80.0, (load_cell("torque_arm", 50.0),), own_clock=True),
        DcMotor.METERS,
        SensorGroup(2000.0, (accelerometer("vibration"),)),
    )

    def __init__(self, settings: Settings, step: float) -> None:
        super().__init__(settings, step)
        self._motor = DcMotor(settings, step)
        self._radius = (
            settings.near("drum_diameter", 0.150, 0.0002) + settings.near("rope_diameter", 0.010, 0.0002)
        ) / 2
        self._arm = settings.near("arm_length", 0.200, 0.0002)
        self._grip = settings.near("friction", 0.16, 0.008) * WRAP_ANGLE
        self._weights = settings.near("weights", 1.0, WEIGHT_ERROR)
        self._warming = Wander(settings.random("warming"), settings.number("wander", 3e-4, high=0.2), 3.0)
        self._load = self._time = 0.0
        self.truth = {
            **self._motor.truth,
            "effective_radius": self._radius,
            "arm_length": self._arm,
            "friction_coefficient": self._grip / WRAP_ANGLE,
            # The steady brake torque for each newton that is said to hang on the rope.
            "torque_per_load": self._weights * self._radius * -math.expm1(-self._grip),
        }

    def act_hang(self, *, load: float) -> None:
        """Change the weights so that this many newtons hang on the rope, hanger included."""
        if not 0 <= load <= 50 * GRAVITY:
            raise ValueError("the rope will not take that")
        self._load = load * self._weights

    def advance(self, steps: int, outputs: Mapping[str, float]) -> dict[str, Floats]:
        times = self._time + self.step * np.arange(1, steps + 1)
        self._time = float(times[-1])
        guess = self._motor.angle + self._motor.speed * (times - times[0] + self.step)
        grip = self._grip * (1 + self._warming.at(times) + OUT_OF_ROUND * np.sin(guess))
        signals = self._motor.advance(outputs["motor"], self._load * self._radius * -np.expm1(-grip))
        return signals | {
            "spring_balance": self._load - signals["brake_torque"] / self._radius,
            "torque_arm": signals["shaft_torque"] / self._arm,
            "vibration": SHAKE * signals["speed"] ** 2 * np.cos(signals["tacho"]),
        }


PLANT = RopeBrake
