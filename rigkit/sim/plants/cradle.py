"""A rotor in a cradle that rocks about a pivot in either correction plane, against a spring and a dashpot."""

import cmath
import math
from collections.abc import Mapping

import numpy as np

from rigkit.arrays import Floats
from rigkit.sim.mechanics import LinearSystem, SpeedDrive
from rigkit.sim.plant import Plant, SensorGroup
from rigkit.sim.sensors import Sensor
from rigkit.sim.settings import Settings

PLANES = np.array([0.1, 0.3])  # m
RADIUS = 0.06  # m, at which masses are fitted
FULL_SPEED = 1200 * math.tau / 60
# As standard deviations: how well a mass is weighed and placed, and how near to its plane a pivot locks.
WEIGHING, PLACING, PIVOTING = 2e-5, math.radians(0.5), 3e-4
PICK_UP = Sensor("motion", "m", 2e-3, 12, noise=3e-6, gain_error=0.01, offset=5e-5, drift=5e-6, hum=1e-6)


class Cradle(Plant):
    """The pick-up is at the spring. Unbalance is m·r·exp(iθ). With `tacho=0` in the URL there is no tacho."""

    rate = 1000.0
    groups = (SensorGroup(250.0, (PICK_UP,)),)
    outputs = ("motor",)
    speed_limit = 0.9 * FULL_SPEED

    def __init__(self, settings: Settings, step: float) -> None:
        super().__init__(settings, step)
        self.tachos = ("tacho",) if settings.number("tacho", 1, high=1) else ()
        mass, centre = settings.near("mass", 12.0, 0.05), settings.near("centre_position", 0.250, 0.001)
        inertia, spring = settings.near("inertia", 0.390, 0.004), 0.7
        stiffness, damping = settings.near("stiffness", 3600.0, 30.0), settings.near("damping", 13.0, 1.0)
        self._pivots = settings.random("pivots").normal(PLANES, PIVOTING)
        self._arms = spring - self._pivots
        self._systems = [
            LinearSystem(inertia + mass * (centre - pivot) ** 2, damping * arm**2, stiffness * arm**2, step)
            for pivot, arm in zip(self._pivots, self._arms, strict=True)
        ]
        self._locked, self._powered = 1, False
        self._drive = SpeedDrive(settings, step, FULL_SPEED, time_constant=0.3)
        size = settings.number("unbalance", 3e-6, high=0.01)
        self._own = settings.random("unbalance").normal(0, size / math.sqrt(2), (2, 2)) @ np.array([1, 1j])
        self.unbalance = self._own.copy()
        """What is on the rotor now, plane by plane."""
        self.truth = {"unbalance": self._own.tolist(), "radius": RADIUS, "stiffness": stiffness}

    def act_pivot(self, *, plane: float) -> None:
        """Lock the pivot in plane 0 or 1, and free the other."""
        self._require_stopped()
        if plane not in (0, 1):
            raise ValueError("there is no such pivot")
        self._locked = int(plane)
        self._systems[self._locked].place(0.0)

    def act_clear(self, *, discs: float = 2) -> None:
        """Take every added mass off."""
        self._require_stopped()
        if discs != 2:
            raise ValueError("the discs do not come off")
        self.unbalance = self._own.copy()

    def act_fit(
        self,
        *,
        mass: float,
        angle: float,
        plane: float = 0,
        radius: float = RADIUS,
        position: float | None = None,
    ) -> None:
        """Add a mass (remove one, if negative) to plane 0 or 1, or at a position along the shaft."""
        self._require_stopped()
        if plane not in (0, 1) or abs(mass) > 1 or not 0 < radius < 1 or abs(position or 0) > 1:
            raise ValueError("that does not fit")
        position = PLANES[int(plane)] if position is None else position
        # A trial mass that is moved round its plane keeps its error of weighing.
        which = f"{position:.4f} {mass:.6f}"
        mass = self.settings.random(f"weigh {which}").normal(mass, WEIGHING)
        angle = self.settings.random(f"place {which} {angle:.4f}").normal(angle, PLACING)
        share = (position - PLANES[0]) / (PLANES[1] - PLANES[0])
        self.unbalance += cmath.rect(mass * radius, angle) * np.array([1 - share, share])

    def advance(self, steps: int, outputs: Mapping[str, float]) -> dict[str, Floats]:
        self._powered = outputs["motor"] > 0
        angle, speed, acceleration = self._drive.advance(steps, outputs["motor"])
        moment = self.unbalance.conj() @ (PLANES - self._pivots[self._locked])
        rocking = ((speed**2 - 1j * acceleration) * np.exp(1j * angle) * moment).real
        tilt = self._systems[self._locked].advance(rocking[:, None])[0][:, 0]
        return {"motion": self._arms[self._locked] * tilt, "tacho": angle}

    def _require_stopped(self) -> None:
        # With no tacho to watch it by, whoever acts has said that they saw it stop.
        if self._drive.speed > 0 and (self.tachos or self._powered):
            raise ValueError("the rotor is turning")


PLANT = Cradle
