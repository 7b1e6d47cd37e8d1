"""A DC motor that drives a block brake through a belt, an epicyclic or a torsion dynamometer."""

import math
from collections.abc import Mapping
from typing import Protocol

import numpy as np

from rigkit.arrays import Floats
from rigkit.sim.brake import BlockBrake
from rigkit.sim.motor import DcMotor
from rigkit.sim.plant import Plant, SensorGroup
from rigkit.sim.sensors import Sensor, load_cell
from rigkit.sim.settings import Settings

# The share of the rotating inertia that lies beyond the dynamometer, which sees it change speed.
DRIVEN_INERTIA = 0.4
BELT_STIFFNESS = 8000.0  # N for unit strain


class Coupling(Protocol):
    """While it turns, input torque = `drag` + output torque / `advantage`."""

    advantage: float
    drag: float

    def speed_ratio(self, torque: Floats) -> Floats:
        """Output speed over input speed, at this input torque."""

    def reading(self, torque: Floats, drag: Floats) -> dict[str, Floats]:
        """What its sensor feels at this input torque, of which `drag` goes in its own friction."""


class Belt:
    """Tatham's. The belt loses a little tension over each idler, and creeps on the pulleys."""

    def __init__(self, settings: Settings) -> None:
        thickness = settings.near("belt_thickness", 0.003, 0.0001)
        self._driving = (settings.near("pulley_diameter", 0.100, 0.0001) + thickness) / 2
        self._driven = (settings.near("driven_diameter", 0.150, 0.0001) + thickness) / 2
        self._offset = settings.near("idler_offset", 0.064, 0.0001)
        self._arm = settings.near("belt_arm_length", 0.400, 0.0005)
        self.advantage = self._driven / self._driving
        self.drag = 2 * settings.near("idler_drag", 0.30, 0.03) * self._driving

    def speed_ratio(self, torque: Floats) -> Floats:
        return (1 - torque / self._driving / BELT_STIFFNESS) / self.advantage

    def reading(self, torque: Floats, drag: Floats) -> dict[str, Floats]:
        # The two inner strands go to the driving pulley, and the two outer ones to the driven pulley.
        inner = 2 * self._offset * self._driving / (self._driving + self._driven)
        outer = 2 * self._offset - inner
        moment = (torque * inner + (torque - drag) * outer) / self._driving
        return {"lever": 1.5 + moment / self._arm}


class Epicyclic:
    """The lever holds the planet still, so it takes the torques of both sun and ring. The teeth rub."""

    drag = 0.0

    def __init__(self, settings: Settings) -> None:
        self._ratio = 2.0  # 60 teeth on the sun, 30 on the planet and 120 on the ring
        self._arm = settings.near("epicyclic_arm_length", 0.300, 0.0005)
        self.advantage = self._ratio * (1 - settings.near("mesh_loss", 0.04, 0.005))

    def speed_ratio(self, torque: Floats) -> Floats:
        return np.full(len(torque), 1 / self._ratio)

    def reading(self, torque: Floats, drag: Floats) -> dict[str, Floats]:
        return {"lever": 2.5 + torque * (1 + self.advantage) / self._arm}


class Torsion:
    """A slender steel shaft, with a bearing between it and the brake."""

    advantage = 1.0

    def __init__(self, settings: Settings) -> None:
        polar = math.pi * settings.near("outer_diameter", 0.006, 5e-6) ** 4 / 32
        modulus = settings.near("shear_modulus", 79.3e9, 0.8e9)
        self._stiffness = modulus * polar / settings.near("gauge_length", 0.300, 0.0005)
        self.drag = settings.near("bearing_drag", 0.020, 0.004)

    def speed_ratio(self, torque: Floats) -> Floats:
        return np.ones(len(torque))

    def reading(self, torque: Floats, drag: Floats) -> dict[str, Floats]:
        return {"twist": torque / self._stiffness}


class Transmission(Plant):
    rate = 1000.0
    outputs = ("motor",)
    tachos = ("tacho",)
    groups = (
        SensorGroup(80.0, (load_cell("lever", 50.0),), own_clock=True),
        SensorGroup(80.0, (load_cell("brake", 50.0),), own_clock=True),
        SensorGroup(
            200.0,
            (
                Sensor("twist", "rad", 0.3, 16, noise=1e-4, gain_error=0.003, offset=0.004, drift=1e-5),
                Sensor("output_speed", "rad/s", 200.0, 16, noise=0.1, gain_error=0.001, offset=0.1),
            ),
        ),
        DcMotor.METERS,
    )

    def __init__(self, settings: Settings, step: float) -> None:
        super().__init__(settings, step)
        self._motor = DcMotor(settings, step)
        self.brake = BlockBrake(settings, step, "brake_arm_length")
        self._couplings: tuple[Coupling, ...] = (Belt(settings), Epicyclic(settings), Torsion(settings))
        self.coupling: Coupling = self._couplings[0]
        self._drum_angle = self._drum_speed = 0.0
        self.truth = {**self._motor.truth, "brake_arm_length": self.brake.arm}

    def act_couple(self, *, type: float) -> None:
        """Put the belt (0), the epicyclic (1) or the torsion dynamometer (2) between motor and brake."""
        if type not in range(len(self._couplings)):
            raise ValueError("there is no such dynamometer")
        if self._motor.speed > 0 and self._couplings[int(type)] is not self.coupling:
            raise ValueError("the shaft is turning")
        self.coupling = self._couplings[int(type)]

    def act_tighten(self, *, load: float) -> None:
        """Set the brake's clamp for about this many newtons above its tare."""
        self.brake.tighten(load)

    def advance(self, steps: int, outputs: Mapping[str, float]) -> dict[str, Floats]:
        coupling = self.coupling
        holding = self.brake.holding(steps, self._drum_angle, self._drum_speed)
        signals = self._motor.advance(outputs["motor"], coupling.drag + holding / coupling.advantage)
        resisted = signals["brake_torque"]
        drag = np.minimum(resisted, coupling.drag)
        torque = resisted + DRIVEN_INERTIA * (signals["shaft_torque"] - resisted)
        speed = signals["speed"] * coupling.speed_ratio(torque)
        self._drum_angle += self.step * float(speed.sum())
        self._drum_speed = float(speed[-1])
        idle = {"lever": np.zeros(steps), "twist": np.zeros(steps)}
        brake = self.brake.reading((resisted - drag) * coupling.advantage)
        return signals | idle | coupling.reading(torque, drag) | {"brake": brake, "output_speed": speed}


PLANT = Transmission
