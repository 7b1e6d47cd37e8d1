"""A rigid rotor with hidden unbalance, on two flexible supports with an accelerometer on each."""

import cmath
import math
from collections.abc import Mapping

import numpy as np

from rigkit.arrays import Floats
from rigkit.sim.mechanics import LinearSystem, SpeedDrive
from rigkit.sim.plant import Plant, SensorGroup
from rigkit.sim.sensors import accelerometer
from rigkit.sim.settings import Settings

SPAN = 0.4  # m between bearing A, at 0, and bearing B
PLANES = np.array([0.1, 0.3])  # m
RADIUS = 0.06  # m, at which masses are fitted
FULL_SPEED = 3000 * math.tau / 60
# How well a student weighs and places a mass, as standard deviations.
WEIGHING, PLACING = 2e-5, math.radians(0.5)
SECOND_ORDER = 1e-5  # kg·m: the twice-a-turn force of a coupling that is not quite in line


class Rotor(Plant):
    """The coordinates are the horizontal movements of the bearings.

    Unbalance is m·r·exp(iθ), with θ from the tacho mark against the rotation. `mirror=1` in the URL
    engraves the rotor's scale the other way round, and `second_disc=1` keeps the second disc on when
    only one is asked for.
    """

    groups = (SensorGroup(2000.0, (accelerometer("bearing_a", 19.62), accelerometer("bearing_b", 19.62))),)
    outputs = ("motor",)
    tachos = ("tacho",)
    speed_limit = 0.9 * FULL_SPEED

    def __init__(self, settings: Settings, step: float) -> None:
        super().__init__(settings, step)
        mass = settings.near("mass", 8.0, 0.05)
        centre = np.array([0.5, 0.5])
        tilt = np.array([-1.0, 1.0]) / SPAN
        inertia = mass * (np.outer(centre, centre) + 0.14**2 * np.outer(tilt, tilt))
        k_a, k_b = settings.near("stiffness_a", 3.0e5, 1.5e4), settings.near("stiffness_b", 3.6e5, 1.8e4)
        # The supports share a bed, so a push on one moves the other.
        coupling = settings.near("coupling", 0.08, 0.01) * math.sqrt(k_a * k_b)
        stiffness = np.array([[k_a + coupling, -coupling], [-coupling, k_b + coupling]])
        self._system = LinearSystem(inertia, np.diag([150.0, 190.0]), stiffness, step)
        self._drive = SpeedDrive(settings, step, FULL_SPEED)
        self._levers = np.column_stack([1 - PLANES / SPAN, PLANES / SPAN])
        self._sense = -1 if settings.number("mirror", 0, high=1) else 1
        random, size = settings.random("unbalance"), settings.number("unbalance", 0.006 * RADIUS, high=0.01)
        self._own = size * random.uniform(0.5, 1.5, 2) * np.exp(1j * random.uniform(0, math.tau, 2))
        self._second_disc = settings.number("second_disc", 0, high=1)
        self.unbalance = self._own.copy()
        """What is on the rotor now, plane by plane."""
        self.truth = {"unbalance": self._own.tolist(), "radius": RADIUS, "mass": mass}

    def act_clear(self, *, discs: float = 2) -> None:
        """Take every added mass off, and leave this many discs on the shaft."""
        self._require_stopped()
        if discs not in (1, 2):
            raise ValueError("the shaft takes one disc or two")
        self.unbalance = self._own * [1.0, 1.0 if discs == 2 else self._second_disc]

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
        # The same mass in the same place has the same errors each time.
        hand = self.settings.random(f"fit {position:.4f} {mass:.6f} {angle:.4f}")
        added = (
            hand.normal(mass, WEIGHING) * radius * cmath.exp(1j * self._sense * hand.normal(angle, PLACING))
        )
        share = (position - PLANES[0]) / (PLANES[1] - PLANES[0])
        self.unbalance += added * np.array([1 - share, share])

    def advance(self, steps: int, outputs: Mapping[str, float]) -> dict[str, Floats]:
        angle, speed, acceleration = self._drive.advance(steps, outputs["motor"])
        turning = (speed**2 - 1j * acceleration) * np.exp(1j * angle)
        force = np.outer(turning, self.unbalance.conj() @ self._levers).real
        force[:, 0] += SECOND_ORDER * speed**2 * np.cos(2 * angle)
        _, _, bearings = self._system.advance(force)
        return {"bearing_a": bearings[:, 0], "bearing_b": bearings[:, 1], "tacho": angle}

    def _require_stopped(self) -> None:
        if self._drive.speed > 0:
            raise ValueError("the rotor is turning")


PLANT = Rotor
