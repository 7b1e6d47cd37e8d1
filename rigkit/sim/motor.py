"""A permanent-magnet DC motor with a drum, working against a friction brake."""

import math

import numpy as np

from rigkit.arrays import Floats
from rigkit.sim.plant import SensorGroup
from rigkit.sim.sensors import Sensor
from rigkit.sim.settings import Settings

SUPPLY = 48.0  # V
LOSS_TORQUE = 0.25  # N·m: brushes and bearings
INERTIA = 0.015  # kg·m², with the drum
CURRENT_LIMIT = 30.0  # A, set in the drive


class DcMotor:
    """V = K ω + I R and J ω' = K I − losses − brake, so torque falls in a straight line with speed."""

    METERS = SensorGroup(
        200.0,
        (
            Sensor("voltage", "V", 64.0, 12, noise=0.05, gain_error=0.005, offset=0.01, hum=0.03),
            Sensor("current", "A", 32.0, 12, noise=0.04, gain_error=0.01, offset=0.05, hum=0.02),
        ),
    )

    def __init__(self, settings: Settings, step: float) -> None:
        stall = settings.near("stall_torque", 6.0, 0.12)
        free = settings.near("no_load_speed", 1500 * math.tau / 60, 10 * math.tau / 60)
        self._constant = SUPPLY * stall / ((stall + LOSS_TORQUE) * free)
        self._resistance = self._constant * SUPPLY / (stall + LOSS_TORQUE)
        self._step = step
        self.speed, self.angle = 0.0, float(settings.random("shaft angle").uniform(0, math.tau))
        self.truth = {"stall_torque": stall, "no_load_speed": free}

    def advance(self, output: float, brake: Floats) -> dict[str, Floats]:
        """Run for a step per element of `brake`, the most torque that the brake can hold."""
        volts, speed, rows = SUPPLY * output, self.speed, []
        for holding in brake.tolist():
            # The drive cannot take current back, so the motor coasts when it is turned down.
            current = min(max((volts - self._constant * speed) / self._resistance, 0.0), CURRENT_LIMIT)
            torque = self._constant * current - LOSS_TORQUE
            speed = max(speed + (torque - holding) * self._step / INERTIA, 0.0)
            if not speed:  # At rest, friction is only as large as it needs to be.
                torque = holding = max(torque, 0.0)
            rows.append((speed, current, torque, holding))
        speeds, currents, torques, held = np.array(rows).T
        angles = self.angle + self._step * np.cumsum(speeds)
        self.speed, self.angle = speed, float(angles[-1])
        return {
            "tacho": angles,
            "speed": speeds,
            "shaft_torque": torques,
            "brake_torque": held,
            "voltage": np.full(len(speeds), volts),
            "current": currents,
        }
