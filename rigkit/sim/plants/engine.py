"""A motored model of a four-cylinder engine with adjustable cranks, on a bed held by two force sensors."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from rigkit.arrays import Floats
from rigkit.errors import InputError
from rigkit.sim.mechanics import LinearSystem, SpeedDrive
from rigkit.sim.plant import Plant, SensorGroup
from rigkit.sim.sensors import Sensor
from rigkit.sim.settings import Settings

CRANKS = (0.0, 180.0, 60.0, 240.0)  # degrees, until someone sets them
PITCH = 0.06  # m between cylinders, the first being at 0
SUPPORTS = (-0.06, 0.24)  # m
FULL_SPEED = 1200 * math.tau / 60
BED_DAMPING = 0.03
# How well a crank is clamped and a counterweight placed, and a cylinder's place along the shaft.
SETTING, MACHINING = math.radians(0.2), 2e-4


def _force_sensor(name: str) -> Sensor:
    return Sensor(name, "N", 200.0, 16, noise=0.08, gain_error=0.005, offset=0.5, drift=0.05, hum=0.04)


@dataclass
class _Cylinder:
    position: float
    piston: float
    big_end: float
    crank: float = 0.0
    axis: float = 0.0
    fitted: bool = True


class Engine(Plant):
    """Forces are those on the frame, towards the head of an upright cylinder. The bed bounces and rocks."""

    groups = (SensorGroup(1000.0, (_force_sensor("force_a"), _force_sensor("force_b"))),)
    outputs = ("motor",)
    tachos = ("tacho",)
    speed_limit = 0.9 * FULL_SPEED

    def __init__(self, settings: Settings, step: float) -> None:
        super().__init__(settings, step)
        self._radius = settings.near("crank_radius", 0.025, 5e-5)
        self._rod = settings.near("rod_length", 0.100, 2e-4)
        if self._rod <= self._radius:
            raise InputError("rod_length must be more than crank_radius, or the crank cannot turn.")
        self._cylinders = [
            _Cylinder(
                settings.random(f"position {n}").normal(PITCH * (n - 1), MACHINING),
                settings.near(f"piston_{n}", 0.150, 5e-4),
                settings.near(f"big_end_{n}", 0.040, 5e-4),
            )
            for n in range(1, len(CRANKS) + 1)
        ]
        self._counterweights: list[tuple[float, float, float]] = []
        self._mark = settings.random("mark").normal(0, math.radians(0.3))
        modes = math.tau * np.array(
            [settings.near("bounce_frequency", 120.0, 5.0), settings.near("rocking_frequency", 160.0, 7.0)]
        )
        # In units of the bed's own mass and inertia, which the forces that it passes on do not depend on.
        self._bed = LinearSystem(np.eye(2), np.diag(2 * BED_DAMPING * modes), np.diag(modes**2), step)
        self._drive = SpeedDrive(settings, step, FULL_SPEED)
        for number, degrees in enumerate(CRANKS):
            self.act_crank(cylinder=number, angle=math.radians(degrees))
        self.truth = {
            "crank_radius": self._radius,
            "rod_length": self._rod,
            "reciprocating_masses": [cylinder.piston for cylinder in self._cylinders],
            "rotating_masses": [cylinder.big_end for cylinder in self._cylinders],
        }

    def act_strip(self) -> None:
        """Take off every rod, piston and counterweight."""
        self._require_stopped()
        self._counterweights = []
        for cylinder in self._cylinders:
            cylinder.fitted = False

    def act_crank(self, *, cylinder: float, angle: float, axis: float = 0.0) -> None:
        """Fit a cylinder's rod and piston (counting from 0), and clamp its crank at an angle."""
        self._require_stopped()
        if cylinder not in range(len(self._cylinders)):
            raise ValueError("there is no such cylinder")
        chosen = self._cylinders[int(cylinder)]
        chosen.crank = self.settings.random(f"crank {cylinder:g} {angle:.4f}").normal(angle, SETTING)
        chosen.axis, chosen.fitted = axis, True

    def act_counterweight(self, *, unbalance: float, angle: float, position: float) -> None:
        self._require_stopped()
        if not 0 <= unbalance < 0.1 or abs(position) > 1:
            raise ValueError("that does not fit")
        angle = self.settings.random(f"counterweight {position:.4f} {angle:.4f}").normal(angle, SETTING)
        self._counterweights.append((unbalance, angle, position))

    def shaking(self, angle: Floats, speed: Floats, acceleration: Floats) -> Floats:
        """The force, and its moment about the middle of the bed, at each angle from the tacho mark."""
        total, angle = np.zeros((len(angle), 2)), angle + self._mark
        revolving = list(self._counterweights)
        forces = []
        for c in self._cylinders:
            if c.fitted:
                slope, bend = self._piston_motion(angle + c.crank - c.axis)
                along = -c.piston * (bend * speed**2 + slope * acceleration)
                forces.append((along * math.cos(c.axis), c.position))
                revolving.append((c.big_end * self._radius, c.crank, c.position))
        for unbalance, at, position in revolving:
            turning = speed**2 * np.cos(angle + at) + acceleration * np.sin(angle + at)
            forces.append((unbalance * turning, position))
        for force, position in forces:
            total += np.outer(force, [1.0, position - sum(SUPPORTS) / 2])
        return total

    def advance(self, steps: int, outputs: Mapping[str, float]) -> dict[str, Floats]:
        angle, speed, acceleration = self._drive.advance(steps, outputs["motor"])
        shaking = self.shaking(angle, speed, acceleration)
        force, couple = (shaking - self._bed.advance(shaking)[2]).T
        lean = couple / (SUPPORTS[1] - SUPPORTS[0])
        return {"force_a": force / 2 - lean, "force_b": force / 2 + lean, "tacho": angle}

    def _piston_motion(self, angle: Floats) -> tuple[Floats, Floats]:
        """The first two derivatives, by crank angle, of x = r cos θ + √(l² − r² sin² θ)."""
        across, along = self._radius * np.sin(angle), self._radius * np.cos(angle)
        reach = np.sqrt(self._rod**2 - across**2)
        lean = across * along / reach
        return -across - lean, -along - (along**2 - across**2 + lean**2) / reach

    def _require_stopped(self) -> None:
        if self._drive.speed > 0:
            raise ValueError("the engine is turning")


PLANT = Engine
