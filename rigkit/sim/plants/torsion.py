"""Two discs in bearings, on the ends of a slender steel rod. Each has a rate gyro and a clamp."""

import math
from collections.abc import Mapping

import numpy as np

from rigkit.arrays import Floats
from rigkit.sim.mechanics import LinearSystem
from rigkit.sim.plant import Plant, SensorGroup
from rigkit.sim.sensors import Sensor
from rigkit.sim.settings import Settings

TWIST_TIME = 0.8  # s that the hands take to wind the rod up
MAX_TWIST = 0.5  # rad, where the rod would yield
# The gyros' leads hold each disc with this share of the rod's stiffness.
LEADS = 1e-7
# So that a bare recording shows something, the rig twists itself until someone takes charge.
FIRST_TWIST, TWIST_INTERVAL = 0.2, 12.0
# Which discs are free to turn.
ARRANGEMENTS = {"rotor_a": [0], "rotor_b": [1], "both": [0, 1]}


def _gyro(name: str) -> Sensor:
    """An analogue MEMS gyro that reads ±500 °/s."""
    return Sensor(
        name, "rad/s", math.radians(500), 12, noise=0.004, gain_error=0.005, offset=0.02, drift=0.002
    )


class Rod(Plant):
    """The coordinates are the angles of the free discs. It starts with B clamped.

    `hold` in the URL is how many seconds the hands keep the rod wound up before they let go.
    """

    rate = 500.0
    groups = (SensorGroup(500.0, (_gyro("rotor_a"), _gyro("rotor_b"))),)

    def __init__(self, settings: Settings, step: float) -> None:
        super().__init__(settings, step)
        modulus = settings.near("shear_modulus", 79.3e9, 0.8e9)
        length = settings.near("length", 0.8, 0.001)
        stiffness = modulus * math.pi * settings.near("diameter", 0.006, 1e-5) ** 4 / 32 / length
        inertias = [
            settings.near(f"mass_{disc}", mass, 0.005)
            * settings.near(f"diameter_{disc}", size, 2e-4) ** 2
            / 8
            for disc, mass, size in (("a", 4.0, 0.2), ("b", 2.0, 0.18))
        ]
        drags = [settings.near("damping_a", 0.02, 0.002), settings.near("damping_b", 0.012, 0.0012)]
        spring = stiffness * (np.array([[1.0, -1.0], [-1.0, 1.0]]) + LEADS * np.eye(2))
        self._matrices = np.array([np.diag(inertias), np.diag(drags), spring])
        self._hand, self._hold = settings.random("hand"), settings.number("hold", 0.0, high=60.0)
        self._time, self._next_twist = 0.0, FIRST_TWIST
        self.act_clamp(a=0, b=1)
        self.truth = {"shear_modulus": modulus, "inertia_a": inertias[0], "inertia_b": inertias[1]}
        for name, free in ARRANGEMENTS.items():
            root, shape = _swing(*self._part(free))
            self.truth[name] = {
                "natural_frequency": abs(root) / math.tau,
                "damping_ratio": -root.real / abs(root),
            }
            if len(free) == 2:
                self.truth["node_position"] = length * abs(shape[0]) / (abs(shape[0]) + abs(shape[1]))

    def act_clamp(self, *, a: float, b: float) -> None:
        """Still the discs, then close (1) or open (0) the clamp of each."""
        if a and b:
            raise ValueError("nothing could move")
        self._free = [disc for disc, clamped in enumerate((a, b)) if not clamped]
        inertia, damping, stiffness = self._part(self._free)
        self._system = LinearSystem(inertia, damping, stiffness, self.step)
        self._winding = np.empty((0, len(self._free)))  # the rates still to come while hands hold the discs

    def act_twist(self, *, angle: float = 0.1) -> None:
        """Wind the rod up by about this much, with a hand on each free disc, and let go."""
        if abs(angle) > MAX_TWIST:
            raise ValueError("the rod would yield")
        senses = np.array([1.0, -1.0])[self._free] / len(self._free)
        target = angle * senses * self._hand.uniform(0.85, 1.15, len(self._free))
        turn = math.tau * np.linspace(0, 1, round(TWIST_TIME / self.step))
        self._winding = np.outer((1 - np.cos(turn)) / TWIST_TIME, target - self._system.state[0])
        self._winding = np.pad(self._winding, ((0, round(self._hold / self.step)), (0, 0)))
        self._system.place(target)

    def advance(self, steps: int, outputs: Mapping[str, float]) -> dict[str, Floats]:
        if not self.attended and self._time >= self._next_twist:
            self._next_twist += TWIST_INTERVAL
            self.act_twist()
        self._time += steps * self.step
        held, self._winding = self._winding[:steps], self._winding[steps:]
        rates = np.zeros((steps, 2))
        rates[: len(held), self._free] = held
        if len(held) < steps:
            rates[len(held) :, self._free] = self._system.advance(rates[len(held) :, self._free])[1]
        return {"rotor_a": rates[:, 0], "rotor_b": rates[:, 1]}

    def _part(self, free: list[int]) -> Floats:
        return self._matrices[:, free][:, :, free]


def _swing(inertia: Floats, damping: Floats, stiffness: Floats) -> tuple[complex, list[complex]]:
    """The root and the shape of the fastest swing."""
    size, inverse = len(inertia), np.linalg.inv(inertia)
    roots, shapes = np.linalg.eig(
        np.block([[np.zeros((size, size)), np.eye(size)], [-inverse @ stiffness, -inverse @ damping]])
    )
    fastest = int(np.argmax(roots.imag))
    return complex(roots[fastest]), shapes[:size, fastest].tolist()


PLANT = Rod
